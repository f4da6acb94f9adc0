"""No offer earns more from an optimal method than the seller's costs would save the buyer.

That saving is the seller's contribution, and one lot earns it.
"""

from tierbid.solver.award import Award
from tierbid.solver.clearing import Procedure
from tierbid.solver.methods.registry import NO_NODE_LIMIT
from tierbid.solver.offering.search import search
from tierbid.solver.offering.trials import Trials, finest
from tierbid.solver.offers import Offer


def play(trials: Trials, procedure: Procedure) -> int:
    """Ask for the contribution, less a tick, and return it as the bound."""
    optimum = trials.optimum()
    bound = finest(trials.alone.cost) - finest(optimum.lower_bound)
    if lot := lot_for_the_saving(trials, optimum):
        is_sure = procedure.method == "exact" and procedure.node_limit == NO_NODE_LIMIT
        if is_sure and not trials.was_stopped:  # every optimum takes the lot
            trials.keep(lot, lot.min_order)
        else:
            trials.attempt(lot)
    search(trials, bound)
    return bound


def lot_for_the_saving(trials: Trials, optimum: Award) -> Offer | None:
    """The seller's part of `optimum`, at the highest total that still saves the buyer anything."""
    if not (size := optimum.quantities.get(trials.costs.seller)):
        return None
    cost = trials.costs.scaled_cost(size)
    total = trials.on_tick(cost + finest(trials.alone.cost) - finest(optimum.cost) - 1)
    return trials.lot(size, total) if total > cost else None
