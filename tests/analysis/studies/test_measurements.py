"""The numbers of the paper, competition and items studies follow from their rows."""

import numpy as np
import pandas as pd
import pytest

from tierbid.analysis.rows.run import open_run
from tierbid.analysis.studies import pages
from tierbid.analysis.studies.competition import learners
from tierbid.analysis.studies.competition.payments import Comparison
from tierbid.analysis.studies.competition.real_costs import play_real_costs
from tierbid.analysis.studies.items import losses
from tierbid.analysis.studies.paper import effort, quality
from tierbid.analysis.studies.reproducing import study_called
from tierbid.errors import InputError
from tierbid.scenarios import load_run, run_scenario
from tierbid.solver import Offer, best_offer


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


def test_the_competition_study(tmp_path):
    small = {"rounds": 2}
    presets = dict.fromkeys(study_called("competition").presets, small)
    brief = {
        "label": "lump sum",
        "sellers.strategy": {"name": "descending", "cut": 0.6, "step": 0.1},
    }
    others = [{"label": "at cost", "sellers.strategy": "random"}, brief | {"label": "best offers"}]
    for name in ("competition_distributions", "competition_paper_size"):  # cheap stand-ins
        presets[name] = small | {"sweep.bidding": [brief, *others], "buyer.stages": 9}
    presets["competition_learners"] = small | {"replications": 2}
    numbers, _ = measured(tmp_path, "competition", **presets)
    rows = load_run(tmp_path / "competition_bidding").query("bidding == 'lump sum'")
    paid = (100 * rows["payment"] / rows["optimal_production_cost"]).groupby(rows["rule"]).mean()
    found = numbers["main"]["lump sum", "BBR-2"]
    assert found.extra["mean"] == pytest.approx(paid["BBR-2"] - paid["exact"])
    assert found.extra["mean"] == pytest.approx(
        found.more("gain")["mean"] + found.more("waste")["mean"]
    )
    example = {
        rule: (str(each.profit), str(each.payment)) for rule, each in numbers["example"].items()
    }
    assert (example["exact"], example["BBR-2"]) == (("39.99", "749.99"), ("399", "1199"))


def test_the_three_ways_to_treat_rounds_that_did_not_settle():
    """Four markets, in which the rule costs 2, 4, 30 and -2 more. The last two did not settle."""
    markets = {"replication": 0, "round": range(4), "independent_rounds": True}
    baseline = pd.DataFrame(markets | {"paid": 105, "settled": 1})
    rule = pd.DataFrame(markets | {"paid": [107, 109, 135, 103], "settled": [1, 1, 0, 0]})
    found = Comparison(rule, baseline)
    extras = found.extra, found.settled.extra, found.extra_if_unsettled_cost_nothing
    assert ([extra["mean"] for extra in extras], found.unsettled) == ([8.5, 3, 1], 50)


@pytest.mark.parametrize("demand", [10, 1000])
def test_a_profit_under_bbr2_has_no_bound_in_the_contribution(demand):
    alder, birch = Offer("Alder", [(0, 8)], demand), Offer("Birch", [(0, 7)], demand - 1)
    assert best_offer(alder, [birch], demand, reserve_price=12).bound == 4
    assert best_offer(alder, [birch], demand, "bbr2", reserve_price=12).profit * 100 >= 399 * demand


def test_real_price_lists_serve_as_costs(tmp_path):
    (tmp_path / "optima.csv").write_text("item,demand\nnut,100\n")
    offers = "item,seller,min_qty,unit_price,capacity\nnut,Alder,1,8,100\nnut,Birch,1,9,100\n"
    (tmp_path / "offers.csv").write_text(offers)
    paid = play_real_costs(tmp_path, seed=1).set_index(["bidding", "rule"])["payment"]
    assert (paid["at cost", "BBR-2"], paid["best offers", "exact"]) == (
        800,
        pytest.approx(900, abs=0.01),
    )


def test_the_competition_module_tabulates_a_run(tmp_path):
    run_scenario("competition", tmp_path, overrides={"rounds": 3, "replications": 2}, jobs=1)
    rows = load_run(tmp_path).query("round == 2")
    paid = (100 * rows["payment"] / rows["optimal_production_cost"]).groupby(rows["point"]).mean()
    table = learners.summary(learners.labelled_rows(tmp_path)).frame
    assert table["paid, %"].astype(float).tolist() == pytest.approx(paid.tolist(), abs=0.051)
    assert table["against exact"][2].startswith(f"† {paid[2] - paid[1]:+.2f} (")


def test_the_competition_module_refuses_a_run_of_another_shape(tmp_path):
    scenario = {"buyer": {"demand_share": 0.5}, "sweep": {"sellers.count": [2, 3]}}
    run_scenario(scenario, tmp_path, jobs=1)
    with pytest.raises(InputError, match="must differ in strategy"):
        learners.labelled_rows(tmp_path)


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
