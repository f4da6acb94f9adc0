"""Seller and buyer agents, the distributions of their offers, and the Mesa model."""

from tierbid.agents.basket_market import BasketMarket
from tierbid.agents.buyer import Buyer
from tierbid.agents.drawing.ladders import draw_offers
from tierbid.agents.market import Market
from tierbid.agents.seller import Seller
from tierbid.agents.settings import BuyerSettings, SellerGroup
from tierbid.agents.strategies import Outcome, Strategy, Tender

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

_SHARED = (
    "auctions",
    "basket_market",
    "columns",
    "drawing",
    "scoring",
    "settings",
    "sources",
    "strategies",
)
"""The modules that the packages above may import. Only `__all__` is promised to users."""
