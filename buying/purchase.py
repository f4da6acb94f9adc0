"""Clears the items of a price list, one or a whole bill of materials."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import MAX_PREC, Decimal, localcontext
from typing import Any, NamedTuple

from tierbid.buying.advice import Advice, advise
from tierbid.buying.rounding import rounded
from tierbid.errors import InputError, UnsupportedOfferError
from tierbid.pricelists import Need, PriceList, same_currency
from tierbid.solver import Award, Offer, clear


class Order(NamedTuple):
    seller: str
    quantity: int
    tier: int
    """The break whose price the order pays."""
    unit_price: Decimal
    cost: Decimal
    offer: str
    """The name under which it is ordered, or ""."""
    fixed_cost: Decimal
    """The part of `cost` that does not depend on the quantity."""
    pricing: str


@dataclass(frozen=True)
class Purchase:
    """The outcome for one item: an award, or the `error` that prevented one."""

    item: str
    demand: int | None
    award: Award | None = None
    error: str | None = None
    currency: str = ""
    offers: list[Offer] = field(default_factory=list)
    orders: list[Order] = field(default_factory=list)
    advice: Advice = field(default_factory=Advice)
    notices: list[str] = field(default_factory=list)

    @property
    def status(self) -> str:
        return self.award.status if self.award else "error"

    @property
    def cost(self) -> Decimal | None:
        return self.award.cost if self.award else None


def buy(price_list: PriceList, item: str | None, demand: int, **options: Any) -> Purchase:
    """Clear one item, with the `options` of `clear`."""
    quotes = price_list.quotes(item)
    try:
        award = clear(quotes.offers, demand, **options)
    except UnsupportedOfferError as error:
        raise price_list.error(quotes.item, error.seller, error.min_qty, str(error)) from None
    shared = {name: options[name] for name in ("overbuy", "time_limit") if name in options}
    orders = []
    for offer in quotes.offers:
        if units := award.quantities.get(offer.seller):
            seller, name = quotes.sources.get(offer.seller, (offer.seller, ""))
            prices = *offer.tier_at(units), offer.cost(units)
            orders.append(Order(seller, units, *prices, name, offer.fixed_cost, offer.pricing))
    purchase = Purchase(
        quotes.item,
        demand,
        award,
        currency=quotes.currency,
        offers=quotes.offers,
        orders=orders,
        advice=advise(quotes.offers, demand, award, **shared),
        notices=quotes.notices,
    )
    return rounded(purchase) if quotes.rounded else purchase


def buy_all(price_list: PriceList, needs: Iterable[Need], **options: Any) -> list[Purchase]:
    """Clear each item by itself. One that cannot be read is an outcome like any other."""
    clear([], 1, **options)  # a wrong option is not the fault of any item
    purchases = []
    for item, demand, error in needs:
        try:
            if demand is not None:
                purchases.append(buy(price_list, item, demand, **options))
                continue
        except InputError as fault:
            error = str(fault)
        purchases.append(Purchase(item, demand, error=error))
    return purchases


def totals(purchases: Iterable[Purchase]) -> dict[str, Decimal]:
    """The cost of what can be bought, in each currency. Prices that name none are under ""."""
    sums: dict[str, Decimal] = {}
    with localcontext(prec=MAX_PREC):
        for purchase in purchases:
            if purchase.cost is not None:
                named = purchase.currency
                currency = next((known for known in sums if same_currency(known, named)), named)
                sums[currency] = sums.get(currency, 0) + purchase.cost
        if len(sums) == 2 and "" in sums:  # a list with one currency need not name it everywhere
            return {max(sums): sum(sums.values(), Decimal(0))}
    return sums
