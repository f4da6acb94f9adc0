"""How a setting is drawn: a number, a [low, high] range, or a table that names a distribution.

Each distribution turns uniform levels into values through its quantile function. So two markets
that differ in one parameter share their luck, and only NumPy's plainest stream is relied on.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from tierbid.agents import plugins
from tierbid.solver import InputError

Floats = NDArray[np.float64]
Quantile = Callable[[Floats], Floats]
Drawn = int | float | list[int | float] | dict[str, Any]

_MOMENTS = ("mean", "sd", "cv")
PARAMETERS = {
    "constant": ("value",),
    "uniform": ("low", "high", *_MOMENTS),
    "normal": (*_MOMENTS, "low", "high"),
    "lognormal": (*_MOMENTS, "low", "high"),
    "pareto": ("low", "shape", *_MOMENTS, "high"),
}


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


@dataclass(frozen=True)
class BuiltIn:
    quantile: Quantile
    domain: Domain

    def draw(self, levels: Floats, rng: np.random.Generator) -> NDArray[Any]:
        """Return one value for each level in [0, 1). A higher level never gives a lower value."""
        values = np.minimum(np.maximum(self.quantile(levels), self.domain.low), self.domain.high)
        return _rounded(values, self.domain)


@dataclass(frozen=True)
class Custom:
    """A user's `function(rng, size, **options)`, its sample put in the order of the levels."""

    reference: str
    options: dict[str, Any]
    domain: Domain

    def load(self) -> Callable[..., Any]:
        return plugins.load(self.reference, "distribution", "rng", "size", **self.options)

    def draw(self, levels: Floats, rng: np.random.Generator) -> NDArray[Any]:
        sample = self.load()(rng.spawn(1)[0], len(levels), **self.options)
        try:
            ordered = np.sort(np.asarray(sample, dtype=float).reshape(len(levels)))
        except (TypeError, ValueError):
            raise InputError(f"{self.reference} must return {len(levels):,} numbers") from None
        for extreme in ordered[[0, -1]].tolist():
            self.domain._replace(whole=False).check(extreme, f"a draw from {self.reference}")
        return _rounded(ordered[ranks(levels)], self.domain)


Distribution = BuiltIn | Custom


def ranks(values: Floats) -> NDArray[np.intp]:
    return values.argsort(kind="stable").argsort(kind="stable")


def correlated(levels: Floats, others: Floats, correlation: float) -> Floats:
    """Tie `levels` to `others` by a Gaussian copula. They stay uniform."""
    if not correlation:
        return levels
    own, shared = (ndtri(np.maximum(each, 2.0**-54)) for each in (levels, others))
    mixed = ndtr(correlation * shared + math.sqrt(1 - correlation**2) * own)
    return np.minimum(mixed, 1 - 2.0**-53)


def parse(setting: object, domain: Domain) -> Distribution:
    """Read a setting as a scenario gives it. Imports nothing."""
    if isinstance(setting, list | tuple):
        if len(setting) != 2:
            raise InputError(f"a range must be [low, high], not {list(setting)}")
        return BuiltIn(_uniform({"low": setting[0], "high": setting[1]}, domain), domain)
    if not isinstance(setting, dict):
        try:
            return BuiltIn(_constant({"value": setting}, domain), domain)
        except InputError:
            raise InputError(
                f"must be {domain}, a [low, high] range or a table that names a distribution, "
                f"not {setting!r}"
            ) from None
    if "distribution" not in setting:
        raise InputError(f"the table needs the key 'distribution': {', '.join(PARAMETERS)}")
    given = dict(setting)
    name = plugins.check_name(given.pop("distribution"), PARAMETERS, "distribution")
    if name not in PARAMETERS:
        return Custom(name, given, domain)
    plugins.check_keys(given, PARAMETERS[name], f"the {name} distribution")
    return BuiltIn(_QUANTILES[name](given, domain), domain)


def _rounded(values: Floats, domain: Domain) -> NDArray[Any]:
    return np.rint(values).astype(np.int64) if domain.whole else values


def _constant(given: dict[str, Any], domain: Domain) -> Quantile:
    value = float(domain.check(given.get("value"), "value"))
    return lambda levels: np.full(len(levels), value)


def _uniform(given: dict[str, Any], domain: Domain) -> Quantile:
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
        return lambda levels: ends[0] + levels * (ends[1] - ends[0])
    low, high = _bounds(given, domain)
    if domain.whole:
        return lambda levels: low + np.floor(levels * (high - low + 1))
    return lambda levels: low + levels * (high - low)


def _normal(given: dict[str, Any], domain: Domain) -> Quantile:
    mean, sd = _moments(given, domain)
    low, high = _bounds(given, domain)
    if not low <= mean <= high:
        raise InputError(f"the mean, {mean:g}, must lie between low and high")
    return _truncated_normal(mean, sd, low, high)


def _lognormal(given: dict[str, Any], domain: Domain) -> Quantile:
    mean, sd = _moments(given, domain)
    low, high = _bounds(given, domain)
    if not (mean > 0 and low <= mean <= high):
        raise InputError(f"the mean, {mean:g}, must be above 0 and lie between low and high")
    variance = math.log1p((sd / mean) ** 2)
    ends = math.log(low) if low else -math.inf, math.log(high)
    logarithm = _truncated_normal(math.log(mean) - variance / 2, math.sqrt(variance), *ends)
    return lambda levels: np.exp(logarithm(levels))


def _truncated_normal(mean: float, sd: float, low: float, high: float) -> Quantile:
    if not sd:
        return lambda levels: np.full(len(levels), float(mean))
    start, end = ndtr((low - mean) / sd), ndtr((high - mean) / sd)
    return lambda levels: np.clip(mean + sd * ndtri(start + levels * (end - start)), low, high)


def _pareto(given: dict[str, Any], domain: Domain) -> Quantile:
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
    return lambda levels: low * (1 - levels * kept) ** (-1 / shape)


def _moments(given: dict[str, Any], domain: Domain) -> tuple[float, float]:
    """Return the mean and the standard deviation. `cv` is the one over the other."""
    if "mean" not in given or ("sd" in given) == ("cv" in given):
        raise InputError("the distribution needs a mean, and either sd or cv")
    mean = domain._replace(whole=False).check(given["mean"], "mean")
    if "sd" in given:
        return mean, Domain(0, domain.high).check(given["sd"], "sd")
    return mean, mean * Domain(0, 100).check(given["cv"], "cv")


def _bounds(given: dict[str, Any], domain: Domain) -> tuple[float, float]:
    low = domain.check(given.get("low", domain.low), "low")
    high = domain.check(given.get("high", domain.high), "high")
    if low > high:
        raise InputError(f"low ({low:,}) must not be above high ({high:,})")
    return low, high


_QUANTILES = {
    "constant": _constant,
    "uniform": _uniform,
    "normal": _normal,
    "lognormal": _lognormal,
    "pareto": _pareto,
}
