import re

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from tierbid.analysis.studies import reproducing
from tierbid.analysis.studies.paper import effort_claims, findings, quality_claims
from tierbid.analysis.studies.paper.evidence import MARKET, Check, Verdict
from tierbid.cli.main import app
from tierbid.scenarios.plan import Plan

FEW = {"sellers.count": 12, "sellers.tiers": [4, 6], "replications": 2}
TINY = {
    "paper_tables": {"replications": 3, "rounds": 1, "sweep.buyer.demand": [15_000, 27_760]},
    "paper_search": {
        "replications": 8,
        "sweep.buyer.demand": [15_000, 400_000],
        "sellers.count": 20,
    }
    | {"sellers.tiers": 3, "buyer.node_limit": 20_000},
    "paper_printed": FEW,
    "paper_rules": FEW | {"buyer.node_limit": 20_000},
    "paper_variety": {"replications": 4, "rounds": 1},
    "paper_scaling": {
        "replications": 2,
        "sweep.sellers.count": [10, 1000, 1001],
        "sellers.tiers": 2,
    },
}


@pytest.fixture(scope="module")
def reproduced(tmp_path_factory):
    folder, seen, gather = tmp_path_factory.mktemp("reproduce"), [], findings.evidence_of
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(findings, "STUDY", findings.STUDY._replace(presets=TINY))
        patch.setattr(findings, "evidence_of", lambda runs: seen.append(gather(runs)) or seen[0])
        result = CliRunner().invoke(app, ["reproduce", "--quick", "--jobs=1", f"--out={folder}"])
    assert result.exit_code == 0, result.exception
    return folder, result.stdout, seen[0]


@pytest.fixture(scope="module")
def runs(reproduced):
    return reproduced[2]


def test_the_command_prints_and_writes_every_table_and_verdict(reproduced):
    """Published values stand beside ours, with the warning that the markets differ."""
    folder, printed, _ = reproduced
    for text in (printed, (folder / "tables.md").read_text("utf-8")):
        assert "markets are not available" in " ".join(text.split())
        assert "101.33" in text
        assert "4. Theorem 2's bound holds: holds" in text
        assert all(f"{claim}. BBR" in text for claim in ("1", "2", "3", "5a", "5b", "6"))
        assert " nan" not in text
    shown = re.findall(r"\((\S+\.png)\)", (folder / "README.md").read_text("utf-8"))
    assert sorted(shown) == sorted(path.name for path in folder.glob("*.png"))


@pytest.mark.parametrize("name", reproducing.STUDIES)
def test_the_quick_settings_fit_their_presets(name):
    """A renamed key would break `--quick` alone."""
    for preset, less in reproducing.study_called(name).presets.items():
        assert 0 < Plan.load(preset, overrides=less).rounds < 10_000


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
    work = np.where(runs.search["method"] == "astar", factor, 1.0)
    changed = runs._replace(
        search=runs.search.assign(seconds=work, nodes=work, tree=1.0, stopped=False)
    )
    assert effort_claims.faster_than_astar(changed).outcome == outcome


@pytest.mark.parametrize(
    ("ratio", "first", "second", "holds"),
    [
        (9, False, True, True),
        (9, True, False, None),
        (2, False, True, None),
        (2, True, False, False),
    ],
)
def test_a_stopped_run_only_bounds_a_speed_up(ratio, first, second, holds):
    """It would have taken longer, by an amount that nobody knows."""
    pair = {"nodes": 1.0, "nodes_second": ratio, "stopped": first, "stopped_second": second}
    pairs = pd.DataFrame([pair | {"replication": at, "round": 0} for at in range(10)])
    assert effort_claims.speed_up_check("", pairs, "nodes").holds is holds


@pytest.mark.parametrize(("stopped", "outcome"), [(True, "holds where decided"), (False, "fails")])
def test_claim_2_follows_the_limits_hit(runs, stopped, outcome):
    """Only markets with many winners count."""
    many = runs.search["optimal_winners"] > 10
    tree = np.where(many == stopped, 1e20, 10)
    changed = runs._replace(
        search=runs.search.assign(stopped=many == stopped, tree=tree, sorted_tree=tree)
    )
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
    assert [check.holds for check in verdict.checks].count(False) == 1
    assert "4 rows print λ = 1.00" in verdict.rule


@pytest.mark.parametrize(
    ("lead", "beats", "ties"),
    [(1, "holds", "fails"), (0, "fails", "holds"), (-1, "fails", "fails")],
)
def test_claim_5_follows_the_paired_differences(runs, lead, beats, ties):
    """A lead of BBR-2 is a win, and no tie."""
    gap = 1.0 + lead * (runs.variety["method"] == "greedy")
    noise = np.random.default_rng(1).normal(0, 1e-4, len(gap)) * abs(lead)
    many = pd.concat([runs.variety.assign(gap=gap + noise, round=at) for at in range(25)])
    changed = runs._replace(variety=many)
    assert quality_claims.beats_greedy_when_offers_differ(changed).outcome == beats
    assert quality_claims.ties_with_greedy_when_offers_are_alike(changed).outcome == ties


@pytest.mark.parametrize(("power", "outcome"), [(1, "holds"), (2, "fails")])
def test_claim_6_tells_quadratic_growth_from_n_log_n(runs, power, outcome):
    """The exponent is fitted, for each reading."""
    n = runs.scaling["sellers.count"]
    noise = np.random.default_rng(1).normal(1, 1e-7, len(n))
    verdict = effort_claims.grows_like_n_log_n(
        runs._replace(scaling=runs.scaling.assign(seconds=n**power * np.log(n) * noise))
    )
    assert verdict.outcome == outcome
    assert {check.setting.split(";")[0] for check in verdict.checks} == set(runs.scaling[MARKET])
