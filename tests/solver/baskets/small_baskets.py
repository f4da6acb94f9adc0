"""Random baskets that are small enough to try every allocation, and that search."""

import itertools
from collections import Counter
from decimal import Decimal

from tierbid.buying import Basket, Item, Limits, Terms
from tierbid.solver import Offer

SELLERS = "ABC"


def random_offer(rng, label, plain):
    breaks = sorted(rng.sample(range(1, 6), rng.randint(1, 3)))
    prices = [Decimal(rng.randint(20, 400)) / 100 for _ in breaks]
    if plain:
        tiers = zip([1, *breaks[1:]], sorted(prices, reverse=True), strict=True)
        return Offer(label, tiers, rng.randint(2, 6))
    return Offer(
        label,
        zip(breaks, prices, strict=True),
        rng.randint(2, 6),
        order_multiple=rng.choice([1, 1, 1, 2]),
        fixed_cost=rng.choice([0, 0, "1.5"]),
        pricing=rng.choice(["all_units", "all_units", "incremental"]),
    )


def random_terms(rng):
    return Terms(
        rng.choice([0, 2, "4.5"]),
        rng.choice([None, rng.randint(3, 15)]),
        rng.choice([0, 0, rng.randint(2, 12)]),
        [(rng.randint(2, 20), rng.choice([5, "12.5", 40])) for _ in range(rng.randint(0, 2))],
    )


def random_basket(rng, plain=False):
    """A plain one has falling all-units prices, and no limits or overbuying."""
    items = []
    for name, count in zip("xy", rng.choice([(3, 2), (2, 2), (4,)]), strict=False):
        sources = {f"offer {n}": (rng.choice(SELLERS), str(n)) for n in range(count)}
        offers = [random_offer(rng, label, plain) for label in sources]
        items.append(Item(name, rng.randint(1, 7), offers, sources))
    terms = {seller: random_terms(rng) for seller in SELLERS if rng.random() < 0.85}
    if plain:
        return Basket(items, terms)
    limits = {
        "max_sellers": rng.randint(1, 2),
        "min_sellers": rng.randint(2, 3),
        "max_share": rng.choice(["0.6", "0.8", 1]),
        "exclude": [rng.choice(SELLERS)],
        "require": {rng.choice(SELLERS): rng.randint(1, 8)},
    }
    chosen = {name: value for name, value in limits.items() if rng.random() < 0.12}
    return Basket(items, terms, Limits(**chosen), overbuy=rng.random() < 0.5)


def ways_to_buy(basket, item):
    """Each as the goods and the units by seller."""
    limits = basket.limits
    orders = [[0, *filter(offer.accepts, range(1, 7))] for offer in item.offers]
    for quantities in itertools.product(*orders):
        if sum(quantities) < item.demand or (sum(quantities) > item.demand and not basket.overbuy):
            continue
        goods, units = Counter(), Counter()
        for offer, quantity in zip(item.offers, quantities, strict=True):
            if quantity:
                goods[item.source(offer)[0]] += offer.cost(quantity)
                units[item.source(offer)[0]] += quantity
        too_much = limits.max_share and max(units.values()) > limits.max_share * item.demand
        if not (too_much or units.keys() & set(limits.exclude)):
            yield goods, units


def total_of(terms, goods):
    if goods < terms.min_spend:
        return Decimal("Infinity")
    off = max((percent for start, percent in terms.discounts if goods >= start), default=0)
    is_free = terms.free_freight_from is not None and goods >= terms.free_freight_from
    return goods * (100 - off) / 100 + (0 if is_free else terms.freight)


def brute_force(basket):
    limits, best = basket.limits, Decimal("Infinity")
    for ways in itertools.product(*(list(ways_to_buy(basket, item)) for item in basket.items)):
        goods, units = (sum(part, Counter()) for part in zip(*ways, strict=True))
        if (limits.min_sellers or 0) <= len(goods) <= (limits.max_sellers or 9) and all(
            units[seller] >= least for seller, least in limits.require.items()
        ):
            best = min(best, sum(total_of(basket.terms_of(s), g) for s, g in goods.items()))
    return best if best.is_finite() else None
