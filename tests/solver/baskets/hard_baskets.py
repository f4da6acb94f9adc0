"""Random baskets on which floating point fails, and an exact brute force for them.

The brute force tries every tier of every offer with every bracket of every seller, and finds the
quantities of each such combination in fractions. It shares no code with the search that it checks.
"""

import itertools
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from math import floor, gcd, inf

from tierbid.solver import Offer
from tierbid.solver.baskets import Basket, Item, Limits, Terms

SELLERS = "ABC"
MONEY = 10**12
PERCENT = 10**4
WHOLE = 100 * PERCENT


def hard_basket(rng):
    """Quantities in the millions, stocks just short of the demand, thresholds just in or out of
    reach, and prices of 0.0004 beside 25,000."""
    counts = rng.choice([(2,), (3,), (4,), (2, 2), (2, 2), (2, 2), (3, 2), (2, 1, 2)])
    sellers = SELLERS[: rng.choice([2, 2, 3])]
    items = [_hard_item(rng, str(name), count, sellers) for name, count in enumerate(counts)]
    terms = {seller: _hard_terms(rng, items, seller) for seller in sellers if rng.random() < 0.85}
    limits = {
        "max_sellers": (0.25, rng.choice([1, 1, 2])),
        "min_sellers": (0.06, 2),
        "max_share": (0.06, rng.choice(["0.6", "0.999999"])),
        "require": (0.06, {rng.choice(sellers): _near(rng, items[0].demand)}),
    }
    chosen = {name: value for name, (chance, value) in limits.items() if rng.random() < chance}
    return Basket(items, terms, Limits(**chosen), overbuy=rng.random() < 0.35)


def _near(rng, quantity):
    return max(quantity + rng.choice([-500, -50, -1, -1, 0, 0, 1, 5]), 1)


def _hard_item(rng, name, count, sellers):
    is_dear = rng.random() < 0.2
    demand = rng.choice([2, 5, 10, 40, 70]) * 100_000 + rng.choice([0, 0, 0, 1, 5])
    if is_dear and rng.random() < 0.6:
        demand = rng.choice([1, 3, 40, 4000])
    tick = Decimal(500) if is_dear else Decimal(rng.choice(["0.00001", "0.00001", "0.0001"]))
    owners = [*rng.sample(sellers, len(sellers)), *rng.choices(sellers, k=count)][:count]
    sources = {f"offer {n}": (owner, str(n)) for n, owner in enumerate(owners)}
    return Item(name, demand, [_hard_offer(rng, label, demand, tick) for label in sources], sources)


def _hard_offer(rng, label, demand, tick):
    stock = rng.choice([_near(rng, demand), _near(rng, demand // 2), 2 * demand, 3 * demand])
    price = tick * rng.randint(32, 52)
    tiers = [(1, price)]
    if rng.random() < 0.5:
        at = _near(rng, rng.choice([demand, demand // 3, stock]))
        tiers.append((max(at, 2), price * Decimal("0.9")))
    return Offer(
        label,
        tiers,
        stock,
        min_order=min(rng.choice([1, 1, 1, 1000]), stock),
        order_multiple=rng.choice([1] * 7 + [2, 1000]) if stock > 10_000 else 1,
        fixed_cost=rng.choice([0] * 7 + ["7.5"]),
        pricing=rng.choice(["all_units"] * 4 + ["incremental"]),
    )


def _hard_terms(rng, items, seller):
    def threshold():
        """About what the seller's goods come to if it sells all that it can of some offers."""
        goods = Decimal(0)
        for item in items:
            for offer in item.offers:
                pieces = offer.pieces(rng.choice([item.demand, item.demand, 3 * item.demand]))
                if item.source(offer)[0] == seller and pieces and rng.random() < 0.8:
                    goods += offer.cost(pieces[-1].high)
        off = Decimal(rng.choice(["-0.5", "-0.01", "-0.00001", "0", "0.00001", "0.01", "0.5"]))
        return max(rng.choice([goods + off, goods + off, round(goods * 3 / 4)]), 1)

    return Terms(
        rng.choice([0, 8, 25, 120]),
        threshold() if rng.random() < 0.4 else None,
        threshold() if rng.random() < 0.25 else 0,
        [(threshold(), rng.choice(["2.5", 5, 15])) for _ in range(rng.choice([0, 0, 1, 1, 2]))],
    )


def faults_of(basket, award):
    """What `award` says that the brute force contradicts."""
    try:
        optimum = exact_optimum(basket)
    except TooHardError:
        optimum = exact_optimum(basket, known=award.cost)
    if optimum is None:
        return [] if award.cost is None else ["an order where there is none"]
    faults = {
        "called infeasible": award.status == "infeasible",
        "no order found": award.cost is None,
        "a bound above the optimum": (award.lower_bound or 0) > optimum,
        "a cost below the optimum": award.cost is not None and award.cost < optimum,
        "a dearer order called optimal": award.status == "optimal" and award.cost != optimum,
    }
    return [fault for fault, is_there in faults.items() if is_there]


def exact_optimum(basket, known=None):
    """The least total as a Fraction, or None if there is no allocation.

    The `known` total of some allocation shortens the search.
    """
    limits, combinations = basket.limits, []
    for parts in itertools.product(*(_tiers_of(basket, item) for item in basket.items)):
        orders = [order for part in parts for order in part]
        sellers = sorted({seller for _, seller, _ in orders})
        if not (limits.min_sellers or 0) <= len(sellers) <= (limits.max_sellers or inf):
            continue
        reach = Counter()
        for _, seller, piece in orders:
            reach[seller] += piece.intercept + piece.slope * piece.high
        brackets = [[b for b in _brackets(basket.terms_of(s)) if b[0] <= reach[s]] for s in sellers]
        for chosen in itertools.product(*brackets):
            chosen = dict(zip(sellers, chosen, strict=True))
            combinations.append((_at_least(parts, chosen), orders, chosen))
    best = inf if known is None else int(Fraction(known) * MONEY * WHOLE)
    for least, orders, chosen in sorted(combinations, key=lambda combination: combination[0]):
        if least < best:
            best = _best_quantities(*_as_rows(basket, orders, chosen), best)
    return None if best == inf else Fraction(best, MONEY * WHOLE)


def _tiers_of(basket, item):
    """Each way to take a tier, or none, of each offer."""
    options = [
        [None, *((item, item.source(offer)[0], piece) for piece in offer.pieces())]
        for offer in item.offers
        if item.source(offer)[0] not in basket.limits.exclude
    ]
    for way in itertools.product(*options):
        orders = [order for order in way if order]
        low, high = (sum(piece[end] for *_, piece in orders) for end in (0, 1))
        if high >= item.demand and (basket.overbuy or low <= item.demand):
            yield orders


def _brackets(terms):
    """The goods from which it holds, the part of them that is paid, and the freight."""
    marks = {0, terms.free_freight_from or 0, *(start for start, _ in terms.discounts)}
    for start in {max(mark, terms.min_spend) for mark in marks}:
        off = max((percent for at, percent in terms.discounts if at <= start), default=0)
        is_free = terms.free_freight_from is not None and terms.free_freight_from <= start
        freight = 0 if is_free else int(terms.freight * MONEY) * WHOLE
        yield int(start * MONEY), WHOLE - int(off * PERCENT), freight


def _at_least(parts, brackets):
    """The cost of the cheapest units, as if there were no thresholds, packs or limits."""
    total = sum(freight for *_, freight in brackets.values())
    for orders in parts:
        missing = orders[0][0].demand - sum(piece.low for *_, piece in orders)
        for _, seller, piece in sorted(orders, key=lambda o: o[2].slope * brackets[o[1]][1]):
            more = max(min(missing, piece.high - piece.low), 0)
            total += (piece.intercept + piece.slope * (piece.low + more)) * brackets[seller][1]
            missing -= more
    return total


def _as_rows(basket, orders, brackets):
    """With x as the steps above each tier's smallest order: the cost at 0, the cost of each step,
    and rows (a, b) that mean a · x ≥ b."""
    rows = []

    def at_least(least, weights):
        pieces = [piece for *_, piece in orders]
        row = [weight * piece.step for weight, piece in zip(weights, pieces, strict=True)]
        least -= sum(weight * piece.low for weight, piece in zip(weights, pieces, strict=True))
        factor = gcd(*row) or 1
        rows.append(([value // factor for value in row], -(-least // factor)))

    for at, (*_, piece) in enumerate(orders):
        at_least(-piece.high, [-(other == at) for other in range(len(orders))])
    for item in basket.items:
        at_least(item.demand, [own is item for own, *_ in orders])
        if not basket.overbuy:
            at_least(-item.demand, [-(own is item) for own, *_ in orders])
        for seller in brackets if basket.limits.max_share else ():
            most = floor(basket.limits.max_share * item.demand)
            at_least(-most, [-(own is item and by == seller) for own, by, _ in orders])
    for seller, units in basket.limits.require.items():
        at_least(units, [by == seller for _, by, _ in orders])
    for seller, (start, *_) in brackets.items():
        fixed = sum(piece.intercept for _, by, piece in orders if by == seller)
        at_least(start - fixed, [piece.slope * (by == seller) for _, by, piece in orders])
    cost = sum(freight for *_, freight in brackets.values())
    cost += sum((p.intercept + p.slope * p.low) * brackets[by][1] for _, by, p in orders)
    return cost, [p.slope * p.step * brackets[by][1] for _, by, p in orders], rows


class TooHardError(Exception):
    """The brute force would take too long."""


def _best_quantities(cost, step_costs, rows, best, most_nodes=1000):
    """Textbook branch and bound. Returns `best` if nothing is cheaper."""
    grain, count = gcd(*step_costs) or 1, len(step_costs)
    waiting = [{}]
    for _ in range(most_nodes):
        if not waiting:
            return best
        limits = waiting.pop(0)
        more = [([sign * (n == at) for n in range(count)], b) for (at, sign), b in limits.items()]
        if (steps := _simplex(step_costs, rows + more)) is None:
            continue
        total = sum(price * x for price, x in zip(step_costs, steps, strict=True))
        if cost + total + -total % grain >= best:
            continue
        if torn := [at for at in range(count) if steps[at] % 1]:
            at = max(torn, key=step_costs.__getitem__)
            waiting.append(limits | {(at, 1): floor(steps[at]) + 1})
            waiting.append(limits | {(at, -1): -floor(steps[at])})
        else:
            best = cost + int(total)
    raise TooHardError


def _simplex(costs, rows):
    """The x ≥ 0 of least cost that meets the rows, or None.

    Each line of the table gives a variable or a row's surplus in terms of those now at 0, and
    `scale` is their common denominator.
    """
    count, scale = len(costs), 1
    table = [[0, *(int(n == at) for n in range(count))] for at in range(count)]
    table += [[-least, *row] for row, least in rows] + [[0, *costs]]
    names = list(range(count))
    while (leaving := next((n for n, line in enumerate(table[:-1]) if line[0] < 0), -1)) >= 0:
        pivot = table[leaving]
        if not (helpers := [at for at in range(1, count + 1) if pivot[at] > 0]):
            return None
        at = min(helpers, key=lambda at: (Fraction(table[-1][at], pivot[at]), names[at - 1]))
        table = [
            [
                line[at] if n == at else (value * pivot[at] - line[at] * pivot[n]) // scale
                for n, value in enumerate(line)
            ]
            for line in table
        ]
        scale, names[at - 1] = pivot[at], leaving
    return [Fraction(line[0], scale) for line in table[:count]]
