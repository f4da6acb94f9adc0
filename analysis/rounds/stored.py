"""A round of a stored run, cleared again and explained."""

from tierbid.agents import BuyerSettings, Variant, bind, clear_variant
from tierbid.analysis.rounds.baskets import BasketExplanation
from tierbid.analysis.rounds.explaining import Explanation, explain_award
from tierbid.errors import InputError
from tierbid.scenarios import BasketReplay, Folder, replay
from tierbid.solver import Auction, Offer
from tierbid.solver.baskets import clear_basket


def explain_round(
    folder: Folder, point: int, replication: int, round_: int, label: str | None
) -> Explanation | BasketExplanation:
    played = replay(folder, point, replication, round_)
    variant = chosen_variant(played.buyer, label)
    if isinstance(played, BasketReplay):
        award, optimum = clear_variant(played.basket, variant), clear_basket(played.basket, gap=0)
        return BasketExplanation(variant.label, played.basket, award, optimum)
    return explain_variant(played.offers, played.demand, variant)


def explain_variant(offers: list[Offer], demand: int, variant: Variant) -> Explanation:
    award = bind(variant)(Auction(offers, demand, variant.options.get("overbuy", False)))
    return explain_award(offers, demand, award, variant.options, variant.label)


def chosen_variant(buyer: BuyerSettings, label: str | None) -> Variant:
    """By default the one that decides."""
    variants = {variant.label: variant for variant in buyer.variants}
    if label is not None and label not in variants:
        raise InputError(f"--label must be one of {', '.join(variants)}; not {label!r}")
    return variants[label or buyer.method]
