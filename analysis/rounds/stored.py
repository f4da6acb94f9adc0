"""A round of a stored run, cleared again and explained."""

from tierbid.agents import BasketBids, Bids, BuyerSettings, Clearer, Variant
from tierbid.analysis.rounds.baskets import BasketExplanation
from tierbid.analysis.rounds.explaining import Explanation, explain_award
from tierbid.errors import InputError
from tierbid.scenarios import Folder, replay


def explain_round(
    folder: Folder, point: int, replication: int, round_: int, label: str | None
) -> Explanation | BasketExplanation:
    bids, buyer = replay(folder, point, replication, round_)
    variant = chosen_variant(buyer, label)
    if isinstance(bids, BasketBids):
        award = bids.clear(Clearer.of(variant))
        return BasketExplanation(variant.label, bids.basket, award, bids.optimum([award]))
    return explain_variant(bids, variant)


def explain_variant(bids: Bids, variant: Variant) -> Explanation:
    award = bids.clear(Clearer.of(variant))
    return explain_award(bids.offers, bids.demand, award, variant.options, variant.label)


def chosen_variant(buyer: BuyerSettings, label: str | None) -> Variant:
    """By default the one that decides."""
    variants = {variant.label: variant for variant in buyer.variants}
    if label is not None and label not in variants:
        raise InputError(f"--label must be one of {', '.join(variants)}; not {label!r}")
    return variants[label or buyer.method]
