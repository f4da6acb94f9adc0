"""The families of distributions, each as a quantile function within the values that a key allows.

Only NumPy's plainest stream is relied on, and two markets that differ in one parameter share
their luck.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from tierbid.agents import plugins
from tierbid.errors import InputError
from tierbid.wording import nearest

Floats = NDArray[np.float64]
Quantile = Callable[[Floats], Floats]
Given = dict[str, Any]

_WEIGHT_LIMIT = 10**12


class Domain(NamedTuple):
    """The values that a setting may take."""

    low: float
    high: float
    whole: bool = False

    def __str__(self) -> str:
        return f"{'a whole' if self.whole else 'a'} number from {self.low:,} to {self.high:,}"

    def check(self, value: Any, what: str) -> float:
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if not is_number or not self.low <= value <= self.high or (self.whole and value % 1):
            raise InputError(f"{what} must be {self}, not {value!r}")
        return value


class QuantileCurve(NamedTuple):
    """A quantile function, and the shares of what was asked for that lay outside the domain."""

    quantile: Quantile
    below: float = 0
    above: float = 0


def constant(given: Given, domain: Domain) -> QuantileCurve:
    value = float(domain.check(given.get("value"), "value"))
    return QuantileCurve(lambda levels: np.full(levels.shape, value))


def uniform(given: Given, domain: Domain) -> QuantileCurve:
    if given.keys() != {"low", "high"}:
        if given.keys() & {"low", "high"}:
            raise InputError("the uniform distribution needs low and high, or mean and sd or cv")
        mean, sd = _moments(given, domain)
        ends = mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd
        if ends[0] < domain.low or ends[1] > domain.high:
            raise InputError(
                f"this mean and spread reach from {ends[0]:g} to {ends[1]:g}, "
                f"and each value must be {domain}"
            )
        return QuantileCurve(lambda levels: ends[0] + levels * (ends[1] - ends[0]))
    low, high = _bounds(given, domain)
    if domain.whole:
        return QuantileCurve(lambda levels: low + np.floor(levels * (high - low + 1)))
    return QuantileCurve(lambda levels: low + levels * (high - low))


def normal(given: Given, domain: Domain) -> QuantileCurve:
    mean, sd = _moments(given, domain)
    low, high = _bounds(given, domain)
    if not low <= mean <= high:
        raise InputError(f"the mean, {mean:g}, must lie between low and high")
    return _truncated_normal(given, mean, sd, low, high)


def lognormal(given: Given, domain: Domain) -> QuantileCurve:
    mean, sd = _moments(given, domain)
    low, high = _bounds(given, domain)
    if not (mean > 0 and low <= mean <= high):
        raise InputError(f"the mean, {mean:g}, must be above 0 and lie between low and high")
    variance = math.log1p((sd / mean) ** 2)
    ends = math.log(low) if low else -math.inf, math.log(high)
    logarithm = _truncated_normal(given, math.log(mean) - variance / 2, math.sqrt(variance), *ends)
    return logarithm._replace(quantile=lambda levels: np.exp(logarithm.quantile(levels)))


def pareto(given: Given, domain: Domain) -> QuantileCurve:
    low, high = _bounds(given, domain)
    if given.keys() - {"high"} == {"low", "shape"}:
        shape = Domain(0.01, 10**6).check(given["shape"], "shape")
    elif given.keys() & {"low", "shape"}:
        raise InputError("the pareto distribution needs low and shape, or mean and sd or cv")
    else:
        mean, sd = _moments(given, domain)
        shape = 1 + math.hypot(1, mean / sd) if sd else math.inf
        low = mean * (1 - 1 / shape)
    if not 0 < low <= high:
        raise InputError(f"a pareto distribution must start above 0 and below high, not at {low:g}")
    kept = 1 - (low / high) ** shape
    too_low = 1 - (low / domain.low) ** shape if low < domain.low else 0
    return _cut(given, lambda levels: low * (1 - levels * kept) ** (-1 / shape), too_low, kept)


def empirical(given: Given, domain: Domain) -> QuantileCurve:
    """One of `values`, each as often as its weight says."""
    values = given.get("values")
    if not isinstance(values, list | tuple) or not values:
        raise InputError("the empirical distribution needs a list of values, or file and column")
    numbers = np.array([domain.check(value, "each of values") for value in values], dtype=float)
    order = numbers.argsort(kind="stable")
    rising, ends = numbers[order], share_ends(weights_of(given, "values")[order])
    return QuantileCurve(lambda levels: rising[ends.searchsorted(levels, "right")])


def from_scipy(name: str, given: Given, domain: Domain) -> QuantileCurve:
    """A distribution of scipy.stats. Nothing else there can be reached by its name."""
    from scipy import stats  # takes half a second, which most scenarios need not spend

    kinds = stats.rv_continuous, stats.rv_discrete
    known = {key: value for key, value in vars(stats).items() if isinstance(value, kinds)}
    if name not in known:
        meant = nearest(name, known)
        hint = f" (did you mean scipy.{meant}?)" if meant else ""
        raise InputError(f"scipy.stats has no distribution of one variable called {name!r}{hint}")
    family, label = known[name], f"scipy.{name}"
    discrete = isinstance(family, stats.rv_discrete)
    shapes = (family.shapes or "").replace(",", " ").split()
    own = [*shapes, "loc"] if discrete else [*shapes, "loc", "scale"]
    plugins.check_keys(given, dict.fromkeys([*own, "low", "high"]), label)
    if missing := [key for key in shapes if key not in given]:
        raise InputError(f"{label} needs {' and '.join(missing)}")
    parameters = {key: _parameter(given[key], key, label) for key in own if key in given}
    limits = {key: value for key, value in given.items() if key not in own}
    low, high = _bounds(limits, domain)

    def evaluate(function: Callable[..., Any], at: Any) -> Any:
        try:
            with np.errstate(all="ignore"):
                values = function(at, **parameters)
            if np.shape(values) == np.shape(at) and not np.isnan(values).any():
                return values
        except (ValueError, TypeError, ArithmeticError, RuntimeError):
            pass
        raise InputError(f"{label} is not defined for these parameters: {parameters}")

    start = float(evaluate(family.cdf, np.nextafter(low, -np.inf)))
    end = float(evaluate(family.cdf, high))
    if end - start < 1e-9:
        raise InputError(f"{label} has next to no values from {low:,} to {high:,}")

    def quantile(levels: Floats) -> Floats:
        return np.clip(evaluate(family.ppf, start + levels * (end - start)), low, high)

    return _cut(limits, quantile, start, end)


_MOMENTS = ("mean", "sd", "cv")
FAMILIES: dict[str, tuple[Callable[[Given, Domain], QuantileCurve], tuple[str, ...]]] = {
    "constant": (constant, ("value",)),
    "uniform": (uniform, ("low", "high", *_MOMENTS)),
    "normal": (normal, (*_MOMENTS, "low", "high")),
    "lognormal": (lognormal, (*_MOMENTS, "low", "high")),
    "pareto": (pareto, ("low", "shape", *_MOMENTS, "high")),
    "empirical": (empirical, ("values", "weights")),
}
"""Each family's function and keys. A new family needs a function and a row here."""


def weights_of(given: Given, key: str) -> Floats:
    """The weight of each entry of the list `key`: all equal, unless `weights` says otherwise."""
    count = len(given[key])
    weights = given.get("weights", [1] * count)
    if not isinstance(weights, list | tuple) or len(weights) != count:
        raise InputError(f"weights must be a list of one number for each of the {count:,} {key}")
    checked = [Domain(0, _WEIGHT_LIMIT).check(weight, "each of weights") for weight in weights]
    if not any(checked):
        raise InputError("at least one of weights must be above 0")
    return np.array(checked, dtype=float)


def share_ends(weights: Floats) -> Floats:
    """Divide the levels among the weights: where each one's stretch ends. The last is exactly 1."""
    totals = weights.cumsum()
    return totals / totals[-1]


def _truncated_normal(
    given: Given, mean: float, sd: float, low: float, high: float
) -> QuantileCurve:
    if not sd:
        return QuantileCurve(lambda levels: np.full(levels.shape, float(mean)))
    start, end = ndtr((low - mean) / sd), ndtr((high - mean) / sd)

    def quantile(levels: Floats) -> Floats:
        return np.clip(mean + sd * ndtri(start + levels * (end - start)), low, high)

    return _cut(given, quantile, start, end)


def _cut(given: Given, quantile: Quantile, start: float, end: float) -> QuantileCurve:
    """The levels from `start` to `end` were kept. `low` and `high` cut on request."""
    first, last = start if "low" in given else 0, end if "high" in given else 1
    asked = (last - first) or 1
    return QuantileCurve(quantile, (start - first) / asked, (last - end) / asked)


def _parameter(value: Any, key: str, label: str) -> Any:
    numbers = value if isinstance(value, list) else [value]
    if not all(type(number) in (int, float) for number in numbers):
        raise InputError(f"{key} of {label} must be a number, not {value!r}")
    return value


def _moments(given: Given, domain: Domain) -> tuple[float, float]:
    """Return the mean and the standard deviation. `cv` is the one over the other."""
    if "mean" not in given or ("sd" in given) == ("cv" in given):
        raise InputError("the distribution needs a mean, and either sd or cv")
    mean = domain._replace(whole=False).check(given["mean"], "mean")
    if "sd" in given:
        return mean, Domain(0, domain.high).check(given["sd"], "sd")
    return mean, mean * Domain(0, 100).check(given["cv"], "cv")


def _bounds(given: Given, domain: Domain) -> tuple[float, float]:
    low = domain.check(given.get("low", domain.low), "low")
    high = domain.check(given.get("high", domain.high), "high")
    if low > high:
        raise InputError(f"low ({low:,}) must not be above high ({high:,})")
    return low, high
