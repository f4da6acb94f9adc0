"""Strategies for an auction in stages, in which a seller revises its offer until it is content."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from tierbid.agents.distributions.families import Domain
from tierbid.agents.strategies.margins import MARGIN
from tierbid.agents.tender import Tender, largest_order
from tierbid.solver import MAX_PRICE_DIGITS, ONE, BestOffer, Offer, one_of


class Descending:
    """Starts high, and cuts the profit that it asks in each stage in which it is not winning.

    The profit is counted as a margin on the largest order that the seller could win. A cut is a
    share of what is left, so the seller falls quickly while it is dear, and gently near its costs.
    A seller that loses again and again is far from winning, so each cut in a row is larger.
    """

    def __init__(
        self,
        margin: float = 0.6,
        cut: float = 0.1,
        step: float = 0.004,
        haste: float = 1.5,
        asks: str = "lump_sum",
    ) -> None:
        self.margin = MARGIN.check(margin, "margin")
        self.cut = Domain(0, 1).check(cut, "cut")
        self.step = Domain(1 / ONE, MARGIN.high).check(step, "step")
        self.haste = Domain(1, 10).check(haste, "haste")
        self.asks = one_of(asks, ("lump_sum", "unit_margin"), "asks")
        self._asked = 0
        """The margin in ten-thousandths."""
        self._urgency = 1.0
        """The factor on the next cut."""
        self._stake = self._digits = 0
        """What the largest order costs, in units of 10**-digits."""
        self._offer: Offer | None = None

    def choose_offer(self, costs: Offer, tender: Tender, rng: np.random.Generator) -> Offer | None:
        if tender.provisional is None or tender.provisional.quantity:
            self._urgency = 1.0
        if tender.provisional is None:
            self._digits = max(costs.scaled().digits, 2)
            stake = costs.scaled_cost(largest_order(costs, tender.demand))
            self._stake = stake // 10 ** (MAX_PRICE_DIGITS - self._digits)
            self._asked = round(self.margin * ONE)
            self._offer = self._ask(costs, tender)
        elif self._asked and not tender.provisional.quantity:
            losing = self._offer
            while self._asked and self._offer == losing:  # a small cut may vanish in the tick
                cut = round(self._urgency * max(self.cut * self._asked, self.step * ONE))
                self._asked = max(self._asked - cut, 0)
                self._offer = self._ask(costs, tender)
            self._urgency *= self.haste
        return self._offer

    def _ask(self, costs: Offer, tender: Tender) -> Offer:
        quoting = tender.rules.quoting
        if self.asks == "unit_margin":
            return quoting.marked_up(costs, ONE + self._asked)
        return quoting.marked_up(costs, ONE, (self._stake * self._asked // ONE, self._digits))


class BestOffering:
    """Answers the rivals' last offers with its best one, and stands still unless that gains enough.

    It opens with its costs and `margin`. A seller that can earn nothing offers its costs, and so
    still holds its rivals' prices down.
    """

    def __init__(
        self, margin: float = 0, least_gain: float = 0.001, prefers: str = "ladder"
    ) -> None:
        self.margin = MARGIN.check(margin, "margin")
        self.least_gain = Domain(0, 1).check(least_gain, "least_gain")
        self.prefers = one_of(prefers, ("ladder", "lot"), "prefers")
        self._offer: Offer | None = None

    def choose_offer(self, costs: Offer, tender: Tender, rng: np.random.Generator) -> Offer | None:
        now = tender.provisional
        if now is None or now.offers is None or now.total_paid is None:
            self._offer = tender.marked_up(costs, self.margin)
            return self._offer
        best = tender.best_offer(costs, now.offers)
        if best.offer and best.profit - now.profit > Decimal(self.least_gain) * now.total_paid:
            self._offer = best.offer
            if self.prefers == "ladder":
                self._offer = _ladder_as_good(best, costs, tender, now.offers) or best.offer
        elif now.profit < 0 or not now.quantity:
            self._offer = tender.marked_up(costs)
        return self._offer


def _ladder_as_good(
    best: BestOffer, costs: Offer, tender: Tender, offers: Sequence[Offer]
) -> Offer | None:
    """The whole ladder of costs with a lump sum, if that earns as much as the best offer.

    A single lot leaves the buyer no other quantity to turn to when a rival raises its price.
    """
    ladder, units = tender.marked_up(costs), best.quantity
    if (lump_sum := best.profit - (ladder.cost(units) - costs.cost(units))) < 0:
        return None
    ladder = tender.marked_up(ladder, lump_sum=lump_sum)
    rivals = [offer for offer in offers if offer.seller != costs.seller]
    for listed in ([*rivals, ladder], [ladder, *rivals]):  # it must not count on a tie
        won = tender.clear(listed).quantities.get(costs.seller, 0)
        if ladder.cost(won) - costs.cost(won) < best.profit:
            return None
    return ladder
