"""A user's own method, run and audited like a built-in one."""

import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from time import perf_counter
from typing import Any, NamedTuple

from tierbid.errors import InputError
from tierbid.solver.award import Award, price_allocation
from tierbid.solver.clearing import Auction


class PlugInProcedure(NamedTuple):
    """A user's `function(offers, demand)`, in the form of a `Procedure`."""

    method: str
    function: Callable[..., Any]
    time_limit: float = math.inf
    """Nothing can stop a plug-in, so this is never read."""

    def clear(self, auction: Auction) -> Award:
        """Run the function and price its orders here: it is never trusted with its own score."""
        name, offers, demand = self.method, auction.offers, auction.demand
        started = perf_counter()
        answer = self.function(list(offers), demand)
        seconds = perf_counter() - started
        orders, nodes = (
            (answer.quantities, answer.nodes) if isinstance(answer, Award) else (answer, 0)
        )
        if orders is not None and not isinstance(orders, Mapping):
            raise InputError(
                f"{name} must return {{seller: units}}, an Award or None, not {answer!r}"
            )
        orders = orders or {}
        try:
            cost = (
                price_allocation(offers, orders, demand, overbuy=auction.overbuy)
                if orders
                else None
            )
        except InputError as error:
            raise InputError(f"{name} returned no valid allocation: {error}") from None
        return Award(
            method=name,
            status="feasible" if orders else "unknown",
            cost=cost,
            quantities={o.seller: int(orders[o.seller]) for o in offers if orders.get(o.seller)},
            lower_bound=Decimal(0),  # it proves nothing
            nodes=nodes,
            seconds=seconds,
        )
