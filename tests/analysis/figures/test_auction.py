from decimal import Decimal
from xml.etree import ElementTree

import pytest

from tierbid.analysis.figures.auction import MOST_LADDERS, draw_ladders
from tierbid.analysis.figures.saving import render, save_figure
from tierbid.solver import Award, InputError, Offer, price_allocation


def award_of(offers, quantities, **more):
    cost = price_allocation(offers, quantities, sum(quantities.values())) if quantities else None
    status = "feasible" if quantities else "infeasible"
    return Award(
        method="bbr2", status=status, cost=cost, quantities=quantities, lower_bound=None, **more
    )


def texts(figure):
    tree = ElementTree.fromstring(render(figure, "svg"))
    return [element.text for element in tree.iter("{http://www.w3.org/2000/svg}text")]


def test_orders_and_alpha_are_drawn_where_they_lie():
    """Each order sits at its quantity and the price of its tier, on its seller's ladder."""
    offers = [Offer("A", [(0, "9.5"), (1000, "9.1")], 5000), Offer("B", [(0, "9.3")], 2000)]
    award = award_of(offers, {"A": 5000, "B": 1000}, alpha=Decimal("9.4"))
    lines = [line.get_xydata().tolist() for line in draw_ladders(offers, award).axes[0].lines]
    assert [[1, 9.5], [1000, 9.5], [1000, 9.1], [5000, 9.1]] in lines
    assert [[5000, 9.1]] in lines
    assert [[1000, 9.3]] in lines
    assert [[0, 9.4], [1, 9.4]] in lines


def test_a_ladder_starts_at_its_minimum_order():
    """A price that no order can get is not drawn."""
    offers = [Offer("A", [(0, 9), (10, 8), (20, 7)], 20, min_order=10)]
    ladder = draw_ladders(offers, award_of(offers, {"A": 20})).axes[0].lines[0]
    assert ladder.get_xydata().tolist() == [[10, 8], [20, 8], [20, 7], [20, 7]]


@pytest.mark.parametrize("name", ["<b>$x_1$", "_hidden", r"$\frac$", r"a\$b", "株式会社"])
def test_names_appear_as_typed(name):
    """Neither mathtext nor the legend's rule on underscores may touch a seller's name."""
    offers = [Offer(name, [(0, 2)])]
    assert f"{name}: 5 at 2" in texts(draw_ladders(offers, award_of(offers, {name: 5})))


@pytest.mark.parametrize("capacity", [0, 3, None])
def test_an_auction_without_an_allocation_says_so(capacity):
    """No orders, no stock or no limit: there is still a figure."""
    offers = [Offer("A", [(2, 2)], capacity)]
    assert "BBR-2: no allocation exists" in texts(draw_ladders(offers, award_of(offers, {})))


def test_a_large_market_says_what_it_leaves_out():
    """The figure stays small, and does not pretend to be complete."""
    offers = [Offer(f"S{i}", [(0, 1 + i)], 5) for i in range(300)]
    figure = draw_ladders(offers, award_of(offers, {f"S{i}": 5 for i in range(10)}))
    assert f"290 without an order (the cheapest {MOST_LADDERS} are drawn)" in texts(figure)


def test_files_take_their_format_from_their_name(tmp_path):
    """An unknown ending or a path that cannot be written is the user's error, not a traceback."""
    offers = [Offer("A", [(0, 2)])]
    figure = draw_ladders(offers, award_of(offers, {"A": 1}))
    assert save_figure(figure, tmp_path / "new" / "a.PDF").read_bytes().startswith(b"%PDF")
    with pytest.raises(InputError, match=r"\.png, \.svg or \.pdf"):
        save_figure(figure, tmp_path / "a.txt")
    with pytest.raises(InputError, match="cannot be written"):
        save_figure(figure, tmp_path / "new" / "a.PDF" / "b.png")


@pytest.mark.parametrize(
    ("terms", "name"),
    [
        ({"fixed_cost": 120}, "A: 60 for 600.00 (120 fixed)"),
        ({"pricing": "incremental"}, "A: 60 for 578.00 (incremental)"),
    ],
)
def test_fixed_costs_and_incremental_prices_are_drawn_as_what_a_unit_costs(terms, name):
    offer = Offer("A", [(0, 10), (50, 8)], 100, **terms)
    figure = draw_ladders([offer], award_of([offer], {"A": 60}))
    ladder, order = (line.get_xydata().tolist() for line in figure.axes[0].lines)
    assert order == [pytest.approx([60, float(offer.cost(60)) / 60])]
    for quantity in (1, 50, 100):
        assert pytest.approx([quantity, float(offer.cost(quantity)) / quantity]) in ladder
    assert figure.axes[0].get_ylim()[0] < order[0][1] < figure.axes[0].get_ylim()[1] < 50
    assert name in texts(figure)


def test_a_name_too_long_to_show_keeps_its_end():
    """Sellers whose names differ only in a final number stay apart, and their orders show."""
    name = "a very long name " * 20 + "7"
    offers = [Offer(name, [(0, 2)])]
    assert "name 7: 5 at 2" in " ".join(texts(draw_ladders(offers, award_of(offers, {name: 5}))))


@pytest.mark.parametrize(
    ("offer", "dots"),
    [
        (Offer("B", [(40, 8)], 40, fixed_cost=20), [[40, 8.5]]),
        (Offer("B", [(40, 8), (41, 5)], 41), [[40, 8], [41, 5]]),
        (Offer("B", [(0, 9), (30, 8)], 60, order_multiple=20), [[20, 9], [40, 8], [60, 8]]),
    ],
)
def test_lots_and_packs_are_dots_with_no_line_between_them(offer, dots):
    offers = [Offer("A", [(0, 7)], 50), offer]
    (axes,) = draw_ladders(offers, award_of(offers, {"A": 50})).axes
    assert (axes.lines[-1].get_xydata().tolist(), axes.lines[-1].get_linestyle()) == (dots, "None")
    assert not any(others.get_paths() for others in axes.collections)
    assert all(axes.get_ylim()[0] < price < axes.get_ylim()[1] for _, price in dots)
