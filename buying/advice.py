"""What a buyer wants to know beside the award: what it saves, and what else could be bought."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product
from time import perf_counter
from typing import Any, NamedTuple

from tierbid.errors import InputError
from tierbid.solver import Award, Offer, clear, plain
from tierbid.solver.baskets import (
    Basket,
    BasketAward,
    Item,
    Limits,
    SellerOrder,
    Terms,
    clear_basket,
    exact_sum,
    price_basket,
    useful,
)

# Advice must not hold up the answer. What a search does not find in this time is left unsaid.
SECONDS = 5.0


class Alternative(NamedTuple):
    """Another way to buy: its units, over all items, and its cost with any terms."""

    quantity: int
    cost: Decimal


class SingleSeller(NamedTuple):
    """The cheapest way to buy everything from one seller."""

    seller: str
    quantity: int
    cost: Decimal


class Shortage(NamedTuple):
    """The facts that explain why the offers cannot make up the demand for an item."""

    supply: int | None
    """The most that all sellers together can deliver. None for no limit."""
    smallest_order: int | None
    """The least that anyone sells. None if nobody sells anything."""
    below: Alternative | None
    above: Alternative | None
    """With `below`, the nearest quantities that can be bought."""


class TopUp(NamedTuple):
    """More than the demand of `items` is bought from `seller`, to reach `threshold`."""

    seller: str
    items: list[str]
    threshold: str


@dataclass(frozen=True)
class Advice:
    """What else the buyer could do. The first three ignore every limit but the exclusions.

    Attributes:
        single_seller: The cheapest purchase from one seller.
        greedy: What the method greedy buys.
        cost_alone: The cost of buying each item at its own optimum, and then paying the terms.
        more_for_less: A purchase of more than the demand that costs less than the award.
        overbuy: Where no allocation exists, the cheapest purchase of more than the demand.
        shortage: Why the offers cannot make up the demand, for a single item.
        top_ups: Where the award buys more to reach a threshold of a seller's terms.
    """

    single_seller: SingleSeller | None = None
    greedy: Alternative | None = None
    cost_alone: Decimal | None = None
    more_for_less: Alternative | None = None
    overbuy: Alternative | None = None
    shortage: Shortage | None = None
    top_ups: tuple[TopUp, ...] = ()


def advise(basket: Basket, award: Award | BasketAward, time_limit: float | None = None) -> Advice:
    """Compare an award with other ways to buy.

    Args:
        basket: What was to be bought.
        award: Its award, which is an `Award` for one item without terms or limits.
        time_limit: The seconds for each further search, where that is less than `SECONDS`.

    Returns:
        What those searches found. Other ways to buy are not sought after an interrupted search.
    """
    seconds = min(time_limit or SECONDS, SECONDS)
    unlimited = replace(basket, limits=Limits(exclude=basket.limits.exclude))
    advice = Advice(
        cost_alone=_cost_alone(unlimited, award, seconds),
        top_ups=tuple(_top_ups(basket, award)) if isinstance(award, BasketAward) else (),
    )
    if award.stopped_by == "interrupt":
        return advice
    if award.status == "infeasible":
        more = None if basket.overbuy else _alternative(replace(basket, overbuy=True), seconds)
        return replace(advice, shortage=_shortage(basket, seconds), overbuy=more)
    exactly = replace(unlimited, overbuy=False)  # greedy cannot buy more than the demand
    return replace(
        advice,
        greedy=None if award.method == "greedy" else _alternative(exactly, seconds, "greedy"),
        single_seller=_best_single_seller(unlimited, seconds),
        more_for_less=_more_for_less(basket, award, seconds),
    )


def _search(basket: Basket, seconds: float, method: str, **options: Any) -> BasketAward | None:
    try:
        return clear_basket(basket, method, time_limit=seconds, **options)
    except InputError:  # greedy refuses some offers, and buying more can pass the limit on cost
        return None


def _alternative(
    basket: Basket, seconds: float, method: str = "exact", **options: Any
) -> Alternative | None:
    award = _search(basket, seconds, method, **options)
    if award is None or award.cost is None:
        return None
    return Alternative(sum(order.quantity for order in award.orders), award.cost)


def _cost_alone(basket: Basket, award: Award | BasketAward, seconds: float) -> Decimal | None:
    if award.method == "exact":
        return award.cost_alone if isinstance(award, BasketAward) else award.cost
    alone = _alternative(basket, seconds, alone=True)
    return alone.cost if alone else None


def _more_for_less(
    basket: Basket, award: Award | BasketAward, seconds: float
) -> Alternative | None:
    """Buy more of one item after another, wherever that lowers the total with all terms.

    For one item without terms or limits, this is the cheapest purchase with overbuying. With them
    it need not be: the joint search would take far longer than the answer itself.
    """
    if basket.overbuy or award.cost is None:
        return None
    generous, least, best = replace(basket, overbuy=True), award.cost, None
    if isinstance(award, BasketAward):
        quantities = award.quantities
        choices = [{order.seller for order in award.orders}, set(basket.sellers)]
    else:
        quantities, choices = {basket.items[0].name: award.quantities}, [set(basket.sellers)]
    deadline = perf_counter() + seconds
    for item, sellers in product(basket.items, choices):
        if (left := deadline - perf_counter()) <= 0:
            break
        try:
            more = clear(_offers(item, sellers), item.demand, overbuy=True, time_limit=left)
            if sum(more.quantities.values()) <= item.demand:
                continue
            changed = quantities | {item.name: more.quantities}
            orders = price_basket(generous, changed)
        except InputError:  # it breaks a limit or a minimum spend, or costs too much to count
            continue
        if (cost := exact_sum(order.total for order in orders)) < least:
            quantities, least = changed, cost
            best = Alternative(sum(order.quantity for order in orders), cost)
    return best


def _best_single_seller(basket: Basket, seconds: float) -> SingleSeller | None:
    sellers = set(basket.sellers)
    if len(basket.items) == 1 and not basket.terms:
        (item,) = basket.items
        return _best_single_offer(_offers(item, sellers), item.demand, basket.overbuy)
    for item in basket.items:
        sellers &= {item.source(offer)[0] for offer in item.offers}
    if not sellers:
        return None
    items = [replace(item, offers=_offers(item, sellers)) for item in basket.items]
    from_one = replace(basket, items=tuple(items), limits=Limits(max_sellers=1))
    award = _search(from_one, seconds, "exact")
    if award is None or award.cost is None or award.stopped_by not in (None, "gap"):
        return None
    (order,) = award.orders
    return SingleSeller(order.seller, order.quantity, order.total)


def _best_single_offer(offers: Sequence[Offer], demand: int, overbuy: bool) -> SingleSeller | None:
    options = []
    for offer in offers:
        quantities = {demand}
        if overbuy:  # within a tier, the smallest order that covers the demand is the cheapest
            quantities = {_round_up(offer, max(demand, tier.min_qty)) for tier in offer.tiers}
        options += [
            SingleSeller(offer.seller, quantity, offer.cost(quantity))
            for quantity in quantities
            if offer.accepts(quantity)
        ]
    return min(options, key=lambda option: (option.cost, option.quantity), default=None)


def _offers(item: Item, sellers: set[str]) -> tuple[Offer, ...]:
    return tuple(offer for offer in item.offers if item.source(offer)[0] in sellers)


def _round_up(offer: Offer, quantity: int) -> int:
    quantity = max(quantity, offer.min_order)
    return quantity + -quantity % offer.order_multiple


def _shortage(basket: Basket, seconds: float) -> Shortage | None:
    """None for several items, and where it is the terms or limits that stand in the way."""
    if len(basket.items) > 1:
        return None
    (item,) = basket.items
    offers = _offers(item, set(basket.sellers))
    selling = [offer for offer in offers if offer.accepts(_round_up(offer, 1))]
    if basket.terms or basket.limits.shape_the_split:
        by_itself = clear(selling, item.demand, overbuy=basket.overbuy, time_limit=seconds)
        if by_itself.status != "infeasible":
            return None
    supply = None
    if all(offer.capacity is not None for offer in selling):
        supply = sum((o.capacity or 0) // o.order_multiple * o.order_multiple for o in selling)
    if supply is not None and supply < item.demand:
        nearest = supply, 0
    else:
        nearest = _nearest_quantities(selling, item.demand, seconds)

    def buying(units: int) -> Alternative | None:
        other = replace(basket, items=(replace(item, demand=units),), overbuy=False)
        return _alternative(other, seconds)

    below, above = (buying(units) if units else None for units in nearest)
    smallest = min((_round_up(offer, 1) for offer in selling), default=None)
    return Shortage(supply, smallest, below, above)


def _nearest_quantities(offers: list[Offer], demand: int, seconds: float) -> tuple[int, int]:
    """The nearest quantities below and above the demand, each 0 unless it is proven.

    With every price at 1, the cheapest purchase is the smallest. And a buyer who can make up the
    demand at a price of 2 takes as much as it can from the real sellers.
    """
    at_one = [
        Offer(str(index), [(o.min_order, 1)], o.capacity, order_multiple=o.order_multiple)
        for index, o in enumerate(offers)
    ]
    down = clear([*at_one, Offer("rest", [(1, 2)])], demand, time_limit=seconds)
    up = clear(at_one, demand, overbuy=True, time_limit=seconds)
    below = demand - down.quantities["rest"] if down.status == "optimal" else 0
    return below, sum(up.quantities.values()) if up.status == "optimal" else 0


def _top_ups(basket: Basket, award: BasketAward) -> Iterator[TopUp]:
    """Where a seller's goods would miss a threshold if each line only covered its part."""
    for order in award.orders if basket.overbuy else ():
        goods, spare = 0, {}
        for item in basket.items:
            paid, needed = _paid_and_needed(item, award.quantities[item.name], order.seller)
            goods += paid
            if needed < paid:
                spare[item.name] = paid - needed
        terms = basket.terms_of(order.seller)
        if spare and goods - sum(spare.values()) < terms.bracket_at(goods).start:
            yield TopUp(order.seller, list(spare), _threshold_reached(terms, order))


def _paid_and_needed(item: Item, quantities: dict[str, int], seller: str) -> tuple[int, int]:
    """The scaled cost of an item's goods from `seller`, and the least without the surplus."""
    surplus, paid, needed = sum(quantities.values()) - item.demand, 0, 0
    for offer in item.offers:
        if item.source(offer)[0] == seller and (units := quantities.get(offer.seller)):
            cost, enough = offer.scaled_cost(units), max(units - surplus, 0)
            pieces = useful(offer.pieces(), enough, 0) if enough else []
            least = min((offer.scaled_cost(p.high) for p in pieces if p.high >= enough), default=0)
            paid += cost
            needed += min(least, cost)
            if least < cost:
                surplus -= units - enough
    return paid, needed


def _threshold_reached(terms: Terms, order: SellerOrder) -> str:
    thresholds = [
        (terms.min_spend, "its minimum spend of"),
        (terms.free_freight_from or Decimal(0), "free freight from"),
        *((start, f"{plain(percent)}% off from") for start, percent in terms.discounts),
    ]
    start, name = max(each for each in thresholds if each[0] <= order.goods)
    return f"{name} {plain(start)}"
