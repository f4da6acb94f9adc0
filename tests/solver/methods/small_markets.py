"""Small markets with every kind of ladder, and their optimum by trying every order."""

from decimal import Decimal
from random import Random

from tests.oracles import random_market


def mixed_markets(number, sellers, size, *traits):
    """Half of the markets have fixed costs and incremental ladders, and half have each trait."""
    rng = Random(f"{number} {sellers} {size} {traits}")
    for index in range(number):
        kind = {trait: rng.random() < 0.5 for trait in traits}
        offers, demand = random_market(rng, sellers, size, **kind)
        yield [_with_terms(offer, rng) for offer in offers] if index % 2 else offers, demand


def _with_terms(offer, rng):
    fixed_cost = Decimal(rng.choice([0, 0, 1, 7, 50, 400])) / 100
    if fixed_cost > 1 and rng.random() < 0.2:
        return offer.replace(tiers=[(offer.min_order, 0)], fixed_cost=fixed_cost)
    return offer.replace(fixed_cost=fixed_cost, pricing=rng.choice(["all_units", "incremental"]))


def menu(offer, demand):
    return {q: offer.cost(q) for q in range(1, demand + 1) if offer.accepts(q)}


def optimum(offers, demand, alpha=None):
    """With `alpha`, of the orders that cost at most that a unit."""
    least = {0: Decimal(0)}
    for offer in offers:
        orders = [(q, c) for q, c in menu(offer, demand).items() if not alpha or c <= alpha * q]
        for total, paid in list(least.items()):
            for quantity, cost in orders:
                if total + quantity <= demand:
                    least[total + quantity] = min(
                        paid + cost, least.get(total + quantity, paid + cost)
                    )
    return least.get(demand)
