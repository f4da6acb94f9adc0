"""A round of a stored run, cleared again and explained."""

from tierbid.agents import Bids, BuyerSettings, Clearer, Variant
from tierbid.analysis.rounds.explaining import Explanation, explain_award, explain_basket
from tierbid.errors import InputError
from tierbid.scenarios import Folder, replay
from tierbid.solver.baskets import BasketAward
from tierbid.wording import argument


def explain_round(
    folder: Folder, point: int, replication: int, round_: int, label: str | None
) -> Explanation:
    bids, buyer = replay(folder, point, replication, round_)
    return explain_variant(bids, chosen_variant(buyer, label))


def explain_variant(bids: Bids, variant: Variant) -> Explanation:
    award = bids.clear(Clearer.of(variant)).found
    if isinstance(award, BasketAward):
        return explain_basket(bids.basket, award, variant.label)
    return explain_award(bids.offers, bids.demand, award, variant.options, variant.label)


def chosen_variant(buyer: BuyerSettings, label: str | None) -> Variant:
    """The variant with this label, or without one the variant that decides."""
    variants = {variant.label: variant for variant in buyer.variants}
    if label is None or label in variants:
        return variants[label or buyer.method]
    # Tables show a plug-in without its module, so that name is enough if only one has it.
    shortened = [variants[name] for name in variants if name.partition(":")[2] == label]
    if len(shortened) != 1:
        raise InputError(f"{argument('label')} must be one of {', '.join(variants)}; not {label!r}")
    return shortened[0]
