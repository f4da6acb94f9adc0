"""`clear`: check the request, run a method, and audit what it found."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from tierbid.errors import InputError
from tierbid.solver.award import Award, Status, award_of
from tierbid.solver.methods.options import METHOD_OPTIONS, THETA_DIGITS, one_of
from tierbid.solver.methods.registry import METHOD_TABLE, METHODS, NO_NODE_LIMIT, check_terms
from tierbid.solver.money import (
    MAX_SELLERS,
    Money,
    from_scaled,
    positive_decimal,
    whole,
)
from tierbid.solver.offers import Offer, by_seller, count_sellers
from tierbid.solver.request import Budget, Finding, Request, solving_clock

if TYPE_CHECKING:
    from tierbid.solver.book import Book

_DEFAULT_SECONDS = 60.0
# A stopped method's reserve gets this share of the time limit again, or at least these seconds.
_RESERVE_SHARE, _RESERVE_SECONDS = 0.1, 0.1
_NOTHING_GIVEN = ("auto", "first", (), None, None)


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
    **options: Any,
) -> Award:
    """Split a demand among sellers' offers, and price the allocation again independently.

    Options steer the methods that take them, and are ignored by the others.

    Args:
        offers: One offer for each seller.
        demand: The number of units to buy.
        method: One of `METHODS`. The default, "exact", proves the cheapest allocation.
        theta: The step by which BBR-2 raises α, or "auto" for the lowest α that works.
        pick: Whether BBR-2 takes the "first" allocation within α, or the "best".
        overbuy: Allow more units than the demand, where that is cheaper.
        without: The pruning rules, of `RULES`, that bbr must not use.
        time_limit: The seconds after which a search returns the best that it has found. The
            default is 60. Compiling does not count.
        node_limit: The same limit in nodes, which unlike seconds gives a repeatable result. With
            neither limit given, bbr and astar have a node limit of their own.
        **options: `order` ("cheapest" or "given") is the order in which bbr and BBR-2 try the
            sellers. `step_6a=True` keeps the paper's step 6a in bbr.

    Returns:
        The allocation, its cost, and what was proven about it.

    Raises:
        InputError: An argument is not valid, or the method cannot honour a term of an offer.

    Examples:
        >>> alder = Offer("Alder", [(0, "9.50"), (1000, "9.10")], capacity=5000)
        >>> birch = Offer("Birch", [(0, "9.30")], capacity=2000)
        >>> award = clear([alder, birch], 6000)
        >>> award.status, award.cost, award.quantities
        ('optimal', Decimal('54800'), {'Alder': 5000, 'Birch': 1000})
    """
    given = theta, pick, without, time_limit, node_limit
    if not options and type(method) is str and type(without) is tuple and given == _NOTHING_GIVEN:
        procedure = _by_default(method)  # checking options takes as long as a small search
    else:
        options.update(theta=theta, pick=pick, without=without)
        procedure = configure(method, time_limit=time_limit, node_limit=node_limit, **options)
    return procedure.clear(Auction(offers, demand, overbuy))


class Auction:
    """Offers and a demand, checked and read once however many methods clear them."""

    __slots__ = ("book", "demand", "offers", "overbuy", "seconds")

    def __init__(self, offers: Iterable[Offer], demand: int, overbuy: bool = False) -> None:
        open_book = _late("book").open_book
        started = solving_clock()
        self.offers = _checked_offers(offers)
        self.demand = whole(demand, "the demand", 1)
        self.overbuy = bool(overbuy)
        self.book = open_book(self.offers, self.demand)
        self.seconds = solving_clock() - started
        """The time that this took, which counts towards each method's."""


class Procedure(NamedTuple):
    """A method with its options and limits, checked once however many auctions it clears."""

    method: str
    options: Mapping[str, Any]
    time_limit: float
    node_limit: int

    def request(self, auction: Auction) -> Request:
        """What the method is asked, with its clock started. Refuses what it cannot honour."""
        budget = Budget(self.time_limit - auction.seconds, self.node_limit)
        request = Request(auction.offers, auction.demand, auction.overbuy, self.options, budget)
        check_terms(self.method, auction.book, request)
        return request

    def clear(self, auction: Auction) -> Award:
        """Run the method, and audit what it found."""
        solve, book = _load(self.method), auction.book
        started = solving_clock() - auction.seconds
        request = self.request(auction)
        found = solve(book, request)
        spare = self._from_reserve(auction) if request.budget.stopped_by else None
        if spare and spare.orders is not None and (found.orders is None or spare.cost < found.cost):
            found.orders, found.cost = spare.orders, spare.cost
        return _award(self.method, found, book, request, started)

    def _from_reserve(self, auction: Auction) -> Finding | None:
        """What the method's reserve finds in a little extra time, if it has one that applies."""
        if not (method := METHOD_TABLE[self.method].reserve):
            return None
        seconds = max(min(self.time_limit, _RESERVE_SECONDS), self.time_limit * _RESERVE_SHARE)
        reserve = Procedure(method, _defaults(method), auction.seconds + seconds, self.node_limit)
        try:
            request = reserve.request(auction)
        except InputError:
            return None
        return _load(method)(auction.book, request)


def configure(
    method: str = "exact",
    *,
    time_limit: float | None = None,
    node_limit: int | None = None,
    **options: Any,
) -> Procedure:
    """Check a method's name, limits and options. Nothing is compiled yet."""
    row = METHOD_TABLE[one_of(method, METHODS, "method")]
    values = dict(_defaults(method))
    for name, value in options.items():
        option = METHOD_OPTIONS[one_of(name, tuple(METHOD_OPTIONS), "an option")]
        if value is not option.default:
            checked = option.check(value)
            if name in values:
                values[name] = checked
    seconds = _DEFAULT_SECONDS
    if time_limit is not None:
        seconds = float(positive_decimal(time_limit, "the time limit"))
    if node_limit is None:
        node_limit = row.default_nodes if time_limit is None else NO_NODE_LIMIT
    _load(method)  # so that its kernels are compiled in one batch with those of other methods
    return Procedure(method, values, seconds, whole(node_limit, "the node limit", 1, NO_NODE_LIMIT))


_by_default = cache(configure)


def warm_up(method: str = "exact") -> None:
    """Compile all that a method can need, or load it from the disk cache.

    `clear` does this by itself when it must. Call it first if you time `clear` with your own clock.

    Args:
        method: One of `METHODS`.
    """
    from tierbid.solver.kernels import prepare

    _load(one_of(method, METHODS, "method"))
    if reserve := METHOD_TABLE[method].reserve:
        _load(reserve)
    prepare()


@cache
def _defaults(method: str) -> dict[str, Any]:
    options = [METHOD_OPTIONS[name] for name in METHOD_TABLE[method].options]
    return {option.name: option.check(option.default) for option in options}


@cache
def _late(module: str) -> Any:
    """A module with kernels. NumPy comes with it, and `--help` needs neither."""
    return import_module(f"tierbid.solver.{module}")


@cache
def _load(method: str) -> Callable[["Book", Request], Finding]:
    """Only the methods in use are imported, and so compiled. The audit is compiled with them."""
    _late("audit")
    return _late(METHOD_TABLE[method].module).solve


def _checked_offers(offers: Iterable[Offer]) -> list[Offer]:
    offers = list(offers)
    whole(len(offers), "the number of sellers", 0, MAX_SELLERS)
    try:
        sellers = count_sellers(offers)
    except AttributeError:
        raise InputError("every offer must be an Offer") from None
    if sellers < len(offers):
        names = Counter(offer.seller for offer in offers)
        raise InputError(f"{names.most_common(1)[0][0]!r} has more than one offer")
    return offers


def _as_money(price: Fraction | int, digits: int) -> Decimal:
    if isinstance(price, int):
        return from_scaled(price, digits)
    return from_scaled(
        price.numerator * 10**THETA_DIGITS // price.denominator, digits + THETA_DIGITS
    )


def _award(method: str, found: Finding, book: "Book", request: Request, started: float) -> Award:
    """Price the allocation again from the offers, and say what was proven."""
    status: Status = "infeasible" if found.lower_bound is None else "unknown"
    quantities: dict[str, int] = {}
    cost, alpha, digits = None, found.alpha, book.digits
    bound = None if found.lower_bound is None else from_scaled(found.lower_bound, digits)
    if (orders := found.orders) is not None:
        audit = _late("audit").fault_in
        if fault := audit(book.rows, orders, request.demand, request.overbuy, found.cost, digits):
            raise RuntimeError(f"a fault in {method}: {fault}")
        quantities = by_seller(request.offers, orders.tolist())
        status = "optimal" if found.cost == found.lower_bound else "feasible"
        cost = bound if status == "optimal" else from_scaled(found.cost, digits)
    return award_of(
        {
            "method": method,
            "status": status,
            "cost": cost,
            "quantities": quantities,
            "lower_bound": bound,
            "alpha": None if alpha is None else _as_money(alpha, digits),
            "lambda_": found.lambda_,
            "nodes": request.budget.nodes,
            "pruned": found.pruned,
            "stopped_by": request.budget.stopped_by,
            "seconds": solving_clock() - started,
        }
    )
