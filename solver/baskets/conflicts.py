"""Says why a basket has no allocation: a set of conditions that cannot all be met."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from tierbid.solver.baskets.basket import Basket, Limits
from tierbid.solver.baskets.basket_plan import Found
from tierbid.solver.baskets.orders import BasketCondition
from tierbid.solver.money import plain
from tierbid.wording import argument


def find_conflict(basket: Basket, search: Callable[[Basket], Found]) -> tuple[BasketCondition, ...]:
    """Each condition is dropped in turn, and stays dropped if the rest is still impossible.

    Once `search` has been stopped, all conditions that are left are named.
    """
    needed, conditions = list[BasketCondition](), _conditions(basket)
    for at, condition in enumerate(conditions):
        found = search(looser := _without(basket, condition))
        if found.lower_bound is None:
            basket = looser
        elif found.stopped_by in ("interrupt", "time_limit"):
            return (*needed, *conditions[at:])
        else:
            needed.append(condition)
    return tuple(needed)


def conflict_in_words(basket: Basket, conflict: Sequence[BasketCondition]) -> str:
    if not conflict:
        return "the minimum orders, pack sizes and stocks do not add up to the demand"
    *others, last = (_in_words(basket, condition) for condition in conflict)
    if not others:
        return f"{last} cannot be met"
    return f"{', '.join(others)} and {last} cannot be met together"


def _conditions(basket: Basket) -> list[BasketCondition]:
    limits = basket.limits
    on_all = map(BasketCondition, ("max_share", "max_sellers", "min_sellers"))
    return [
        *(BasketCondition("exclude", seller) for seller in limits.exclude),
        *(BasketCondition("require", seller) for seller in limits.require),
        *(condition for condition in on_all if getattr(limits, condition.name)),
        *(BasketCondition("min_spend", s) for s in basket.sellers if basket.terms_of(s).min_spend),
    ]


def _without(basket: Basket, condition: BasketCondition) -> Basket:
    name, seller = condition
    terms, limits = dict(basket.terms), dict(vars(basket.limits))
    if name == "min_spend":
        terms[seller] = replace(terms[seller], min_spend=0)  # type: ignore[arg-type]
    elif name == "exclude":
        limits[name] = [other for other in limits[name] if other != seller]
    elif name == "require":
        limits[name] = {other: units for other, units in limits[name].items() if other != seller}
    else:
        limits[name] = None
    return Basket(basket.items, terms, Limits(**limits), basket.overbuy)


def _in_words(basket: Basket, condition: BasketCondition) -> str:
    name, seller = condition
    if name == "min_spend":
        return f"the minimum spend of {plain(basket.terms[seller].min_spend)} at {seller}"
    if name == "require":
        return argument(name, {seller: basket.limits.require[seller]})
    return argument(name, seller or getattr(basket.limits, name))
