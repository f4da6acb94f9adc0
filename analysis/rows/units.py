"""Which rows are independent evidence. An interval may count only independent *units*.

All cases of a sweep draw on the same random numbers, so the rows of one round belong to one unit,
whatever their case or method. Where sellers learn or keep their costs, all rounds of a replication
belong to one unit.
"""

import numpy as np
import pandas as pd

INDEPENDENT = "independent_rounds"
"""The column that is true if each round is a unit. Without it, each replication is one."""
_ROUNDS_IN_A_REPLICATION = 2**32 + 1  # more than any run has; odd, so that remainders vary


def has_independent_rounds(rows: pd.DataFrame) -> bool:
    return INDEPENDENT in rows and bool(rows[INDEPENDENT].all())


def units_of(rows: pd.DataFrame) -> np.ndarray:
    """For each row, a number that is the same for the rows of one independent unit."""
    replications = pd.to_numeric(rows["replication"]).to_numpy(np.int64)
    if has_independent_rounds(rows):
        return replications * _ROUNDS_IN_A_REPLICATION + rows["round"].to_numpy(np.int64)
    return replications
