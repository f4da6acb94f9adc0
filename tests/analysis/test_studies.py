"""Each study's words follow from its rows."""

import pytest

from tierbid.analysis.run import open_run
from tierbid.analysis.studies import reproducing
from tierbid.analysis.studies.competition.payments import labelled_rows, publish, summary
from tierbid.scenarios import load_run, run_scenario
from tierbid.solver import InputError


def concluded(folder, name, **overrides):
    for preset, own in overrides.items():
        run_scenario(preset, folder / preset, overrides=own, jobs=1)
    runs = {preset: open_run(folder / preset) for preset in overrides}
    found = reproducing.study_called(name).conclude(runs, None)
    assert " nan" not in found.text
    assert all(f"({stem}.png)" in found.text for stem in found.figures)
    return found


def test_items(tmp_path):
    less = {"replications": 3, "sweep.buyer.items": [2, 3], "sellers.count": 4}
    found = concluded(tmp_path, "items", items=less)
    rows = load_run(tmp_path / "items").query("terms == 'heavy freight'")
    gaps = 100 * (rows.groupby("label")["ratio"].mean() - 1)
    line = found.tables[-1].frame.set_index("terms").loc["heavy freight"]
    assert line["alone loses, %"].startswith(f"{gaps['exact alone']:.2f}")
    won = 100 * (1 - gaps["bbr2"] / gaps["exact alone"])
    assert line["won back, %"].split()[0] == f"{won:.0f}"


def test_distributions(tmp_path):
    found = concluded(
        tmp_path,
        "distributions",
        distributions={"sample.points": 13 * 8, "rounds": 1, "replications": 2},
        distributions_readings={"replications": 2, "rounds": 1},
    )
    rows = load_run(tmp_path / "distributions").query("label == 'bbr2'")
    assert f"a mean gap of {100 * (rows['ratio'].mean() - 1):.2f}%" in found.text


def test_competition(tmp_path):
    short = {"rounds": 3, "replications": 2}
    found = concluded(tmp_path, "competition", competition=short, competition_theory=short)
    assert "Passes: none" in found.text  # nobody learns in three rounds

    rows = load_run(folder := tmp_path / "competition").query("round == 2")
    paid = (100 * rows["payment"] / rows["optimal_production_cost"]).groupby(rows["point"]).mean()
    table = summary(labelled_rows(folder)).frame
    assert table["paid, %"].astype(float).tolist() == pytest.approx(paid.tolist(), abs=0.051)
    assert table["against exact"][2].startswith(f"{paid[2] - paid[1]:+.2f} (")
    publish(folder, tmp_path / "out")
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"payments.png", "table.md"}


def test_a_run_of_another_shape_is_refused(tmp_path):
    scenario = {"buyer": {"demand_share": 0.5}, "sweep": {"sellers.count": [2, 3]}}
    run_scenario(scenario, tmp_path, jobs=1)
    with pytest.raises(InputError, match="must differ in strategy"):
        labelled_rows(tmp_path)


def test_a_readme_of_the_users_own_is_not_overwritten(tmp_path):
    (tmp_path / "README.md").write_text("mine")
    with pytest.raises(InputError, match="give another --out"):
        reproducing.reproduce(tmp_path, "items", quick=True)
