"""A variant, made ready to clear many rounds."""

from collections.abc import Callable, Mapping
from functools import partial
from time import perf_counter
from typing import Any

from tierbid.agents import plugins
from tierbid.agents.settings import Variant
from tierbid.agents.settings.variants import procedure_of
from tierbid.errors import InputError
from tierbid.solver import METHODS, Auction, Award, price_allocation


def bind(variant: Variant) -> Callable[[Auction], Award]:
    _, name, options = variant
    if name in METHODS:
        return procedure_of(variant).clear
    function = plugins.load(name, "method", "offers", "demand", **options)
    return partial(_run_plug_in, name, partial(function, **options))


def _run_plug_in(name: str, function: Callable[..., Any], auction: Auction) -> Award:
    """Run a user's method and price its orders here: it is never trusted with its own score."""
    offers, demand = auction.offers, auction.demand
    started = perf_counter()
    answer = function(list(offers), demand)
    seconds = perf_counter() - started
    orders, nodes = (answer.quantities, answer.nodes) if isinstance(answer, Award) else (answer, 0)
    if orders is not None and not isinstance(orders, Mapping):
        raise InputError(f"{name} must return {{seller: units}}, an Award or None, not {answer!r}")
    orders = orders or {}
    try:
        cost = price_allocation(offers, orders, demand, overbuy=auction.overbuy) if orders else None
    except InputError as error:
        raise InputError(f"{name} returned no valid allocation: {error}") from None
    return Award(
        method=name,
        status="feasible" if orders else "unknown",
        cost=cost,
        quantities={o.seller: int(orders[o.seller]) for o in offers if orders.get(o.seller)},
        lower_bound=None,
        nodes=nodes,
        seconds=seconds,
    )
