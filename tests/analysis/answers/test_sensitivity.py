"""Sobol indices against functions whose indices are known."""

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from tierbid.analysis.answers.sensitivity import sensitivity
from tierbid.scenarios.designs import SampleTable

KEYS = ["c", "a", "b"]  # not in the order in which they are drawn
FIRST, TOTAL = {"a": 0.314, "b": 0.442, "c": 0}, {"a": 0.558, "b": 0.442, "c": 0.244}


def sampled(design, points, seed=1, keys=KEYS):
    sample = SampleTable(
        design=design, points=points, factors={key: [-np.pi, np.pi] for key in keys}
    )
    return pd.DataFrame(sample.draw(seed)).assign(point=range(points), draw=range(points))


def ishigami(design, points):
    x = sampled(design, points)
    x["gap"] = np.sin(x["a"]) * (1 + 0.1 * x["c"] ** 4) + 7 * np.sin(x["b"]) ** 2
    rows = pd.concat([x.assign(replication=r) for r in range(10)], ignore_index=True)
    return sensitivity(rows, [], KEYS, design)


def test_a_saltelli_sample_gives_the_first_order_and_total_indices_of_ishigami():
    found = ishigami("saltelli", 5 * 512)
    assert found["index"].to_dict() == pytest.approx(FIRST, abs=0.03)
    assert found["total"].to_dict() == pytest.approx(TOTAL, abs=0.03)
    for key, line in found.iterrows():
        assert line["low"] <= FIRST[key] <= line["high"]
        assert line["total_low"] <= TOTAL[key] <= line["total_high"]


def test_a_plain_sample_gives_first_order_indices_and_no_totals():
    found = ishigami("sobol", 1024)
    assert found["index"].to_dict() == pytest.approx(FIRST, abs=0.03)
    assert found["total"].isna().all()


def test_keys_without_effect_get_no_credit_for_chance():
    """Left uncorrected, each of these would average 15 / 255 = 0.06."""
    keys = list("abcdefghij")
    noise = np.random.default_rng(2).normal(size=256)
    found = sensitivity(sampled("lhs", 256, keys=keys).assign(gap=noise, replication=0), [], keys)
    assert found["index"].mean() < 0.02


def test_the_indices_of_a_grid_are_exact():
    """a + 2b has no joint effect, and a xor b nothing else; a flat gap has no ranking."""
    grid = pd.DataFrame({"a": ["x", "x", "y", "y"], "b": [0, 1, 0, 1], "point": range(4)})
    for gaps, first, total in (
        ([0, 2, 1, 3], [0.2, 0.8], [0.2, 0.8]),
        ([0, 1, 1, 0], [0, 0], [1, 1]),
    ):
        found = sensitivity(grid.assign(gap=gaps, replication=0), ["a", "b"]).sort_index()
        assert [*found["index"], *found["total"]] == pytest.approx([*first, *total])
    assert sensitivity(grid.assign(gap=0.3, replication=0), ["a", "b"]).empty


def test_a_saltelli_sample_needs_whole_blocks():
    with pytest.raises(ValidationError, match="such as 80 or 160, not 100"):
        sampled("saltelli", 100)
