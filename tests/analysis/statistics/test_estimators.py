import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tierbid.analysis.rows.units import INDEPENDENT
from tierbid.analysis.statistics.estimates import Sample
from tierbid.analysis.statistics.estimators import Mean, Over, Percentile, parse_statistic, quantile
from tierbid.analysis.statistics.measures import censored
from tierbid.analysis.studies.means import mean_of, share_of
from tierbid.errors import InputError


def rows_of(values):
    """A row for each cell of a table that has a line a replication."""
    replication, round_ = np.indices(np.shape(values))
    return pd.DataFrame(
        {"replication": replication.ravel(), "round": round_.ravel(), "y": np.ravel(values)}
    )


def samples_of(values):
    """A sample for each study, from an array of study × unit × round."""
    units = np.indices(values.shape[1:])[0].ravel()
    return [
        Sample(study, units).where(~np.isnan(study)) for study in values.reshape(len(values), -1)
    ]


def estimates(statistic, values):
    return [statistic.of(sample) for sample in samples_of(values.astype(float))]


def coverage(found, truth):
    """Among the studies that give an interval."""
    found = pd.DataFrame(found).dropna(subset=["low", "high"])
    return ((found["low"] <= truth) & (truth <= found["high"])).mean()


def gaps(random, shape, missed):
    """Mostly 0, and else lognormal: the shape of BBR-2's gaps."""
    return (random.random(shape) < missed) * random.lognormal(-0.845, 1.3, shape)


def test_the_interval_is_students_over_replications_stretched_towards_the_long_tail():
    values = np.random.default_rng(1).exponential(size=(7, 30)) ** 3
    for sign, short, long in ((1, "low", "high"), (-1, "high", "low")):
        found = mean_of(rows_of(sign * values), "y")
        student = stats.ttest_1samp(sign * values.mean(axis=1), 0).confidence_interval()
        assert found[short] == pytest.approx(getattr(student, short))
        assert sign * found[long] > sign * getattr(student, long)


def test_the_stretch_is_the_one_that_the_manual_gives():
    """1, 1 and 4 have a standard error of 1, and their mean has a skewness of 1 / √6."""
    found, t = mean_of(rows_of([[1], [1], [4]]), "y"), 4.30265
    stretch = 6**-0.5 * (2 * t * t + 1) / 3
    assert (found["low"], found["high"]) == pytest.approx((2 - t, 2 + t + stretch), abs=1e-4)


@pytest.mark.parametrize(
    ("replications", "rounds", "missed", "least"),
    [
        (3, 20, 0.3, 0.91),
        (10, 20, 0.3, 0.92),
        (200, 1, 0.3, 0.92),
        (5, 20, 0.02, 0.85),
        (30, 20, 0.02, 0.9),
    ],
)
def test_means_of_skewed_gaps_are_covered(replications, rounds, missed, least):
    """Student's interval alone covers 72% in the fourth case."""
    values = gaps(np.random.default_rng(5), (1000, replications, rounds), missed)
    assert least < coverage(estimates(Mean(), values), missed) < 0.98


@pytest.mark.parametrize(("units", "rounds"), [(300, 1), (10, 30)])
def test_intervals_that_are_not_marked_as_rough_cover_what_they_claim(units, rounds):
    """The chance of a gap differs from study to study, so that they expect 2 to 40 gaps."""
    random = np.random.default_rng(11)
    missed = np.geomspace(2, 40, 1500) / (units * rounds)
    values = gaps(random, (len(missed), units, rounds), missed[:, None, None])
    found = pd.DataFrame(estimates(Mean(), values / missed[:, None, None]))
    rough = found["needed"] > 0
    assert 0.2 < rough.mean() < 0.9
    assert coverage(found[~rough], 1) > 0.935
    assert coverage(found[rough], 1) < 0.9


@pytest.mark.parametrize(
    ("with_gap", "needed"),
    [
        (np.arange(200)[:, None] < 4, 1500),
        (np.arange(200)[:, None] < 14, 430),
        (np.arange(200)[:, None] < 15, 0),
        (np.tile(np.arange(30)[:, None] < 2, 20), 450),  # one gap may be repeated 20 times
        (np.tile(np.arange(20) < 5, (3, 1)), 0),
        (np.tile(np.arange(20) < 2, (3, 1)), 15),
    ],
)
def test_a_rough_interval_asks_for_enough_units_to_expect_30_gaps(with_gap, needed):
    values = with_gap * np.random.default_rng(12).random(with_gap.shape)
    ours, none = samples_of(np.array([values, 0 * values]))
    assert Mean().of(ours).needed == needed
    assert (
        Mean().difference(*(each._replace(values=each.values + 1) for each in (ours, none))).needed
        == needed
    )


def test_paired_differences_with_two_tails_are_covered():
    random = np.random.default_rng(6)
    values = gaps(random, (1000, 10, 20), 0.3) - gaps(random, (1000, 10, 20), 0.1)
    assert 0.92 < coverage(estimates(Mean(), values), 0.2) < 0.98


@pytest.mark.parametrize(("replications", "share"), [(3, 0.3), (10, 0.3), (10, 0.01), (40, 0.01)])
def test_shares_are_covered_when_each_replication_has_its_own(replications, share):
    random = np.random.default_rng(7)
    own = random.beta(10 * share, 10 * (1 - share), (1000, replications, 1))
    values = random.random((1000, replications, 20)) < own
    assert coverage(estimates(Over(0), values), 100 * share) > 0.92


@pytest.mark.parametrize(("replications", "rounds", "shock"), [(1000, 1, 0), (10, 200, 0.5)])
def test_the_99th_percentile_is_covered(replications, rounds, shock):
    random, found = np.random.default_rng(8), []
    for _ in range(50):
        shared = shock * random.normal(size=(replications, 1))
        values = np.exp(shared + random.normal(size=(replications, rounds)))
        found.append(Percentile(99).of(*samples_of(values[None])))
    assert coverage(found, np.exp(np.hypot(1, shock) * stats.norm.ppf(0.99))) >= 0.9


@pytest.mark.parametrize("statistic", [Mean(), Over(1), Percentile(50), Percentile(90)], ids=str)
@pytest.mark.parametrize(("units", "rounds"), [(400, 1), (10, 40)])
def test_paired_differences_are_covered_and_narrower_than_unpaired_ones(statistic, units, rounds):
    random = np.random.default_rng(9)

    def draw(*shape):
        shared = random.normal(size=shape) + 0.5 * random.normal(size=(*shape[:2], 1))
        return [
            np.exp(0.5 * shared + shift + 0.1 * random.normal(size=shape)) for shift in (0.1, 0)
        ]

    first, second = (statistic.of(samples_of(side)[0]).value for side in draw(1, 200_000, 1))
    ours, theirs = map(samples_of, draw(200, units, rounds))
    paired = pd.DataFrame(map(statistic.difference, ours, theirs))
    unpaired = pd.DataFrame(map(statistic.difference, ours[:20], theirs[20:]))
    assert coverage(paired, first - second) > 0.9
    widths = [(found["high"] - found["low"]).median() for found in (paired, unpaired)]
    assert widths[0] < 0.7 * widths[1]


def test_an_interval_grows_smoothly_with_an_outlier():
    """A correction for skew must not make the interval leap, or shrink as the outlier grows."""
    bulk, units = np.linspace(0, 0.2, 9), np.arange(10)
    outliers = np.linspace(0.2, 1.5, 131)
    highs = [Mean().of(Sample(np.append(bulk, outlier), units)).high for outlier in outliers]
    assert 0 < np.diff(highs).min() <= np.diff(highs).max() < 0.01


def test_independent_rounds_are_each_a_unit_whichever_cases_share_them():
    values = np.random.default_rng(10).random((1, 200)) < 0.3
    rows = rows_of(values).assign(**{INDEPENDENT: True})
    expected = stats.binomtest(int(values.sum()), 200).proportion_ci()
    assert list(share_of(rows, "y")[["low", "high"]] / 100) == pytest.approx(list(expected))
    once, twice = mean_of(rows, "y"), mean_of(pd.concat([rows, rows]), "y")
    assert (twice["low"], twice["units"]) == pytest.approx((once["low"], 200))


def test_a_gap_of_exactly_the_threshold_is_not_above_it():
    assert list(Over(1).exceeded_by(100 * (np.array([1.01, 1.0100001]) - 1))) == [False, True]


@pytest.mark.parametrize("text", ["p0", "p101", "over", "over:", "over:nan", "over:1%", "sum"])
def test_an_unknown_statistic_is_refused(text):
    with pytest.raises(InputError, match="a percentile such as p99"):
        parse_statistic(text)


def test_too_few_rounds_leave_a_tail_unbounded():
    """The largest of 100 values is below the 99th percentile 37 times in 100."""
    few, many = (Percentile(99).of(Sample(np.arange(n), np.arange(n))) for n in (100, 1000))
    assert (few.value, few.high) == (98, np.inf)
    assert many.low < many.value == 989 < many.high < 1000


def test_a_percentile_that_is_the_largest_value_counts_the_rounds_that_reach_it():
    """Each of 10 replications reaches it in 4 of 20 rounds, so all 200 rounds tell something."""
    found = Percentile(90).of(*samples_of(np.tile(np.arange(20.0) < 4, (1, 10, 1)) * 5.0))
    assert found[:3] == (5, 5, 5)


def test_a_tiny_difference_between_large_values_is_not_taken_for_rounding():
    """Costs of a million that differ by up to a cent get the interval of those cents."""
    cents = np.random.default_rng(13).random((1, 400, 1)) / 100
    [dearer], [base], [alone] = (samples_of(each) for each in (1e6 + cents, 1e6 + 0 * cents, cents))
    assert Mean().difference(dearer, base) == pytest.approx(Mean().of(alone), rel=1e-5)


@pytest.mark.parametrize("value", [0, 0.1])
def test_equal_values_give_no_interval_for_their_mean(value):
    """From 0 to 0 would claim that no gap can occur."""
    found = mean_of(rows_of(np.full((10, 3), value)), "y", floor=0)
    assert found["mean"] == pytest.approx(value)
    assert found[["low", "high"]].isna().all()


def test_repeating_rounds_does_not_narrow_an_interval():
    """Points share random numbers: copies of a round are no new evidence."""
    values = np.random.default_rng(2).random((6, 10))
    for estimate, data in ((mean_of, values), (share_of, values < values[:, :1])):
        once, often = (estimate(rows_of(np.tile(data, copies)), "y") for copies in (1, 50))
        assert (often["low"], often["high"]) == pytest.approx((once["low"], once["high"]))


def test_intervals_cover_the_truth_when_rounds_depend_on_each_other():
    """With a shared shock in each replication, and blanks, about 95% of intervals must cover."""
    random = np.random.default_rng(3)
    values = random.normal(size=(600, 12, 1)) + 0.3 * random.normal(size=(600, 12, 20))
    values[random.random(values.shape) < 0.3] = np.nan
    assert 0.92 < coverage(estimates(Mean(), values), 0) < 0.98


@pytest.mark.parametrize("estimate", [mean_of, share_of])
def test_one_replication_gives_no_interval(estimate):
    """However many rounds it has, one replication is one observation."""
    found = estimate(rows_of([[0, 1] * 100]), "y")
    assert found["mean"] in (0.5, 50)
    assert found[["low", "high"]].isna().all()


def test_a_share_without_exceptions_still_has_doubt():
    """Ten replications that all agree are ten successes, for Clopper and Pearson."""
    found = share_of(rows_of(np.ones((10, 5))), "y")
    expected = stats.binomtest(10, 10).proportion_ci()
    assert (found["low"], found["high"]) == pytest.approx((100 * expected.low, 100))


def test_a_stopped_run_ranks_above_every_finished_one():
    """It is neither dropped nor taken at the time when it was stopped."""
    rows = pd.DataFrame({"seconds": [0.1, 0.1, 5, 6, 7], "stopped": [True, True, *[False] * 3]})
    assert quantile(censored(rows, "seconds"), 0.5) == 7
    assert quantile(censored(rows, "seconds"), 0.75) == np.inf
