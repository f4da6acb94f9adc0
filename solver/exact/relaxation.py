"""The lower bound, and the base orders that every allocation is measured from.

At any marginal price π, a seller's base order minimises cost − π × quantity. Another order has
an *excess* over that minimum, and a *shift*: its quantity less the base. An allocation is a
choice of shifts that add up to the residual demand, and costs the bound plus their excesses.
"""

from dataclasses import dataclass

import numpy as np

from tierbid.solver.book import SELLER, TIER, Book
from tierbid.solver.kernels import (
    INTEGER,
    INTEGERS,
    Integers,
    Record,
    Records,
    compiled,
    kernel,
    record,
    reused,
)
from tierbid.solver.money import MAX_SCALED_COST

# `gain` is π × quantity − cost. The orders from `tied_from` to `tied` are the largest with
# the same gain.
BASE = record("quantity", "gain", "tied_from", "tied")
_HEADROOM = 2**10  # for the larger multipliers that `winners` tries


@dataclass(slots=True)
class Relaxation:
    """The base orders at the `price` π, which leave `residual` units of the demand to buy."""

    unit: int
    """One step of the book's money, in the finer steps that all else here is counted in."""
    bases: Records
    """For each of the book's sellers, until the thread's next relaxation overwrites them."""
    orders: Integers
    """The base order of each offer."""
    price: int
    residual: int
    bound: int
    largest_order: int
    ties: int
    """How many sellers could raise their base order for no excess."""


def relax(book: Book) -> Relaxation:
    """The sellers must be able to cover the demand between them."""
    bases, orders = _room(len(book.sellers)), np.zeros(book.offers, INTEGERS)
    unit = 1 if book.is_plain else _fine_unit(book)
    market = book.sellers, book.tiers, bases, book.demand, unit, book.rising < 0
    price = book.marginal_price  # which is π where prices are plain and only fall
    if book.rising >= 0 or not book.is_plain:
        price, _, _ = balance(*market, 0)
    return Relaxation(unit, bases, orders, price, *_relax(*market, price, orders))


@reused
def _room(sellers: int) -> Records:
    return np.empty(sellers, BASE)


def _fine_unit(book: Book) -> int:
    """With intercepts π is a cost over a quantity, and needs more digits than a price has.

    It gets enough to be right over the whole demand, if they fit beside the largest sums.
    """
    room = MAX_SCALED_COST // max(book.dearest, book.demand * (book.marginal_price + 1))
    return max(1, min(room // 2, max(16 * book.demand, room // _HEADROOM)))


@compiled
def _choose_base(
    seller: Record, tiers: Records, first: int, unit: int, price: int, rebate: int, base: Record
) -> None:
    base.quantity = base.gain = base.tied_from = base.tied = 0
    if seller.best_price * unit > price and rebate <= 0:
        return
    for index in range(first, seller.end):
        tier = tiers[index]
        slope = price - tier.price * unit
        quantity = tier.high if slope >= 0 else tier.low
        gain = slope * quantity - tier.intercept * unit + rebate
        if gain > base.gain:
            base.quantity, base.gain = quantity if slope else tier.low, gain
        if gain == base.gain:
            base.tied_from, base.tied = quantity if slope else tier.low, quantity


@compiled
def _choose_bases(
    sellers: Records, tiers: Records, terms: tuple[int, bool, int], price: int, bases: Records
) -> tuple[int, float, int]:
    """Returns the bases' total, their cost and their number. Each winner gets a `rebate`.

    Where prices only fall, the best order is none or the largest.
    """
    unit, falling, rebate = terms
    total, cost, winners = 0, 0.0, 0
    for index in range(len(sellers)):
        seller, base = sellers[index], bases[index]
        first = seller.end - 1 if falling and rebate <= 0 else seller.first
        _choose_base(seller, tiers, first, unit, price, rebate, base)
        total, winners = total + base.quantity, winners + (base.quantity > 0)
        cost += price * base.quantity - base.gain
    return total, cost, winners


@compiled
def _balancing_price(
    sellers: Records, tiers: Records, terms: tuple[int, bool, int], demand: int, bases: Records
) -> tuple[int, float]:
    """The highest π whose bases stay within the demand, and the winners of the fractional fill.

    Each guess is the price at which the two nearest fills so far cost the same. Floats only guess.
    """
    low, high, nudge = 0, MAX_SCALED_COST // demand, 1
    under = _choose_bases(sellers, tiers, terms, low, bases)
    over = _choose_bases(sellers, tiers, terms, high, bases)
    if under[0] > demand:
        return low, float(under[2])
    if over[0] <= demand:
        return high, float(over[2])
    while high - low > 1:
        margin = min(nudge, (high - low) >> 1)
        guess = int(max(0.0, min((over[1] - under[1]) / (over[0] - under[0]), float(high))))
        guess = max(low + margin, min(guess, high - margin))
        fill = _choose_bases(sellers, tiers, terms, guess, bases)
        if fill[0] == under[0] or fill[0] == over[0]:
            nudge = 4 * margin
        if fill[0] <= demand:
            low, under = guess, fill
        else:
            high, over = guess, fill
    share = (demand - under[0]) / (over[0] - under[0])
    return low, under[2] + share * (over[2] - under[2])


@kernel(SELLER, TIER, BASE, INTEGER, INTEGER, INTEGER, INTEGER, rare=True)
def balance(
    sellers: Records,
    tiers: Records,
    bases: Records,
    demand: int,
    unit: int,
    falling: int,
    rebate: int,
) -> tuple[int, int, float]:
    """Find π if each winner gets a `rebate`. Returns it, its bound, and the fractional winners."""
    terms = unit, falling > 0, rebate
    price, winners = _balancing_price(sellers, tiers, terms, demand, bases)
    _choose_bases(sellers, tiers, terms, price, bases)
    bound = price * demand
    for index in range(len(sellers)):
        bound -= bases[index].gain
    return price, bound, winners


@kernel(SELLER, TIER, BASE, INTEGER, INTEGER, INTEGER, INTEGER, INTEGERS)
def _relax(
    sellers: Records,
    tiers: Records,
    bases: Records,
    demand: int,
    unit: int,
    falling: int,
    price: int,
    orders: Integers,
) -> tuple[int, int, int, int]:
    """Choose the bases at π, and return the rest of a `Relaxation`.

    Sellers that are tied at π take what they can of the residual. In a market with no shortfall
    that is all of it.
    """
    terms = unit, falling > 0, 0
    residual = demand - _choose_bases(sellers, tiers, terms, price, bases)[0]
    bound, largest, ties = price * demand, 0, 0
    for index in range(len(sellers)):
        base = bases[index]
        bound, largest = bound - base.gain, max(largest, sellers[index].capacity)
        order = min(base.tied, base.quantity + residual)
        if order >= base.tied_from and order % sellers[index].step == 0:
            residual -= order - base.quantity
            base.quantity = order
        ties += base.tied > base.quantity
        orders[sellers[index].offer] = base.quantity
    return residual, bound, largest, ties
