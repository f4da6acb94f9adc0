"""Every method in one table: what it accepts, takes and reports.

To add a method, write a module with `solve(book, request) -> Finding` and add its row to `TABLE`.
Settings, validation, the command's help and the result columns all read from here, so nothing in
this file may import numba.
"""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any, Literal, NamedTuple

from tierbid.solver.award import Award
from tierbid.solver.methods.options import RULES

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


REPORTS = {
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
    module: str
    """Where its `solve` is, below `tierbid.solver`."""
    summary: str
    optimal: bool = False
    """Whether, with its default options, it finds the optimum unless a limit stops it."""
    accepts: tuple[Term, ...] = ()
    options: tuple[str, ...] = ()
    """Keys of `OPTIONS`."""
    reports: tuple[str, ...] = ()
    """Keys of `REPORTS`."""
    default_nodes: int = NO_NODE_LIMIT
    """Its node limit when no limit of either kind is given."""


TABLE = {
    "exact": Method(
        "exact",
        "the proven optimum, for any ladder",
        optimal=True,
        accepts=("rising_prices", "order_multiple", "fixed_cost", "incremental", "overbuy"),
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
        "the paper's heuristic baseline, with no guarantee",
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
METHODS = tuple(TABLE)


def methods_taking(option: str) -> list[str]:
    return [name for name, method in TABLE.items() if option in method.options]


def methods_accepting(term: Term) -> list[str]:
    return [name for name, method in TABLE.items() if term in method.accepts]
