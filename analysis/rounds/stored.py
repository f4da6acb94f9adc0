"""A round of a stored run, cleared again and explained."""

from tierbid.agents import BuyerSettings
from tierbid.agents.auctions.methods import bind
from tierbid.agents.settings import Variant
from tierbid.analysis.rounds.explaining import Explanation, explain_award
from tierbid.scenarios.execution.replaying import replay
from tierbid.scenarios.store.folder import Folder
from tierbid.solver import InputError, Offer
from tierbid.solver.clearing import Auction


def explain_round(
    folder: Folder, point: int, replication: int, round_: int, label: str | None
) -> Explanation:
    offers, demand, buyer = replay(folder, point, replication, round_)
    return explain_variant(offers, demand, chosen_variant(buyer, label))


def explain_variant(offers: list[Offer], demand: int, variant: Variant) -> Explanation:
    award = bind(variant)(Auction(offers, demand, variant.options.get("overbuy", False)))
    return explain_award(offers, demand, award, variant.options, variant.label)


def chosen_variant(buyer: BuyerSettings, label: str | None) -> Variant:
    """By default the one that decides."""
    variants = {variant.label: variant for variant in buyer.variants}
    if label is not None and label not in variants:
        raise InputError(f"--label must be one of {', '.join(variants)}; not {label!r}")
    return variants[label or buyer.method]
