"""Seller and buyer agents, the distributions of their offers, and the Mesa model."""

from tierbid.agents.bid_sampler import BidSampler
from tierbid.agents.bids import BasketBids, Bids
from tierbid.agents.buyer import Buyer
from tierbid.agents.columns import FREE_COLUMNS, ROUND_COLUMNS, SELLER_COLUMNS, Row
from tierbid.agents.drawing.ladders import draw_offers
from tierbid.agents.drawing.profile import MEASURES
from tierbid.agents.drawing.tally import drawing_notices
from tierbid.agents.file_sources import FileSource, Sources, plugins_of, read_sources, sources_of
from tierbid.agents.market import BasketMarket, Market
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
from tierbid.agents.strategies import STRATEGIES, Outcome, Strategy, Tender
from tierbid.agents.variants import Clearer, Variant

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
