"""Each kind of interval, from the rows of a run, covers a truth that is known in closed form."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tierbid.analysis.rows.units import INDEPENDENT
from tierbid.analysis.statistics.measures import Measure

STUDIES = 600  # a coverage of 95% is then measured with a standard error of 0.9 points
SPREAD, SHIFT = 0.6, 0.2
FIRST, SECOND = (stats.lognorm(SPREAD, scale=np.exp(shift)) for shift in (SHIFT, 0))
TRUTHS = {
    "mean": lambda law: law.mean(),
    "over:2": lambda law: 100 * law.sf(2),
    "median": lambda law: law.median(),
    "p90": lambda law: law.ppf(0.9),
}


@pytest.fixture(scope="module", params=[0, 0.25], ids=["rounds", "replications"])
def studies(request):
    """Two cases of 20 replications of 20 rounds, as a pair of samples for each study.

    The parameter is the share of the variance that the rounds of a replication have in common.
    The two cases share 80% of the variance.
    """
    random, lasting = np.random.default_rng(1), request.param
    replication, round_ = np.indices((20, 20)).reshape(2, -1)
    rows = pd.DataFrame({"replication": replication, "round": round_, INDEPENDENT: not lasting})

    def luck():
        of_replication = random.normal(size=20)[replication]
        return lasting**0.5 * of_replication + (1 - lasting) ** 0.5 * random.normal(size=400)

    def case(shared, shift):
        rows["y"] = np.exp(shift + SPREAD * (0.8**0.5 * shared + 0.2**0.5 * luck()))
        return Measure("y").sample(rows)

    return [(case(shared := luck(), SHIFT), case(shared, 0)) for _ in range(STUDIES)]


def assert_covers(estimates, truth):
    """Neither end misses too often, and the width fits how much the estimates really vary.

    The misses need not split evenly. Over replications, a high percentile's interval ends too
    low about four times as often as it starts too high.
    """
    found = pd.DataFrame(estimates)
    too_low, too_high = (found["high"] < truth).mean(), (found["low"] > truth).mean()
    assert found[["low", "high"]].notna().all(axis=None)
    assert max(too_low, too_high) < 0.07
    assert too_low + too_high < 0.05 + 3 * 0.009
    assert 0.9 < (found["high"] - found["low"]).median() / (2 * 1.96 * found["value"].std()) < 1.35


@pytest.mark.parametrize("stat", TRUTHS)
def test_the_value_of_a_case_is_covered(studies, stat):
    statistic = Measure.named("y", stat).statistic
    assert_covers([statistic.of(first) for first, _ in studies], TRUTHS[stat](FIRST))


@pytest.mark.parametrize("stat", TRUTHS)
def test_the_paired_difference_of_two_cases_is_covered(studies, stat):
    measure, truth = Measure.named("y", stat), TRUTHS[stat]
    assert_covers([measure.difference(*pair) for pair in studies], truth(FIRST) - truth(SECOND))
