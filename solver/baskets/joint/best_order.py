"""The best order so far, and the heuristics that propose orders to it. They prove nothing."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from math import ceil

import numpy as np

from tierbid.errors import InputError
from tierbid.solver.baskets.alone import Filler
from tierbid.solver.baskets.basket_plan import BasketPlan, Catalogue, Fill
from tierbid.solver.baskets.joint.guides import Guidance
from tierbid.solver.baskets.joint.integer_program import NO_ITEM, Floats, IntegerProgram, select
from tierbid.solver.baskets.joint.padding import pad
from tierbid.solver.baskets.orders import price_basket
from tierbid.solver.baskets.terms import Bracket

_MOST_CELLS = 2_000_000
"""The largest table of items by sellers in which sellers are chosen by their freight."""


class BestOrder:
    """Keeps the cheapest plan that has passed the audit."""

    def __init__(self, filler: Filler) -> None:
        self._filler, self._catalogue = filler, filler.catalogue
        self.plan: BasketPlan | None = None
        self.cost: int | None = None

    def consider(self, plan: BasketPlan | None) -> None:
        if plan is None:
            return
        shortfall, total = plan.score()
        if not shortfall and self._would_beat(total):
            with suppress(InputError):
                price_basket(self._catalogue.basket, plan.quantities())
                self.plan, self.cost = plan, total

    def choose_sellers(self, look_up: Callable[[], None]) -> None:
        """Propose to buy from the sellers that are worth their freight."""
        catalogue = self._catalogue
        freight = np.array([own[0].freight for own in catalogue.brackets], dtype=float)
        most = catalogue.basket.limits.max_sellers
        if (most or freight.any()) and len(freight) * len(catalogue.demands) <= _MOST_CELLS:
            costs = _costs_of_whole_items(catalogue, look_up)
            sellers = _worth_their_freight(costs, freight, most or len(freight), look_up)
            self.consider(self._completed({}, sellers))

    def round_off(self, program: IntegerProgram, guidance: Guidance) -> None:
        """Propose the relaxation's orders. Items that it leaves in doubt are cleared again."""
        catalogue, choices = self._catalogue, program.choices
        overbuy, is_taken = catalogue.basket.overbuy, guidance.taken > 0.5
        units: list[dict[int, int]] = [{} for _ in catalogue.demands]
        for item, offer, quantity in program.settled:
            units[item][offer] = quantity
        is_order = is_taken & (choices.item != NO_ITEM)
        orders = select(choices, is_order)
        facts = orders.item, orders.offer, orders.low, orders.step, orders.room
        columns = (column.tolist() for column in (*facts, guidance.steps[is_order]))
        for item, offer, low, step, room, steps in zip(*columns, strict=True):
            whole = ceil(steps - 0.01) if overbuy else round(steps)
            units[item][offer] = low + step * min(max(whole, 0), room)
        in_doubt = set(choices.item[guidance.is_torn].tolist())
        fills = {}
        for item, demand in enumerate(catalogue.demands):
            surplus = sum(units[item].values()) - demand
            if item not in in_doubt and (surplus == 0 or (surplus > 0 and overbuy)):
                fills[item] = catalogue.fill(item, units[item])
        heads = select(choices, is_taken & program.levels.slot)
        brackets = {
            seller: program.brackets[slot]
            for seller, slot in zip(heads.seller.tolist(), heads.slot.tolist(), strict=True)
            if slot in program.brackets
        }
        plan = self._completed(fills, brackets)
        if plan and overbuy:
            self._top_up(plan, brackets)
        self.consider(plan)

    def _completed(self, fills: Mapping[int, Fill], sellers: Collection[int]) -> BasketPlan | None:
        """Each item without a fill comes from `sellers`, or else from anyone."""
        filler, found = self._filler, []
        for item in range(len(self._catalogue.demands)):
            fill = fills.get(item) or filler.fill(item, sellers)
            if not (fill := fill or filler.fill(item, filler.everyone)):
                return None
            found.append(fill)
        return BasketPlan(self._catalogue, found)

    def _top_up(self, plan: BasketPlan, brackets: Mapping[int, Bracket]) -> None:
        winners = {seller: bracket for seller, bracket in brackets.items() if plan.goods[seller]}
        at_best = (own.total(max(plan.goods[seller], own.start)) for seller, own in winners.items())
        if self._would_beat(sum(at_best)):
            for seller, bracket in winners.items():
                pad(plan, seller, bracket.start)

    def _would_beat(self, total: int) -> bool:
        return self.cost is None or total < self.cost


def _costs_of_whole_items(catalogue: Catalogue, look_up: Callable[[], None]) -> Floats:
    """By item and seller: the cost of the whole demand from one offer, or infinity."""
    costs = np.full((len(catalogue.demands), len(catalogue.terms)), np.inf)
    for item, demand in enumerate(catalogue.demands):
        look_up()
        for offer, seller in zip(catalogue.offers[item], catalogue.seller_of[item], strict=True):
            quantity = max(demand, offer.min_order) if catalogue.basket.overbuy else demand
            if offer.accepts(quantity):
                costs[item, seller] = min(costs[item, seller], offer.scaled_cost(quantity))
    return costs


def _worth_their_freight(
    costs: Floats, freight: Floats, most: int, look_up: Callable[[], None]
) -> set[int]:
    """Add, drop or swap the seller that saves most, until none saves anything.

    An extra seller, nobody, has every item at a huge cost. So to add is to swap for nobody.
    """
    huge = costs[np.isfinite(costs)].sum() + freight.sum()
    nobody, items = len(freight), np.arange(len(costs))
    costs = np.minimum(np.column_stack([costs, np.full(len(costs), huge)]), huge)
    freight, chosen = np.append(freight, 0), list[int]()
    for _ in range(4 * min(nobody, len(costs))):
        look_up()
        sellers = np.array([*chosen, nobody, nobody])
        first, second = np.argsort(costs[:, sellers], axis=1, kind="stable")[:, :2].T
        now, otherwise = (costs[items, sellers[at], None] for at in (first, second))
        with_new = np.minimum(costs, now)
        change = np.zeros((len(sellers), len(freight)))
        np.add.at(change, first, np.minimum(costs, otherwise) - with_new)
        change += (with_new - now).sum(axis=0) + freight - freight[sellers, None]
        change[:, chosen] = 0
        may_leave = len(chosen) + (len(chosen) < most)
        leaves, joins = np.unravel_index(change[:may_leave].argmin(), change.shape)
        if change[leaves, joins] >= 0:
            break
        chosen = sorted(({*chosen} - {sellers[leaves]} | {int(joins)}) - {nobody})
    return set(chosen)
