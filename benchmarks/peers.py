"""General solvers on the usual model: a binary and a quantity for each tier, cut at the demand.

Each runs on one thread to a gap of 0. Only the solve is timed, not building the model.
"""

from collections.abc import Callable
from decimal import Decimal
from importlib.util import find_spec
from time import perf_counter
from typing import NamedTuple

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


class Answer(NamedTuple):
    seconds: float
    finished: bool
    cost: Decimal | None
    """The peer's allocation, priced exactly from the offers. None if it has no valid one."""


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


def _price(case: Case, parts: list[Segment], packs: list[float]) -> Decimal | None:
    quantities: dict[str, int] = {}
    for part, count in zip(parts, packs, strict=False):
        quantities[part.seller] = quantities.get(part.seller, 0) + round(count) * part.pack
    try:
        return price_allocation(case.offers, quantities, case.demand, overbuy=case.overbuy)
    except InputError:
        return None


def highs(case: Case, time_limit: float) -> Answer:
    """Presolve is off, the faster setting here. Quantities are continuous unless in packs."""
    import highspy

    parts = segments(case)
    model = highspy.Highs()
    options = {"output_flag": False, "presolve": "off", "threads": 1, "mip_rel_gap": 0.0}
    for option, value in {**options, "time_limit": float(time_limit)}.items():
        model.setOptionValue(option, value)
    count, infinity = len(parts), highspy.kHighsInf
    for part in parts:
        model.addCol(float(part.pack_price), 0, part.most, 0, [], [])
    for index, part in enumerate(parts):
        model.addCol(float(part.intercept), 0, 1, 0, [], [])
        for column in [count + index, index] if part.pack > 1 else [count + index]:
            model.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        model.addRow(0, infinity, 2, [index, count + index], [1, -part.fewest])
        model.addRow(-infinity, 0, 2, [index, count + index], [1, -part.most])
    for group in _by_seller(parts):
        model.addRow(0, 1, len(group), [count + index for index in group], [1] * len(group))
    most = infinity if case.overbuy else case.demand
    model.addRow(case.demand, most, count, list(range(count)), [part.pack for part in parts])
    started = perf_counter()
    model.run()
    seconds = perf_counter() - started
    finished = model.getModelStatus() != highspy.HighsModelStatus.kTimeLimit
    solution = model.getSolution()
    packs = list(solution.col_value) if solution.value_valid else []
    return Answer(seconds, finished, _price(case, parts, packs))


def cp_sat(case: Case, time_limit: float) -> Answer:
    from ortools.sat.python import cp_model

    parts = segments(case)
    model = cp_model.CpModel()
    packs = [model.new_int_var(0, part.most, "") for part in parts]
    chosen = [model.new_bool_var("") for _ in parts]
    for part, count, used in zip(parts, packs, chosen, strict=True):
        model.add(count >= part.fewest * used)
        model.add(count <= part.most * used)
    for group in _by_seller(parts):
        model.add_at_most_one(chosen[index] for index in group)
    bought = cp_model.LinearExpr.weighted_sum(packs, [part.pack for part in parts])
    model.add(bought >= case.demand if case.overbuy else bought == case.demand)
    scale = 10 ** max((-int(part.pack_price.as_tuple().exponent) for part in parts), default=0)
    prices = [int(part.pack_price * scale) for part in parts]
    model.minimize(cp_model.LinearExpr.weighted_sum(packs, prices))
    search = cp_model.CpSolver()
    search.parameters.num_workers = 1
    search.parameters.max_time_in_seconds = time_limit
    started = perf_counter()
    status = search.solve(model)
    seconds = perf_counter() - started
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    values = [float(search.value(count)) for count in packs] if found else []
    finished = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return Answer(seconds, finished, _price(case, parts, values))


def scip(case: Case, time_limit: float) -> Answer:
    from pyscipopt import Model, quicksum

    parts = segments(case)
    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": time_limit, "limits/gap": 0.0})
    packs = [
        model.addVar(vtype="I" if part.pack > 1 else "C", ub=part.most, obj=float(part.pack_price))
        for part in parts
    ]
    chosen = [model.addVar(vtype="B") for _ in parts]
    for part, count, used in zip(parts, packs, chosen, strict=True):
        model.addCons(count >= part.fewest * used)
        model.addCons(count <= part.most * used)
    for group in _by_seller(parts):
        model.addCons(quicksum(chosen[index] for index in group) <= 1)
    bought = quicksum(part.pack * count for part, count in zip(parts, packs, strict=True))
    model.addCons(bought >= case.demand if case.overbuy else bought == case.demand)
    started = perf_counter()
    model.optimize()
    seconds = perf_counter() - started
    values = [model.getVal(count) for count in packs] if model.getNSols() else []
    return Answer(seconds, model.getStatus() != "timelimit", _price(case, parts, values))


Peer = Callable[[Case, float], Answer]


def installed_peers() -> dict[str, Peer]:
    peers = {
        "HiGHS": ("highspy", highs),
        "CP-SAT": ("ortools", cp_sat),
        "SCIP": ("pyscipopt", scip),
    }
    return {name: peer for name, (module, peer) in peers.items() if find_spec(module)}
