"""Offers, exact money and the methods that clear an auction."""

from tierbid.solver.assumptions import assumption_1_breaches, assumption_2_breaches
from tierbid.solver.award import Award, price_allocation
from tierbid.solver.errors import InputError, UnsupportedOfferError
from tierbid.solver.offers import Offer, Tier

__all__ = [
    "Award",
    "InputError",
    "Offer",
    "Tier",
    "UnsupportedOfferError",
    "assumption_1_breaches",
    "assumption_2_breaches",
    "price_allocation",
]
