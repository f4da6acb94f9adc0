"""`best_offer`: check the request, play against the method, and say what was proven."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, partial
from importlib import import_module
from typing import Any, cast, get_args

from tierbid.errors import InputError
from tierbid.solver.assumptions import Reading
from tierbid.solver.clearing import Auction, Procedure, configure
from tierbid.solver.methods.options import one_of
from tierbid.solver.methods.registry import METHOD_TABLE
from tierbid.solver.money import MAX_PRICE_DIGITS, Money, from_scaled, to_scaled, whole
from tierbid.solver.offering.search import search
from tierbid.solver.offering.trials import Trials, by_default
from tierbid.solver.offers import Offer
from tierbid.solver.plug_in import PlugInProcedure

OUTSIDE = "(outside)"
"""The name under which the buyer's outside source stands among the offers."""
_READINGS = get_args(Reading)
_SPREAD = 500  # sizes of lot for a method of which nothing is known
_UNDERSTOOD = ("exact", "bbr2", "bbr2plus", "greedy")  # each has a module `against_...`


@dataclass(frozen=True, kw_only=True)
class BestOffer:
    """The most profitable offer that was found for a seller.

    Attributes:
        offer: The offer, under the seller's name. None if no offer was found that earns anything.
        quantity: The units that it wins, wherever it stands in the list of offers.
        profit: What the buyer pays for them, less what they cost the seller.
        bound: No offer earns more under this method, even by winning a tie. This takes it that no
            limit stops the method. None if one did, and for a plug-in.
        is_proven: Whether the profit is within one tick of the bound.
    """

    offer: Offer | None
    quantity: int
    profit: Decimal
    bound: Decimal | None
    is_proven: bool


@dataclass(frozen=True)
class Regret:
    """What one seller earned, beside what its best offer against the same rivals would have.

    Attributes:
        costs: The seller's true costs, under its name.
        offer: What it offered, or None if it stayed out.
        quantity: The units that it won.
        profit: What it earned.
        best: What `best_offer` finds for it, under the deciding method.
        amount: How much more that offer earns under the buyer's payment rule. Never below 0.
    """

    costs: Offer
    offer: Offer | None
    quantity: int
    profit: Decimal
    best: BestOffer
    amount: Decimal


def best_offer(
    costs: Offer,
    rivals: Iterable[Offer],
    demand: int,
    method: str | Callable[..., Any] = "exact",
    tick: Money = "0.01",
    requires: str = "off",
    *,
    reserve_price: Money | None = None,
    overbuy: bool = False,
    **options: Any,
) -> BestOffer:
    """Find the offer that earns a seller most against known rivals, when it is paid as it bids.

    Args:
        costs: What each order truly costs the seller. The offer takes no order that these do not.
        rivals: The other sellers' offers.
        demand: The number of units that the buyer needs.
        method: One of `METHODS`, or a function `f(offers, demand)` that returns {seller: units}.
        tick: The offer's unit prices and its fixed charge are multiples of this.
        requires: The reading of Assumption 2 that the offer must keep: "strict", "breakpoints" or
            "off".
        reserve_price: A unit price at which the buyer can buy any amount outside the market.
        overbuy: Whether the buyer takes more units than the demand, where that is cheaper.
        **options: The method's options and limits, as for `clear`. A function is called with them.

    Returns:
        The offer, what it wins and earns, and a bound on what any offer could earn.

    Raises:
        InputError: An argument is not valid, or the method would buy from the seller at any price.

    Examples:
        >>> alder, birch = Offer("Alder", [(0, 8)], 100), Offer("Birch", [(0, 10)], 100)
        >>> best = best_offer(alder, [birch], 100)
        >>> best.quantity, best.profit, best.bound
        (100, Decimal('199.99'), Decimal('200'))
    """
    procedure: Procedure | PlugInProcedure
    if callable(method):
        function = partial(method, **options, **({"overbuy": True} if overbuy else {}))
        procedure = PlugInProcedure(getattr(method, "__name__", "the method"), function)
    elif options or not isinstance(method, str):
        procedure = configure(method, **options)
    else:
        procedure = by_default(method)
    if reserve_price is not None:
        to_scaled(reserve_price, "reserve_price")
        rivals = [*rivals, outside_offer(reserve_price, whole(demand, "the demand", 1))]
    return best_offer_under(procedure, costs, rivals, demand, tick, requires, overbuy)


def outside_offer(reserve_price: Money, demand: int) -> Offer:
    """The buyer's outside source, as an offer like any other."""
    return Offer(OUTSIDE, [(0, reserve_price)], demand)


def best_offer_under(
    procedure: Procedure | PlugInProcedure,
    costs: Offer,
    rivals: Iterable[Offer],
    demand: int,
    tick: Money = "0.01",
    requires: str = "off",
    overbuy: bool = False,
) -> BestOffer:
    """`best_offer` for a method that is already configured. Any outside source is a rival."""
    if not isinstance(costs, Offer):
        raise InputError(f"the costs must be an Offer, not {costs!r}")
    reading = cast(Reading, one_of(requires, _READINGS, "requires"))
    auction = Auction(rivals, demand, overbuy)
    if costs.seller in [rival.seller for rival in auction.offers]:
        raise InputError(f"{costs.seller!r} is among its own rivals; leave its offer out of them")
    units, digits = to_scaled(tick, "the tick")
    trials = Trials(procedure, costs, auction, units * 10 ** (MAX_PRICE_DIGITS - digits), reading)
    bound = _play(trials)
    if trials.was_stopped:
        bound = None
    return BestOffer(
        offer=trials.offer,
        quantity=trials.quantity,
        profit=from_scaled(trials.profit, MAX_PRICE_DIGITS),
        bound=None if bound is None else from_scaled(bound, MAX_PRICE_DIGITS),
        is_proven=bound is not None and bound - trials.profit <= trials.tick,
    )


def _play(trials: Trials) -> int | None:
    """Leave the best offer in `trials`, and return the bound."""
    if trials.alone.status == "infeasible":
        if trials.optimum().status != "infeasible":
            raise trials.no_best_price("the buyer cannot do without it")
        return 0
    procedure = trials.procedure
    if isinstance(procedure, Procedure) and not trials.was_stopped:
        is_optimal = METHOD_TABLE[procedure.method].optimal and not procedure.options.get("step_6a")
        if (method := "exact" if is_optimal else procedure.method) in _UNDERSTOOD:
            return _player(method)(trials, procedure)
    search(trials, None, [trials.optimum().quantities.get(trials.costs.seller, 0)], _SPREAD)
    return None


@cache
def _player(method: str) -> Callable[[Trials, Procedure], int]:
    """Imported late, like the method itself."""
    return import_module(f"tierbid.solver.offering.against_{method}").play
