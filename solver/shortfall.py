"""Why BBR-2 loses: the marginal seller is left fewer units than its best price needs.

Fill the demand from the cheapest seller up, as if every unit came at its seller's best price.
The last seller in that fill is the marginal one. Everything here follows from the fill, with no
search. docs/why-bbr2-loses.md has the proofs.
"""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from tierbid.solver.book import SELLER, TIER
from tierbid.solver.clearing import Auction
from tierbid.solver.kernels import INFINITY, INTEGER, Record, Records, compiled, kernel
from tierbid.solver.methods.ladder import payment, tier_reached
from tierbid.solver.money import from_scaled
from tierbid.solver.offers import Offer


class Shortfall(NamedTuple):
    """What `find_shortfall` says of one market.

    Attributes:
        units: The shortfall: how far `remainder` is below `last_break`, or 0.
        predicted_gap: How much more than the optimum BBR-2 is expected to pay, in percent. It is
            a proven floor if `room` is at least `units`, and None if no top-up fits.
        marginal_seller: The last seller needed when the demand is filled from the cheapest up.
        remainder: The units that the cheaper sellers leave to the marginal seller.
        last_break: The smallest order that gets the marginal seller's best price.
        room: The units that the cheaper sellers can give up and still charge their best prices.
        top_up_cost: What BBR-2 pays, above the lower bound, to move the shortfall from the
            cheaper sellers to the marginal one. Without the room, some of them fall to a dearer
            tier or are dropped. None if that frees more units than the marginal seller can take.
        small_order_cost: What it costs, above the lower bound, to buy just the remainder from
            whichever remaining seller asks least for it. None if none takes such an order.
    """

    units: int
    predicted_gap: float | None
    marginal_seller: str
    remainder: int
    last_break: int
    room: int
    top_up_cost: Decimal | None
    small_order_cost: Decimal | None


def find_shortfall(offers: Iterable[Offer], demand: int) -> Shortfall | None:
    """Predict BBR-2's gap from the offers and the demand, without clearing the auction.

    The prediction is for BBR-2's default options. With no shortfall, BBR-2 is proven optimal.

    Args:
        offers: One offer for each seller.
        demand: The number of units to buy.

    Returns:
        The shortfall and what follows from it. None if the sellers cannot supply the demand, or
        if an offer has a rising price, a pack size, a fixed cost or incremental prices.

    Examples:
        >>> alder = Offer("Alder", [(0, 10)], capacity=90)
        >>> birch = Offer("Birch", [(0, 16), (50, 15)], capacity=100)
        >>> found = find_shortfall([alder, birch], demand=100)
        >>> found.marginal_seller, found.units, round(found.predicted_gap, 1)
        ('Birch', 40, 17.9)
    """
    return shortfall_of(Auction(offers, demand))


def shortfall_of(auction: Auction) -> Shortfall | None:
    """`find_shortfall` for offers that have been read already. None if overbuying is allowed."""
    book = auction.book
    if auction.overbuy or not book.is_plain or book.rising >= 0 or book.packed >= 0:
        return None
    offer, remainder, last_break, room, bound, top_up, small_order = _fill(
        book.sellers, book.tiers, book.demand
    )
    if offer < 0:
        return None
    predicted_gap = None
    if top_up < INFINITY:
        saving = max(top_up - small_order, 0)
        predicted_gap = 100 * saving / (bound + small_order) if saving else 0.0
    return Shortfall(
        max(last_break - remainder, 0),
        predicted_gap,
        auction.offers[offer].seller,
        remainder,
        last_break,
        room,
        None if top_up == INFINITY else from_scaled(top_up, book.digits),
        None if small_order == INFINITY else from_scaled(small_order, book.digits),
    )


@compiled
def _last_break(seller: Record, tiers: Records) -> int:
    """The smallest order at the seller's best price within the demand."""
    return tiers[seller.end - 1].low


@compiled
def _best_tier_within(seller: Record, tiers: Records, units: int, price: int) -> int:
    """The seller's best tier that `units` reach, or -1 if it has none at `price` or less."""
    tier = tier_reached(seller, tiers, units)
    return tier if tier >= seller.first and tiers[tier].price <= price else -1


@compiled
def _topped_up_cost(cheaper: Records, marginal: Record, tiers: Records, demand: int) -> int:
    """What the demand costs if the marginal seller gets its last break. INFINITY if it cannot.

    Each cheaper seller in turn gets the smallest order of its best tier that still fits, or is
    dropped. The spare units then go to whoever is cheapest, as in Theorem 1.
    """
    last_break, limit = _last_break(marginal, tiers), marginal.best_price
    cost, spare = last_break * limit, demand - last_break
    last_price, last_room = limit, marginal.capacity - last_break
    for index in range(len(cheaper)):
        at = _best_tier_within(cheaper[index], tiers, spare, limit)
        if at >= 0:
            cost += tiers[at].low * tiers[at].price
            spare -= tiers[at].low
            if at < cheaper[index].end - 1:  # its next break did not fit, so all spare units do
                last_price = min(last_price, tiers[at].price)
                last_room = demand
    unclaimed = demand - last_break
    for index in range(len(cheaper)):
        at = _best_tier_within(cheaper[index], tiers, unclaimed, limit)
        if at >= 0:
            unclaimed -= tiers[at].low
            if at == cheaper[index].end - 1 and tiers[at].price <= last_price:
                extra = min(spare, tiers[at].high - tiers[at].low)
                cost += extra * tiers[at].price
                spare -= extra
    return cost + spare * last_price if spare <= last_room else INFINITY


@compiled
def _small_order_cost(remaining: Records, tiers: Records, remainder: int, price: int) -> int:
    """How much more than `price` a unit the cheapest quote for `remainder` units asks, in all."""
    least = INFINITY
    for index in range(len(remaining)):
        if remaining[index].best_price * remainder >= least:
            break
        least = min(least, payment(remaining[index], tiers, remainder))
    return least if least == INFINITY else least - price * remainder


@kernel(SELLER, TIER, INTEGER)
def _fill(
    sellers: Records, tiers: Records, demand: int
) -> tuple[int, int, int, int, int, int, int]:
    """Fill the demand at best prices.

    Returns the marginal offer (-1 if supply is short), its remainder and last break, the room,
    the lower bound, and the costs of the top-up and the small order (INFINITY if impossible).
    """
    remainder, room, bound = demand, 0, 0
    for index in range(len(sellers)):
        seller = sellers[index]
        price, last_break = seller.best_price, _last_break(seller, tiers)
        if remainder <= seller.capacity:
            bound += remainder * price
            topped_up = _topped_up_cost(sellers[:index], seller, tiers, demand)
            top_up = INFINITY if topped_up == INFINITY else topped_up - bound
            small_order = _small_order_cost(sellers[index:], tiers, remainder, price)
            return seller.offer, remainder, last_break, room, bound, top_up, small_order
        remainder -= seller.capacity
        room += seller.capacity - last_break
        bound += seller.capacity * price
    return -1, 0, 0, 0, 0, 0, 0
