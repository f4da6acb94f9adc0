"""The numbers of the paper, competition and items studies follow from their rows."""

import numpy as np
import pandas as pd
import pytest

from tierbid.analysis import competition
from tierbid.analysis.rows.run import open_run
from tierbid.analysis.studies import pages
from tierbid.analysis.studies.competition import incentives
from tierbid.analysis.studies.items import losses
from tierbid.analysis.studies.paper import effort, quality
from tierbid.analysis.studies.reproducing import study_called
from tierbid.errors import InputError
from tierbid.scenarios import load_run, run_scenario


def measured(folder, name, **presets):
    """The study's numbers on tiny runs, and its page, which must hold no blank number."""
    for preset, overrides in presets.items():
        run_scenario(preset, folder / preset, overrides=overrides, jobs=1)
    findings = study_called(name).measure({key: open_run(folder / key) for key in presets}, None)
    page = pages.page_with_conclusions(name, findings)
    assert all(f"({stem}.png)" in page.text for stem in findings.figures)
    assert " nan" not in page.text
    return findings.numbers, page


def test_the_paper_study(tmp_path, monkeypatch):
    monkeypatch.setattr(effort, "TIMED_SECONDS", 0.001)
    few = {"sellers.count": 12, "replications": 2, "rounds": 1}
    short = few | {"sellers.tiers": 3, "buyer.node_limit": 20_000}
    numbers, page = measured(
        tmp_path,
        "paper",
        paper_choices=few | {"sweep.buyer.demand": [15_000, 50_000]},
        paper_greedy=few | {"sweep.buyer.demand": [27_760]},
        paper_tables=few | {"sweep.buyer.demand": [15_000]},
        paper_search=short | {"sweep.buyer.demand": [15_000, 100_000]},
        paper_printed=short,
        paper_rules=short,
        paper_scaling={"replications": 1, "sweep.sellers.count": [1000, 1500], "sellers.tiers": 2},
    )
    rows = load_run(tmp_path / "paper_choices").query("market == 'strict' and label == '0.5 given'")
    gap = numbers["gaps"]["strict", "0.5 given"].mean["mean"]
    assert gap == pytest.approx(100 * (rows["ratio"].astype(float).mean() - 1))
    assert numbers["example"] == {
        "given": 790,
        "cheapest": 20 * 7 + 80 * 7.5,
        "best": 724,
        "auto": 740,
        "optimum": 724,
    }
    assert "BBR as printed cannot have finished in the reported times" in page.unsupported
    assert "Theorem 2 holds" not in page.unsupported


def test_one_ratio_above_lambda_is_a_breach():
    rows = pd.DataFrame({"ratio": [1.1, 1.100001, 2], "lambda": [1.1, 1.1, np.nan]})
    assert quality.theorem_2([rows]) == {"results": 2, "breaches": 1}


@pytest.mark.parametrize(
    ("nodes", "bbr_stopped", "astar_stopped", "surely", "perhaps"),
    [(9, False, True, 100, 100), (9, True, False, 0, 100), (2, False, True, 0, 100)],
)
def test_a_stopped_search_only_bounds_a_lead(nodes, bbr_stopped, astar_stopped, surely, perhaps):
    rows = pd.DataFrame(
        [("bbr", 1, bbr_stopped), ("given", 1, False), ("astar", nodes, astar_stopped)],
        columns=["label", "nodes", "stopped"],
    ).assign(market="strict", replication=0, round=0, **{"buyer.demand": 15_000})
    found = effort.against_astar(rows)["strict", "cheapest first"]
    assert (found.surely["mean"], found.perhaps["mean"]) == (surely, perhaps)


@pytest.mark.parametrize("power", [1, 2])
def test_the_exponent_tells_quadratic_growth_from_n_log_n(power):
    seconds = pd.DataFrame([{n: (n * np.log(n)) ** power for n in (10, 1000, 3000)}])
    assert effort.growth_exponents(seconds)[0] == pytest.approx(power)


def test_the_competition_study(tmp_path, monkeypatch):
    monkeypatch.setattr(incentives, "MARKETS_PER_REPLICATION", 1)
    short = {"rounds": 3, "replications": 2}
    presets = ("competition_methods", "competition_markets", "competition_theory")
    numbers, page = measured(tmp_path, "competition", **dict.fromkeys(presets, short))
    rows = load_run(tmp_path / "competition_methods").query("round == 2")
    paid = (100 * rows["payment"] / rows["optimal_production_cost"]).groupby(rows["buyer"]).mean()
    extra = numbers["methods"]["BBR-2"]
    assert extra.total["mean"] == pytest.approx(float(paid["BBR-2"] - paid["exact"]))
    assert extra.total["mean"] == pytest.approx(extra.from_gap["mean"] + extra.from_offers["mean"])
    assert [example.payment for example in numbers["example"].values()] == [1050, 1093]
    assert "only the best-response learner bids as theory says" in page.unsupported


def test_perverse_orders_are_found_and_taken_away():
    """Under BBR-2 the margin 3 pays best only because it wins more than the margin 2."""
    units = dict.fromkeys(incentives.METHODS, (10, 10, 4, 2)) | {"bbr2": (10, 10, 3, 5)}
    trials = pd.DataFrame(
        {
            "replication": 0,
            "round": 0,
            "method": method,
            "margin": margin,
            "units": won,
            "cost": won,
        }
        for method, orders in units.items()
        for margin, won in enumerate(orders)
    )
    found = incentives.responses(trials)
    assert [found["bbr2"].rise["mean"], found["bbr2"].rise_if_monotone["mean"]] == [2, 0]
    assert [found[method].perverse["mean"] for method in ("bbr2", "exact")] == [100, 0]


def test_the_competition_module_tabulates_a_run(tmp_path):
    run_scenario("competition", tmp_path, overrides={"rounds": 3, "replications": 2}, jobs=1)
    rows = load_run(tmp_path).query("round == 2")
    paid = (100 * rows["payment"] / rows["optimal_production_cost"]).groupby(rows["point"]).mean()
    table = competition.summary(competition.labelled_rows(tmp_path)).frame
    assert table["paid, %"].astype(float).tolist() == pytest.approx(paid.tolist(), abs=0.051)
    assert table["against exact"][2].startswith(f"† {paid[2] - paid[1]:+.2f} (")


def test_the_competition_module_refuses_a_run_of_another_shape(tmp_path):
    scenario = {"buyer": {"demand_share": 0.5}, "sweep": {"sellers.count": [2, 3]}}
    run_scenario(scenario, tmp_path, jobs=1)
    with pytest.raises(InputError, match="must differ in strategy"):
        competition.labelled_rows(tmp_path)


def test_the_items_study(tmp_path):
    sizes = {"sweep.sellers.count": [8, 24], "sweep.buyer.items": [3, 30], "sellers.tiers": 1}
    numbers, _ = measured(
        tmp_path,
        "items",
        items={"replications": 2, "sweep.buyer.items": [3]},
        items_sellers={"replications": 1, **sizes},
    )
    rows = load_run(tmp_path / "items").query("terms == 'heavy freight' and label == 'exact alone'")
    loss = numbers["terms"]["heavy freight"].separate["mean"]
    assert loss == pytest.approx(100 * (rows["ratio"].astype(float).mean() - 1))
    assert numbers["example"] == {
        "separate": 10 + 20 + 2 * 5,
        "in_turn": 39,
        "bbr2": 36,
        "optimum": 36,
    }
    bills = losses.bills_of(open_run(tmp_path / "items"))
    assert bills["in_turn"].min() >= -1e-9
    assert (bills["in_turn"].notna() == bills["terms"].str.contains("freight|free")).all()
