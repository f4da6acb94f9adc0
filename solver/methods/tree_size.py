"""How many nodes BBR would visit, estimated by sampling, for trees too large to search.

Knuth's estimator follows one random path and multiplies the branching along it. In BBR's tree a
few paths hold nearly all the nodes, so here a sample follows one node of every stratum (nodes that
have used about the same share of the demand), weighted by how many it stands for. The estimate
stays unbiased, and its error is far smaller.
"""

from collections.abc import Iterable
from math import isfinite
from statistics import mean, stdev
from typing import Any, NamedTuple

import numpy as np

from tierbid.errors import InputError
from tierbid.solver.book import SELLER, TIER
from tierbid.solver.clearing import Auction, configure
from tierbid.solver.kernels import INTEGER, INTEGERS, Integers, Record, Records, compiled, kernel
from tierbid.solver.methods.options import RULES
from tierbid.solver.methods.tree import (
    NODE,
    RULE,
    SEARCH,
    Tree,
    ends_at_step_6a,
    extend,
    is_viable,
    plant,
)
from tierbid.solver.money import whole
from tierbid.solver.offers import Offer

_SHARES = 128
_STRATA = 2 * (_SHARES + 1)
_WEIGHTS = np.dtype(np.float64)
_MULTIPLIER, _MODULUS = 48_271, 2**31 - 1  # a Lehmer generator


class TreeSize(NamedTuple):
    nodes: float
    standard_error: float


def estimate_nodes(
    offers: Iterable[Offer], demand: int, *, samples: int = 30, seed: int = 0, **options: Any
) -> TreeSize:
    """Estimate the `nodes` of `clear(offers, demand, "bbr", **options)` without its cost bound.

    That bound depends on what the search has found so far, which a sample cannot know.
    """
    auction = Auction(offers, demand)
    tree = Tree(**configure("bbr", **options).request(auction).options)
    sellers = tree.sellers(auction.book)
    supply, nodes = np.empty(len(sellers) + 1, np.int64), np.empty(2 * _STRATA + 1, NODE)
    rng = np.random.default_rng(whole(seed, "the seed", 0, 2**128))
    arrays = sellers, auction.book.tiers, supply, nodes
    search = np.empty(len(RULES), RULE), np.empty(1, SEARCH), auction.demand, tree.switches()
    sizes = [
        _sample(*arrays, np.zeros(2 * _STRATA), *search, int(start))
        for start in rng.integers(1, _MODULUS, whole(samples, "samples", 2, 10**6))
    ]
    if not all(map(isfinite, sizes)):
        raise InputError("the tree has more than 1e308 nodes, which is too many to estimate")
    return TreeSize(mean(sizes), stdev(sizes) / samples**0.5)


@compiled
def _stratum(node: Record, search: Record) -> int:
    """Under step 6a a branch ends when H reaches the demand, and otherwise when L passes it."""
    used = min(node.sum_high if search.step_6a else node.sum_low, search.demand)
    return 2 * (used * _SHARES // search.demand) + min(node.low_values, 1)


@kernel(SELLER, TIER, INTEGERS, NODE, _WEIGHTS, RULE, SEARCH, INTEGER, INTEGER, INTEGER)
def _sample(
    sellers: Records,
    tiers: Records,
    supply: Integers,
    nodes: Records,
    weights: Records,
    rules: Records,
    state: Records,
    demand: int,
    switches: int,
    random: int,
) -> float:
    """Offer each seller's tiers to every open node, and keep one node of each stratum."""
    search, child, size = state[0], nodes[2 * _STRATA], 0.0
    plant(nodes[0], sellers, supply, rules, search, demand, switches)
    weights[0] = 1.0
    for seller in range(len(sellers)):
        for stratum in range(_STRATA):
            nodes[_STRATA + stratum], weights[_STRATA + stratum] = nodes[stratum], weights[stratum]
        for before in range(_STRATA, 2 * _STRATA):
            parent, weight = nodes[before], weights[before]
            if weight == 0:
                continue
            for tier in range(sellers[seller].first, sellers[seller].end):
                size += weight
                parent.seller, parent.tier = seller, tier
                extend(parent, child, sellers[seller], tiers, search)
                is_open = is_viable(child, supply[seller + 1], rules, search)
                if is_open and not ends_at_step_6a(child, search):
                    stratum = _stratum(child, search)
                    weights[stratum] += weight
                    random = random * _MULTIPLIER % _MODULUS
                    if random / _MODULUS * weights[stratum] < weight:
                        nodes[stratum] = child
    return size
