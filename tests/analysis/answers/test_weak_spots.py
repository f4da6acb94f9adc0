"""Weak spots that were planted are found, and chance is not taken for one."""

import numpy as np
import pandas as pd
import pytest

from tierbid.analysis import plot, weak_spots

SHARE, SHAPE = "sellers.last_break_share", "sellers.capacity.distribution"


def rounds(chance, seed=0, count=400, independent=True):
    """Eight cases that share their rounds, in which a method fails with a `chance` of the row."""
    random = np.random.default_rng(seed)
    cases = [(share, shape) for share in (0.1, 0.2, 0.4, 0.8) for shape in ("normal", "pareto")]
    shared = {name: random.random(count) for name in ("luck", "offer_price_cv", "offer_discount")}
    rows = pd.concat(
        pd.DataFrame({"point": at, SHARE: share, SHAPE: shape, "round": range(count), **shared})
        for at, (share, shape) in enumerate(cases)
    ).reset_index(drop=True)
    rows["ratio"] = np.where(rows.pop("luck") < chance(rows), 1.05, 1.0)
    rows = rows.assign(replication=0, label="mine:solve", method="mine:solve", decides=1)
    rows = rows.assign(status="feasible", stopped_by=None, optimal_cost=1, nodes=1, seconds=1)
    rows["lambda"] = np.nan
    rows.attrs = {"grid_keys": [SHARE, SHAPE], "independent_rounds": independent}
    return rows


def planted(rows):
    inside = (rows[SHARE] >= 0.4) & (rows[SHAPE] == "pareto") & (rows["offer_price_cv"] > 0.5)
    return np.where(inside, 0.7, 0.02)


def test_a_planted_box_is_found_and_scored_on_the_other_half():
    rows = rounds(planted)
    (rule,) = weak_spots(rows).to_dict("records")
    assert "last break / capacity at least 0.4" in rule["rule"]
    assert "capacity distribution is pareto" in rule["rule"]
    assert (rows.eval(rule["query"]) == (planted(rows) > 0.5)).mean() > 0.98
    held_out = rows[rows["round"] % 2 == 1]
    inside, failed = held_out.eval(rule["query"]), held_out["ratio"] > 1.01
    expected = [inside, inside[failed], failed[inside], failed[~inside]]
    found = [rule[name] for name in ("markets", "failures", "rate", "rate_elsewhere")]
    assert found == pytest.approx([100 * each.mean() for each in expected])
    assert rule["rate_low"] < 70 < rule["rate_high"]
    legend = plot(rows, figure="weak-spots").axes[0].get_legend()
    assert "Otherwise" in [text.get_text() for text in legend.get_texts()]


def test_finding_no_allocation_is_a_failure():
    rows = rounds(lambda rows: 0)
    rows.loc[rows[SHARE] == 0.8, ["ratio", "status"]] = [np.nan, "unknown"]
    (rule,) = weak_spots(rows).to_dict("records")
    assert (rule["rule"], rule["failures"]) == ("last break / capacity is 0.8", 100)


def test_failures_by_chance_seldom_get_a_rule():
    """Each unlucky round fails in all eight cases, which must not pass for eight witnesses."""
    found = [weak_spots(rounds(lambda rows: 0.1, seed, 200)) for seed in range(20)]
    assert sum(each["confirmed"].sum() for each in found) <= 1
    assert sum(len(each) for each in found) <= 6
    assert "No rule" in next(each for each in found if each.empty).attrs["notes"]["mine:solve"]


@pytest.mark.parametrize(
    ("independent", "over", "words"),
    [(True, 6, "No rounds were over 6% off"), (False, 1, "takes four replications")],
)
def test_where_there_is_no_rule_the_reason_is_given(independent, over, words):
    found = weak_spots(rounds(planted, independent=independent), over=over)
    assert found.empty
    assert words in found.attrs["notes"]["mine:solve"]


def sampled(count, seed):
    """64 settings that share their rounds. Failures climb along the key, in the unlucky rounds."""
    random = np.random.default_rng(seed)
    rows = rounds(lambda rows: 0, seed, count).query("point == 0").drop(columns=SHAPE)
    rows = rows.assign(luck=random.random(count))
    shares = enumerate(random.random(64))
    rows = pd.concat([rows.assign(point=at, **{SHARE: share}) for at, share in shares])
    rows["ratio"] = np.where(rows.pop("luck") < 0.4 * rows[SHARE] ** 2, 1.05, 1.0)
    rows.attrs = {"grid_keys": [], "sampled_keys": [SHARE], "independent_rounds": True}
    return rows


def test_a_rule_that_few_rounds_cannot_confirm_is_shown_with_the_rounds_that_settle_it(caplog):
    rows = sampled(20, seed=3)
    (rule,) = weak_spots(rows).to_dict("records")
    assert rule["rule"].startswith("last break / capacity at least")
    assert not rule["confirmed"]
    assert f"unconfirmed. About {rule['needed']} rounds" in caplog.text
    assert "unconfirmed" in " ".join(
        text.get_text() for text in plot(rows, figure="weak-spots").axes[0].texts
    )
    longer = [weak_spots(sampled(rule["needed"], seed)) for seed in range(4)]
    assert sum(each["confirmed"].any() for each in longer) >= 3


@pytest.mark.parametrize("count", [20, 400])
def test_cuts_have_few_digits(count):
    """Whether a column has few values, or many that differ only in their last digits."""
    rows = rounds(lambda rows: 0, count=count)
    is_high = rows["round"] % 4 < 2
    rows["offer_discount"] = (
        np.where(is_high, 0.216676066, 0.1234567) + 1e-9 * rows["offer_discount"]
    )
    rows["ratio"] = np.where(is_high, 1.05, 1.0)
    assert weak_spots(rows)["query"][0] in [f"(`offer_discount` >= {cut})" for cut in (0.15, 0.2)]
