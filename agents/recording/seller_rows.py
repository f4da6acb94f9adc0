"""The row of each seller in a round: what it offered, beside its costs, and what that brought."""

from bisect import bisect_right
from collections.abc import Mapping
from decimal import Decimal

from tierbid.agents.playing.bidding import Bidding
from tierbid.agents.playing.bids import Allocation
from tierbid.agents.recording.columns import SELLER_COLUMNS, Row
from tierbid.agents.recording.offer_statistics import tidy
from tierbid.agents.recording.round_rows import mean
from tierbid.agents.tender import Outcome
from tierbid.solver import Offer, Regret, plain

_EMPTY: Row = dict.fromkeys(SELLER_COLUMNS)


def seller_rows(
    bidding: Bidding,
    allocation: Allocation,
    outcomes: list[Outcome],
    regrets: Mapping[str, Regret],
) -> list[Row]:
    """A row for each seller that made an offer or has a regret. In a basket, all have one."""
    asked, rows = bidding.bids.charges(allocation), []
    margins, first = bidding.margins(), bidding.answers[0]
    for place, (seller, outcome) in enumerate(zip(bidding.sellers, outcomes, strict=True)):
        regret = regrets[seller.name].amount if seller.name in regrets else None
        row = _EMPTY | {
            "round": bidding.draw.round,
            "seller": seller.name,
            "group": seller.group,
            "quantity": outcome.quantity,
            "cost": asked.get(seller.name, Decimal(0)),
            "payment": outcome.payment,
            "production_cost": outcome.payment - outcome.profit,
            "profit": outcome.profit,
            "regret": regret,
        }
        offer, costs = first.offers[place], first.costs[place]
        if bidding.bids.is_basket:
            rows.append(row | {"margin": mean(of_item[place] for of_item in margins) or 0.0})
        elif offer and costs:
            rows.append(
                row | {"margin": margins[0][place]} | _ladders(offer, costs, outcome.quantity)
            )
        elif costs and regret is not None:
            rows.append(row | _prefixed("true_", _terms(costs) | _shape(costs)))
    return rows


def _ladders(offer: Offer, costs: Offer, quantity: int) -> Row:
    terms, shape = _terms(offer), _shape(offer)
    true = terms | shape if costs is offer else _terms(costs) | _shape(costs)
    return {
        **terms,
        "order_multiple": offer.order_multiple,
        "pricing": offer.pricing,
        "unit_price": offer.tier_at(quantity).unit_price if quantity else None,
        **_prefixed("offered_", shape),
        **_prefixed("true_", true),
    }


def _terms(offer: Offer) -> Row:
    return {
        "capacity": offer.capacity,
        "min_order": offer.min_order,
        "fixed_cost": offer.fixed_cost,
        "tiers": " ".join(f"{min_qty}@{plain(price)}" for min_qty, price in offer.tiers),
    }


def _shape(offer: Offer) -> Row:
    breaks, prices, digits, _ = offer.scaled()
    if offer.pricing == "all_units":  # a tier that ends below the minimum order is never paid
        first = max(bisect_right(breaks, offer.min_order) - 1, 0)
        breaks, prices = breaks[first:], prices[first:]
    if not prices:
        return {}
    return {
        "tier_count": len(prices),
        "best_price": min(prices) / 10**digits,
        "discount": tidy(1 - min(prices) / prices[0] if prices[0] else 0),
        "last_break": breaks[-1],
    }


def _prefixed(prefix: str, row: Row) -> Row:
    return {prefix + name: value for name, value in row.items()}
