"""The search that needs to know nothing of the method: raise an offer for as long as it wins."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import accumulate, combinations

from tierbid.solver.money import MAX_PRICE_DIGITS
from tierbid.solver.offering.trials import Trials, finest
from tierbid.solver.offers import Offer

_GALLOP = 8
_ANY_PRICE = 100  # times the dearest allocation: a method that pays this much pays anything
_MARGINAL_WINNERS = 5


def search(
    trials: Trials,
    bound: int | None,
    first: Sequence[int] = (),
    spread: int = 0,
    may_win: Callable[[int], bool] = lambda size: True,
) -> None:
    """Try the costs plus a fixed charge, then lots, unless the profit is within a tick of `bound`.

    The lots have the sizes in `first`, those that fit the rivals' orders, about `spread` more at
    even steps, and those near the best. A heuristic may refuse a lot and yet take it at a higher
    price, so all are tried again after each gain. `may_win` rules out sizes without a trial.
    """
    if bound is not None and bound - trials.profit <= trials.tick:
        return
    most = _any_price(trials) if bound is None else bound
    chosen = _climb(trials, partial(marked_up, trials), 0, most)
    tried_at: dict[int, int] = {}  # the best profit when each size was last tried
    before = -1
    while before < trials.profit:
        before = trials.profit
        for size in _sizes(trials, [chosen, *first], spread):
            if tried_at.get(size) != trials.profit and trials.costs.accepts(size) and may_win(size):
                _climb(trials, partial(trials.lot, size), trials.costs.scaled_cost(size), most)
                tried_at[size] = trials.profit
            if bound is None and most - trials.profit < trials.tick:
                raise trials.no_best_price(
                    f"{trials.procedure.method} buys from it at any price or fixed charge"
                )


def _climb(trials: Trials, offer_at: Callable[[int], Offer], cost: int, most: int) -> int:
    """Find the highest amount at which an offer wins, given that it then earns amount - `cost`.

    One that loses at the least amount that would beat the best offer is dropped at once.
    Returns the units that it last won.
    """
    tick, won, step = trials.tick, 0, 1
    wins, loses = (cost + trials.profit) // tick, (cost + most) // tick + 1
    while loses - wins > 1:
        amount = min(wins + step, (wins + loses) // 2)
        if quantity := trials.attempt(offer_at(amount * tick)):
            wins, won, step = amount, quantity, step * _GALLOP
        else:
            loses = amount
    return won


def marked_up(trials: Trials, charge: int) -> Offer:
    """The costs plus a fixed charge. This lets the method choose the quantity."""
    costs = trials.costs
    breaks, prices, digits, fixed = costs.scaled()
    unit = 10 ** (MAX_PRICE_DIGITS - digits)
    return trials.write(
        breaks,
        [price * unit for price in prices],
        fixed * unit + charge,
        capacity=costs.capacity,
        min_order=costs.min_order,
        order_multiple=costs.order_multiple,
        pricing=costs.pricing,
    )


def _sizes(trials: Trials, first: list[int], spread: int) -> Iterator[int]:
    """Sizes of lot, the likeliest first. Some repeat, and the costs may not supply them all."""
    yield from first
    demand, step = trials.demand, trials.costs.order_multiple
    pieces = trials.costs.pieces(demand)
    if trials.rivals.overbuy:
        yield from (max(piece.low, demand + -demand % step) for piece in trials.costs.pieces())
    if not pieces:
        return
    yield from (end for piece in reversed(pieces) for end in (piece.high, piece.low))
    yield from (size - size % step for size in _orders_to_replace(trials) if size <= demand)
    least, largest = pieces[0].low, pieces[-1].high
    if spread:
        yield from range(largest, least, -step * ((largest - least) // step // spread + 1))
    for power in range(0, (largest // step).bit_length(), 2):
        near = trials.quantity + (step << power), trials.quantity - (step << power)
        yield from (size for size in near if size <= largest)


def _orders_to_replace(trials: Trials) -> list[int]:
    """What the dearest of the winning rivals sell: singly, in pairs, and all together."""
    bought = trials.alone.quantities
    winners = [offer for offer in trials.rivals.offers if offer.seller in bought]
    winners.sort(key=lambda offer: -offer.scaled_cost(bought[offer.seller]) // bought[offer.seller])
    orders = [bought[offer.seller] for offer in winners[:_MARGINAL_WINNERS]]
    return [*accumulate(orders), *orders, *map(sum, combinations(orders, 2))]


def _any_price(trials: Trials) -> int:
    """A profit far above what anyone asks for the whole demand."""
    own = (trials.costs.scaled_cost(piece.high) for piece in trials.costs.pieces(trials.demand))
    return _ANY_PRICE * max(trials.dearest, finest(trials.alone.cost), trials.tick, *own)
