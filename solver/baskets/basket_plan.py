"""A basket as the searches see it: sellers and offers by number, and money in integers."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from math import gcd
from typing import NamedTuple

from tierbid.solver import Offer
from tierbid.solver.baskets.basket import Basket
from tierbid.solver.baskets.orders import BasketCondition
from tierbid.solver.offers import Piece

DEFAULT_GAP = 1e-4


class Fill(NamedTuple):
    """One way to buy one item."""

    units: dict[int, int]
    """By the number of the offer."""
    spend: dict[int, int]
    """The goods, by the number of the seller."""


class Catalogue:
    """`offers[item][n]` is sold by `seller_of[item][n]`. Excluded sellers are left out."""

    def __init__(self, basket: Basket) -> None:
        self.basket = basket
        self.demands = [item.demand for item in basket.items]
        self.terms = [basket.terms_of(seller) for seller in basket.sellers]
        self.brackets = [terms.brackets for terms in self.terms]
        number = {seller: at for at, seller in enumerate(basket.sellers)}
        self.offers: list[list[Offer]] = []
        self.seller_of: list[list[int]] = []
        for item in basket.items:
            offers = [offer for offer in item.offers if item.source(offer)[0] in number]
            self.offers.append(offers)
            self.seller_of.append([number[item.source(offer)[0]] for offer in offers])
        self.offers_of: list[list[tuple[int, int]]] = [[] for _ in self.terms]
        """By seller: the item and the number of each of its offers."""
        for at, sellers in enumerate(self.seller_of):
            for offer, seller in enumerate(sellers):
                self.offers_of[seller].append((at, offer))
        self._grains: dict[int, int] = {}

    def grain(self, seller: int) -> int:
        """An amount of which the goods of any order from `seller` are a multiple."""
        if seller not in self._grains:
            pieces = (
                p for item, at in self.offers_of[seller] for p in self.offers[item][at].pieces()
            )
            amounts = (amount for p in pieces for amount in (p.intercept, p.slope * p.step))
            self._grains[seller] = gcd(*amounts) or 1
        return self._grains[seller]

    def fill(self, item: int, units: dict[int, int]) -> Fill:
        spend: dict[int, int] = {}
        for at, quantity in units.items():
            seller = self.seller_of[item][at]
            spend[seller] = spend.get(seller, 0) + self.offers[item][at].scaled_cost(quantity)
        return Fill(units, spend)

    def least_paid(self, item: int) -> int:
        """The part of the goods that is left after the best discount of any seller of `item`."""
        return min(self.brackets[seller][-1].paid for seller in self.seller_of[item])

    def lowest_price(self, item: int) -> Fraction:
        """The least that a unit of `item` costs in any order, after its seller's best discount."""
        return min(
            Fraction((piece.intercept + piece.slope * q) * self.brackets[seller][-1].paid, q)
            for offer, seller in zip(self.offers[item], self.seller_of[item], strict=True)
            for piece in offer.pieces()
            for q in (piece.low, piece.high)
        )


class Score(NamedTuple):
    """Lower is better: first be valid, then be cheap."""

    shortfall: int
    """What is missing to the minimum spends."""
    total: int


class BasketPlan:
    """A fill for each item, and the goods that they add up to for each seller."""

    def __init__(self, catalogue: Catalogue, fills: Iterable[Fill]) -> None:
        self.catalogue = catalogue
        self.fills = list(fills)
        self.goods = [0] * len(catalogue.terms)
        for fill in self.fills:
            for seller, spend in fill.spend.items():
                self.goods[seller] += spend

    def change(self, fills: Mapping[int, Fill]) -> dict[int, Fill]:
        """Put in new fills, and return the change that would undo it."""
        before = {item: self.fills[item] for item in fills}
        for item, fill in fills.items():
            for seller, spend in before[item].spend.items():
                self.goods[seller] -= spend
            for seller, spend in fill.spend.items():
                self.goods[seller] += spend
            self.fills[item] = fill
        return before

    def winners(self) -> frozenset[int]:
        return frozenset(seller for seller, goods in enumerate(self.goods) if goods)

    def items_from(self, seller: int) -> list[int]:
        return [item for item, fill in enumerate(self.fills) if seller in fill.spend]

    def shortfalls(self) -> Iterator[tuple[int, int]]:
        """What is missing to a seller's minimum spend, and that seller."""
        for seller, goods in enumerate(self.goods):
            if 0 < goods < (least := self.catalogue.brackets[seller][0].start):
                yield least - goods, seller

    def score(self) -> Score:
        shortfall = total = 0
        for terms, goods in zip(self.catalogue.terms, self.goods, strict=True):
            if goods:
                bracket = terms.bracket_at(goods)
                shortfall += max(bracket.start - goods, 0)
                total += bracket.total(goods)
        return Score(shortfall, total)

    def quantities(self) -> dict[str, dict[str, int]]:
        catalogue = self.catalogue
        return {
            item.name: {offers[at].seller: fill.units[at] for at in sorted(fill.units)}
            for item, offers, fill in zip(
                catalogue.basket.items, catalogue.offers, self.fills, strict=True
            )
        }


class Found(NamedTuple):
    """A method's claim, before the audit. Money is in units of 10**-18."""

    plan: BasketPlan | None
    lower_bound: int | None
    """None if it is proven that no allocation exists."""
    nodes: int = 0
    stopped_by: str | None = None
    lambda_: Fraction | None = None
    reason: str | None = None
    conflict: tuple[BasketCondition, ...] = ()
    cost_alone: int | None = None


def useful(pieces: list[Piece], need: int, threshold: int) -> list[Piece]:
    """Of the orders that cover `need` units and cost `threshold` by themselves, the cheapest is
    as good as any. So it is kept with those that fall short of either."""
    short, enough = list[Piece](), []
    for piece in pieces:
        by_cost = -((piece.intercept - threshold) // piece.slope) if piece.slope else piece.low
        first = max(piece.low, need, by_cost)
        first += -first % piece.step
        if first > piece.high or piece.intercept + piece.slope * first < threshold:
            short.append(piece)
            continue
        enough.append((piece.intercept + piece.slope * first, first, piece))
        if first > piece.low:
            short.append(piece._replace(high=first - piece.step))
    if enough:
        _, first, piece = min(enough)
        if short and short[-1] == piece._replace(high=first - piece.step):
            short.pop()
            short.append(piece._replace(high=first))
        else:
            short.append(piece._replace(low=first, high=first))
    return short
