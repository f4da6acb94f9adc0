"""The lower bound, and the base orders that every allocation is measured from.

At any marginal price π, a seller's base order minimises cost − π × quantity. Another order has
an *excess* over that minimum, and a *shift*: its quantity less the base. An allocation is a
choice of shifts that add up to the residual demand, and costs the bound plus their excesses.
"""

from typing import NamedTuple

import numpy as np

from tierbid.solver.book import SELLER, TIER, Book
from tierbid.solver.kernels import INTEGER, Record, Records, compiled, kernel, record

# `gain` is π × quantity − cost. `tied` is the largest order with the same gain.
BASE = record("quantity", "gain", "tied")


class Relaxation(NamedTuple):
    price: int
    bases: Records
    residual: int
    bound: int


def relax(book: Book) -> Relaxation:
    """The sellers must be able to cover the demand between them."""
    bases = np.empty(len(book.sellers), BASE)
    # Under Assumption 1 the fill by best price finds π. Rising prices can push it higher.
    ceiling = book.highest_price if book.rising >= 0 else 0
    price, residual, bound = _relax(book.sellers, book.tiers, book.demand, ceiling, bases)
    return Relaxation(price, bases, residual, bound)


@compiled
def _choose_base(seller: Record, tiers: Records, price: int, base: Record) -> None:
    base.quantity = base.gain = base.tied = 0
    if seller.best_price > price:
        return
    for index in range(seller.first, seller.end):
        tier = tiers[index]
        gain = (price - tier.price) * tier.high
        if gain > base.gain:
            base.quantity, base.gain = tier.high, gain
        if gain == base.gain:
            base.tied = tier.high


@compiled
def _choose_bases(sellers: Records, tiers: Records, price: int, bases: Records) -> int:
    total = 0
    for index in range(len(sellers)):
        _choose_base(sellers[index], tiers, price, bases[index])
        total += bases[index].quantity
    return total


@kernel(SELLER, TIER, INTEGER, INTEGER, BASE)
def _relax(
    sellers: Records, tiers: Records, demand: int, ceiling: int, bases: Records
) -> tuple[int, int, int]:
    marginal, supply = 0, sellers[0].capacity
    while supply < demand:
        marginal += 1
        supply += sellers[marginal].capacity
    price = sellers[marginal].best_price
    while price < ceiling:
        middle = (price + ceiling + 1) >> 1
        if _choose_bases(sellers, tiers, middle, bases) <= demand:
            price = middle
        else:
            ceiling = middle - 1
    residual = demand - _choose_bases(sellers, tiers, price, bases)
    bound = price * demand
    for index in range(len(sellers)):
        base = bases[index]
        bound -= base.gain
        if base.tied - base.quantity <= residual:
            residual -= base.tied - base.quantity
            base.quantity = base.tied
    return price, residual, bound
