"""Offers, exact money and the methods that clear an auction."""

from tierbid.solver.assumptions import assumption_1_breaches, assumption_2_breaches
from tierbid.solver.award import Award, price_allocation
from tierbid.solver.clearing import clear, warm_up
from tierbid.solver.errors import InputError, UnsupportedOfferError
from tierbid.solver.methods.options import RULES
from tierbid.solver.methods.table import METHODS
from tierbid.solver.offers import Offer, Tier
from tierbid.solver.pricelists import read_offers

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

_SHARED = (
    "award",
    "clearing",
    "files",
    "kernels",
    "methods",
    "money",
    "offers",
    "packing",
    "pricelists",
    "text",
)
"""The modules that the packages above may import. Only `__all__` is promised to users."""
