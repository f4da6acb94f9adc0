"""The paired difference: the one way in which two runs, cases or methods are compared."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from tierbid.analysis.rows.pairs import round_numbers
from tierbid.analysis.statistics.estimates import Estimate
from tierbid.analysis.statistics.measures import Measure


class Difference(NamedTuple):
    """A measure in one line less that in another, over the rounds that both have."""

    estimate: Estimate
    pairs: int
    lower: float
    """The percentage of the pairs in which the first line's value is the lower one."""
    higher: float


def difference(
    first: pd.DataFrame, second: pd.DataFrame, measure: Measure, within: Sequence[str]
) -> Difference | None:
    """Compare two sets of rows. Rounds are paired if they also agree on the columns `within`."""
    sides = [rows[measure.values(rows).notna()] for rows in (first, second)]
    rounds = [round_numbers(rows, within) for rows in sides]
    means = [  # several sellers of one group share a round
        measure.values(rows).groupby(each, sort=False).mean()
        for rows, each in zip(sides, rounds, strict=True)
    ]
    ours, theirs = means[0].align(means[1], join="inner")
    if ours.empty:
        return None
    samples = []
    for rows, each in zip(sides, rounds, strict=True):
        shared = np.flatnonzero(pd.Series(each).isin(ours.index))
        samples.append(measure.sample(rows).where(shared[np.argsort(each[shared])]))  # pair by pair
    estimate = measure.difference(*samples)
    lower, higher = (100 * float(found.mean()) for found in (ours < theirs, ours > theirs))
    return Difference(estimate, len(ours), lower, higher)
