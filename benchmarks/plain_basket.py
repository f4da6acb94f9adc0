"""The usual model of a basket, for HiGHS.

Each tier has a binary, the packs above its smallest order, and one row that links the two. Each
seller has a binary and its goods for each bracket of its terms. Quantities are cut at what can be
of use.
"""

from collections import defaultdict
from time import perf_counter
from typing import Any

import highspy

from benchmarks.peers import Answer
from tierbid.buying import Basket, price_basket
from tierbid.solver import InputError

UNIT = 10**12


def plain_model(basket: Basket, gap: float, seconds: float, presolve: str) -> Answer:
    model = highspy.Highs()
    options = {"mip_rel_gap": gap, "time_limit": float(seconds), "presolve": presolve}
    for name, value in {"output_flag": False, **options}.items():
        model.setOptionValue(name, value)
    used = {seller: model.addBinary() for seller in basket.sellers}
    goods: dict[str, list[Any]] = defaultdict(list)
    most: dict[str, float] = defaultdict(float)
    orders = []
    for item in basket.items:
        supply = []
        for offer in item.offers:
            seller, taken, dearest = item.source(offer)[0], [], 0.0
            top = basket.terms_of(seller).brackets[-1].start
            for low, high, step, slope, intercept, _ in offer.pieces():
                useful = max(low, item.demand + step - 1, -(-top // slope))
                high = min(high, useful if basket.overbuy else item.demand)
                if low <= high:
                    room = (high - low) // step
                    chosen, more = model.addBinary(), model.addIntegral(0, room)
                    model.addConstr(more <= room * chosen)
                    packs = low // step * chosen + more
                    goods[seller].append(slope * step / UNIT * packs + intercept / UNIT * chosen)
                    dearest = max(dearest, (slope * high + intercept) / UNIT)
                    supply.append(step * packs)
                    taken.append(chosen)
                    orders.append((item.name, offer.seller, low, step, chosen, more))
            if taken:
                model.addConstr(model.qsum(taken) <= used[seller])
                most[seller] += dearest
        total = model.qsum(supply)
        model.addConstr(total >= item.demand if basket.overbuy else total == item.demand)
    costs = []
    for seller, parts in goods.items():
        brackets = basket.terms_of(seller).brackets
        reached = [model.addBinary() for _ in brackets]
        amounts = [model.addVariable() for _ in brackets]
        model.addConstr(model.qsum(reached) == used[seller])
        model.addConstr(model.qsum(amounts) == model.qsum(parts))
        for bracket, is_in, amount in zip(brackets, reached, amounts, strict=True):
            model.addConstr(amount >= bracket.start / UNIT * is_in)
            model.addConstr(amount <= most[seller] * is_in)
            costs.append(bracket.paid / 10**6 * amount + bracket.freight / UNIT * is_in)
    if basket.limits.max_sellers:
        model.addConstr(model.qsum(used.values()) <= basket.limits.max_sellers)
    model.setObjective(model.qsum(costs))

    started = perf_counter()
    model.run()
    seconds = perf_counter() - started
    finished = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = model.getSolution().col_value
    quantities: dict[str, dict[str, int]] = defaultdict(lambda: defaultdict(int))
    for name, label, low, step, chosen, more in orders:
        is_taken, steps = round(values[chosen.index]), round(values[more.index])
        quantities[name][label] += low * is_taken + step * steps
    try:
        return Answer(seconds, finished, sum(o.total for o in price_basket(basket, quantities)))  # type: ignore[arg-type]
    except InputError:
        return Answer(seconds, finished, None)
