"""What follows from the sellers' and the buyer's settings together. Nothing is drawn or read."""

from collections.abc import Sequence

import numpy as np

from tierbid.agents import strategies
from tierbid.agents.distributions.parsing import tables_in
from tierbid.agents.plugins import is_reference
from tierbid.agents.settings.buyer_settings import BuyerSettings
from tierbid.agents.settings.fields import DOMAINS
from tierbid.agents.settings.seller_group import SellerGroup
from tierbid.errors import InputError
from tierbid.solver import MAX_SELLERS

MAX_OFFERS = MAX_SELLERS
MAX_TIERS = 100_000_000
"""Both are for one round, over all groups and items."""

_EVEN_LEVELS = (np.arange(1000) + 0.5) / 1000


def is_basket(sellers: Sequence[SellerGroup], buyer: BuyerSettings) -> bool:
    """Whether the rounds are cleared as baskets: with several items, price levels or terms."""
    return buyer.items > 1 or buyer.price_level != 1 or any(group.has_terms for group in sellers)


def rounds_are_independent(sellers: Sequence[SellerGroup], buyer: BuyerSettings) -> bool:
    """Whether the rounds of one replication share nothing but their settings.

    They share more where a seller may learn, or keeps the costs that it drew at the start. A
    plug-in method or distribution must keep no state, so the buyer never ties rounds together.
    """
    return all(map(_starts_afresh, sellers))


def _starts_afresh(group: SellerGroup) -> bool:
    learns = group.remembers and group.built_in_strategy is not strategies.Markup
    return not learns and (group.is_truthful or group.fresh_costs or group.file is not None)


def check_market(
    sellers: Sequence[SellerGroup], buyer: BuyerSettings, record_regret: bool = False
) -> None:
    """Refuse a market that is too large, or whose settings cannot go together."""
    drawn = [group for group in sellers if group.file is None]
    offers = buyer.items * sum(group.count for group in drawn)
    if offers * DOMAINS["tiers"].high > MAX_TIERS:
        check_size(offers, buyer.items * sum(group.count * mean_tiers(group) for group in drawn))
    if is_basket(sellers, buyer):
        check_basket(sellers, buyer, record_regret)
    if buyer.stages == 1 and any(g.built_in_strategy in strategies.FORGETFUL for g in sellers):
        raise InputError(
            "the strategies descending and best_offer revise their offers from stage to stage; "
            "under [buyer], set stages above 1, such as 1000 for descending or 30 for best_offer"
        )
    if _seek_best_offers(sellers) and buyer.reveals != "offers":
        raise InputError(
            'the strategy best_offer answers the rivals\' offers; set buyer.reveals = "offers"'
        )


def check_basket(sellers: Sequence[SellerGroup], buyer: BuyerSettings, record_regret: bool) -> None:
    """Refuse what cannot be worked out for a basket."""
    if buyer.payment == "vcg" and (buyer.method != "exact" or buyer.alone):
        raise InputError(
            "with several items, a price_level or sellers' terms, VCG needs the joint optimum; "
            'set method = "exact", without alone'
        )
    if record_regret or _seek_best_offers(sellers):
        raise InputError(
            f"{'record_regret' if record_regret else 'the strategy best_offer'} needs a market of "
            "one item, without a price_level or sellers' terms: a seller's best offer for a whole "
            "basket is not known"
        )


def _seek_best_offers(sellers: Sequence[SellerGroup]) -> bool:
    return any(group.built_in_strategy is strategies.BestOffering for group in sellers)


def check_size(offers: int, tiers: float) -> None:
    """Refuse a round with so many offers, or so many tiers in all, that it cannot be held."""
    if offers > MAX_OFFERS or tiers > MAX_TIERS:
        raise InputError(
            f"the market is too large: a round would have {offers:,} offers (sellers × items) "
            f"with about {tiers:,.0f} tiers in all, and the limit is {MAX_OFFERS:,} offers and "
            f"{MAX_TIERS:,} tiers. Lower count, tiers or items"
        )


def mean_tiers(group: SellerGroup) -> float:
    """The mean number of tiers that a seller draws, or 1 if only a plug-in or a file can tell."""
    if any(
        is_reference(table["distribution"]) or "file" in table for table in tables_in(group.tiers)
    ):
        return 1
    return group.distribution("tiers").draw(_EVEN_LEVELS, np.random.default_rng(0)).mean()
