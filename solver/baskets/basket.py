"""The problem: items with their offers, the sellers' terms, and the buyer's limits."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from tierbid.errors import InputError
from tierbid.solver import Offer
from tierbid.solver.baskets.terms import Terms
from tierbid.solver.money import MAX_SELLERS, Money, from_scaled, to_scaled, whole
from tierbid.wording import argument

NO_TERMS = Terms()
_SHARE_DIGITS = 30


@dataclass(frozen=True, init=False)
class Item:
    """One line of a bill, with the offers for it.

    Args:
        name: The item's name, which no other item of the basket has.
        demand: The units to buy.
        offers: The offers for the item. No two have the same `Offer.seller`.
        sources: Where a seller has several offers, each `Offer.seller` is a label of its own. This
            maps the label to the seller and the name under which the offer is ordered.
    """

    name: str
    demand: int
    offers: tuple[Offer, ...]
    sources: dict[str, tuple[str, str]]

    def __init__(
        self,
        name: str,
        demand: int,
        offers: Iterable[Offer],
        sources: Mapping[str, tuple[str, str]] | None = None,
    ) -> None:
        offers = _all_of(Offer, offers, f"the offers for {name!r}")
        if twice := _repeated(offer.seller for offer in offers):
            raise InputError(f"{twice[0]!r} has more than one offer for {name!r}")
        demand = whole(demand, f"the demand for {name!r}" if name else "the demand", 1)
        vars(self).update(name=name, demand=demand, offers=offers, sources=dict(sources or {}))

    def source(self, offer: Offer) -> tuple[str, str]:
        """Who sells `offer`, and its name if it has one."""
        return self.sources.get(offer.seller) or (offer.seller, "")


@dataclass(frozen=True, init=False)
class Limits:
    """The buyer's own rules on who gets an order.

    Args:
        max_sellers: The most sellers that get an order.
        min_sellers: The fewest sellers that get an order.
        max_share: The part of each item's demand that one seller may supply, such as 0.6 or "60%".
        exclude: The sellers that get no order.
        require: For some sellers, the fewest units to buy from them, over all items.
    """

    max_sellers: int | None
    min_sellers: int | None
    max_share: Decimal | None
    exclude: tuple[str, ...]
    require: dict[str, int]

    def __init__(
        self,
        max_sellers: int | None = None,
        min_sellers: int | None = None,
        max_share: Money | None = None,
        exclude: Iterable[str] = (),
        require: Mapping[str, int] | None = None,
    ) -> None:
        vars(self).update(
            max_sellers=_count(max_sellers, "max_sellers"),
            min_sellers=_count(min_sellers, "min_sellers"),
            max_share=None if max_share is None else _share(max_share),
            exclude=tuple(dict.fromkeys([exclude] if isinstance(exclude, str) else exclude)),
            require={
                seller: whole(units, f"the units required from {seller!r}", 1)
                for seller, units in (require or {}).items()
            },
        )

    @property
    def shape_the_split(self) -> bool:
        """Whether there is a limit that leaving out some offers does not settle."""
        return any((self.max_sellers, self.min_sellers, self.max_share, self.require))

    def most_from_one(self, demand: int) -> int | None:
        """The most units of an item that one seller may supply."""
        if self.max_share is None:
            return None
        numerator, denominator = self.max_share.as_integer_ratio()
        return demand * numerator // denominator


@dataclass(frozen=True, init=False)
class Basket:
    """All that a purchase of many items depends on.

    Args:
        items: The lines of the bill.
        terms: Each seller's terms, by its name. A seller that is not named has none.
        limits: The buyer's limits on the sellers.
        overbuy: Allow more than the demand, also just to reach a seller's threshold.
    """

    items: tuple[Item, ...]
    terms: dict[str, Terms]
    limits: Limits
    overbuy: bool

    def __init__(
        self,
        items: Iterable[Item],
        terms: Mapping[str, Terms] | None = None,
        limits: Limits | None = None,
        overbuy: bool = False,
    ) -> None:
        items, terms = _all_of(Item, items, "the items"), dict(terms or {})
        _all_of(Terms, terms.values(), "the sellers' terms")
        if not items:
            raise InputError("a basket needs at least one item")
        if twice := _repeated(item.name for item in items):
            raise InputError(f"the basket has the item {twice[0]!r} more than once")
        (limits,) = _all_of(Limits, [limits or Limits()], "the limits")
        vars(self).update(items=items, terms=terms, limits=limits, overbuy=bool(overbuy))
        offering = {item.source(offer)[0] for item in items for offer in item.offers}
        spelt = {name.casefold(): name for name in offering}
        for name in {*terms, *limits.exclude, *limits.require} - offering:
            if other := spelt.get(str(name).casefold()):
                raise InputError(f"{name!r} makes no offer, and {other!r} does; spell them alike")

    @cached_property
    def sellers(self) -> tuple[str, ...]:
        """Those who make an offer and are not excluded, in the order of the offers."""
        names = dict.fromkeys(item.source(o)[0] for item in self.items for o in item.offers)
        return tuple(name for name in names if name not in self.limits.exclude)

    def terms_of(self, seller: str) -> Terms:
        """The terms of `seller`, which are empty if none were given."""
        return self.terms.get(seller, NO_TERMS)


def _all_of(kind: type, values: Iterable[Any], what: str) -> tuple[Any, ...]:
    values = tuple(values)
    for value in values:
        if not isinstance(value, kind):
            raise InputError(f"{what} must be of the type {kind.__name__}, not {value!r}")
    return values


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def _count(sellers: int | None, name: str) -> int | None:
    return None if sellers is None else whole(sellers, argument(name), 1, MAX_SELLERS)


def _share(given: Money) -> Decimal:
    text, name = str(given).strip(), argument("max_share")
    units, digits = to_scaled(text.removesuffix("%"), name, _SHARE_DIGITS)
    share = from_scaled(units, digits + 2 if text.endswith("%") else digits)
    if share > 1:
        raise InputError(f"{name} must be at most 1 or 100%, such as 0.6 or 60%; not {given}")
    return share
