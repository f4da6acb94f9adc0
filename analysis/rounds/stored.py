"""A round of a stored run, cleared again and explained."""

from contextlib import suppress
from dataclasses import replace

from tierbid.agents import (
    Bidding,
    Bids,
    BuyerSettings,
    Clearer,
    Market,
    Variant,
    outcomes_of,
    regrets_of,
)
from tierbid.analysis.rounds.conduct import Conduct, Stages
from tierbid.analysis.rounds.explaining import Explanation, explain_award, explain_basket
from tierbid.errors import InputError
from tierbid.scenarios import Folder, market_before
from tierbid.solver import METHODS
from tierbid.solver.baskets import BasketAward
from tierbid.wording import argument

MOST_SEARCHED = 20
"""The most sellers whose best offers are sought, unless the run itself recorded regret."""


def explain_round(
    folder: Folder, point: int, replication: int, round_: int, label: str | None
) -> Explanation:
    market = market_before(folder, point, replication, round_)
    variant = chosen_variant(market.buyer.settings, label)
    explained = explain_variant(market.collect_bids(), variant)
    explained.conduct = conduct_of(market)
    return explained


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


def stages_of(bidding: Bidding) -> Stages | None:
    """How the price moved from stage to stage. None if the buyer allows only one."""
    if not bidding.stages:
        return None
    return Stages(bidding.stages, bidding.period, bidding.true_costs.optimum().proven_cost)


def conduct_of(market: Market) -> Conduct:
    """How the sellers bid in the market's next round.

    A best offer takes up to some hundred clearings. Unless the run paid that price too, it is
    sought only in a small market, under a built-in method, where sellers do not offer their costs.
    """
    bidding, buyer = market.collect_bidding(), market.buyer
    conduct = Conduct({}, stages_of(bidding), buyer.settings.method)
    if buyer.settings.payment == "vcg":
        with suppress(InputError):  # a round that failed for want of a payment is explained too
            buyer.clear(bidding.bids)
            conduct = replace(conduct, is_vcg=True, payment=buyer.pay().total)
    if bidding.bids.is_basket:
        return conduct
    differing = {
        costs.seller: costs
        for offer, costs, _ in zip(*bidding.answers[0], strict=True)
        if costs and costs != offer
    }
    conduct = replace(conduct, costs=differing)
    if not (differing or market.record_regret):
        return conduct
    try:
        buyer.clear(bidding.bids)
        award = buyer.allocation.award
        is_quick = (
            len(bidding.sellers) <= MOST_SEARCHED
            and award.method in METHODS
            and not award.stopped_by
        )
        if not (is_quick or market.record_regret):
            omission = (
                "To see the sellers' best offers in this market, run with record_regret = true."
            )
            return replace(conduct, omission=omission)
        payment = buyer.pay().total
        regrets = regrets_of(bidding, buyer, outcomes_of(bidding, buyer.pay()))
    except InputError as error:  # such as a seller that the buyer cannot do without
        return replace(conduct, omission=f"No best offer is shown: {error}.")
    ranked = sorted(regrets.values(), key=lambda regret: -regret.amount)
    return replace(conduct, payment=payment, regrets=ranked)
