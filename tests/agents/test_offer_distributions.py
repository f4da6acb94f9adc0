"""Distributions give the values that their parameters promise, or say what is wrong."""

import numpy as np
import pytest
from scipy import stats

from tests.agents.plug_ins import HERE
from tierbid.agents.drawing.distributions import Domain, correlated, parse
from tierbid.solver import InputError

REAL, WHOLE = Domain(0, 10**9), Domain(1, 10**9, whole=True)
LEVELS = (np.arange(200_000) + 0.5) / 200_000


def draw(setting, domain=REAL, levels=LEVELS):
    return parse(setting, domain).draw(levels, np.random.default_rng(0))


@pytest.mark.parametrize("name", ["uniform", "normal", "lognormal", "pareto"])
@pytest.mark.parametrize("spread", [{"cv": 0.2}, {"sd": 20}, {"cv": 0}])
def test_mean_and_spread_mean_the_same_in_every_family(name, spread):
    """So a sweep over the family changes the shape alone."""
    values = draw({"distribution": name, "mean": 100, **spread})
    assert values.mean() == pytest.approx(100, rel=1e-3)
    assert values.std() == pytest.approx(20 if any(spread.values()) else 0, rel=0.02, abs=1e-9)


@pytest.mark.parametrize(
    ("setting", "reference"),
    [
        ([2, 5], stats.uniform(2, 3)),
        ({"distribution": "pareto", "low": 3, "shape": 2.5}, stats.pareto(2.5, scale=3)),
        (
            {"distribution": "pareto", "low": 3, "shape": 0.5, "high": 30},
            stats.truncpareto(0.5, 10, scale=3),
        ),
        (
            {"distribution": "normal", "mean": 5, "sd": 2, "low": 4, "high": 9},
            stats.truncnorm(-0.5, 2, 5, 2),
        ),
        ({"distribution": "normal", "mean": 1, "sd": 2}, stats.truncnorm(-0.5, np.inf, 1, 2)),
    ],
)
def test_quantiles_match_scipy(setting, reference):
    """Bounds truncate a distribution. They do not pile values up at the edge."""
    levels = LEVELS[::1000]
    assert draw(setting, levels=levels) == pytest.approx(reference.ppf(levels))


def test_whole_range_includes_both_ends_equally():
    assert np.bincount(draw([1, 4], WHOLE)).tolist() == [0, 50_000, 50_000, 50_000, 50_000]


@pytest.mark.parametrize("name", ["uniform", "normal", "lognormal", "pareto"])
def test_extreme_levels_stay_in_the_domain(name):
    values = draw({"distribution": name, "mean": 9, "cv": 0.5}, WHOLE, np.array([0, 1 - 2.0**-53]))
    assert 1 <= values[0] <= values[1] <= 10**9


@pytest.mark.parametrize("correlation", [-1, -0.5, 0.8, 1])
def test_copula_keeps_levels_uniform(correlation):
    own, others = np.random.default_rng(1).random((2, 20_000))
    tied = correlated(own, others, correlation)
    assert stats.kstest(tied, "uniform").statistic < 0.015
    expected = 6 / np.pi * np.arcsin(correlation / 2)
    assert np.corrcoef(tied, others)[0, 1] == pytest.approx(expected, abs=0.02)


def test_plug_in_follows_the_levels():
    """This is what lets `correlation` work on a user's distribution."""
    levels = np.random.default_rng(1).random(100)
    values = draw({"distribution": f"{HERE}:two_sizes", "small": 3, "large": 8}, WHOLE, levels)
    assert set(values) == {3, 8}
    assert levels[values == 3].max() < levels[values == 8].min()


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("many", "whole number from 1 to .*range or a table"),
        (True, "not True"),
        (2.5, "whole number"),
        (float("nan"), "not nan"),
        ([1, 2, 3], r"must be \[low, high\]"),
        ([5, 2], "must not be above"),
        ([0, 2], "low must be a whole number from 1"),
        ({"mean": 3}, "needs the key 'distribution'"),
        ({"distribution": "gauss"}, "one of constant, uniform, normal, lognormal, pareto"),
        ({"distribution": "normal", "mean": 3, "std": 1}, "did you mean 'sd'"),
        ({"distribution": "normal", "mean": 3, "sd": 1, "cv": 1}, "either sd or cv"),
        ({"distribution": "normal", "mean": 3, "sd": -1}, "sd must be"),
        ({"distribution": "lognormal", "mean": 3, "sd": 1, "low": 4}, "between low and high"),
        ({"distribution": "uniform", "mean": 3, "cv": 2}, "reach from -7"),
        ({"distribution": "uniform", "low": 3}, "needs low and high"),
        ({"distribution": "pareto", "shape": 3}, "needs low and shape"),
        ({"distribution": "no_such_module:f"}, "cannot load .*No module named"),
        ({"distribution": f"{HERE}:two_sizes"}, "must accept .*'small'"),
        ({"distribution": f"{HERE}:one_number"}, "must return 200,000 numbers"),
        ({"distribution": f"{HERE}:two_sizes", "small": -3, "large": 8}, "a draw from .*not -3"),
    ],
)
def test_bad_settings_are_explained(setting, message):
    with pytest.raises(InputError, match=message):
        draw(setting, WHOLE)
