"""`bbr2plus` is nearly optimal, so the search starts from the best offer against the optimum."""

from itertools import islice

from tierbid.solver.clearing import Procedure
from tierbid.solver.offering.against_bbr2 import Ceiling
from tierbid.solver.offering.against_exact import lot_for_the_saving
from tierbid.solver.offering.search import search
from tierbid.solver.offering.trials import Trials, finest

_NEAR_MISSES = 10  # such orders are the ones that the local search most often fails to mend


def play(trials: Trials, procedure: Procedure) -> int:
    """Search, and return the bound: all that BBR-2 could pay, less the least cost of supply."""
    optimum = trials.optimum()
    ceiling = Ceiling(trials, procedure)
    bound = ceiling.highest * trials.demand - finest(optimum.lower_bound)
    if lot := lot_for_the_saving(trials, optimum):
        trials.attempt(lot)
    sizes = [*ceiling.try_plans(), *islice(ceiling.near_misses(), _NEAR_MISSES)]
    search(trials, bound, [optimum.quantities.get(trials.costs.seller, 0), *sizes])
    return bound
