import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from tierbid.analysis.paper import effort_claims, quality_claims, study
from tierbid.analysis.paper.evidence import READING, Check, Runs, Verdict
from tierbid.analysis.run import open_run
from tierbid.cli.main import app
from tierbid.scenarios.plan import Plan

TINY = {
    "tables": {"replications": 3, "rounds": 1, "sweep.buyer.demand": [15_000, 27_760]},
    "search": {"replications": 8, "rounds": 1, "sweep.buyer.demand": [15_000, 400_000]}
    | {"buyer.node_limit": 20_000},
    "rules": {"replications": 2, "rounds": 1, "sellers.count": 5},
    "variety": {"replications": 4, "rounds": 1, "sweep.buyer.demand": [27_760]},
    "scaling": {"replications": 2, "sweep.sellers.count": [10, 1000, 1001], "sellers.tiers": 2},
}


@pytest.fixture(scope="module")
def reproduced(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reproduce")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(study, "QUICK", TINY)
        result = CliRunner().invoke(app, ["reproduce", "--quick", "--out", str(folder)])
    assert result.exit_code == 0, result.exception
    return folder, result.stdout


@pytest.fixture(scope="module")
def runs(reproduced):
    return Runs(*(open_run(reproduced[0] / "runs" / f"paper_{name}").rows for name in Runs._fields))


def test_the_command_prints_and_writes_every_table_and_verdict(reproduced):
    """Published values stand beside ours, with the warning that the markets differ."""
    folder, printed = reproduced
    for text in (printed, (folder / "tables.md").read_text("utf-8")):
        assert "markets are not available" in text
        assert "101.33" in text
        assert "4. Theorem 2's bound holds: holds" in text
        assert all(f"{claim}. BBR" in text for claim in ("1", "2", "3", "5a", "5b", "6"))
        assert " nan" not in text
    assert len(list(folder.glob("*.png"))) == 6


@pytest.mark.parametrize("name", Runs._fields)
def test_the_quick_settings_fit_their_presets(name):
    """A renamed key would break `--quick` alone."""
    quick = Plan.load(f"paper_{name}", overrides=study.QUICK[name])
    assert quick.rounds < Plan.load(f"paper_{name}").rounds / 2


@pytest.mark.parametrize(
    ("results", "outcome"),
    [
        ([True, True], "holds"),
        ([False], "fails"),
        ([True, False, None], "holds in part"),
        ([False, None], "fails where decided"),
        ([None], "undecided"),
        ([], "undecided"),
    ],
)
def test_a_verdict_claims_no_more_than_its_checks(results, outcome):
    """No evidence is never a pass."""
    assert Verdict("", "", [Check("", holds, "") for holds in results], []).outcome == outcome


@pytest.mark.parametrize(("factor", "outcome"), [(10, "holds"), (2, "fails")])
def test_claim_1_follows_the_times(runs, factor, outcome):
    """The verdict is computed: other times give another."""
    seconds = np.where(runs.search["method"] == "astar", factor, 1.0)
    changed = runs._replace(search=runs.search.assign(seconds=seconds, stopped=False))
    assert effort_claims.faster_than_astar(changed).outcome == outcome


@pytest.mark.parametrize(
    ("first", "second", "bounds"),
    [
        (False, False, (3, 3)),
        (False, True, (3, np.inf)),
        (True, False, (0, 3)),
        (True, True, (0, np.inf)),
    ],
)
def test_a_stopped_run_only_bounds_a_speed_up(first, second, bounds):
    """It would have taken longer, by an amount that nobody knows."""
    pairs = pd.DataFrame(
        [{"nodes": 2, "nodes_second": 6, "stopped": first, "stopped_second": second}]
    )
    assert effort_claims.median_speed_up(pairs, "nodes") == bounds


@pytest.mark.parametrize(("stopped", "outcome"), [(True, "holds"), (False, "fails")])
def test_claim_2_follows_the_limits_hit(runs, stopped, outcome):
    """Only markets with many winners count."""
    many = runs.search["optimal_winners"] > 10
    changed = runs._replace(search=runs.search.assign(stopped=many == stopped))
    assert effort_claims.impractical_beyond_ten_winners(changed).outcome == outcome


def test_claim_3_fails_on_large_gaps(runs):
    """Gaps of 3% and a λ of 1.2 refute it."""
    changed = runs._replace(tables=runs.tables.assign(gap=3.0, **{"lambda": 1.2}))
    assert quality_claims.stays_near_the_optimum(changed).outcome == "fails"


def test_claim_4_fails_on_a_single_breach(runs):
    """One ratio a millionth above its λ is enough."""
    rows = runs.tables.copy()
    rows.loc[0, "ratio"] = rows.loc[0, "lambda"] + 1e-6
    verdict = quality_claims.theorem_2_holds(runs._replace(tables=rows))
    assert [check.holds for check in verdict.checks] == [False, True]
    assert "4 rows print λ = 1.00" in verdict.rule


@pytest.mark.parametrize(
    ("lead", "beats", "ties"),
    [(1, "holds", "fails"), (0, "fails", "holds"), (-1, "fails", "fails")],
)
def test_claim_5_follows_the_paired_differences(runs, lead, beats, ties):
    """A lead of BBR-2 is a win, and no tie."""
    gap = 1.0 + lead * (runs.variety["method"] == "greedy")
    changed = runs._replace(variety=runs.variety.assign(gap=gap))
    assert quality_claims.beats_greedy_when_offers_differ(changed).outcome == beats
    assert quality_claims.ties_with_greedy_when_offers_are_alike(changed).outcome == ties


@pytest.mark.parametrize(("power", "outcome"), [(1, "holds"), (2, "fails")])
def test_claim_6_tells_quadratic_growth_from_n_log_n(runs, power, outcome):
    """The exponent is fitted, for each reading."""
    n = runs.scaling["sellers.count"]
    verdict = effort_claims.grows_like_n_log_n(
        runs._replace(scaling=runs.scaling.assign(seconds=n**power * np.log(n)))
    )
    assert verdict.outcome == outcome
    assert [check.setting for check in verdict.checks] == list(runs.scaling[READING].unique())


def test_the_distributions_preset_varies_every_factor_of_the_study():
    """Twelve factors: ten sampled, and two crossed with the sample so that they are paired."""
    plan = Plan.load("distributions", overrides={"sample.points": 4})
    assert (len(plan.scenario.factors), plan.points) == (10, 16)
    assert list(plan.scenario.sweep) == [READING, "buyer.pick"]
