"""What a reader must be told about intervals: which ones are rough or missing, and why."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from tierbid.analysis.statistics.estimates import Estimate
from tierbid.analysis.statistics.estimators import FEWEST_NONZERO, NAMED_STATISTICS
from tierbid.analysis.statistics.measures import Measure

ROUGH = "†"
"""Marks an estimate whose interval covers less often than it claims."""


def unit_noun(independent_rounds: bool) -> str:
    return "round" if independent_rounds else "replication"


def would_do(needed: int, independent_rounds: bool) -> str:
    return f"{needed:,} {unit_noun(independent_rounds)}s for each point would do"


def rough_note(what: str = "a value other than 0", unit: str = "round") -> str:
    return (
        f"An interval marked {ROUGH} rests on fewer than {FEWEST_NONZERO} {unit}s with {what}, "
        "and may cover less than 95%."
    )


def caveats(
    estimates: Mapping[Measure, Sequence[Estimate]],
    independent_rounds: bool,
    *,
    of_differences: bool = False,
) -> str:
    """A note on the estimates of each measure. It is empty if all have a sound interval."""
    said: list[str] = []
    for measure, found in estimates.items():
        known = [each for each in found if np.isfinite(each.value)]
        said += _missing(measure, known, independent_rounds)
        if needed := max((each.needed for each in known), default=0):
            what = "a gap" if measure.column == "gap" else "a value other than 0"
            what = "a difference" if of_differences else what
            said.append(rough_note(what, unit_noun(independent_rounds)))
            said.append(f"About {would_do(needed, independent_rounds)}.")
    return " ".join(dict.fromkeys(said))


def _missing(
    measure: Measure, estimates: Sequence[Estimate], independent_rounds: bool
) -> Iterator[str]:
    if measure.is_time:
        yield (
            "Times have no interval, because the machine's speed drifts during a run. "
            "The drift alone can make two cases differ."
        )
        return
    if measure.statistic == NAMED_STATISTICS["max"]:
        yield "The largest value has no interval."
        return
    lacking = [each for each in estimates if np.isnan(each.low)]
    if any(each.units < 2 for each in lacking):
        yield (
            "A single round gives no interval."
            if independent_rounds
            else "A single replication gives no interval, because its rounds may depend on each "
            "other. Run more replications."
        )
    if any(each.units > 1 for each in lacking):
        unit = unit_noun(independent_rounds)
        yield f"There is no interval where all {unit}s give the same value."
    if any(np.isinf([each.low, each.high]).any() for each in estimates):
        yield "An interval is open where there are too few rounds to bound it."
