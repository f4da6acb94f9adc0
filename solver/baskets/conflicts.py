"""Says why a basket has no allocation: a set of conditions that cannot all be met."""

from collections.abc import Callable
from dataclasses import replace

from tierbid.solver.baskets.basket import Basket, Limits
from tierbid.solver.money import plain


def conflict(basket: Basket, is_impossible: Callable[[Basket], bool]) -> str:
    """Each condition is dropped in turn, and stays dropped if the rest is still impossible."""
    limits, needed = basket.limits, []
    conditions = [
        *(("exclude", seller) for seller in limits.exclude),
        *(("require", seller) for seller in limits.require),
        *(
            (name, "")
            for name in ("max_share", "max_sellers", "min_sellers")
            if getattr(limits, name)
        ),
        *(("min_spend", seller) for seller in basket.sellers if basket.terms_of(seller).min_spend),
    ]
    for name, seller in conditions:
        if is_impossible(looser := _without(basket, name, seller)):
            basket = looser
        else:
            needed.append(_in_words(basket, name, seller))
    if not needed:
        return "the minimum orders, pack sizes and stocks do not add up to the demand"
    if len(needed) == 1:
        return f"{needed[0]} cannot be met"
    return f"{', '.join(needed[:-1])} and {needed[-1]} cannot be met together"


def _without(basket: Basket, name: str, seller: str) -> Basket:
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


def _in_words(basket: Basket, name: str, seller: str) -> str:
    if name == "min_spend":
        return f"the minimum spend of {plain(basket.terms[seller].min_spend)} at {seller}"
    if name == "require":
        return f"--require {seller}={basket.limits.require[seller]}"
    return f"--{name.replace('_', '-')} {seller or getattr(basket.limits, name)}"
