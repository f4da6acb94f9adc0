"""The figure of what was drawn shows the offers that a run gets."""

import numpy as np
import pytest

from tierbid.analysis import preview
from tierbid.analysis.calibration.previews import MOST_CASES, drawn_cases
from tierbid.scenarios.execution.replaying import replay
from tierbid.scenarios.plan import Plan
from tierbid.solver import InputError

BUYER = {"demand": 100}


def test_each_case_shows_the_offers_of_its_rounds(camps_run):
    panels = np.reshape(preview(camps_run).axes, (2, 4))
    for point, (ladders, prices, _, capacities) in enumerate(panels):
        offers = [
            offer
            for replication in range(3)
            for round_ in range(4)
            for offer in replay(camps_run, point, replication, round_).offers
        ]
        corners = [line[-1].tolist() for line in ladders.collections[0].get_segments()]
        ends = [[offer.capacity, float(offer.tiers[-1].unit_price)] for offer in offers]
        assert np.array(corners) == pytest.approx(np.array(ends[:8]))
        for axes, values in zip((capacities, prices), np.transpose(ends), strict=True):
            shares, edges, _ = axes.patches[0].get_data()
            edges = edges + np.linspace(-1e-9, 1e-9, len(edges)) * (axes is prices)
            assert shares == pytest.approx(100 * np.histogram(values, edges)[0] / len(offers))
    assert panels[0, 0].texts[-1].get_text() == "Best price: narrow (96 offers)"


def test_only_keys_that_change_the_offers_make_cases():
    sweep = {"buyer.theta": [0.1, 0.2], "sellers.capacity": [50, 70], "seed": [1, 2]}
    drawn = drawn_cases(Plan.load({"sellers": {"count": 3}, "buyer": BUYER, "sweep": sweep}))
    assert [(case.name, set(case.capacity)) for case in drawn.cases] == [
        ("Capacity: 50", {50}),
        ("Capacity: 70", {70}),
    ]


def test_cases_that_are_left_out_are_counted_and_can_be_chosen():
    plan = Plan.load({"buyer": BUYER, "sweep": {"sellers.count": list(range(1, 31))}})
    drawn = drawn_cases(plan)
    assert drawn.note.startswith(f"{MOST_CASES} of 30 cases")
    assert [len(drawn.cases[at].capacity) for at in (0, -1)] == [1, 30]
    assert [len(case.capacity) for case in drawn_cases(plan, [6]).cases] == [7]
    with pytest.raises(InputError, match="point must be between"):
        drawn_cases(plan, [30])


def test_a_discount_that_the_assumption_holds_back_shows_and_is_said(caplog):
    sellers = {"discount": 0.25, "assumption_2": "strict"}
    discounts = preview({"sellers": sellers, "buyer": BUYER}).axes[2]
    assert discounts.lines[0].get_xdata()[0] < 1
    assert "discount" in caplog.text
