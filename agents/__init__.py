"""Seller and buyer agents, the distributions of their offers, and the Mesa model."""

from tierbid.agents.auctions.bids import OUTSIDE, Bids
from tierbid.agents.auctions.methods import bind
from tierbid.agents.basket_market import BasketMarket, clear_variant
from tierbid.agents.buyer import Buyer
from tierbid.agents.columns import FREE_COLUMNS, ROUND_COLUMNS, SELLER_COLUMNS, Row
from tierbid.agents.drawing.demand import DemandMaker
from tierbid.agents.drawing.families import Floats
from tierbid.agents.drawing.ladders import LadderMaker, draw_offers, seller_names
from tierbid.agents.drawing.profile import MEASURES, Ladders, joined, measure, supply_of
from tierbid.agents.drawing.tally import drawing_notices
from tierbid.agents.market import Market
from tierbid.agents.scoring import against_optimum
from tierbid.agents.seller import Seller
from tierbid.agents.settings import DOMAINS, DRAWING_KEYS, BuyerSettings, SellerGroup, Variant
from tierbid.agents.settings.baskets import wants_baskets
from tierbid.agents.sources import Listing, Source, Sources, plugins_of, read_sources, sources_of
from tierbid.agents.strategies import STRATEGIES, Outcome, Strategy, Tender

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
