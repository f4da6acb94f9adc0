"""Offers, exact money and the methods that clear an auction.

`__all__` is the public interface. The other names here are for the other packages of tierbid.
"""

from typing import TYPE_CHECKING

import lazy_loader

from tierbid.errors import InputError, UnsupportedOfferError
from tierbid.solver.assumptions import assumption_1_breaches, assumption_2_breaches
from tierbid.solver.award import Award, price_allocation
from tierbid.solver.clearing import Auction, Procedure, clear, configure, warm_up
from tierbid.solver.methods.options import METHOD_OPTIONS, RULES, Option, one_of
from tierbid.solver.methods.registry import (
    METHOD_REPORTS,
    METHOD_TABLE,
    METHODS,
    methods_accepting,
    methods_taking,
)
from tierbid.solver.money import (
    MAX_PRICE_DIGITS,
    MAX_QUANTITY,
    MAX_SCALED_COST,
    MAX_SELLERS,
    Money,
    from_scaled,
    plain,
    positive_decimal,
    to_scaled,
    whole,
)
from tierbid.solver.offering import (
    OUTSIDE,
    BestOffer,
    Regret,
    best_offer,
    best_offer_under,
    outside_offer,
)
from tierbid.solver.offers import PRICINGS, Offer, Tier, offers_of
from tierbid.solver.packing import PackedRows
from tierbid.solver.plug_in import PlugInProcedure
from tierbid.solver.quoting import FACTOR_DIGITS, ONE, Quoting
from tierbid.solver.request import solving_clock

if TYPE_CHECKING:
    from tierbid.solver.kernels import without_compiling_if_quick
    from tierbid.solver.methods.tree_size import estimate_nodes
    from tierbid.solver.pricelists import read_offers
    from tierbid.solver.shortfall import Shortfall, find_shortfall, shortfall_of

# These load on first use. Most need NumPy, and the reader itself imports this package.
__getattr__, _, _ = lazy_loader.attach(
    __name__,
    submod_attrs={
        "kernels": ["without_compiling_if_quick"],
        "methods.tree_size": ["estimate_nodes"],
        "pricelists": ["read_offers"],
        "shortfall": ["Shortfall", "find_shortfall", "shortfall_of"],
    },
)

__all__ = [
    "METHODS",
    "RULES",
    "Award",
    "BestOffer",
    "InputError",
    "Offer",
    "Tier",
    "UnsupportedOfferError",
    "assumption_1_breaches",
    "assumption_2_breaches",
    "best_offer",
    "clear",
    "find_shortfall",
    "price_allocation",
    "read_offers",
    "warm_up",
]
