"""A measure keeps its interval within what is possible, and shows its numbers in the right unit."""

import numpy as np
import pandas as pd
import pytest

from tierbid.analysis.statistics.caveats import caveats
from tierbid.analysis.statistics.measures import MEAN_GAP, Measure


def rows_of(**columns):
    """Each row is a replication of its own."""
    return pd.DataFrame(columns).rename_axis("replication").reset_index()


def test_a_percentage_reaches_0_and_100():
    """Ten values all fall on one side with a chance of 2.5% if each does with 69.15%."""
    none, every = (Measure.named("gap", "over:1").of(rows_of(gap=[gap] * 10)) for gap in (0, 2))
    assert none[:3] == pytest.approx((0, 0, 100 - 100 * 0.025**0.1))
    assert every[:3] == pytest.approx((100, 100 * 0.025**0.1, 100))


def test_a_difference_of_percentages_stays_within_100_points_and_is_never_rough():
    measure = Measure.named("gap", "over:1")
    first, second = (measure.sample(rows_of(gap=gaps)) for gaps in ([2, 0], [0, 2]))
    assert measure.difference(first, second) == (0, -100, 100, 2, 0)


@pytest.mark.parametrize(
    ("column", "values", "ends"),
    [
        ("efficiency", [0, 1], (0, 1)),
        ("gap", [0, 1], (0, 0.5 + 6.353)),
        ("profit", [-1, 0], (-0.5 - 6.353, -0.5 + 6.353)),
    ],
)
def test_two_units_give_an_interval_within_the_range_of_the_column(column, values, ends):
    """The standard error is 0.5, and Student's t with one degree of freedom is 12.706."""
    found = Measure(column).of(rows_of(**{column: values}))
    assert (found.low, found.high) == pytest.approx(ends, abs=0.001)


def test_a_missing_interval_gets_only_its_own_reason():
    one, two = ({MEAN_GAP: [MEAN_GAP.of(rows_of(gap=np.zeros(units)))]} for units in (1, 2))
    assert caveats(one, True) == "A single round gives no interval."
    assert caveats(two, True) == "There is no interval where all rounds give the same value."


@pytest.mark.parametrize(
    ("column", "factor", "above"),
    [
        ("efficiency", 100, "50%"),
        ("seconds", 1000, "500 ms"),
        ("gap", 1, "0.5%"),
        ("hhi", 1, "0.5"),
    ],
)
def test_readers_see_shares_in_percent_and_times_in_milliseconds(column, factor, above):
    assert Measure(column).for_readers().unit.factor == factor
    assert Measure.named(column, "over:0.5").for_readers().name.endswith(f" above {above}")


@pytest.mark.parametrize("ordinal", ["1st", "10th", "11th", "13th", "22nd", "93rd", "99.9th"])
def test_a_percentile_is_named_by_its_ordinal(ordinal):
    assert Measure.named("gap", f"p{ordinal[:-2]}").name == f"{ordinal} percentile gap"


def test_only_a_column_of_yes_or_no_has_a_percentage_for_its_mean():
    assert Measure.named("optimal").key == "mean_optimal"
    assert Measure.named("gap", "over:0").key == "over_0_gap"
    assert Measure.named("optimal", "over:0.5").key == "over_0.5_optimal"
