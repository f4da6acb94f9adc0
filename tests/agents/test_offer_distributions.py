"""Distributions give the values that their parameters promise, or say what is wrong."""

import numpy as np
import pytest
from scipy import stats

from tests.agents.plug_ins import HERE
from tierbid.agents.distributions.parsing import Domain, correlated, parse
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
        ({"distribution": "scipy.gamma", "a": 16, "scale": 0.5}, stats.gamma(16, scale=0.5)),
        ({"distribution": "scipy.poisson", "mu": 4}, stats.poisson(4)),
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


def test_a_mixture_takes_each_part_as_often_as_its_weight_says():
    inner = {"distribution": "mixture", "parts": [1, {"distribution": "scipy.expon", "loc": 20}]}
    values = draw({"distribution": "mixture", "parts": [[6, 6.1], inner], "weights": [3, 1]})
    assert np.histogram(values, [0, 2, 6, 6.1, 20, 99])[0].tolist() == [25e3, 0, 15e4, 0, 25e3]
    assert values[values > 20].mean() == pytest.approx(21, abs=0.01)
    assert (np.diff(values) >= 0).all()  # which is what `correlation` needs


def test_empirical_values_come_from_a_list_or_a_column(tmp_path):
    (tmp_path / "seen.csv").write_text("name;Price\na;9\nb;\nc;4,5\nd;4,5\n")
    column = {"file": str(tmp_path / "seen.csv"), "column": "price", "decimal": ","}
    for given in column, {"values": [9, 4.5], "weights": [1, 2]}:
        values = draw({"distribution": "empirical", **given})
        assert set(values) == {4.5, 9} and (values == 9).mean() == pytest.approx(1 / 3, abs=1e-4)
    with pytest.raises(InputError, match=r"seen.csv, line 4: 4.5 is not a whole number"):
        draw({"distribution": "empirical", **column}, WHOLE)
    with pytest.raises(InputError, match=r"seen.csv, line 4: .*decimal comma"):
        draw({"distribution": "empirical", "file": column["file"], "column": "price"})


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
        ({"distribution": "scipy.gama", "a": 2}, "did you mean scipy.gamma"),
        ({"distribution": "scipy.describe"}, "no distribution of one variable"),
        ({"distribution": "scipy.gamma.rvs"}, "no distribution of one variable"),
        ({"distribution": "scipy.gamma"}, "needs a"),
        ({"distribution": "scipy.gamma", "a": -1}, "not defined for these parameters"),
        ({"distribution": "mixture", "parts": [3, [5, 2]]}, "part 2 of the mixture"),
        ({"distribution": "mixture", "parts": [3, 4], "weights": [1]}, "each of the 2 parts"),
        ({"distribution": "empirical", "values": []}, "needs a list of values"),
        ({"distribution": "no_such_module:f"}, "cannot load .*No module named"),
        ({"distribution": f"{HERE}:two_sizes"}, "must accept .*'small'"),
        ({"distribution": f"{HERE}:one_number"}, "must return 200,000 numbers"),
        ({"distribution": f"{HERE}:two_sizes", "small": -3, "large": 8}, "a draw from .*not -3"),
    ],
)
def test_bad_settings_are_explained(setting, message):
    with pytest.raises(InputError, match=message):
        draw(setting, WHOLE)
