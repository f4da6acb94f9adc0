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
    reused,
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
    FIRST_ONLY,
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
    sellers, budget = tree.sellers(book), request.budget
    orders, cost, rules = _search(book, sellers, tree.switches(), budget, INFINITY)
    # Step 6a may lose the optimum, but never the last allocation.
    if budget.stopped_by or (tree.step_6a and orders is not None):
        lower_bound = book.bound
    else:
        lower_bound = None if orders is None else cost
    pruned = dict(zip(RULES, rules["cuts"].tolist(), strict=True))
    return Finding(orders, cost, lower_bound, pruned=pruned)


def first_allocation(book: Book, order: str, budget: Budget, nodes: int) -> Finding:
    """The first allocation that the search reaches within so many `nodes`. It proves no bound."""
    tree = Tree(order)
    orders, cost, _ = _search(book, tree.sellers(book), tree.switches() | FIRST_ONLY, budget, nodes)
    return Finding(orders, cost, 0)


def _search(
    book: Book, sellers: Records, switches: int, budget: Budget, allowance: int
) -> tuple[Integers | None, int, Records]:
    """Returns the best orders, their cost, and the rules with the cuts that each made."""
    supply, path, winners, rules, state = _room(len(sellers))
    best = np.empty(book.offers, INTEGERS)
    arrays = book.sellers, sellers, book.tiers, supply, path, winners, best, rules, state
    visited, finished, cost = 0, False, INFINITY
    while visited < allowance and not finished:
        if not (nodes := budget.grant(min(allowance - visited, nodes_per_slice(len(sellers))))):
            break
        nodes, finished, cost = _resume(*arrays, book.demand, switches, visited, nodes)
        budget.nodes += nodes
        visited += nodes
    return best if cost < INFINITY else None, cost, rules


@reused
def _room(sellers: int) -> tuple[Records, ...]:
    supply = np.empty(sellers + 1, INTEGERS)
    path, winners = np.empty(sellers + 2, NODE), np.empty(sellers + 1, WINNER)
    return supply, path, winners, np.empty(len(RULES), RULE), np.empty(1, SEARCH)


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


@kernel(SELLER, SELLER, TIER, INTEGERS, NODE, WINNER, INTEGERS, RULE, SEARCH, *[INTEGER] * 4)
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
    switches: int,
    visited: int,
    allowance: int,
) -> tuple[int, bool, int]:
    """Visit up to `allowance` nodes. Return how many, whether none is left, and the best cost."""
    search, bound, nodes = state[0], rules[COST_BOUND], 0
    if visited == 0:
        plant(path[0], sellers, supply, rules, search, demand, switches)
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
            keep_allocation(configuration, sellers, best)
            if search.first_only:
                search.depth = -1
    return nodes, search.depth < 0, search.best_cost
