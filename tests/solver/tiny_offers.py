"""Tiny markets, and what a seller can earn in them, found by trying every offer."""

from decimal import Decimal
from itertools import combinations, product
from random import Random

from tierbid.solver import Auction, Offer, assumption_2_breaches

HIGHEST_PRICE = 7


def tiny_market(rng: Random, capacity=4):
    """A seller's costs, its rivals with the outside source last, and a demand. The tick is 1."""

    def ladder(name, most, dearest):
        size = rng.randint(2, most)
        breaks = sorted(rng.sample(range(1, size + 1), rng.randint(1, 2)))
        prices = sorted(rng.sample(range(1, dearest + 1), len(breaks)), reverse=True)
        tiers = zip(breaks, prices, strict=True)
        return Offer(name, tiers, size, fixed_cost=rng.choice([0, 0, 1, 3]))

    rivals = [ladder(f"R{number}", 6, HIGHEST_PRICE - 1) for number in range(rng.randint(2, 4))]
    demand = rng.randint(3, max(3, sum(rival.capacity for rival in rivals) * 2 // 3))
    outside = Offer("Outside", [(0, HIGHEST_PRICE)], demand)
    return ladder("Seller", capacity, 3), [*rivals, outside], demand


def with_any_terms(rng: Random, costs, rivals):
    """Costs with some term that not every method takes, and perhaps prices off the tick."""
    breaks, prices = zip(*costs.tiers, strict=True)
    terms = [
        {},
        {"order_multiple": 2},
        {"pricing": "incremental"},
        {"capacity": None},
        {"tiers": zip(breaks, reversed(prices), strict=True)},
        {"fixed_cost": "0.37"},
    ]
    first = rivals[0].replace(**rng.choice([{}, {"fixed_cost": "0.5"}, {"pricing": "incremental"}]))
    return costs.replace(**rng.choice(terms)), [first, *rivals[1:]]


def earned(procedure, offer, costs, rivals, demand, place=None):
    """The profit of `offer` at `place` in the list, or last, and the buyer's cost and α."""
    offers = list(rivals)
    offers.insert(len(rivals) if place is None else place, offer)
    award = procedure.clear(Auction(offers, demand))
    quantity = award.quantities.get(costs.seller, 0)
    return offer.cost(quantity) - costs.cost(quantity), (award.cost, award.alpha)


def most_earned(procedure, offers, costs, rivals, demand):
    """The most that any of `offers` earns as the last, the most without a tie, and by which."""
    without = procedure.clear(Auction(rivals, demand))
    alone = without.cost, without.alpha
    lucky, safe, best = Decimal(0), Decimal(0), None
    for offer in offers:
        profit, paid = earned(procedure, offer, costs, rivals, demand)
        lucky = max(lucky, profit)
        if profit > safe and paid != alone:
            others = (
                earned(procedure, offer, costs, rivals, demand, at) for at in range(len(rivals))
            )
            if all(other == profit and paid != alone for other, paid in others):
                safe, best = profit, offer
    return lucky, safe, best


def every_lot(costs, demand, highest=HIGHEST_PRICE + 2):
    for size in filter(costs.accepts, range(1, demand + 1)):
        for total in range(int(costs.cost(size)) + 1, highest * size + 1):
            yield Offer(costs.seller, [(size, total // size)], size, fixed_cost=total % size)


def every_decoy(costs, demand, requires):
    """Each lot, with a cheaper last tier from any larger size."""
    for offer in every_lot(costs, demand):
        [(size, price)] = offer.tiers
        for larger, cheap in product(range(size + 1, costs.capacity + 1), range(1, int(price))):
            decoy = offer.replace(tiers=[(size, price), (larger, cheap)], capacity=larger)
            if not assumption_2_breaches(decoy, requires):
                yield decoy


def every_ladder(costs, charges=(0,), requires="off", highest=HIGHEST_PRICE + 1):
    """All ladders whose whole prices fall, on any range of the orders that `costs` takes."""
    for capacity in range(costs.min_order, costs.capacity + 1):
        sizes = range(costs.min_order, capacity + 1)
        for count in range(1, len(sizes) + 1):
            for breaks in combinations(sizes, count):
                for charge in charges:
                    for prices in combinations(range(highest, -1 if charge else 0, -1), count):
                        offer = Offer.from_scaled(
                            costs.seller, breaks, prices, 0, capacity, fixed_cost=charge
                        )
                        if not assumption_2_breaches(offer, requires):
                            yield offer
