import numpy as np
import pytest

from tierbid.analysis.statistics.estimates import Estimate, Sample, rounded_up
from tierbid.analysis.statistics.estimators import Mean


def test_two_sources_of_doubt_add_in_squares_on_each_side():
    """3 and 4 give 5 below, and 5 and 12 give 13 above. Only the other's reach counts."""
    ours = Estimate(10, 7, 15, units=8, needed=40)
    assert ours.widened(Estimate(20, 16, 32, units=99)) == Estimate(10, 5, 23, 8, 40)


def test_widening_keeps_a_missing_or_open_end():
    ours = Estimate(10, 7, 15)
    assert ours.widened(Estimate(10)) == ours
    assert ours.widened(Estimate(10, 6, np.inf))[:3] == (10, 5, np.inf)
    assert np.isnan(Estimate(10).widened(ours)[1:3]).all()


def test_a_widened_interval_covers_the_chance_in_both_rounds_and_settings():
    random, alone, widened = np.random.default_rng(1), [], []
    rounds, settings = np.indices((30, 30)).reshape(2, -1)
    for _ in range(400):
        values = random.normal(size=30)[rounds] + random.normal(size=30)[settings]
        by_round, by_setting = (Mean().of(Sample(values, units)) for units in (rounds, settings))
        both = by_round.widened(by_setting)
        alone.append(by_round.low <= 0 <= by_round.high)
        widened.append(both.low <= 0 <= both.high)
    assert np.mean(alone) < 0.9
    assert 0.93 < np.mean(widened) < 0.985


def test_a_change_of_unit_leaves_the_counts():
    assert Estimate(1, 0.5, 2, 8, 40).times(100) == Estimate(100, 50, 200, 8, 40)


@pytest.mark.parametrize(("count", "shown"), [(3.2, 4), (58, 58), (101, 110), (12_001, 13_000)])
def test_a_number_of_rounds_is_rounded_up(count, shown):
    assert rounded_up(count) == shown
