"""A method's name as a function from offers and a demand to an award."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from time import perf_counter
from typing import Any

from tierbid.agents import plugins
from tierbid.agents.settings import BuyerSettings
from tierbid.solver import METHODS, Award, InputError, Offer, clear, price_allocation

Method = Callable[[Sequence[Offer], int], Award]


def bind(name: str, settings: BuyerSettings) -> Method:
    """Return the method `name`, set up as the buyer asks."""
    if name not in METHODS:
        options = {"overbuy": True} if settings.overbuy else {}
        function = plugins.load(name, "method", "offers", "demand", **options)
        return partial(_score, name, partial(function, **options), settings.overbuy)
    own: dict[str, dict[str, Any]] = {
        "bbr": {"without": tuple(settings.without)},
        "bbr2": {"theta": settings.theta, "pick": settings.pick},
    }
    return partial(
        clear,
        method=name,
        overbuy=settings.overbuy,
        time_limit=settings.time_limit,
        node_limit=settings.node_limit,
        **own.get(name, {}),
    )


def _score(
    name: str, function: Callable[..., Any], overbuy: bool, offers: Sequence[Offer], demand: int
) -> Award:
    """Run a user's method and price its orders here: it is never trusted with its own score."""
    started = perf_counter()
    answer = function(list(offers), demand)
    seconds = perf_counter() - started
    orders, nodes = (answer.quantities, answer.nodes) if isinstance(answer, Award) else (answer, 0)
    if orders is not None and not isinstance(orders, Mapping):
        raise InputError(f"{name} must return {{seller: units}}, an Award or None, not {answer!r}")
    orders = orders or {}
    try:
        cost = price_allocation(offers, orders, demand, overbuy=overbuy) if orders else None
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
