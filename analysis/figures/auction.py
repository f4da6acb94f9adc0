"""The picture of one auction: every price ladder, and the orders placed on them."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from heapq import nsmallest
from statistics import median
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from tierbid.analysis.figures import style
from tierbid.solver import MAX_PRICE_DIGITS, Award, Offer, plain

MOST_LADDERS = 200  # of the winners, and as many of the others
CURVE_STEPS = 24
MOST_PACKS = 40  # an offer with more sizes of order is drawn as a line
MOST_COSTS = 8
DOT = 3.5  # points
COST_DASHES = (0, (2, 1.5))
Points = list[tuple[float, float]]


@style.own_settings()
def draw_ladders(offers: Sequence[Offer], award: Award) -> Figure:
    """Draw unit price against quantity for each offer, with the award's orders and α marked."""
    figure, (axes,) = style.new_figure(size=(5.2, 3.6))
    figure.suptitle(style.literal(_headline(award), 72))
    draw_ladders_on(axes, offers, award, list(award.quantities), sum(award.quantities.values()))
    return figure


def draw_ladders_on(
    axes: Axes,
    offers: Sequence[Offer],
    award: Award,
    coloured: list[str],
    bought: int,
    costs: Mapping[str, Offer] | None = None,
) -> None:
    """A seller's colour is that of its place in `coloured`, which holds every winner.

    `costs` has the true costs of the sellers that offer something else. Of many, only the
    winners' are drawn.
    """
    offers = [offer for offer in offers if offer.tiers and offer.pieces()]
    if not offers:
        style.say(axes, "No seller can supply anything.")
        return

    winners = [offer for offer in offers if offer.seller in award.quantities]
    costs = costs or {}
    is_few = len(costs) <= MOST_COSTS
    true = [
        costs[o.seller] for o in (offers if is_few else winners[:MOST_LADDERS]) if o.seller in costs
    ]
    right = right_edge([*offers, *true], bought)
    others = [offer for offer in offers if offer.seller not in award.quantities]
    entries = _draw_winners(axes, winners, award, coloured, right) + _draw_others(
        axes, others, right
    )
    for each in true:
        colour = _look(each, coloured).colour if each.seller in award.quantities else style.GREY
        add_ladders(axes, [each], right, colour, 0.9, dashes=COST_DASHES)
    if true:
        dashed = Line2D([], [], color=style.INK, linewidth=1, linestyle=COST_DASHES)
        entries.append((dashed, "true costs" if is_few else "the winners' true costs"))
    if award.alpha is not None:
        colour = style.METHOD_COLOURS["bbr2"]
        line = axes.axhline(float(award.alpha), color=colour, linestyle="--", linewidth=1.2)
        entries.append((line, f"α = {plain(award.alpha)}"))
    scale_ladders(axes, [*offers[:MOST_LADDERS], *winners[:MOST_LADDERS], *true], right)
    style.add_legend(axes, entries)


def scale_ladders(axes: Axes, offers: Sequence[Offer], right: float) -> None:
    """Scale and name the axes of a panel on which these offers are drawn."""
    axes.autoscale_view()
    breaks = [t.min_qty for offer in offers for t in offer.tiers if t.min_qty > 1]
    style.set_scale(axes, "x", logarithmic=bool(breaks) and median(breaks) < right / 30)
    low, high = axes.dataLim.intervaly
    if any(offer.fixed_cost for offer in offers):
        high = min(high, 1.15 * _highest_of_interest(axes, offers, right))
        if low < high <= 8 * low:
            axes.set_ylim(low - (high - low) / 20, high + (high - low) / 20)
        elif low < high:
            axes.set_ylim(low / 1.1, high * 1.1)
    style.set_scale(axes, "y", logarithmic=high > 8 * low)
    style.name_axes(
        axes, "Quantity ordered (units)", f"{price_axis(offers)} (currency of the offers)"
    )


def _highest_of_interest(axes: Axes, offers: Sequence[Offer], right: float) -> float:
    """Every order, α and listed price stays in view, but not a fixed cost on a tiny order."""
    lines: list[Any] = [line.get_ydata() for line in axes.lines]
    ladders = [ladder_line(offer, right) for offer in offers]
    listed = [p.slope / 10**MAX_PRICE_DIGITS for offer in offers for p in offer.pieces(int(right))]
    return max(
        [
            *(line[-1] for line in lines if len(line)),
            *(line[-1][1] for line in ladders if line),
            *listed,
        ]
    )


def _headline(award: Award) -> str:
    method = style.method_look(award.method).label
    if award.cost is None:
        found = "no allocation exists" if award.status == "infeasible" else "no allocation found"
        return f"{method}: {found}"
    proof = "proven optimal" if award.status == "optimal" else "not proven optimal"
    return f"{method}: {sum(award.quantities.values()):,} units for {_money(award.cost)}, {proof}"


def _money(amount: Decimal) -> str:
    """To the cent or, below 1, to three significant digits."""
    return f"{amount:,.2f}" if amount >= 1 or not amount else f"{Decimal(f'{amount:.3g}'):f}"


def right_edge(offers: Sequence[Offer], bought: int) -> float:
    """The largest quantity drawn: ladders that go far past the purchase are cut short."""
    reach = max(
        offer.capacity or 1.5 * max(offer.tiers[-1].min_qty, offer.min_order, bought)
        for offer in offers
    )
    return min(reach, 2 * bought) if bought else reach


def is_plain(offer: Offer) -> bool:
    """Whether every unit of an order costs its tier's price, and no more is paid."""
    return not any(piece.intercept for piece in offer.pieces())


def price_axis(offers: Sequence[Offer]) -> str:
    return "Unit price" if all(map(is_plain, offers)) else "Payment / quantity"


def ladder_line(offer: Offer, right: float) -> Points:
    """What a unit costs on average, from the smallest order to the capacity or the right edge.

    That is a staircase for all-units prices. Fixed costs and incremental prices bend its steps.
    """
    pieces = offer.pieces(int(right))
    ends = [piece.low for piece in pieces[1:]] + [piece.high for piece in pieces[-1:]]
    points = []
    for piece, end in zip(pieces, ends, strict=True):
        steps = CURVE_STEPS if piece.intercept else 1
        inner = [piece.low * (end / piece.low) ** (step / steps) for step in range(1, steps)]
        points += [
            (float(at), (piece.slope + piece.intercept / at) / 10**MAX_PRICE_DIGITS)
            for at in (piece.low, *inner, end)
        ]
    return points


def ladder_marks(offer: Offer, right: float) -> tuple[Points, Points]:
    """The line and the dots that show an offer. A line would miss a lot, and fill in between packs.

    A dot is an order that has its price to itself, or any order of an offer that takes only a few.
    """
    pieces = offer.pieces(int(right))
    orders = [range(piece.low, piece.high + 1, piece.step) for piece in pieces]
    sizes = sum(map(len, orders))
    only_dots = sizes == len(pieces) or (offer.order_multiple > 1 and sizes <= MOST_PACKS)
    dots = [
        (float(at), float(offer.cost(at)) / at)
        for each in orders
        if only_dots or len(each) == 1
        for at in each
    ]
    return [] if only_dots else ladder_line(offer, right), dots


def add_ladders(
    axes: Axes,
    offers: Iterable[Offer],
    right: float,
    colour: str,
    width: float,
    *,
    dashes: Any = "-",
    alpha: float = 1,
) -> Line2D | None:
    """Draw offers in one look. Returns its sign for a legend, or None if none reaches the panel."""
    marks = [ladder_marks(offer, right) for offer in offers]
    lines, dots = [line for line, _ in marks if line], [dot for _, own in marks for dot in own]
    look: dict[str, Any] = {"color": colour, "alpha": alpha, "linewidth": width}
    axes.add_collection(LineCollection(lines, linestyle=dashes, **look))
    look |= {"ms": DOT, "mew": 0.7, "mfc": colour if dashes == "-" else "none"}
    if dots:
        axes.plot(*zip(*dots, strict=True), "o", **look)
    if not (lines or dots):
        return None
    return Line2D([], [], linestyle=dashes if lines else "", marker="o" if dots else "", **look)


def price_ceiling(lines: Sequence[Sequence[tuple[float, float]]]) -> float:
    """The top of the price axis. A fixed cost on a tiny order must not flatten all else."""
    return max(price for line in lines for at, price in line if at >= line[-1][0] / 10)


def _order_name(offer: Offer, quantity: int) -> str:
    if is_plain(offer):
        return f"{offer.seller}: {quantity:,} at {plain(offer.tier_at(quantity).unit_price)}"
    terms = [f"{offer.fixed_cost.normalize():,f} fixed"] if offer.fixed_cost else []
    if offer.pricing == "incremental":
        terms.append("incremental")
    payment = _money(offer.cost(quantity))
    return f"{offer.seller}: {quantity:,} for {payment} ({', '.join(terms)})"


def _look(offer: Offer, coloured: list[str]) -> style.Look:
    named = len(coloured) <= len(style.OTHER_COLOURS)
    return style.other_look(offer.seller, coloured.index(offer.seller) if named else 0)


def _draw_winners(
    axes: Axes, winners: list[Offer], award: Award, coloured: list[str], right: float
) -> list[style.Entry]:
    """A few winners get a colour and a name each; many share one."""
    named = len(coloured) <= len(style.OTHER_COLOURS)
    entries = []
    for offer in winners[:MOST_LADDERS]:
        quantity = award.quantities[offer.seller]
        price = offer.cost(quantity) / quantity
        look, (ladder, dots) = _look(offer, coloured), ladder_marks(offer, right)
        across, up = [at for at, _ in ladder], [price for _, price in ladder]
        (line,) = axes.plot(
            across, up, color=look.colour, linewidth=1.4 if named else 0.8, zorder=3
        )
        (order,) = axes.plot(
            quantity, float(price), look.marker, color=look.colour, mec="white", ms=7, zorder=4
        )
        if dots:
            axes.plot(*zip(*dots, strict=True), "o", color=look.colour, ms=DOT, zorder=3)
        entries.append(((line, order) if ladder else order, _order_name(offer, quantity)))
    if named or not entries:
        return entries
    return [(entries[0][0], _count(len(winners), "winners and their orders", "first"))]


def _draw_others(axes: Axes, others: list[Offer], right: float) -> list[style.Entry]:
    shown = nsmallest(MOST_LADDERS, others, key=lambda o: min(t.unit_price for t in o.tiers))
    sign = add_ladders(axes, shown, right, style.GREY, 0.7, alpha=0.7)
    return [(sign, _count(len(others), "without an order", "cheapest"))] if sign else []


def _count(sellers: int, what: str, which: str) -> str:
    cut = f" (the {which} {MOST_LADDERS} are drawn)" if sellers > MOST_LADDERS else ""
    return f"{sellers:,} {what}{cut}"
