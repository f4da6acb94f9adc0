"""A round of many items explained: where a method's orders cost more than the joint optimum's."""

from decimal import Decimal
from typing import NamedTuple

from tierbid.aligned import aligned
from tierbid.pricelists import Value
from tierbid.solver.baskets import Basket, BasketAward, exact_sum
from tierbid.wording import counted

MOST_ITEMS = 40
_PARTS = ("goods", "discount", "freight", "total")


class BasketExplanation(NamedTuple):
    label: str
    basket: Basket
    award: BasketAward
    optimum: BasketAward

    @property
    def loss(self) -> Decimal | None:
        if self.award.cost is None or self.optimum.cost is None:
            return None
        return self.award.cost - self.optimum.cost

    @property
    def sellers(self) -> list[str]:
        """Those with an order from either."""
        winners = {order.seller for order in (*self.award.orders, *self.optimum.orders)}
        return [seller for seller in self.basket.sellers if seller in winners]


def basket_text(explained: BasketExplanation) -> str:
    blocks = [basket_verdict(explained)]
    if explained.sellers:
        blocks.append(_by_seller(explained))
    if explained.loss:
        blocks.append(_moved_items(explained))
    return "\n\n".join(blocks)


def basket_verdict(explained: BasketExplanation) -> str:
    label, _, award, optimum = explained
    ours, least = (f"{each.cost or 0:.2f}" for each in (award, optimum))
    if optimum.cost is None:
        return f"No allocation exists: {optimum.reason}." if optimum.reason else "None was found."
    best = "the optimum" if optimum.status == "optimal" else "the best that exact found"
    if award.cost is None:
        why = f": {award.reason}" if award.reason else ""
        return f"{label} finds no allocation{why}; {best} costs {least}."
    start = f"{label} pays {ours} for {counted(len(explained.basket.items), 'item')}"
    if not (loss := explained.loss):
        return f"{start}, which is {best}."
    more = {part: _sum(award, part) - _sum(optimum, part) for part in _PARTS[:3]}
    parts = [
        f"{abs(amount):.2f} {'more' if amount > 0 else 'less'} in {part}"
        for part, amount in more.items()
        if amount
    ]
    return (
        f"{start}, and {best} costs {least}: a gap of "
        f"{float(100 * loss / optimum.cost):.3g}%. It has {', '.join(parts)}."
    )


def _sum(award: BasketAward, part: str) -> Decimal:
    return exact_sum(getattr(order, part) for order in award.orders)


def _by_seller(explained: BasketExplanation) -> str:
    def cells(award: BasketAward, seller: str | None) -> list[Value]:
        orders = [order for order in award.orders if seller in (order.seller, None)]
        sums = [round(exact_sum(getattr(order, part) for order in orders), 2) for part in _PARTS]
        return [sum(len(order.lines) for order in orders), *sums] if orders else [None] * 5

    rows = [
        [seller or "Total", *cells(explained.award, seller), *cells(explained.optimum, seller)]
        for seller in (*explained.sellers, None)
    ]
    return aligned(
        ["Seller", (f"{explained.label}: lines"), *_PARTS, "Optimum: lines", *_PARTS], rows
    )


def _moved_items(explained: BasketExplanation) -> str:
    rows: list[list[Value]] = []
    for item in explained.basket.items:
        both = [award.quantities[item.name] for award in (explained.award, explained.optimum)]
        if both[0] != both[1]:
            said = (", ".join(f"{q} from {name}" for name, q in own.items()) for own in both)
            rows.append([item.name, *said])
    if len(rows) > MOST_ITEMS:
        rows[MOST_ITEMS:] = [["...", f"{len(rows) - MOST_ITEMS} more", None]]
    return aligned(["Bought otherwise", explained.label, "Optimum"], rows)
