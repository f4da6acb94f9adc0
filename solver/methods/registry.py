"""Every method in one table: what it accepts, takes and reports, and what it must refuse.

To add a method, write a module with `solve(book, request) -> Finding`, and add its row to
`METHOD_TABLE`. Settings, validation, the command's help and the result columns all read from
here, so nothing in this file may import numba.
"""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from tierbid.errors import InputError, UnsupportedOfferError
from tierbid.solver.assumptions import assumption_1_breaches
from tierbid.solver.award import Award
from tierbid.solver.methods.options import RULES
from tierbid.solver.request import Request

if TYPE_CHECKING:
    from tierbid.solver.book import Book

NO_NODE_LIMIT = 2**62

Term = Literal["rising_prices", "order_multiple", "fixed_cost", "incremental", "overbuy"]
"""What not every method can honour. All of them take minimum orders and capacities."""


class Report(NamedTuple):
    """A result column that only some methods fill."""

    type: type
    meaning: str
    read: Callable[[Award], Any]


def _cuts(rule: str, award: Award) -> int | None:
    return award.pruned.get(rule)


METHOD_REPORTS = {
    "alpha": Report(Decimal, "The α at which BBR-2 stopped.", lambda award: award.alpha),
    "lambda": Report(
        float,
        "Theorem 2's guarantee: the cost is at most this many times the optimum.",
        lambda award: None if award.lambda_ is None else float(award.lambda_),
    ),
    **{
        f"pruned_{rule}": Report(int, f"The nodes that `{rule}` cut.", partial(_cuts, rule))
        for rule in RULES
    },
}


class Method(NamedTuple):
    """One row of `METHOD_TABLE`."""

    module: str
    """Where its `solve` is, below `tierbid.solver`."""
    summary: str
    optimal: bool = False
    """Whether, with its default options, it finds the optimum unless a limit stops it."""
    accepts: tuple[Term, ...] = ()
    options: tuple[str, ...] = ()
    """Keys of `METHOD_OPTIONS`."""
    reports: tuple[str, ...] = ()
    """Keys of `METHOD_REPORTS`."""
    default_nodes: int = NO_NODE_LIMIT
    """Its node limit when no limit of either kind is given."""
    reserve: str | None = None
    """A quick method whose allocation is taken, if it is cheaper, when a limit stops this one."""


METHOD_TABLE = {
    "exact": Method(
        "exact",
        "the proven optimum, for any ladder",
        optimal=True,
        accepts=("rising_prices", "order_multiple", "fixed_cost", "incremental", "overbuy"),
        reserve="bbr2",
    ),
    "bbr": Method(
        "methods.bbr",
        "the paper's branch and bound",
        optimal=True,
        accepts=("fixed_cost", "incremental"),
        options=("without", "order", "step_6a"),
        reports=tuple(f"pruned_{rule}" for rule in RULES),
        default_nodes=50_000_000,
    ),
    "bbr2": Method(
        "methods.bbr2",
        "the paper's heuristic, within a factor λ of the optimum",
        accepts=("fixed_cost", "incremental"),
        options=("theta", "pick", "order"),
        reports=("alpha", "lambda"),
    ),
    "astar": Method(
        "methods.astar",
        "the paper's exact baseline",
        optimal=True,
        accepts=("rising_prices", "fixed_cost", "incremental"),
        default_nodes=5_000_000,
    ),
    "greedy": Method(
        "methods.greedy",
        "the paper's heuristic baseline, within a factor n only on strict ladders",
        accepts=("rising_prices", "order_multiple", "fixed_cost", "incremental"),
    ),
    "bbr2plus": Method(
        "methods.bbr2plus",
        "bbr2, then a short local search; never dearer than bbr2",
        accepts=("fixed_cost", "incremental"),
        options=("theta", "pick", "order"),
        reports=("alpha", "lambda"),
    ),
}
METHODS = tuple(METHOD_TABLE)


def methods_taking(option: str) -> list[str]:
    """The names of the methods that `option` steers."""
    return [name for name, method in METHOD_TABLE.items() if option in method.options]


def methods_accepting(term: Term) -> list[str]:
    """The names of the methods that can honour `term`."""
    return [name for name, method in METHOD_TABLE.items() if term in method.accepts]


def check_terms(name: str, book: "Book", request: Request) -> None:
    """Refuse, by name, whatever the method's row says that it cannot honour."""
    accepts = METHOD_TABLE[name].accepts
    if request.overbuy and "overbuy" not in accepts:
        raise InputError(f"{name} cannot honour overbuy; the method exact can")
    if book.packed >= 0 and "order_multiple" not in accepts:
        offer = request.offers[book.packed]
        raise UnsupportedOfferError(
            f"{name} cannot honour the order_multiple of {offer.order_multiple:,} that "
            f"{offer.seller!r} asks for; the method exact can",
            offer.seller,
        )
    if book.fixed >= 0 and "fixed_cost" not in accepts:
        raise _cannot_honour(name, "the fixed_cost", request.offers[book.fixed].seller)
    if book.incremental >= 0 and "incremental" not in accepts:
        seller = request.offers[book.incremental].seller
        raise _cannot_honour(name, "the incremental pricing", seller)
    if book.rising >= 0 and "rising_prices" not in accepts:
        offer = request.offers[book.rising]
        min_qty = assumption_1_breaches(offer)[0]
        raise UnsupportedOfferError(
            f"the unit price of {offer.seller!r} rises at {min_qty:,} units, and {name} needs "
            "Assumption 1 (it never rises with quantity); the method exact takes any ladder",
            offer.seller,
            min_qty,
        )


def _cannot_honour(method: str, term: str, seller: str) -> UnsupportedOfferError:
    return UnsupportedOfferError(
        f"{method} cannot honour {term} of {seller!r}; the method exact can", seller
    )
