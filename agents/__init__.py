"""Seller and buyer agents, the distributions of their offers, and the Mesa model."""

from tierbid.agents.drawing.ladders import draw_offers
from tierbid.agents.market import Market
from tierbid.agents.settings import BuyerSettings, SellerGroup
from tierbid.agents.strategies import Outcome, Strategy, Tender

__all__ = [
    "BuyerSettings",
    "Market",
    "Outcome",
    "SellerGroup",
    "Strategy",
    "Tender",
    "draw_offers",
]
