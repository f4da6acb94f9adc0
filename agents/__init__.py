"""The Mesa model of a market: its buyer, its sellers and their strategies.

A round is told in `market`, `buyer` and `seller`, and `tender` has what they say to each other.
The folders hold the `strategies`, the `settings` with their `distributions`, and the three jobs of
a round: `drawing` its costs and demand, `playing` it, and `recording` it.
"""

from tierbid.agents.buyer import Buyer
from tierbid.agents.drawing.ladders import draw_offers
from tierbid.agents.drawing.profile import MEASURES
from tierbid.agents.drawing.sources import FileSource, Sources, plugins_of, read_sources, sources_of
from tierbid.agents.market import BasketMarket, Market
from tierbid.agents.playing.bidding import Bidding
from tierbid.agents.playing.bids import Bids
from tierbid.agents.playing.outcomes import outcomes_of
from tierbid.agents.playing.random_bids import BidSampler
from tierbid.agents.recording.columns import FREE_COLUMNS, ROUND_COLUMNS, SELLER_COLUMNS, Row
from tierbid.agents.recording.notices import notices_of
from tierbid.agents.recording.regret import regrets_of
from tierbid.agents.seller import Seller
from tierbid.agents.settings import (
    DOMAINS,
    DRAWING_KEYS,
    BuyerSettings,
    SellerGroup,
    check_market,
    is_basket,
    rounds_are_independent,
)
from tierbid.agents.settings.variants import Clearer, Variant
from tierbid.agents.strategies import STRATEGIES, Strategy
from tierbid.agents.tender import Outcome, Tender

__all__ = [
    "BasketMarket",
    "Buyer",
    "BuyerSettings",
    "Market",
    "Outcome",
    "Seller",
    "SellerGroup",
    "Strategy",
    "Tender",
    "draw_offers",
]
