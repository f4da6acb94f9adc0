"""A*: the paper's exact baseline, a best-first search with none of its restrictions.

A node has decided the first `level` sellers. Its estimate is the cost bound that `bbr` uses,
which is infinite where the node cannot meet the demand.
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
    fields,
    grown,
    kernel,
    record,
    single,
)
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
from tierbid.solver.request import Finding, Request

# The winners of a node are a chain: one tier, and the link to the winners before it.
_LINK = record("seller", "tier", "previous")
_OPEN = record("estimate", "level", "link")
_SEARCH = record("demand", "open", "links", "best_cost")


def solve(book: Book, request: Request) -> Finding:
    budget, sellers, count = request.budget, book.sellers, len(book.sellers)
    if (bound := book.bound) is None:
        return Finding(None, INFINITY, None)
    heap, links = single(_OPEN, estimate=bound, link=-1), np.empty(0, _LINK)
    state = single(_SEARCH, demand=book.demand, open=1, best_cost=INFINITY)
    winners = np.empty(count + 1, WINNER)
    supply, best = np.empty(count + 1, np.int64), np.empty(book.offers, np.int64)
    children = int((sellers["end"] - sellers["first"]).max()) + 1
    waiting, linked, cost = 1, 0, INFINITY
    while bound < cost and (nodes := budget.grant(nodes_per_slice(count))):
        if (needed := max(waiting, linked) + nodes + children) > len(links):
            if not (size := budget.room(needed, _OPEN.itemsize + _LINK.itemsize)):
                break
            heap, links = grown(heap, size, waiting), grown(links, size, linked)
        budget.nodes += _resume(
            sellers, book.tiers, supply, heap, links, winners, best, state, nodes
        )
        search = fields(state)
        waiting, linked, cost = search.open, search.links, search.best_cost
        bound = min(cost, int(heap[0]["estimate"])) if waiting else cost
    orders = best if cost < INFINITY else None
    return Finding(orders, cost, bound if bound < INFINITY else None)


@compiled
def _comes_before(estimate: int, level: int, other: Record) -> bool:
    """Lowest estimate first. Ties go to the deeper node, which is nearer to an allocation."""
    return estimate < other.estimate or (estimate == other.estimate and level > other.level)


@compiled
def _rise(heap: Records, hole: int, estimate: int, level: int, link: int) -> None:
    """Put a node into the heap at `hole` or above it."""
    while hole > 0 and _comes_before(estimate, level, heap[(hole - 1) >> 1]):
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    node = heap[hole]
    node.estimate, node.level, node.link = estimate, level, link


@compiled
def _drop_first(heap: Records, size: int) -> None:
    """Remove the top of a heap, which leaves `size` nodes."""
    hole = 0
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        right = heap[child + 1]
        if child + 1 < size and _comes_before(right.estimate, right.level, heap[child]):
            child += 1
        heap[hole] = heap[child]
        hole = child
    last = heap[size]
    _rise(heap, hole, last.estimate, last.level, last.link)


@compiled
def _estimate(winners: Records, undecided: Records, supply: int, demand: int) -> int:
    least, most = 0, supply
    for index in range(len(winners)):
        least += winners[index].low
        most += winners[index].high
    return cost_bound(winners, undecided, 0, demand) if least <= demand <= most else INFINITY


@compiled
def _recall(link: int, links: Records, tiers: Records, winners: Records) -> int:
    """Rebuild a node's winners from its chain, and return their number."""
    count = 0
    while link >= 0:
        add_winner(winners, count, links[link].seller, tiers[links[link].tier])
        count, link = count + 1, links[link].previous
    return count


@kernel(SELLER, TIER, INTEGERS, _OPEN, _LINK, WINNER, INTEGERS, _SEARCH, INTEGER)
def _resume(
    sellers: Records,
    tiers: Records,
    supply: Integers,
    heap: Records,
    links: Records,
    winners: Records,
    best: Integers,
    state: Records,
    allowance: int,
) -> int:
    """Expand nodes until `allowance` children have been made, and return how many were."""
    search, nodes = state[0], 0
    sum_supply(sellers, supply)
    while nodes < allowance and search.open > 0 and heap[0].estimate < search.best_cost:
        level, link = heap[0].level, heap[0].link
        search.open -= 1
        _drop_first(heap, search.open)
        count = _recall(link, links, tiers, winners)
        undecided, rest = sellers[level + 1 :], supply[level + 1]
        nodes += 1 + sellers[level].end - sellers[level].first
        estimate = _estimate(winners[:count], undecided, rest, search.demand)
        if estimate < search.best_cost and len(undecided) > 0:
            _rise(heap, search.open, estimate, level + 1, link)
            search.open += 1
        for tier in range(sellers[level].end - 1, sellers[level].first - 1, -1):
            place = add_winner(winners, count, level, tiers[tier])
            child = winners[: count + 1]
            estimate = _estimate(child, undecided, rest, search.demand)
            if estimate < search.best_cost:
                cost = theorem_1_fill(child, search.demand)
                if cost < search.best_cost:
                    search.best_cost = cost
                    keep_allocation(child, sellers, best)
            if estimate < search.best_cost:
                chain = links[search.links]
                chain.seller, chain.tier, chain.previous = level, tier, link
                _rise(heap, search.open, estimate, level + 1, search.links)
                search.open, search.links = search.open + 1, search.links + 1
            remove_winner(winners, count + 1, place)
    return nodes
