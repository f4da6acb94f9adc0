"""BBR: the paper's depth-first search over configurations.

Sellers are tried in order of best price, and each seller's cheapest tier first. A node adds one
winner to its parent. It is judged twice: as a complete configuration, in which all later sellers
sell nothing, and as the start of longer ones.
"""

import numpy as np

from tierbid.solver.book import SELLER, TIER, Book
from tierbid.solver.kernels import (
    INFINITY,
    INTEGER,
    INTEGERS,
    Integers,
    Record,
    Records,
    compiled,
    kernel,
    record,
)
from tierbid.solver.methods import lemmas
from tierbid.solver.methods.configuration import (
    WINNER,
    add_winner,
    cost_bound,
    keep_allocation,
    nodes_per_slice,
    remove_winner,
    sum_supply,
    theorem_1_fill,
)
from tierbid.solver.methods.options import RULES
from tierbid.solver.request import Budget, Finding, Request

CONSEQUENCE_1, CONSEQUENCE_2, LEMMA_2, LEMMA_3, LEMMA_4, COST_BOUND = range(len(RULES))
_RULE = record("on", "cuts")
# One for each node on the path: the paper's L, H, num_low_value, max Δ and p_min, the place of
# its newest winner, and the seller and tier of the child that was tried last.
_NODE = record(
    "sum_low", "sum_high", "low_values", "delta", "open_price", "place", "seller", "tier"
)
_SEARCH = record("demand", "first_only", "least_capacity", "depth", "best_cost")


def solve(book: Book, request: Request) -> Finding:
    return search(book, request.budget, without=request.options["without"])


def search(
    book: Book,
    budget: Budget,
    *,
    without: frozenset[str] = frozenset(),
    first_within: int | None = None,
) -> Finding:
    """With `first_within`, stop at the first allocation, or after that many nodes."""
    sellers, count = book.sellers, len(book.sellers)
    state = np.array([(book.demand, first_within is not None, 0, 0, INFINITY)], _SEARCH)
    rules = np.array([(rule not in without, 0) for rule in RULES], _RULE)
    path, winners = np.empty(count + 2, _NODE), np.empty(count + 1, WINNER)
    supply, filled, best = np.empty((3, count + 1), np.int64)
    _start(sellers, supply, path, state)
    allowance, depth, cost = first_within or INFINITY, 0, INFINITY
    while depth >= 0 and allowance:
        if not (nodes := budget.grant(min(allowance, nodes_per_slice(count)))):
            break
        nodes = _resume(
            sellers, book.tiers, supply, path, winners, filled, best, rules, state, nodes
        )
        budget.nodes += nodes
        allowance -= nodes
        *_, depth, cost = state.item()
    orders = book.orders(best) if cost < INFINITY else None
    if depth < 0 and not (first_within and orders):
        lower_bound = cost if orders else None
    else:
        lower_bound = book.linear_bound()
    pruned = dict(zip(RULES, rules["cuts"].tolist(), strict=True))
    return Finding(orders, cost, lower_bound, pruned=pruned)


@kernel(SELLER, INTEGERS, _NODE, _SEARCH)
def _start(sellers: Records, supply: Integers, path: Records, state: Records) -> None:
    sum_supply(sellers, supply)
    least = INFINITY
    for index in range(len(sellers)):
        least = min(least, sellers[index].capacity)
    state[0].least_capacity = least
    root = path[0]
    root.sum_low = root.sum_high = root.low_values = root.delta = root.seller = 0
    root.open_price, root.tier = INFINITY, -1


@compiled
def _cuts(rule: Record, passes: bool) -> bool:
    """Whether a rule rejects the node. If so, the rule counts it."""
    if passes or not rule.on:
        return False
    rule.cuts += 1
    return True


@compiled
def _next_tier(node: Record, sellers: Records) -> bool:
    """Move to the next child: the same seller's next dearer tier, or the next seller's best."""
    if node.tier >= 0:
        node.tier -= 1
        if node.tier >= sellers[node.seller].first:
            return True
        node.seller += 1
    if node.seller == len(sellers):
        return False
    node.tier = sellers[node.seller].end - 1
    return True


@compiled
def _extend(parent: Record, child: Record, seller: Record, tiers: Records, search: Record) -> None:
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
        delta = lemmas.lemma_4_delta(tier.low, tier.price, tiers[parent.tier - 1].price)
    child.delta = max(parent.delta, delta)
    child.seller, child.tier = parent.seller + 1, -1


@compiled
def _may_be_extended(
    node: Record, winners: int, undecided_supply: int, rules: Records, search: Record
) -> bool:
    """The rules that, once broken, stay broken however many winners are added."""
    demand = search.demand
    return not (
        _cuts(
            rules[LEMMA_2], lemmas.lemma_2(node.sum_low, node.sum_high + undecided_supply, demand)
        )
        or _cuts(rules[CONSEQUENCE_1], lemmas.consequence_1(winners, demand, search.least_capacity))
        or _cuts(rules[CONSEQUENCE_2], lemmas.consequence_2(node.low_values))
    )


@compiled
def _too_dear(winners: Records, undecided: Records, rules: Records, search: Record) -> bool:
    """The cost bound, which is this project's addition: nothing here beats the best found."""
    if not rules[COST_BOUND].on or search.best_cost == INFINITY:
        return False
    bound = cost_bound(winners, undecided, search.demand)
    return _cuts(rules[COST_BOUND], bound < search.best_cost)


@compiled
def _is_worth_filling(
    node: Record, cheapest: Record, sellers: Records, rules: Records, demand: int
) -> bool:
    """The paper's steps 6 and 7, on the node as a complete configuration."""
    if not lemmas.lemma_2(node.sum_low, node.sum_high, demand):
        return not rules[LEMMA_2].on
    capacity = sellers[cheapest.seller].capacity
    return not (
        _cuts(rules[LEMMA_3], lemmas.lemma_3(cheapest, capacity, node.sum_low, demand))
        or _cuts(rules[LEMMA_4], lemmas.lemma_4(node.delta, node.open_price))
    )


@kernel(SELLER, TIER, INTEGERS, _NODE, WINNER, INTEGERS, INTEGERS, _RULE, _SEARCH, INTEGER)
def _resume(
    sellers: Records,
    tiers: Records,
    supply: Integers,
    path: Records,
    winners: Records,
    filled: Integers,
    best: Integers,
    rules: Records,
    state: Records,
    allowance: int,
) -> int:
    """Visit up to `allowance` nodes, and return how many. The depth is -1 when none is left."""
    search, nodes = state[0], 0
    while search.depth >= 0 and nodes < allowance:
        depth = search.depth
        parent, node = path[depth], path[depth + 1]
        if not _next_tier(parent, sellers):
            if depth > 0:
                remove_winner(winners, depth, parent.place)
            search.depth -= 1
            continue
        nodes += 1
        # Before a seller's first tier: can this seller or any later one still help?
        is_new_seller = parent.tier == sellers[parent.seller].end - 1
        if is_new_seller and _too_dear(winners[:depth], sellers[parent.seller :], rules, search):
            parent.seller, parent.tier = len(sellers), -1
            continue
        _extend(parent, node, sellers[parent.seller], tiers, search)
        if not _may_be_extended(node, depth + 1, supply[node.seller], rules, search):
            continue
        node.place = add_winner(winners, depth, parent.seller, tiers[parent.tier])
        configuration = winners[: depth + 1]
        if _too_dear(configuration, sellers[node.seller :], rules, search):
            remove_winner(winners, depth + 1, node.place)
            continue
        search.depth += 1
        if _is_worth_filling(node, winners[0], sellers, rules, search.demand):
            cost = theorem_1_fill(configuration, search.demand, filled)
            if cost < search.best_cost:
                search.best_cost = cost
                keep_allocation(configuration, filled, best)
                if search.first_only:
                    search.depth = -1
    return nodes
