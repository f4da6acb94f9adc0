"""Offers, exact money and the methods that clear an auction."""

from tierbid.solver.assumptions import assumption_1_breaches, assumption_2_breaches
from tierbid.solver.award import Award, price_allocation
from tierbid.solver.clearing import METHODS, clear, warm_up
from tierbid.solver.errors import InputError, UnsupportedOfferError
from tierbid.solver.offers import Offer, Tier
from tierbid.solver.pricelists import read_offers
from tierbid.solver.request import RULES

__all__ = [
    "METHODS",
    "RULES",
    "Award",
    "InputError",
    "Offer",
    "Tier",
    "UnsupportedOfferError",
    "assumption_1_breaches",
    "assumption_2_breaches",
    "clear",
    "price_allocation",
    "read_offers",
    "warm_up",
]
