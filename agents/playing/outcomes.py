"""What each seller hears after a clearing: its own result, and what the buyer reveals."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from tierbid.agents.playing.bidding import Bidding
from tierbid.agents.playing.payments import Settlement
from tierbid.agents.tender import LOST, Outcome
from tierbid.solver import Offer


def outcomes_of(bidding: Bidding, settlement: Settlement) -> list[Outcome]:
    """An outcome for each of the bidding's sellers."""
    (allocation, paid), reveals = settlement, bidding.settings.reveals
    won = allocation.award.quantities
    is_paid_its_cost = (
        bidding.true_costs is bidding.bids and bidding.settings.payment == "pay_as_bid"
    )
    costs = paid if is_paid_its_cost else bidding.costs_of(allocation)
    of_winners = {
        name: Outcome(units, paid[name], paid[name] - costs[name]) for name, units in won.items()
    }
    outcomes = [of_winners.get(name, LOST) for name in bidding.names]
    if reveals != "own":
        outcomes = _with_news(outcomes, reveals, bidding.bids.offers, won, paid)
    if len(bidding.tenders) > 1:
        by_item = _by_item(bidding, settlement, outcomes)
        outcomes = [
            own.telling(by_item=parts) for own, parts in zip(outcomes, by_item, strict=True)
        ]
    return outcomes


def _with_news(
    outcomes: list[Outcome],
    reveals: str,
    offers: Sequence[Offer],
    won: Mapping[str, int],
    paid: Mapping[str, Decimal],
) -> list[Outcome]:
    news: dict[str, Any] = {
        "total_paid": sum(paid.values(), Decimal(0)),
        "highest_price": max((paid[name] / units for name, units in won.items()), default=None),
    }
    if reveals == "prices":
        return [outcome.telling(**news) for outcome in outcomes]
    news["offers"] = tuple(offers)
    return [outcome.telling(quantities=dict(won), **news) for outcome in outcomes]


def _by_item(
    bidding: Bidding, settlement: Settlement, outcomes: list[Outcome]
) -> list[dict[str, Outcome]]:
    """For each seller, its outcome for each item that it has costs for."""
    won = settlement.allocation.by_item
    shares = [_shares(bidding, at, won, outcome) for at, outcome in enumerate(outcomes)]
    by_seller: list[dict[str, Outcome]] = [{} for _ in outcomes]
    for item, (bids, answers) in enumerate(zip(bidding.bids.items, bidding.answers, strict=True)):
        of_item = [own.get(item, LOST) for own in shares]
        if (reveals := bidding.settings.reveals) != "own":
            paid = {o.seller: o.cost(won[item].get(o.seller, 0)) for o in bids.offers}  # if outside
            paid |= {name: own.payment for name, own in zip(bidding.names, of_item, strict=True)}
            of_item = _with_news(of_item, reveals, bids.offers, won[item], paid)
        for own, outcome, costs in zip(by_seller, of_item, answers.costs, strict=True):
            if costs is not None:
                own[bids.name] = outcome
    return by_seller


def _shares(
    bidding: Bidding, at: int, won: list[dict[str, int]], outcome: Outcome
) -> dict[int, Outcome]:
    """Divide one order's payment and cost, terms included, among its items by their value."""
    units, asked, spent = {}, [], []
    for item, answers in enumerate(bidding.answers):
        offer, costs = answers.offers[at], answers.costs[at]
        if offer is not None and costs is not None:
            units[item] = won[item].get(bidding.names[at], 0)
            asked.append(offer.cost(units[item]))
            spent.append(costs.cost(units[item]))
    if not outcome.quantity or len(units) == 1:
        return dict.fromkeys(units, Outcome(*outcome))
    payments = _in_proportion(outcome.payment, asked)
    true_costs = _in_proportion(outcome.payment - outcome.profit, spent)
    return {
        item: Outcome(units[item], payment, payment - cost)
        for item, payment, cost in zip(units, payments, true_costs, strict=True)
    }


def _in_proportion(amount: Decimal, weights: list[Decimal]) -> list[Decimal]:
    total = sum(weights)
    return [amount * weight / total for weight in weights]
