"""A* stops, and states its bound, by the top of its heap. A fault there seldom shows in a cost."""

from math import inf
from random import Random

import numpy as np

from tierbid.solver.kernels.interpreting import interpret
from tierbid.solver.methods.astar import _OPEN, _drop_first, _rise


def test_nodes_leave_by_rising_estimate_and_then_by_falling_level():
    def heap_sorted(heap):
        for size, (estimate, level) in enumerate(nodes):
            _rise(heap, size, estimate, level, 0)
        for size in reversed(range(len(nodes))):
            yield heap[0].estimate, heap[0].level
            _drop_first(heap, size)

    rng = Random(1)
    for count in range(1, 40):
        nodes = [(rng.randrange(20), rng.randrange(3)) for _ in range(count)]
        found = interpret(heap_sorted, [_OPEN], [np.zeros(count, _OPEN)], inf)
        assert list(found) == sorted(nodes, key=lambda node: (node[0], -node[1]))
