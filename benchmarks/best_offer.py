"""How long `best_offer` takes, and how it compares with lots of every size and every ladder."""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial
from random import Random
from time import thread_time
from typing import Any

import numpy as np

from benchmarks.timing import print_machine, print_table
from tests.solver.tiny_offers import earned, every_ladder, every_lot, most_earned, tiny_market
from tierbid.agents import SellerGroup, draw_offers
from tierbid.solver import Offer, best_offer, clear, configure, outside_offer

Market = tuple[Offer, list[Offer], int]
VARIANTS: dict[str, dict[str, Any]] = {
    "exact": {"method": "exact"},
    "bbr2": {"method": "bbr2"},
    "bbr2, pick best": {"method": "bbr2", "pick": "best"},
    "bbr2, θ = 0.2": {"method": "bbr2", "theta": "0.2"},
    "bbr2plus": {"method": "bbr2plus"},
    "greedy": {"method": "greedy"},
}
RIVALS = ("costs", "costs plus a charge", "lots")
TICK = Decimal("0.01")
_GROUP = {
    "tiers": [2, 4],
    "capacity": [100, 400],
    "best_price": [7, 9],
    "discount": [0.1, 0.3],
    "assumption_2": "off",
    "price_digits": 2,
}


def markets(sellers: int, kind: str, number: int, seed: int) -> Iterator[Market]:
    """The demand is 10% to 40% of the supply, and the reserve price 13. The seller is a winner."""
    rng, group = np.random.default_rng(seed), SellerGroup(count=sellers, **_GROUP)
    for _ in range(number):
        offers = draw_offers(group, rng)
        demand = round(sum(offer.capacity or 0 for offer in offers) * rng.uniform(0.1, 0.4))
        won = clear(offers, demand).quantities
        seller = rng.choice(list(won))
        costs = next(offer for offer in offers if offer.seller == seller)
        rivals = [_asking(o, kind, won.get(o.seller), rng) for o in offers if o is not costs]
        yield costs, [*rivals, outside_offer(13, demand)], demand


def _asking(costs: Offer, kind: str, won: int | None, rng: np.random.Generator) -> Offer:
    """A rival that asks a profit of up to 200. A lot is its part of the optimum, or all it has."""
    if kind == "costs":
        return costs
    offer, size = costs.replace(fixed_cost=int(rng.integers(20_000)) * TICK), won or costs.capacity
    return offer.replace(min_order=size, capacity=size) if kind == "lots" else offer


def _seconds(call: Callable[[], object]) -> float:
    def once() -> float:
        started = thread_time()
        call()
        return thread_time() - started

    return min(once() for _ in range(4))


def speed(number: int, seed: int) -> None:
    rows = []
    for name, options in VARIANTS.items():
        row: list[object] = [name]
        for sellers in (6, 50):
            for kind in RIVALS:
                ours = theirs = 0.0
                for costs, rivals, demand in markets(sellers, kind, number, seed):
                    ours += _seconds(partial(best_offer, costs, rivals, demand, **options))
                    theirs += _seconds(partial(clear, [costs, *rivals], demand, **options))
                row.append(f"{ours / theirs:.1f}")
        rows.append(row)
    header = ["Method", *(f"{sellers}, {kind}" for sellers in (6, 50) for kind in RIVALS)]
    print_table(
        "The time of best_offer over that of one clear, by sellers and rivals", header, rows
    )


def best_lot(market: Market, options: dict[str, Any]) -> Decimal:
    """The profit of the best lot of any size, as far as a plain search over its price can tell.

    Each size is tried at the least total that beats the best so far, and at four unit prices up
    to 0.1 above that. A method that is not monotone could hide a higher winning total.
    """
    (costs, rivals, demand), procedure = market, configure(**options)
    without = clear(rivals, demand, **options)
    alone, known = (without.cost, without.alpha), Decimal(0)

    def wins(size: int, total: Decimal) -> bool:
        price = total / size // TICK * TICK
        lot = Offer(costs.seller, [(size, price)], size, fixed_cost=total - price * size)
        tried = (earned(procedure, lot, costs, rivals, demand, at) for at in (None, 0))
        return all(profit > 0 and paid != alone for profit, paid in tried)

    for size in filter(costs.accepts, range(demand, 0, -1)):
        cost = costs.cost(size)
        price = (cost + known) / size // TICK * TICK
        for total in (cost + known + TICK, *(size * (price + k * TICK) for k in (1, 2, 5, 10))):
            if total > cost + known and wins(size, total):
                for step in (TICK * 4**power for power in range(7, -1, -1)):
                    while wins(size, total + step):
                        total += step
                known = total - cost
    return known


def against_lots(sellers: int, kind: str, number: int, seed: int) -> None:
    rows, cases = [], list(markets(sellers, kind, number, seed))
    contribution = sum(best_offer(*market).bound or 0 for market in cases)
    for name, options in VARIANTS.items():
        found = [best_offer(*market, **options) for market in cases]
        lots = [best_lot(market, options) for market in cases]
        short = [lot - best.profit for lot, best in zip(lots, found, strict=True)]
        profit, bound = sum(best.profit for best in found), sum(best.bound or 0 for best in found)
        ratios = (f"{amount / contribution:.3f}" for amount in (sum(lots), profit, bound))
        counts = sum(gap > 0 for gap in short), sum(gap < 0 for gap in short)
        lost = sum(gap for gap in short if gap > 0) / sum(lots)
        rows.append([name, *ratios, sum(best.is_proven for best in found), *counts, f"{lost:.2%}"])
    header = ["Method", "Best lot", "Found", "Bound", "Proven", "Worse", "Better", "Lost"]
    title = f"Profits over the contribution: {number} markets of {sellers} sellers who offer {kind}"
    print_table(title, header, rows)


def _kind(offer: Offer) -> str:
    if len(offer.tiers) > 1:
        return "tiers"
    return "a range" if offer.min_order != offer.capacity else "a lot"


def against_ladders(number: int, seed: int) -> None:
    rows = []
    for name, options in VARIANTS.items():
        options = options | {"theta": 2} if "theta" in options else options
        procedure, rng = configure(**options), Random(seed)
        worse, lost, total, better = 0, Decimal(0), Decimal(0), Counter[str]()
        for _ in range(number):
            costs, _, demand = market = tiny_market(rng)
            best = best_offer(*market, tick=1, **options)
            by_lot = most_earned(procedure, every_lot(costs, demand), *market)[1]
            lucky, safe, offer = most_earned(procedure, every_ladder(costs, range(13)), *market)
            assert best.bound is not None and lucky <= best.bound, (name, market)
            worse, lost = worse + (safe > best.profit), lost + max(0, safe - best.profit)
            total += max(safe, by_lot)
            if safe > by_lot:
                better[_kind(offer)] += 1
        rows.append([name.replace("0.2", "2"), worse, f"{lost / total:.2%}", dict(better)])
    header = ["Method", "Worse than the best ladder", "Lost", "What beats every lot"]
    print_table(f"Against every ladder in {number} tiny markets", header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", default="speed", choices=["speed", "lots", "ladders"])
    parser.add_argument("--markets", type=int, default=120)
    parser.add_argument("--sellers", type=int, default=6, help="for the table of lots")
    parser.add_argument("--rivals", default="costs", choices=RIVALS, help="for the table of lots")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print_machine()
    if options.table == "speed":
        speed(options.markets, options.seed)
    elif options.table == "lots":
        against_lots(options.sellers, options.rivals, options.markets, options.seed)
    else:
        against_ladders(options.markets, options.seed)


if __name__ == "__main__":
    main()
