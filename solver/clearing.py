"""`clear`: check the request, run a method, and audit what it found."""

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from importlib import import_module
from time import perf_counter
from typing import TYPE_CHECKING, Any, NamedTuple

from tierbid.solver.assumptions import assumption_1_breaches
from tierbid.solver.award import Award, Status, audit
from tierbid.solver.errors import InputError, UnsupportedOfferError
from tierbid.solver.money import MAX_SELLERS, Money, from_scaled, positive_decimal, to_scaled, whole
from tierbid.solver.offers import Offer
from tierbid.solver.request import RULES, Budget, Finding, Request

if TYPE_CHECKING:
    from tierbid.solver.book import Book

_NO_NODE_LIMIT = 2**62
_DEFAULT_SECONDS = 60.0
THETA_DIGITS = 30


class _Method(NamedTuple):
    default_nodes: int = _NO_NODE_LIMIT
    takes_rising_prices: bool = False
    takes_multiples: bool = False
    takes_overbuy: bool = False


_METHODS = {
    "exact": _Method(takes_rising_prices=True, takes_multiples=True, takes_overbuy=True),
    "bbr": _Method(default_nodes=50_000_000),
    "bbr2": _Method(),
    "astar": _Method(default_nodes=5_000_000, takes_rising_prices=True),
    "greedy": _Method(takes_rising_prices=True, takes_multiples=True),
}
METHODS = tuple(_METHODS)


def clear(
    offers: Iterable[Offer],
    demand: int,
    method: str = "exact",
    *,
    theta: Money = "auto",
    pick: str = "first",
    overbuy: bool = False,
    without: Iterable[str] = (),
    time_limit: float | None = None,
    node_limit: int | None = None,
) -> Award:
    """Split `demand` units among `offers` with one of `METHODS`.

    `theta` (the step of α, or "auto") and `pick` ("first" or "best") steer bbr2. `without` names
    the `RULES` that bbr leaves out. `overbuy` allows more than the demand.

    A search stops after `time_limit` seconds (60 by default) or `node_limit` nodes, and returns
    the best that it found. With neither given, bbr and astar also have a node limit of their own.
    """
    _check_choice(method, METHODS, "method")
    open_book, solve = _load(method)
    started = perf_counter()
    request = Request(
        _checked_offers(offers),
        whole(demand, "the demand", 1),
        bool(overbuy),
        _checked_theta(theta),
        _check_choice(pick, ("first", "best"), "pick"),
        _checked_rules(without),
        _budget(_METHODS[method], time_limit, node_limit),
    )
    book = open_book(request.offers, request.demand)
    _check_terms(method, book, request)
    return _award(method, solve(book, request), book.digits, request, started)


def warm_up(method: str = "exact") -> None:
    """Compile `method` now, or load it from the disk cache. `clear` does so when it must."""
    _load(_check_choice(method, METHODS, "method"))


@cache
def _load(method: str) -> tuple[Any, Any]:
    """Importing a method compiles it, so only those in use are imported."""
    from tierbid.solver.book import open_book

    solve = import_module(
        "tierbid.solver.exact" if method == "exact" else f"tierbid.solver.methods.{method}"
    ).solve
    # A kernel's first call costs milliseconds, which must not be recorded as solving time.
    offers = [Offer(name, [(0, 3), (3, 2)], 4) for name in "AB"]
    solve(
        open_book(offers, 5), Request(offers, 5, False, None, "first", frozenset(), Budget(1, 99))
    )
    return open_book, solve


def _check_choice(value: str, allowed: tuple[str, ...], what: str) -> str:
    if value not in allowed:
        raise InputError(f"{what} must be one of {', '.join(allowed)}; not {value!r}")
    return value


def _checked_offers(offers: Iterable[Offer]) -> list[Offer]:
    offers = list(offers)
    whole(len(offers), "the number of sellers", 0, MAX_SELLERS)
    try:
        names = [offer._seller for offer in offers]
    except AttributeError:
        raise InputError("every offer must be an Offer") from None
    if len(set(names)) < len(names):
        raise InputError(f"{Counter(names).most_common(1)[0][0]!r} has more than one offer")
    return offers


def _checked_theta(theta: Money) -> Fraction | None:
    if theta == "auto":
        return None
    units, digits = to_scaled(theta, 'theta, unless it is "auto",', THETA_DIGITS)
    return Fraction(units, 10**digits)


def _checked_rules(without: Iterable[str]) -> frozenset[str]:
    rules = [without] if isinstance(without, str) else without
    return frozenset([_check_choice(rule, RULES, "a rule") for rule in rules])


def _budget(method: _Method, seconds: object, nodes: object) -> Budget:
    if nodes is None:
        nodes = method.default_nodes if seconds is None else _NO_NODE_LIMIT
    return Budget(
        _DEFAULT_SECONDS if seconds is None else float(positive_decimal(seconds, "the time limit")),
        whole(nodes, "the node limit", 1, _NO_NODE_LIMIT),
    )


def _check_terms(name: str, book: "Book", request: Request) -> None:
    """Refuse, by name, whatever the method cannot honour."""
    method = _METHODS[name]
    if request.overbuy and not method.takes_overbuy:
        raise InputError(f"{name} cannot honour overbuy; the method exact can")
    if book.packed >= 0 and not method.takes_multiples:
        offer = request.offers[book.packed]
        raise UnsupportedOfferError(
            f"{name} cannot honour the order_multiple of {offer.order_multiple:,} that "
            f"{offer.seller!r} asks for; the method exact can",
            offer.seller,
        )
    if book.rising >= 0 and not method.takes_rising_prices:
        offer = request.offers[book.rising]
        min_qty = assumption_1_breaches(offer)[0]
        raise UnsupportedOfferError(
            f"the unit price of {offer.seller!r} rises at {min_qty:,} units, and {name} needs "
            "Assumption 1 (it never rises with quantity); the method exact takes any ladder",
            offer.seller,
            min_qty,
        )


def _award(method: str, found: Finding, digits: int, request: Request, started: float) -> Award:
    status: Status = "infeasible" if found.lower_bound is None else "unknown"
    cost = None
    # No list of pairs: with many winners, making it would set off a full garbage collection.
    orders = found.orders or {}
    indices = sorted(orders)
    winners, quantities = [request.offers[at] for at in indices], [orders[at] for at in indices]
    if winners:
        try:
            cost = audit(zip(winners, quantities, strict=True), request.demand, request.overbuy)
        except InputError as error:
            raise RuntimeError(f"a fault in {method}: {error}") from error
        if cost != from_scaled(found.cost, digits):
            raise RuntimeError(f"a fault in {method}: its allocation costs {cost}, not as claimed")
        status = "optimal" if found.cost == found.lower_bound else "feasible"
    alpha = found.alpha
    return Award(
        method=method,
        status=status,
        cost=cost,
        quantities=dict(zip([offer._seller for offer in winners], quantities, strict=True)),
        lower_bound=None if found.lower_bound is None else from_scaled(found.lower_bound, digits),
        alpha=None if alpha is None else from_scaled(int(alpha * 10**THETA_DIGITS), THETA_DIGITS),
        lambda_=found.lambda_,
        nodes=request.budget.nodes,
        pruned=found.pruned,
        stopped_by=request.budget.stopped_by,
        seconds=perf_counter() - started,
    )
