"""General solvers on the strongest plain model that we know, which has one row for each tier.

A tier that runs from `low` to `high` has a binary y, and orders low·y + z, where
0 ≤ z ≤ (high − low)·y. The textbook form, low·y ≤ x ≤ high·y, has twice the rows and is slower.
Tiers are cut at the demand. Each solver runs on one thread to a gap of 0. Its solve is timed
in CPU seconds, and apart from that the building of its model from tiers that are already cut.
"""

from collections.abc import Callable
from decimal import Decimal
from importlib.util import find_spec
from time import process_time
from typing import Any, NamedTuple

import numpy as np

from benchmarks.cases import Case
from tierbid.solver import InputError, price_allocation


class Segment(NamedTuple):
    """A tier as the peers see it: from `fewest` to `most` packs of `pack` units."""

    seller: str
    fewest: int
    most: int
    pack: int
    pack_price: Decimal
    intercept: Decimal

    @property
    def room(self) -> int:
        """The packs that may be ordered beyond the `fewest`."""
        return self.most - self.fewest

    @property
    def least_cost(self) -> Decimal:
        """What the `fewest` packs cost."""
        return self.intercept + self.fewest * self.pack_price


class Answer(NamedTuple):
    seconds: float
    finished: bool
    cost: Decimal | None
    """The peer's allocation, priced exactly from the offers. None if it has no valid one."""
    building_seconds: float = 0.0


def segments(case: Case) -> list[Segment]:
    found = []
    for offer in case.offers:
        tiers, pack = offer.tiers, offer.order_multiple
        ends = [tier.min_qty - 1 for tier in tiers[1:]] + [offer.capacity]
        for tier, end in zip(tiers, ends, strict=False):
            fewest = -(-max(tier.min_qty, offer.min_order) // pack)
            useful = max(fewest, -(-case.demand // pack)) if case.overbuy else case.demand // pack
            most = useful if end is None else min(useful, end // pack)
            if fewest <= most:
                price = tier.unit_price * pack
                intercept = offer.cost(fewest * pack) - fewest * price
                found.append(Segment(offer.seller, fewest, most, pack, price, intercept))
    return found


def _by_seller(parts: list[Segment]) -> list[list[int]]:
    groups: dict[str, list[int]] = {}
    for index, part in enumerate(parts):
        groups.setdefault(part.seller, []).append(index)
    return list(groups.values())


def _price(
    case: Case, parts: list[Segment], chosen: list[float], extra: list[float]
) -> Decimal | None:
    quantities: dict[str, int] = {}
    for part, used, more in zip(parts, chosen, extra, strict=False):
        packs = round(used) * part.fewest + round(more)
        quantities[part.seller] = quantities.get(part.seller, 0) + packs * part.pack
    try:
        return price_allocation(case.offers, quantities, case.demand, overbuy=case.overbuy)
    except InputError:
        return None


def highs(case: Case, time_limit: float) -> Answer:
    """Presolve is off, the faster setting here. Quantities are continuous unless in packs."""
    import highspy

    parts = segments(case)
    numbers = [(p.least_cost, p.pack_price, p.room, p.fewest, p.pack) for p in parts]
    least_cost, pack_price, room, fewest, pack = np.array(numbers, float).reshape(-1, 5).T
    sizes, begun = [len(group) for group in _by_seller(parts)], process_time()
    model = highspy.Highs()
    options = {"output_flag": False, "presolve": "off", "threads": 1, "mip_rel_gap": 0.0}
    for option, value in {**options, "time_limit": float(time_limit)}.items():
        model.setOptionValue(option, value)
    count, infinity = len(parts), highspy.kHighsInf
    ones, columns = np.ones(count), np.arange(2 * count)
    model.addVars(2 * count, np.zeros(2 * count), np.r_[ones, room])
    model.changeColsCost(2 * count, columns, np.r_[least_cost, pack_price])
    whole = columns[np.r_[ones, pack > 1] > 0]
    model.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))

    def add_rows(low: float, high: float, sizes: Any, columns: Any, values: Any) -> None:
        bounds = np.full(len(sizes), float(low)), np.full(len(sizes), float(high))
        model.addRows(len(sizes), *bounds, len(values), np.cumsum(sizes) - sizes, columns, values)

    (wide,) = room.nonzero()
    pairs, factors = np.c_[count + wide, wide], np.c_[ones[wide], -room[wide]]
    add_rows(-infinity, 0, np.full(len(wide), 2), pairs.ravel(), factors.ravel())
    add_rows(0, 1, sizes, columns[:count], ones)
    most = infinity if case.overbuy else case.demand
    add_rows(case.demand, most, [2 * count], columns, np.r_[fewest * pack, pack])
    started = process_time()
    model.run()
    seconds = process_time() - started
    finished = model.getModelStatus() != highspy.HighsModelStatus.kTimeLimit
    solution = model.getSolution()
    values = list(solution.col_value) if solution.value_valid else []
    cost = _price(case, parts, values[:count], values[count:])
    return Answer(seconds, finished, cost, started - begun)


def cp_sat(case: Case, time_limit: float) -> Answer:
    from ortools.sat.python import cp_model

    parts, begun = segments(case), process_time()
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in parts]
    extra = [model.new_int_var(0, part.room, "") for part in parts]
    for part, used, more in zip(parts, chosen, extra, strict=True):
        model.add(more <= part.room * used)
    for group in _by_seller(parts):
        model.add_at_most_one(chosen[index] for index in group)
    units = [part.fewest * part.pack for part in parts] + [part.pack for part in parts]
    bought = cp_model.LinearExpr.weighted_sum(chosen + extra, units)
    model.add(bought >= case.demand if case.overbuy else bought == case.demand)
    costs = [part.least_cost for part in parts] + [part.pack_price for part in parts]
    scale = 10 ** max((-int(cost.as_tuple().exponent) for cost in costs), default=0)
    scaled = [int(cost * scale) for cost in costs]
    model.minimize(cp_model.LinearExpr.weighted_sum(chosen + extra, scaled))
    search = cp_model.CpSolver()
    search.parameters.num_workers = 1
    search.parameters.max_time_in_seconds = time_limit
    started = process_time()
    status = search.solve(model)
    seconds = process_time() - started
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    values = [float(search.value(count)) for count in chosen + extra] if found else []
    finished = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    cost = _price(case, parts, values, values[len(parts) :])
    return Answer(seconds, finished, cost, started - begun)


def scip(case: Case, time_limit: float) -> Answer:
    from pyscipopt import Model, quicksum

    parts, begun = segments(case), process_time()
    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": time_limit, "limits/gap": 0.0})
    chosen = [model.addVar(vtype="B", obj=float(part.least_cost)) for part in parts]
    extra = [
        model.addVar(vtype="I" if part.pack > 1 else "C", ub=part.room, obj=float(part.pack_price))
        for part in parts
    ]
    tiers = list(zip(parts, chosen, extra, strict=True))
    for part, used, more in tiers:
        model.addCons(more <= part.room * used)
    for group in _by_seller(parts):
        model.addCons(quicksum(chosen[index] for index in group) <= 1)
    bought = quicksum(part.pack * (part.fewest * used + more) for part, used, more in tiers)
    model.addCons(bought >= case.demand if case.overbuy else bought == case.demand)
    started = process_time()
    model.optimize()
    seconds = process_time() - started
    values = [model.getVal(count) for count in chosen + extra] if model.getNSols() else []
    cost = _price(case, parts, values, values[len(parts) :])
    return Answer(seconds, model.getStatus() != "timelimit", cost, started - begun)


Peer = Callable[[Case, float], Answer]


def installed_peers() -> dict[str, Peer]:
    peers = {
        "HiGHS": ("highspy", highs),
        "CP-SAT": ("ortools", cp_sat),
        "SCIP": ("pyscipopt", scip),
    }
    return {name: peer for name, (module, peer) in peers.items() if find_spec(module)}
