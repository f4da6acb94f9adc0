import numpy as np
import pandas as pd
import pytest

from tierbid.analysis.answers.differences import difference
from tierbid.analysis.statistics.measures import MEAN_GAP


def test_differences_are_paired_by_round():
    """Noise that both methods share cancels, whatever the order of the rows."""
    replication, round_ = np.indices((5, 8)).reshape(2, -1)
    gaps = 100 * np.random.default_rng(4).random(40)
    base = pd.DataFrame({"replication": replication, "round": round_, "gap": gaps})
    worse = base.assign(gap=base["gap"] + 0.5 * (base["round"] < 2))
    found = difference(base, worse.iloc[::-1], MEAN_GAP, [])
    assert found.estimate.value == pytest.approx(-0.125)
    assert not found.estimate.high - found.estimate.low > 1e-9
    assert (found.pairs, found.lower, found.higher) == (40, 25, 0)
