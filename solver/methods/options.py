"""The options that steer a method, each with its default, its help and its check."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from tierbid.errors import InputError
from tierbid.solver.money import to_scaled

RULES = ("consequence_1", "consequence_2", "lemma_2", "lemma_3", "lemma_4", "cost_bound")
THETA_DIGITS = 30


class Option(NamedTuple):
    """An option has one name in `clear`, in a scenario's [buyer] table and on the command line.

    Its default shows its kind: a bool is a switch, and a tuple takes any number of `choices`.
    """

    name: str
    default: Any
    help: str
    choices: tuple[str, ...] = ()
    parse: Callable[[Any], Any] | None = None
    """For an option that is neither a switch nor a choice."""

    def check(self, value: Any) -> Any:
        """Return `value` as a method reads it, or raise InputError."""
        if self.parse:
            return self.parse(value)
        if isinstance(self.default, bool):
            if not isinstance(value, bool):
                raise InputError(f"{self.name} must be true or false, not {value!r}")
            return value
        if isinstance(self.default, tuple):
            listed = isinstance(value, Iterable) and not isinstance(value, str)
            what = f"a rule in {self.name}"
            return frozenset(one_of(v, self.choices, what) for v in (value if listed else [value]))
        return one_of(value, self.choices, self.name)


def one_of(value: Any, allowed: tuple[str, ...], what: str) -> str:
    if value not in allowed:
        raise InputError(f"{what} must be one of {', '.join(allowed)}; not {value!r}")
    return value


def _theta(theta: Any) -> Fraction | None:
    if theta == "auto":
        return None
    units, digits = to_scaled(theta, 'theta, unless it is "auto",', THETA_DIGITS)
    return Fraction(units, 10**digits)


METHOD_OPTIONS = {
    option.name: option
    for option in (
        Option("theta", "auto", "The step of alpha, or auto for the lowest alpha.", parse=_theta),
        Option("pick", "first", "Which allocation to take within alpha.", ("first", "best")),
        Option("order", "cheapest", "The order in which sellers are tried.", ("cheapest", "given")),
        Option("without", (), "The pruning rules to switch off.", RULES),
        Option("step_6a", False, "Keep the paper's step 6a, which can lose the optimum."),
    )
}
