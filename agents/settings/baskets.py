"""Whether settings call for rounds of whole baskets, and what such rounds cannot have."""

from collections.abc import Sequence

from tierbid.agents.settings.buyer import BuyerSettings
from tierbid.agents.settings.sellers import SellerGroup
from tierbid.errors import InputError
from tierbid.solver import METHODS


def wants_baskets(sellers: Sequence[SellerGroup], buyer: BuyerSettings) -> bool:
    """Raises InputError if they do, and also ask for what only a single item allows."""
    if buyer.items == buyer.price_level == 1 and not any(group.has_terms for group in sellers):
        return False
    unable = {
        "'file'": any(group.file for group in sellers),
        "a 'strategy' other than random": any(group.strategy != "random" for group in sellers),
        "'reserve_price'": buyer.reserve_price is not None,
        "a 'payment' other than pay_as_bid": buyer.payment != "pay_as_bid",
        "a plug-in method": not set(buyer.methods) <= set(METHODS),
    }
    if asked := [name for name, is_asked in unable.items() if is_asked]:
        raise InputError(
            f"{asked[0]} cannot be used with several items, a price_level or sellers' terms"
        )
    return True
