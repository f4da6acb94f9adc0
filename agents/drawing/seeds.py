"""One random stream for each thing that is drawn, so that no setting disturbs another's luck.

The numbers below are part of every stored run: never change them.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np


class Purpose(IntEnum):
    LADDERS = 0
    DEMAND = 1
    STRATEGY = 2
    TERMS = 3
    PRICE_LEVELS = 4
    TIES = 5


class Seeds(NamedTuple):
    seed: int
    replication: int

    def stream(
        self, purpose: Purpose, group: int, index: int, item: int = 0
    ) -> np.random.Generator:
        """`index` is the round, or for a strategy the seller's place in its group."""
        key: tuple[int, ...] = (self.replication, int(purpose), group, index)
        if item:  # the first item has the luck of a market with that item alone
            key += (item,)
        return np.random.Generator(
            np.random.PCG64(np.random.SeedSequence(self.seed, spawn_key=key))
        )
