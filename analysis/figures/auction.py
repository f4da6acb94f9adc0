"""The picture of one auction: every price ladder, and the orders placed on them."""

from collections.abc import Sequence
from heapq import nsmallest
from statistics import median

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from tierbid.analysis.figures import style
from tierbid.solver import Award, Offer
from tierbid.solver.money import plain

MOST_LADDERS = 200  # of the winners, and as many of the others


@style.own_settings()
def draw_ladders(offers: Sequence[Offer], award: Award) -> Figure:
    """Draw unit price against quantity for each offer, with the award's orders and α marked."""
    figure, (axes,) = style.new_figure(size=(5.2, 3.6))
    figure.suptitle(style.literal(_headline(award), 72))
    offers = [offer for offer in offers if offer.tiers and _smallest_order_fits(offer)]
    if not offers:
        style.say(axes, "No seller can supply anything.")
        return figure

    right = _right_edge(offers, award)
    winners = [offer for offer in offers if offer.seller in award.quantities]
    others = [offer for offer in offers if offer.seller not in award.quantities]
    entries = _draw_winners(axes, winners, award, right) + _draw_others(axes, others, right)
    if award.alpha is not None:
        colour = style.METHOD_COLOURS["bbr2"]
        line = axes.axhline(float(award.alpha), color=colour, linestyle="--", linewidth=1.2)
        entries.append((line, f"α = {plain(award.alpha)}"))

    axes.autoscale_view()
    breaks = [t.min_qty for offer in offers[:MOST_LADDERS] for t in offer.tiers if t.min_qty > 1]
    style.set_scale(axes, "x", logarithmic=bool(breaks) and median(breaks) < right / 30)
    style.set_scale(axes, "y", logarithmic=axes.dataLim.y1 > 8 * axes.dataLim.y0)
    axes.set(xlabel="Quantity ordered (units)", ylabel="Unit price (currency of the offers)")
    style.add_legend(axes, entries)
    return figure


def _headline(award: Award) -> str:
    method = style.method_look(award.method).label
    if award.cost is None:
        found = "no allocation exists" if award.status == "infeasible" else "no allocation found"
        return f"{method}: {found}"
    proof = "proven optimal" if award.status == "optimal" else "not proven optimal"
    return f"{method}: {sum(award.quantities.values()):,} units for {award.cost:,f}, {proof}"


def _smallest_order_fits(offer: Offer) -> bool:
    return offer.capacity is None or offer.min_order <= offer.capacity


def _right_edge(offers: Sequence[Offer], award: Award) -> float:
    """The largest quantity drawn: ladders that go far past the purchase are cut short."""
    bought = sum(award.quantities.values())
    reach = max(
        offer.capacity or 1.5 * max(offer.tiers[-1].min_qty, offer.min_order, bought)
        for offer in offers
    )
    return min(reach, 2 * bought) if bought else reach


def _steps(offer: Offer, right: float) -> list[tuple[float, float]]:
    """The corners of a ladder, from its smallest order to its capacity or the right edge."""
    end = min(offer.capacity or right, right)
    tiers = offer.tiers
    corners = []
    for tier, following in zip(tiers, [*(tier.min_qty for tier in tiers[1:]), end], strict=True):
        start, stop = max(tier.min_qty, offer.min_order), min(following, end)
        if start <= stop and following >= offer.min_order + (tier is not tiers[-1]):
            corners += [(float(start), float(tier.unit_price)), (stop, float(tier.unit_price))]
    return corners


def _draw_winners(
    axes: Axes, winners: list[Offer], award: Award, right: float
) -> list[style.Entry]:
    """A few winners get a colour and a name each; many share one."""
    named = len(winners) <= len(style.OTHER_COLOURS)
    entries = []
    for index, offer in enumerate(winners[:MOST_LADDERS]):
        quantity = award.quantities[offer.seller]
        price = offer.tier_at(quantity).unit_price
        look = style.other_look(offer.seller, index if named else 0)
        ladder = zip(*_steps(offer, right), strict=True)
        (line,) = axes.plot(*ladder, color=look.colour, linewidth=1.7 if named else 0.9, zorder=3)
        (order,) = axes.plot(
            quantity, float(price), look.marker, color=look.colour, mec="white", ms=9, zorder=4
        )
        entries.append(((line, order), f"{offer.seller}: {quantity:,} at {plain(price)}"))
    if named:
        return entries
    return [(entries[0][0], _count(len(winners), "winners and their orders", "first"))]


def _draw_others(axes: Axes, others: list[Offer], right: float) -> list[style.Entry]:
    shown = nsmallest(MOST_LADDERS, others, key=lambda o: min(t.unit_price for t in o.tiers))
    ladders = [steps for offer in shown if (steps := _steps(offer, right))]
    if not ladders:
        return []
    lines = LineCollection(ladders, colors=style.GREY, linewidths=0.7, alpha=0.7)
    axes.add_collection(lines)
    return [(lines, _count(len(others), "without an order", "cheapest"))]


def _count(sellers: int, what: str, which: str) -> str:
    cut = f" (the {which} {MOST_LADDERS} are drawn)" if sellers > MOST_LADDERS else ""
    return f"{sellers:,} {what}{cut}"
