"""The tree that BBR searches: what a node holds, and the rules that end a branch."""

from functools import cache
from typing import NamedTuple

import numpy as np

from tierbid.solver.book import Book
from tierbid.solver.kernels import INFINITY, Integers, Record, Records, compiled, record, single
from tierbid.solver.methods import lemmas
from tierbid.solver.methods.configuration import sum_supply
from tierbid.solver.methods.options import RULES

CONSEQUENCE_1, CONSEQUENCE_2, LEMMA_2, LEMMA_3, LEMMA_4, COST_BOUND = range(len(RULES))
RULE = record("on", "cuts")
# The paper's L, H, num_low_value, max Δ and p_min, the number of winners, the place of the
# newest among them, and the seller and tier of the child that was tried last.
NODE = record(
    *("sum_low", "sum_high", "low_values", "delta", "open_price"),
    *("winners", "place", "seller", "tier"),
)
SEARCH = record(
    "demand", "given_order", "step_6a", "first_only", "least_capacity", "depth", "best_cost"
)


class Tree(NamedTuple):
    """The options that shape the tree."""

    order: str = "cheapest"
    without: frozenset[str] = frozenset()
    step_6a: bool = False

    def sellers(self, book: Book) -> Records:
        """The sellers in the order in which they are tried."""
        if self.order == "given":
            return book.sellers.take(book.sellers["offer"].argsort())
        return book.sellers

    def start(self, first_only: bool = False) -> tuple[Records, Records]:
        """The rules, and the state of a search, for `plant` to complete."""
        rules, state = _start(self, first_only)
        return np.frombuffer(bytearray(rules), RULE), np.frombuffer(bytearray(state), SEARCH)


@cache
def _start(tree: Tree, first_only: bool) -> tuple[bytes, bytes]:
    """As bytes, which are copied much faster than records."""
    rules = np.zeros(len(RULES), RULE)
    rules["on"] = [rule not in tree.without for rule in RULES]
    given = tree.order == "given"
    state = single(
        SEARCH, given_order=given, step_6a=tree.step_6a, first_only=first_only, best_cost=INFINITY
    )
    return rules.tobytes(), state.tobytes()


@compiled
def plant(root: Record, sellers: Records, supply: Integers, demand: int, search: Record) -> None:
    """The paper's step 1."""
    sum_supply(sellers, supply)
    search.demand, search.least_capacity = demand, INFINITY
    for index in range(len(sellers)):
        search.least_capacity = min(search.least_capacity, sellers[index].capacity)
    root.sum_low = root.sum_high = root.low_values = root.delta = root.winners = root.seller = 0
    root.open_price, root.tier = INFINITY, -1


@compiled
def cuts(rule: Record, passes: bool) -> bool:
    """Whether a rule rejects the node. If so, the rule counts it."""
    if passes or not rule.on:
        return False
    rule.cuts += 1
    return True


@compiled
def extend(parent: Record, child: Record, seller: Record, tiers: Records, search: Record) -> None:
    """The paper's steps 4 and 5: add the parent's current tier to its running values."""
    tier = tiers[parent.tier]
    child.sum_low = parent.sum_low + tier.low
    child.sum_high = parent.sum_high + tier.high
    child.low_values = parent.low_values + lemmas.is_low_value(tier, search.least_capacity)
    child.open_price = parent.open_price
    if tier.high < seller.capacity:
        child.open_price = min(child.open_price, tier.price)
    # At a minimum order there is no order of one unit less, and so no Δ.
    delta = tier.price if tier.low == 1 else 0
    if parent.tier > seller.first:
        delta = lemmas.lemma_4_delta(tier, tiers[parent.tier - 1])
    child.delta = max(parent.delta, delta)
    child.winners, child.seller, child.tier = parent.winners + 1, parent.seller + 1, -1


@compiled
def is_viable(node: Record, undecided_supply: int, rules: Records, search: Record) -> bool:
    """The rules that, once broken, stay broken however many winners are added."""
    demand, a_min = search.demand, search.least_capacity
    return not (
        cuts(rules[LEMMA_2], lemmas.lemma_2(node.sum_low, node.sum_high + undecided_supply, demand))
        or cuts(rules[CONSEQUENCE_1], lemmas.consequence_1(node.winners, demand, a_min))
        or cuts(rules[CONSEQUENCE_2], lemmas.consequence_2(node.low_values))
    )


@compiled
def ends_at_step_6a(node: Record, search: Record) -> bool:
    """Step 6a as printed: a configuration that can meet the demand is filled, and not extended."""
    return search.step_6a > 0 and lemmas.lemma_2(node.sum_low, node.sum_high, search.demand)
