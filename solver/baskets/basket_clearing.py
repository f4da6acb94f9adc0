"""`clear_basket`: check the request, run a method, and audit what it found."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from tierbid.errors import InputError
from tierbid.solver import METHODS, warm_up
from tierbid.solver.award import Status
from tierbid.solver.baskets.alone import Filler, clear_alone
from tierbid.solver.baskets.basket import NO_TERMS, Basket
from tierbid.solver.baskets.basket_plan import DEFAULT_GAP, Catalogue, Found
from tierbid.solver.baskets.conflicts import conflict_in_words, find_conflict
from tierbid.solver.baskets.orders import BasketAward, exact_sum, price_basket
from tierbid.solver.baskets.regrouping import clear_bbr2
from tierbid.solver.baskets.terms import TOTAL_DIGITS
from tierbid.solver.clearing import Procedure, configure
from tierbid.solver.money import from_scaled
from tierbid.solver.request import solving_clock
from tierbid.wording import argument

JOINT_METHODS = ("exact", "bbr2")
"""The others clear each item alone."""

Progress = Callable[[Decimal | None, Decimal], None]
_NO_PROOF_WANTED = 1e6


def clear_basket(
    basket: Basket,
    method: str = "exact",
    *,
    alone: bool = False,
    gap: float = DEFAULT_GAP,
    progress: Progress | None = None,
    **options: Any,
) -> BasketAward:
    """Buy all items of `basket`, with the sellers' terms and within the buyer's limits.

    Args:
        basket: The items, terms and limits.
        method: "exact" finds the joint optimum, and "bbr2" is BBR-2 for many items. Any other
            method clears each item by itself, and the terms are charged afterwards.
        alone: Clear each item by itself with "exact" or "bbr2" too.
        gap: "exact" may stop once its cost is at most this share above its lower bound.
        progress: Is called with the best cost and the lower bound during a long search.
        **options: The options of `clear`. A `time_limit` is for the whole basket.

    Returns:
        The orders, their total, and what was proven about it.

    Examples:
        >>> from tierbid.buying import Basket, Item, Terms
        >>> from tierbid.solver import Offer
        >>> nuts = Item("nut", 10, [Offer("A", [(1, "1.0")]), Offer("B", [(1, "1.2")])])
        >>> bolts = Item("bolt", 10, [Offer("A", [(1, "2.1")]), Offer("B", [(1, "2.0")])])
        >>> award = clear_basket(Basket([nuts, bolts], {"A": Terms(5), "B": Terms(5)}))
        >>> award.status, award.cost, award.cost_alone
        ('optimal', Decimal('36'), Decimal('40'))
    """
    return clear_with(basket, configure(method, **options), alone, gap, progress)


def clear_with(
    basket: Basket,
    procedure: Procedure,
    alone: bool = False,
    gap: float = DEFAULT_GAP,
    progress: Progress | None = None,
) -> BasketAward:
    """`clear_basket` with a method whose options are already checked, or with a plug-in."""
    method, alone = procedure.method, alone or procedure.method not in JOINT_METHODS
    if not isinstance(basket, Basket):
        raise InputError(f"give a Basket, not {basket!r}")
    if not (isinstance(gap, int | float | Decimal) and 0 <= float(gap) < 1):
        raise InputError(
            f"the gap must be at least 0 and below 1, such as 0.001 for 0.1%; not {gap!r}"
        )
    if basket.limits.shape_the_split and (alone or method != "exact"):
        raise InputError(
            f"only the method exact, without {argument('alone')}, keeps limits on the sellers and "
            "their shares"
        )
    if method in METHODS:
        warm_up(method)
    started = solving_clock()
    deadline = started + procedure.time_limit
    filler = Filler(Catalogue(basket), procedure, deadline)
    if alone:
        found = clear_alone(filler)
    elif method == "bbr2":
        found = clear_bbr2(filler, deadline)
    else:
        found = _jointly(filler, float(gap), deadline, progress)
    if found.lower_bound is None and (basket.limits.exclude or not found.reason):
        conflict = find_conflict(basket, lambda looser: _any_allocation(looser, deadline))
        reasons = found.reason, conflict_in_words(basket, conflict)
        found = found._replace(conflict=conflict, reason=", so ".join(filter(None, reasons)))
    found = found._replace(
        nodes=found.nodes + filler.nodes, stopped_by=found.stopped_by or filler.stopped_by
    )
    return _award(basket, method, alone, found, started)


def _any_allocation(basket: Basket, deadline: float) -> Found:
    filler = Filler(Catalogue(basket), configure(), deadline)
    return _jointly(filler, _NO_PROOF_WANTED, deadline, None)


def _jointly(filler: Filler, gap: float, deadline: float, progress: Progress | None) -> Found:
    first, basket = clear_alone(filler), filler.catalogue.basket
    is_joint = any(terms.brackets != NO_TERMS.brackets for terms in filler.catalogue.terms)
    if first.plan is None or not (is_joint or basket.limits.shape_the_split):
        return first
    # Imported late, since HiGHS comes with it and most purchases never need it.
    from tierbid.solver.baskets.joint.branch_and_bound import JointSearch

    def report(cost: int | None, bound: int) -> None:
        if progress:
            progress(None if cost is None else _money(cost), _money(bound))

    return (
        JointSearch(filler, first, gap, deadline, report)
        .run()
        ._replace(cost_alone=first.cost_alone)
    )


def _money(amount: int) -> Decimal:
    return from_scaled(amount, TOTAL_DIGITS)


def _award(basket: Basket, method: str, alone: bool, found: Found, started: float) -> BasketAward:
    status: Status = "infeasible" if found.lower_bound is None else "unknown"
    bound = None if found.lower_bound is None else _money(found.lower_bound)
    plan, reason, cost = found.plan, found.reason, None
    if plan and (short := max(plan.shortfalls(), default=None)):
        plan, reason = None, f"the order from {basket.sellers[short[1]]} is below its minimum spend"
    quantities = plan.quantities() if plan else {}
    orders = price_basket(basket, quantities) if plan else ()
    if plan:
        cost = exact_sum(order.total for order in orders)
        if bound is None or cost < bound:
            raise RuntimeError(f"a fault in {method}: its allocation costs less than its bound")
        status = "optimal" if cost == bound else "feasible"
    return BasketAward(
        method=method,
        alone=alone,
        status=status,
        cost=cost,
        lower_bound=bound,
        orders=orders,
        quantities=quantities,
        lambda_=found.lambda_ if plan else None,
        nodes=found.nodes,
        stopped_by=None if status == "optimal" else found.stopped_by,
        reason=reason,
        conflict=found.conflict,
        cost_alone=_money(found.cost_alone) if method == "exact" and found.cost_alone else None,
        seconds=solving_clock() - started,
    )
