"""Buys one item or a whole bill from a price list, and holds the result.

A purchase is made of lots. A lot is a set of items that must be cleared together. The sellers'
terms and the buyer's limits tie all items into one lot; without them, each item is its own lot.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from decimal import MAX_PREC, Decimal, localcontext
from functools import cached_property
from typing import Any

from tierbid import solver
from tierbid.buying.advice import Advice, advise
from tierbid.errors import InputError, UnsupportedOfferError
from tierbid.pricelists import BasketReader, Need, PriceList, log_notices, same_currency
from tierbid.solver import Award, clear, from_scaled
from tierbid.solver.baskets import (
    DEFAULT_GAP,
    Basket,
    BasketAward,
    Limits,
    Line,
    SellerOrder,
    UnsupportedItemError,
    clear_basket,
    exact_sum,
    price_basket,
)

ORDER_SUMS = ("goods", "discount", "freight", "total")
"""The amounts of a `SellerOrder`."""

_WORST_FIRST = ("error", "infeasible", "unknown", "feasible", "optimal")
_QUOTED_PLACES = 6


@dataclass(frozen=True)
class Lot:
    """Items that are cleared together, with their award or the error that prevented one.

    Attributes:
        demands: The units of each item; None where the bill's cell could not be read.
        basket: The items with their offers; None if they could not be read.
        currency: The currency of the prices, or "" if they name none.
        has_cut_prices: Whether a unit price is a quotient, such as 5 / 12, that was cut short.
        award: A `BasketAward` under terms or limits, and otherwise the `Award` of the one item.
        orders: The award, seller by seller.
        advice: What else the buyer could do.
        error: Why there is no award.
    """

    demands: dict[str, int | None]
    basket: Basket | None = None
    currency: str = ""
    has_cut_prices: bool = False
    award: Award | BasketAward | None = None
    orders: tuple[SellerOrder, ...] = ()
    advice: Advice = field(default_factory=Advice)
    error: str | None = None

    @property
    def status(self) -> str:
        """The award's status, or "error"."""
        return self.award.status if self.award else "error"

    @property
    def cost(self) -> Decimal | None:
        """What is paid, terms included; None if nothing is bought."""
        return self.award.cost if self.award else None

    @cached_property
    def allocation(self) -> dict[str, list[tuple[str, Line]]]:
        """For each item, the lines that buy it, each with its seller."""
        lines: dict[str, list[tuple[str, Line]]] = {item: [] for item in self.demands}
        for order in self.orders:
            for line in order.lines:
                lines[line.item].append((order.seller, line))
        return lines

    def bought(self, item: str) -> int:
        """The units of `item` in all orders."""
        return sum(line.quantity for _, line in self.allocation[item])


@dataclass(frozen=True)
class Purchase:
    """The result of `buy`.

    Attributes:
        method: The method that cleared it.
        lots: One for all items under terms or limits, and otherwise one for each item.
    """

    method: str
    lots: list[Lot]

    @property
    def status(self) -> str:
        """That of the worst lot."""
        return min((lot.status for lot in self.lots), key=_WORST_FIRST.index)

    @cached_property
    def bought(self) -> dict[str, list[Lot]]:
        """The lots that have orders, by currency. Prices that name none are under ""."""
        groups: dict[str, list[Lot]] = {}
        bought = [lot for lot in self.lots if lot.cost is not None]
        for lot in bought:
            known = (name for name in groups if same_currency(name, lot.currency))
            groups.setdefault(next(known, lot.currency), []).append(lot)
        if len(groups) == 2 and "" in groups:  # one currency need not be named on every row
            return {max(groups): bought}
        return groups

    @property
    def totals(self) -> dict[str, Decimal]:
        """The cost of what is bought, in each currency."""
        return {
            currency: exact_sum(lot.cost for lot in lots if lot.cost is not None)
            for currency, lots in self.bought.items()
        }

    @property
    def cost(self) -> Decimal | None:
        """The cost of the whole bill; None unless every item is bought in one currency."""
        return self.sum_of([lot.cost for lot in self.lots])

    @cached_property
    def orders(self) -> list[tuple[str, SellerOrder]]:
        """What is bought from each seller over all lots, each order after its currency."""
        parts: dict[tuple[str, str], list[SellerOrder]] = {}
        for currency, lots in self.bought.items():
            for lot in lots:
                for order in lot.orders:
                    parts.setdefault((currency, order.seller), []).append(order)
        return [(currency, joined(seller, own)) for (currency, seller), own in parts.items()]

    def sum_of(self, amounts: list[Decimal | None]) -> Decimal | None:
        """Add up an amount of each lot; None if one is missing or their currencies may differ."""
        if len(self.lots) == 1:
            return amounts[0]
        if None in amounts or [len(lots) for lots in self.bought.values()] != [len(self.lots)]:
            return None
        return exact_sum(amount for amount in amounts if amount is not None)


def joined(seller: str, orders: Sequence[SellerOrder]) -> SellerOrder:
    """One order, under the name `seller`, with the lines and the sums of all `orders`."""
    lines = tuple(line for order in orders for line in order.lines)
    sums = (exact_sum(getattr(order, name) for order in orders) for name in ORDER_SUMS)
    return SellerOrder(seller, lines, *sums)


def buy(
    price_list: PriceList,
    needs: Sequence[Need],
    method: str = "exact",
    *,
    limits: Limits,
    has_terms_file: bool = False,
    overbuy: bool = False,
    alone: bool = False,
    gap: float = DEFAULT_GAP,
    progress: Callable[[Decimal | None, Decimal], None] | None = None,
    **options: Any,
) -> Purchase:
    """Find the orders that fill `needs`, and advise on them. Notices on the files are logged.

    Args:
        price_list: The offers, with any terms added.
        needs: The items and their demands.
        method: One of `METHODS`.
        limits: The buyer's limits on the sellers.
        has_terms_file: Clear the items together even if the terms charge nothing.
        overbuy: Allow more than the demand.
        alone: As for `clear_basket`.
        gap: As for `clear_basket`.
        progress: As for `clear_basket`.
        **options: Those of `clear`, such as `time_limit`.

    Returns:
        The purchase. Without terms or limits, a faulty item is a lot with an error.

    Raises:
        InputError: For a wrong option, and for a faulty item under terms or limits.
    """
    reader = BasketReader(price_list, limits, overbuy)
    is_joint = has_terms_file or bool(reader.terms) or limits != Limits()
    lots = [_read(reader, needs)] if is_joint else [_read_or_fail(reader, each) for each in needs]
    log_notices(reader.notices)

    def clear_lots() -> list[Lot]:
        if is_joint:
            search = {"alone": alone, "gap": gap, "progress": progress}
            return [_clear_jointly(lots[0], price_list, method=method, **search, **options)]
        clear([], 1, method, overbuy=overbuy, **options)  # a wrong option is no item's fault
        return [_clear_item(lot, price_list, method=method, **options) for lot in lots]

    # Each job may be started again. They are two, so that slow advice never repeats the search.
    cleared = solver.without_compiling_if_quick(clear_lots)
    advised = solver.without_compiling_if_quick(
        lambda: [_advised(lot, options.get("time_limit")) for lot in cleared]
    )
    return Purchase(method, [_as_quoted(lot) for lot in advised])


def _read(reader: BasketReader, needs: Sequence[Need]) -> Lot:
    basket, currency, has_cut_prices = reader.read(needs)
    return Lot({item.name: item.demand for item in basket.items}, basket, currency, has_cut_prices)


def _read_or_fail(reader: BasketReader, need: Need) -> Lot:
    try:
        return _read(reader, [need])
    except InputError as error:
        return Lot({need.item: need.demand}, error=str(error))


def _clear_jointly(lot: Lot, price_list: PriceList, **options: Any) -> Lot:
    assert lot.basket is not None
    try:
        award = clear_basket(lot.basket, **options)
    except UnsupportedItemError as error:
        raise price_list.error(error.item, error.seller, error.min_qty, str(error)) from None
    return replace(lot, award=award, orders=award.orders)


def _clear_item(lot: Lot, price_list: PriceList, **options: Any) -> Lot:
    if lot.basket is None:
        return lot
    (item,) = lot.basket.items
    try:
        award = clear(item.offers, item.demand, overbuy=lot.basket.overbuy, **options)
    except UnsupportedOfferError as error:
        located = price_list.error(item.name, error.seller, error.min_qty, str(error))
        return replace(lot, error=str(located))
    except InputError as error:
        return replace(lot, error=str(error))
    orders = price_basket(lot.basket, {item.name: award.quantities}) if award.quantities else ()
    return replace(lot, award=award, orders=orders)


def _advised(lot: Lot, time_limit: float | None) -> Lot:
    if lot.basket is None or lot.award is None:
        return lot
    return replace(lot, advice=advise(lot.basket, lot.award, time_limit))


def _as_quoted(lot: Lot) -> Lot:
    """Twelve units at 5 / 12 cost 5, although their unit price had to be cut short."""
    if not lot.has_cut_prices:
        return lot
    award, orders, advice = _rounded((lot.award, lot.orders, lot.advice))
    return replace(lot, award=award, orders=orders, advice=advice)


def _rounded(value: Any) -> Any:
    """`value` with every amount in it, unit prices apart, rounded to `_QUOTED_PLACES`."""
    if isinstance(value, Decimal):
        with localcontext(prec=MAX_PREC):
            return from_scaled(round(value.scaleb(_QUOTED_PLACES)), _QUOTED_PLACES)
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{f.name: _rounded(getattr(value, f.name)) for f in fields(value)})
    if hasattr(value, "_fields"):
        own = value._asdict().items()
        return value._replace(**{name: _rounded(v) for name, v in own if name != "unit_price"})
    return type(value)(map(_rounded, value)) if isinstance(value, tuple | list) else value
