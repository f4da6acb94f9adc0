"""The distributions study reports its runs, and credits only the lists that it recognises."""

from math import sqrt

import pytest

from tierbid.analysis.rows.run import open_run
from tierbid.analysis.studies import pages
from tierbid.analysis.studies.distributions import STUDY, mean_gap
from tierbid.analysis.studies.distributions.real_ladders import read_purchases
from tierbid.errors import InputError
from tierbid.scenarios import Plan, load_run, run_to_folder

OFFERS = """item,seller,min_qty,unit_price,capacity
bolt,Alder,1,10,90
bolt,Birch,1,16,100
bolt,Birch,50,15,100
"""
FEW = {"replications": 2, "rounds": 2}
TINY = {
    "distributions_mixed": {"sample.points": 32},
    "distributions_even": {"sample.points": 32},
    "distributions_paper_size": FEW,
    "distributions_growth": FEW,
    "distributions_no_room": FEW,
}


def real_folder(folder, demands):
    (folder / "offers.csv").write_text(OFFERS)
    (folder / "optima.csv").write_text(demands)
    return folder


@pytest.fixture(scope="module")
def studied(tmp_path_factory):
    folder, runs = tmp_path_factory.mktemp("distributions"), {}
    for preset in STUDY.presets:
        run_to_folder(Plan.load(preset, overrides=TINY[preset]), folder / preset, jobs=1)
        runs[preset] = open_run(folder / preset)
    real = real_folder(folder, "item,demand\nbolt,100\nbolt,150\nbolt,191\n")
    findings = STUDY.measure(runs, real)
    return folder, findings, pages.page_with_conclusions("distributions", findings)


def test_the_numbers_are_those_of_the_rows(studied):
    folder, findings, _ = studied
    rows = load_run(folder / "distributions_even").query("label == 'bbr2'")
    found = findings.numbers["kinds"].loc["second"]
    assert found["gap"] == pytest.approx(100 * (rows["ratio"].mean() - 1))
    assert found["short"] == pytest.approx(100 * (rows["shortfall"] > 0).mean())
    assert found["gap"] > 0


def test_a_users_lists_are_measured_and_not_credited_to_kicost(studied):
    _, findings, page = studied
    found = findings.numbers["kinds"].loc["real"]
    assert (found["markets"], findings.numbers["real"].left_out) == (2, 1)
    assert (found["gap"], found["exact"]) == (pytest.approx(100 * 190 / 1060 / 2), 100)
    assert "KiCost" not in page.text


def test_too_few_markets_support_no_answer(studied):
    *_, page = studied
    assert page.unsupported
    assert not page.answer


@pytest.mark.parametrize(
    ("demands", "message"),
    [
        ("item,quantity\nbolt,5\n", "needs the columns item and demand"),
        ("item,demand\nbolt,5\nbolt,many\n", "line 3: the demand"),
        ("item,demand\nbolt\n", "line 2: the demand"),
        ("item,demand\nnut,5\n", "nut"),
        ("item,demand\nbolt,191\n", "no purchase that the study can use"),
    ],
)
def test_unfit_real_ladders_are_refused(tmp_path, demands, message):
    with pytest.raises(InputError, match=message):
        read_purchases(real_folder(tmp_path, demands))


def test_the_formulas_on_uniform_prices_worked_by_hand():
    sellers = {"count": 19, "best_price": [10, 30], "capacity": 100, "discount": 0.2}
    scenario = {"sellers": sellers | {"last_break_share": 0.5}, "buyer": {"demand": 400}}
    shape = mean_gap.Shape.of(Plan.load(scenario).scenario.at({}))
    # Prices are 1 apart. The marginal seller asks 14.5, and the winners 12.5 on average.
    step, premium = 1 / 12.5, 14.5 / 4 / 12.5
    assert shape == pytest.approx((0.5, step, premium, 4, 0))
    assert mean_gap.gap_with_room(shape) == pytest.approx(25 * step**2 / (2 * step + premium) / 4)
    assert mean_gap.scale_without_room(shape) == pytest.approx(100 * sqrt(step * premium / 4))
