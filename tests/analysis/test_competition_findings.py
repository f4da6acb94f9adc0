"""The preset `competition` runs, and its table holds what the rows say."""

import pytest

from tierbid.analysis.competition import labelled_rows, publish, summary
from tierbid.scenarios import run_scenario
from tierbid.solver import InputError

SHORT = {"rounds": 3, "replications": 2, "sellers.count": 6}


def test_findings_follow_from_the_rows(tmp_path):
    rows = run_scenario("competition", tmp_path / "run", overrides=SHORT, jobs=1)
    table = summary(labelled_rows(tmp_path / "run")).frame
    assert list(table["clearing"]) == ["BBR-2", "exact", "VCG"] * 6
    assert list(table["sellers"][::6]) == ["truthful", "adaptive", "roth_erev"]

    last = rows[rows["round"] == 2]
    paid = (100 * last["payment"] / last["optimal_production_cost"]).groupby(last["point"]).mean()
    assert table["paid, %"].astype(float).tolist() == pytest.approx(paid.tolist(), abs=0.051)
    assert paid[1] == 100
    assert table["against exact"][2].startswith(f"{paid[2] - paid[1]:+.2f} (")

    publish(tmp_path / "run", tmp_path / "out")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "payments.png",
        "table.md",
    ]


def test_a_run_of_another_shape_is_refused(tmp_path):
    scenario = {"buyer": {"demand_share": 0.5}, "sweep": {"sellers.count": [2, 3]}}
    run_scenario(scenario, tmp_path, jobs=1)
    with pytest.raises(InputError, match="must differ in strategy"):
        labelled_rows(tmp_path)
