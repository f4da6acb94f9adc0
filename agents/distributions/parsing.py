"""How a setting is drawn: a number, a [low, high] range, or a table that names a distribution.

A distribution turns uniform levels into values, and a higher level never gives a lower value.
Levels come in rows: one row for each random stream, such as a round's.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from tierbid.agents import plugins
from tierbid.agents.distributions import families
from tierbid.agents.distributions.families import FAMILIES, Domain, Floats, Given, QuantileCurve
from tierbid.agents.distributions.observations import Observations, Observed
from tierbid.errors import InputError

Drawn = int | float | list[int | float] | dict[str, Any]
Streams = Sequence[np.random.Generator]
NAMES = (*FAMILIES, "mixture", "scipy.NAME")
_BELOW_1 = 1 - 2.0**-53


class SampledValues(NamedTuple):
    values: NDArray[Any]
    """One for each level."""
    cut_off: NDArray[np.bool_] | None = None
    """The draws that would have been invalid, had the distribution not been cut to its domain."""


class Distribution:
    def sample(self, levels: Floats, streams: Streams) -> SampledValues:
        """Turn each row of levels in [0, 1) into values. Only a plug-in draws on the streams."""
        raise NotImplementedError

    def draw(self, levels: Floats, rng: np.random.Generator) -> NDArray[Any]:
        """The values for a single row."""
        return self.sample(levels[None], [rng]).values[0]


@dataclass(frozen=True)
class Parametric(Distribution):
    shape: QuantileCurve
    domain: Domain

    def sample(self, levels: Floats, streams: Streams) -> SampledValues:
        quantile, below, above = self.shape
        values = np.minimum(np.maximum(quantile(levels), self.domain.low), self.domain.high)
        cut_off = (levels < below) | (levels >= 1 - above) if below or above else None
        return SampledValues(_rounded(values, self.domain), cut_off)


@dataclass(frozen=True)
class Mixture(Distribution):
    """Each part has a stretch of the levels, as long as its weight."""

    parts: list[Distribution]
    ends: Floats
    domain: Domain

    def sample(self, levels: Floats, streams: Streams) -> SampledValues:
        values, cut_off = np.empty(levels.shape), np.zeros(levels.shape, dtype=bool)
        for part, start, end in zip(self.parts, [0, *self.ends], self.ends, strict=False):
            for row, rng in enumerate(streams):
                own = (start <= levels[row]) & (levels[row] < end)
                if own.any():
                    stretched = np.minimum((levels[row, own] - start) / (end - start), _BELOW_1)
                    values[row, own], cut = part.sample(stretched[None], [rng])
                    cut_off[row, own] = False if cut is None else cut[0]
        return SampledValues(_rounded(_in_order_of(levels, values), self.domain), cut_off)


@dataclass(frozen=True)
class PlugIn(Distribution):
    """A user's `function(rng, size, **options)`."""

    reference: str
    options: Given
    domain: Domain

    def sample(self, levels: Floats, streams: Streams) -> SampledValues:
        function = plugins.load(self.reference, "distribution", "rng", "size", **self.options)
        values, size = np.empty(levels.shape), levels.shape[1]
        for row, rng in zip(values, streams, strict=True):
            numbers = function(rng.spawn(1)[0], size, **self.options)
            try:
                row[:] = np.asarray(numbers, dtype=float).reshape(size)
            except (TypeError, ValueError):
                raise InputError(f"{self.reference} must return {size:,} numbers") from None
        for extreme in values.min(), values.max():
            self.domain._replace(whole=False).check(float(extreme), f"a draw from {self.reference}")
        return SampledValues(_rounded(_in_order_of(levels, values), self.domain))


@dataclass(frozen=True)
class Unread(Distribution):
    """A column of a file that nobody has read yet: checking a scenario opens no file."""

    source: Observed
    domain: Domain

    def sample(self, levels: Floats, streams: Streams) -> SampledValues:
        return _observed(self.source.read(self.source.file), self.domain).sample(levels, streams)


def parse(setting: object, domain: Domain, read: Mapping[Any, Any] | None = None) -> Distribution:
    """Understand a setting as a scenario gives it. `read` has the files that were read for it."""
    if isinstance(setting, list | tuple):
        if len(setting) != 2:
            raise InputError(f"a range must be [low, high], not {list(setting)}")
        setting = {"distribution": "uniform", "low": setting[0], "high": setting[1]}
    if not isinstance(setting, dict):
        try:
            return Parametric(families.constant({"value": setting}, domain), domain)
        except InputError:
            raise InputError(
                f"must be {domain}, a [low, high] range or a table that names a distribution, "
                f"not {setting!r}"
            ) from None
    if "distribution" not in setting:
        raise InputError(f"the table needs the key 'distribution': {', '.join(NAMES)}")
    if source := Observed.named_by(setting):
        return (
            _observed(read[source], domain) if read and source in read else Unread(source, domain)
        )
    given = dict(setting)
    name = given.pop("distribution")
    if isinstance(name, str) and name.startswith("scipy.") and ":" not in name:
        return Parametric(families.from_scipy(name.removeprefix("scipy."), given, domain), domain)
    if plugins.check_name(name, NAMES, "distribution") == "mixture":
        return _mixture(given, domain, read)
    if name not in FAMILIES:
        return PlugIn(name, given, domain)
    family, keys = FAMILIES[name]
    plugins.check_keys(given, keys, f"the {name} distribution")
    return Parametric(family(given, domain), domain)


def tables_in(setting: object) -> Iterator[Given]:
    """Each table in a valid setting that names a distribution, the parts of mixtures included."""
    if isinstance(setting, dict):
        yield setting
        for part in setting["parts"] if setting["distribution"] == "mixture" else ():
            yield from tables_in(part)


def correlated(levels: Floats, others: Floats, correlation: float) -> Floats:
    """Tie `levels` to `others` by a Gaussian copula. They stay uniform."""
    if not correlation:
        return levels
    own, shared = (ndtri(np.maximum(each, 2.0**-54)) for each in (levels, others))
    mixed = ndtr(correlation * shared + math.sqrt(1 - correlation**2) * own)
    return np.minimum(mixed, _BELOW_1)


def _mixture(given: Given, domain: Domain, read: Mapping[Any, Any] | None) -> Mixture:
    plugins.check_keys(given, ("parts", "weights"), "the mixture distribution")
    if not isinstance(given.get("parts"), list | tuple) or not given["parts"]:
        raise InputError("a mixture needs a list of parts, such as parts = [[6, 7], [9, 10]]")
    parts = []
    for number, part in enumerate(given["parts"], start=1):
        try:
            parts.append(parse(part, domain, read))
        except InputError as error:
            raise InputError(f"part {number} of the mixture: {error}") from None
    return Mixture(parts, families.share_ends(families.weights_of(given, "parts")), domain)


def _observed(observations: Observations, domain: Domain) -> Parametric:
    rising = observations.within(domain)
    shape = QuantileCurve(lambda levels: rising[(levels * len(rising)).astype(np.intp)])
    return Parametric(shape, domain)


def _in_order_of(levels: Floats, values: Floats) -> Floats:
    """Hand each row's values out by rank, the lowest to the lowest level: it is as random."""
    ranks = levels.argsort(axis=1, kind="stable").argsort(axis=1, kind="stable")
    return np.take_along_axis(np.sort(values, axis=1), ranks, axis=1)


def _rounded(values: Floats, domain: Domain) -> NDArray[Any]:
    return np.rint(values).astype(np.int64) if domain.whole else values
