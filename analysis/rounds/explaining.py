"""Why a method's allocation costs more than the optimum. Needs neither pandas nor Mesa."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import ceil
from typing import Any, NamedTuple

from tierbid.analysis.rounds.conduct import Conduct
from tierbid.solver import MAX_PRICE_DIGITS, Award, Offer, Shortfall, clear, find_shortfall
from tierbid.solver.baskets import Basket, BasketAward, clear_basket

MOST_EMPTY_STEPS = 40
MOST_CHOICES = 60
SECONDS = 5.0  # for each further search
_FINEST = 10**MAX_PRICE_DIGITS


class AdmittedTier(NamedTuple):
    seller: str
    min_qty: int
    unit_price: Decimal
    """The least that a unit costs in this tier, with any fixed cost."""


class Step(NamedTuple):
    alpha: Decimal
    admitted: list[AdmittedTier]
    """The tiers that this α adds."""
    capacity: int
    """Of the sellers within α, each cut at the demand."""


class Choice(NamedTuple):
    """An order of the method's, and what it adds to the best allocation that was still open."""

    seller: str
    quantity: int
    loss: Decimal


class _ExplanationFields(NamedTuple):
    label: str
    offers: Sequence[Offer]
    demand: int
    award: Any
    optimum: Any
    steps: Sequence[Step] = ()
    best_within_alpha: Decimal | None = None
    choices: Sequence[Choice] = ()
    shortfall: Shortfall | None = None
    basket: Basket | None = None


class Explanation(_ExplanationFields):
    """A method's allocation beside the optimum, with the facts that say why they differ.

    Attributes:
        label: The method's name, or its variant's label.
        offers: The offers, item after item.
        demand: The units wanted, over all items.
        award: What the method found: an `Award`, or a `BasketAward` for a basket.
        optimum: What `exact` found.
        steps: Each α that BBR-2 tried for one item. Of very many, those that admit a tier.
        best_within_alpha: The cost of the cheapest allocation within BBR-2's last α.
        choices: The method's orders for one item that lose money.
        shortfall: What `find_shortfall` says of one item, where its law applies.
        basket: The items and terms, or None for one item without terms.
        conduct: For a round of a run, how the sellers bid: their true `costs`, the `stages` and
            their `regrets`. Unpacking does not see it.
    """

    conduct: Conduct | None = None

    @property
    def loss(self) -> Decimal | None:
        """How much more the method pays than the optimum, if both have an allocation."""
        if self.award.cost is None or self.optimum.cost is None:
            return None
        return self.award.cost - self.optimum.cost

    @property
    def sellers(self) -> list[str]:
        """The sellers that have an order from the method or in the optimum."""
        if self.basket is None:
            winners = {*self.award.quantities, *self.optimum.quantities}
            return [offer.seller for offer in self.offers if offer.seller in winners]
        winners = {order.seller for order in (*self.award.orders, *self.optimum.orders)}
        return [seller for seller in self.basket.sellers if seller in winners]


def explain_basket(
    basket: Basket, award: BasketAward, label: str = "", time_limit: float | None = None
) -> Explanation:
    """Set a basket's `award` beside the joint optimum, which is sought for `time_limit` seconds."""
    optimum = award
    if award.status not in ("optimal", "infeasible"):
        optimum = clear_basket(basket, gap=0, time_limit=time_limit)
    offers = [offer for item in basket.items for offer in item.offers]
    demand = sum(item.demand for item in basket.items)
    return Explanation(label or award.method, offers, demand, award, optimum, basket=basket)


def explain_award(
    offers: Sequence[Offer], demand: int, award: Award, options: Mapping[str, Any], label: str = ""
) -> Explanation:
    """Set the `award` for one item beside the optimum. The method ran with these `options`."""
    overbuy, theta = bool(options.get("overbuy")), options.get("theta", "auto")
    optimum = award if award.status == "optimal" else clear(offers, demand, overbuy=overbuy)
    steps, within, choices = [], None, []
    if award.alpha is not None:
        steps = list(
            _steps(offers, demand, award, None if theta == "auto" else Fraction(str(theta)))
        )
    if award.cost is not None and optimum.status == "optimal" and award.cost != optimum.cost:
        choices = list(_costly_choices(offers, demand, award, optimum, overbuy))
        if award.method == "bbr2":
            best = clear(offers, demand, "bbr2", theta=theta, pick="best", time_limit=SECONDS)
            within = None if best.stopped_by else best.cost
    shortfall = None if overbuy else find_shortfall(offers, demand)
    return Explanation(
        label or award.method, offers, demand, award, optimum, steps, within, choices, shortfall
    )


def _steps(
    offers: Sequence[Offer], demand: int, award: Award, theta: Fraction | None
) -> Iterator[Step]:
    """Without a θ, α is in turn each price at which something changes."""
    last = Fraction(award.alpha or 0)
    start = last / (award.lambda_ or 1)
    tiers: dict[Fraction, list[tuple[AdmittedTier, int]]] = {last: []}
    if theta and (last - start) / theta <= MOST_EMPTY_STEPS:
        tiers |= {last - back * theta: [] for back in range(int((last - start) / theta) + 1)}
    for offer in offers:
        for piece in (pieces := offer.pieces(demand)):
            price = Fraction(piece.slope * piece.high + piece.intercept, piece.high * _FINEST)
            if price <= last:
                alpha = last - (last - price) // theta * theta if theta else price
                # With a fixed cost, only the tier's largest order comes at this price.
                least = piece.high if piece.intercept > 0 else piece.min_qty
                tier = AdmittedTier(offer.seller, least, _money(price))
                tiers.setdefault(alpha, []).append((tier, pieces[-1].high))
    sellers, capacity = set(), 0
    for alpha in sorted(tiers):
        for tier, its_capacity in tiers[alpha]:
            if tier.seller not in sellers:
                sellers.add(tier.seller)
                capacity += its_capacity
        by_price = sorted((tier for tier, _ in tiers[alpha]), key=lambda tier: tier.unit_price)
        yield Step(_money(alpha), by_price, capacity)


def _money(price: Fraction) -> Decimal:
    return Decimal(ceil(price * _FINEST)).scaleb(-MAX_PRICE_DIGITS)


def _costly_choices(
    offers: Sequence[Offer], demand: int, award: Award, optimum: Award, overbuy: bool
) -> Iterator[Choice]:
    """Place the method's orders one by one, and complete each time as cheaply as can be.

    Those that the optimum shares come first, then the cheapest a unit. The losses sum to the gap.
    """
    unused, orders = {offer.seller: offer for offer in offers}, award.quantities
    best, paid, asked = optimum.cost, Decimal(0), 0

    def turn(seller: str) -> tuple[bool, Decimal]:
        units = orders[seller]
        return optimum.quantities.get(seller) != units, unused[seller].cost(units) / units

    for differs, _, seller in sorted((*turn(seller), seller) for seller in orders):
        paid, demand = paid + unused.pop(seller).cost(orders[seller]), demand - orders[seller]
        if not differs:
            continue
        total, asked = paid, asked + 1
        if demand > 0:
            rest = clear(unused.values(), demand, overbuy=overbuy, time_limit=SECONDS)
            if rest.status != "optimal" or rest.cost is None or asked > MOST_CHOICES:
                return
            total += rest.cost
        if best is not None and total > best:
            yield Choice(seller, orders[seller], total - best)
            best = total
