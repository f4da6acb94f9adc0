"""BBR: the paper's depth-first search over configurations.

Sellers are tried by best price or as given, and each seller's cheapest tier first. A node adds
one winner to its parent. It is judged twice: as a complete configuration, in which all later
sellers sell nothing, and as the start of longer ones.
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
)
from tierbid.solver.methods import lemmas
from tierbid.solver.methods.configuration import (
    WINNER,
    add_winner,
    cost_bound,
    keep_allocation,
    nodes_per_slice,
    remove_winner,
    theorem_1_fill,
)
from tierbid.solver.methods.options import RULES
from tierbid.solver.methods.tree import (
    COST_BOUND,
    LEMMA_2,
    LEMMA_3,
    LEMMA_4,
    NODE,
    RULE,
    SEARCH,
    Tree,
    cuts,
    ends_at_step_6a,
    extend,
    is_viable,
    plant,
)
from tierbid.solver.request import Budget, Finding, Request


def solve(book: Book, request: Request) -> Finding:
    tree = Tree(**request.options)
    rules, state = tree.start()
    orders, cost = _search(book, tree.sellers(book), rules, state, request.budget, INFINITY)
    # Step 6a may lose the optimum, but never the last allocation.
    if request.budget.stopped_by or (tree.step_6a and orders):
        lower_bound = book.bound
    else:
        lower_bound = cost if orders else None
    pruned = dict(zip(RULES, rules["cuts"].tolist(), strict=True))
    return Finding(orders, cost, lower_bound, pruned=pruned)


def first_allocation(book: Book, order: str, budget: Budget, nodes: int) -> Finding:
    """The first allocation that the search reaches within so many `nodes`. It proves no bound."""
    tree = Tree(order)
    rules, state = tree.start(first_only=True)
    return Finding(*_search(book, tree.sellers(book), rules, state, budget, nodes), lower_bound=0)


def _search(
    book: Book, sellers: Records, rules: Records, state: Records, budget: Budget, allowance: int
) -> tuple[dict[int, int] | None, int]:
    count = len(sellers)
    path, winners = np.empty(count + 2, NODE), np.empty(count + 1, WINNER)
    supply, best = np.empty(count + 1, np.int64), np.empty(count, np.int64)
    arrays = book.sellers, sellers, book.tiers, supply, path, winners, best, rules, state
    finished, cost = False, INFINITY
    while allowance and not finished:
        if not (nodes := budget.grant(min(allowance, nodes_per_slice(count)))):
            break
        nodes, finished, cost = _resume(*arrays, book.demand, nodes)
        budget.nodes += nodes
        allowance -= nodes
    if cost == INFINITY:
        return None, cost
    return (book if sellers is book.sellers else book._replace(sellers=sellers)).orders(best), cost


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
def _too_dear(
    winners: Records, by_price: Records, sellers: Records, level: int, rule: Record, search: Record
) -> bool:
    """The cost bound, this project's addition: with sellers[level:], nothing beats the best."""
    if not rule.on or search.best_cost == INFINITY:
        return False
    undecided, first_offer = sellers[level:], 0
    if search.given_order and level < len(sellers):
        undecided, first_offer = by_price, sellers[level].offer
    return cuts(rule, cost_bound(winners, undecided, first_offer, search.demand) < search.best_cost)


@compiled
def _is_worth_filling(
    node: Record, cheapest: Record, sellers: Records, rules: Records, demand: int
) -> bool:
    """The paper's steps 6 and 7, on the node as a complete configuration."""
    if not lemmas.lemma_2(node.sum_low, node.sum_high, demand):
        return not rules[LEMMA_2].on
    capacity = sellers[cheapest.seller].capacity
    return not (
        cuts(rules[LEMMA_3], lemmas.lemma_3(cheapest, capacity, node.sum_low, demand))
        or cuts(rules[LEMMA_4], lemmas.lemma_4(node.delta, node.open_price))
    )


@kernel(SELLER, SELLER, TIER, INTEGERS, NODE, WINNER, INTEGERS, RULE, SEARCH, INTEGER, INTEGER)
def _resume(
    by_price: Records,
    sellers: Records,
    tiers: Records,
    supply: Integers,
    path: Records,
    winners: Records,
    best: Integers,
    rules: Records,
    state: Records,
    demand: int,
    allowance: int,
) -> tuple[int, bool, int]:
    """Visit up to `allowance` nodes. Return how many, whether none is left, and the best cost."""
    search, bound, nodes = state[0], rules[COST_BOUND], 0
    if search.demand == 0:
        plant(path[0], sellers, supply, demand, search)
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
        is_new = parent.tier == sellers[parent.seller].end - 1
        if is_new and _too_dear(winners[:depth], by_price, sellers, parent.seller, bound, search):
            parent.seller, parent.tier = len(sellers), -1
            continue
        extend(parent, node, sellers[parent.seller], tiers, search)
        if not is_viable(node, supply[node.seller], rules, search):
            continue
        node.place = add_winner(winners, depth, parent.seller, tiers[parent.tier])
        configuration = winners[: depth + 1]
        if _too_dear(configuration, by_price, sellers, node.seller, bound, search):
            remove_winner(winners, depth + 1, node.place)
            continue
        search.depth += 1
        if ends_at_step_6a(node, search):
            node.seller = len(sellers)
        elif not _is_worth_filling(node, winners[0], sellers, rules, demand):
            continue
        cost = theorem_1_fill(configuration, demand)
        if cost < search.best_cost:
            search.best_cost = cost
            keep_allocation(configuration, best)
            if search.first_only:
                search.depth = -1
    return nodes, search.depth < 0, search.best_cost
