import numpy as np
import pandas as pd

from tierbid.analysis.rows.bins import levels, named_levels


def test_a_column_that_is_mostly_0_has_bins_for_its_other_values():
    values = pd.Series([0.0] * 900 + list(range(1, 81)))
    assert sorted(levels(values).unique()) == [0, *np.arange(5.5, 80, 10)]
    assert len(named_levels(values, 12, 4).cat.categories) >= 4


def test_bins_keep_equal_values_together_and_names_apart():
    """A value must not fall into two bins, and close grid values must not share a label."""
    values = pd.Series([0] * 500 + list(range(1, 100)))
    assert levels(values)[:500].nunique() == 1
    assert list(named_levels(pd.Series([0.10001, 0.10002])).cat.categories) == [
        "0.10001",
        "0.10002",
    ]
