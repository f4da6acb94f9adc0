"""A learner that asks for the margin that would have paid best in the rounds so far."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tierbid.agents.distributions.families import Domain
from tierbid.agents.strategies.margins import Stake, checked_margins
from tierbid.agents.tender import MAX_MARGIN, Outcome, Tender
from tierbid.solver import ONE, Offer

_PERCENTS = tuple(percent / 100 for percent in range(51))
_REFIT = 1.04  # the past is averaged anew when it has grown by this factor


def _nearness(width: float, rounds: int) -> float:
    return width / (rounds + 1) ** (1 / 3)


class BestResponse:
    """Learns what each level of prices has won, and asks for the margin that would have paid best.

    What a price wins does not depend on the seller's own cost, so every past round informs every
    margin, even where costs change. Rounds at nearby prices are averaged, later ones with more
    weight, and the seller tries prices near its best. "Near" starts at `width` and narrows.

    Where the buyer reveals the offers, the seller has no need to try prices. It works out what
    each would have won, and `_Hindsight` chooses the margin.
    """

    _AT_RANDOM = 20  # round t tries any margin with the chance 20 / t
    _CAUTION = 0.01  # where no price has ever won, this leads to a low margin and not to any
    _LEVELS = 64  # prices at which the past is averaged

    def __init__(self, margins: Sequence[float] = _PERCENTS, width: float = 0.12) -> None:
        self.margins = np.unique(checked_margins(margins))
        self.width = Domain(1e-3, 10).check(width, "width")
        self._markups = np.log1p(self.margins)
        self._stake = Stake()
        self._past: list[tuple[float, float, float]] = []  # log price, revenue, output
        self._curves = np.zeros((3, 1))  # the same, averaged
        self._fitted = 0
        self._level = 0.0
        self._hindsight = _Hindsight(self.margins, self.width)

    def choose_margin(self, costs: Offer, tender: Tender, rng: np.random.Generator) -> float:
        self._stake.update(costs, tender)
        self._asked = costs, tender
        levels = self._markups + math.log(self._stake.unit_cost)
        if tender.payment == "vcg":  # the truth is a dominant strategy: there is nothing to learn
            choice = 0
        elif self._hindsight.rounds:
            choice = self._hindsight.choose(self._stake.unit_cost)
        elif rng.random() * (len(self._past) + 1) < self._AT_RANDOM:
            choice = int(rng.integers(len(levels)))
        else:
            known, revenue, output = self._curves
            profit = np.interp(levels, known, revenue - self._stake.unit_cost * output)
            profit -= self._CAUTION * self._stake.unit_cost * self._markups
            near = _nearness(self.width, len(self._past))
            aim = levels[profit.argmax()] + rng.normal() * near / 2
            choice = int(np.abs(levels - aim).argmin())
        self._level = levels[choice]
        return float(self.margins[choice])

    def learn(self, outcome: Outcome) -> None:
        if outcome.offers is not None:
            costs, tender = self._asked
            if tender.payment != "vcg":
                self._hindsight.learn(_Replay(costs, tender, outcome.offers), self._stake)
            return
        stake, payment = self._stake, float(outcome.payment)
        output = (payment - float(outcome.profit)) / stake.unit_cost
        self._past.append((self._level, payment / stake.units, output / stake.units))
        if len(self._past) >= _REFIT * self._fitted:
            self._fit()

    def _fit(self) -> None:
        """Average by a normal kernel. A price far from all that were tried counts as losing."""
        past, near = np.array(self._past), _nearness(self.width, len(self._past))
        known = np.linspace(past[:, 0].min() - 4 * near, past[:, 0].max() + 4 * near, self._LEVELS)
        weights = np.exp(-0.5 * ((known[:, None] - past[:, 0]) / near) ** 2)
        weights *= np.arange(1, len(past) + 1)
        mass = weights.sum(axis=1)
        averages = [(weights * won).sum(axis=1) / (mass + 1e-3 * mass.max()) for won in past.T[1:]]
        self._curves, self._fitted = np.array([known, *averages]), len(past)


class _Trial(NamedTuple):
    """The order that one margin would have won."""

    margin: float
    quantity: int = 0
    cost: float = 0
    revenue: float = 0
    """The payment, over 1 + margin. It is the cost, unless the buyer's rules raised a price."""
    to_rivals: float = 0


class _Replay:
    """A round that has ended, cleared again with other margins for one seller.

    Only its item is cleared, so the sellers' terms for a whole order play no part.
    """

    def __init__(self, costs: Offer, tender: Tender, offers: Sequence[Offer]) -> None:
        self._costs, self._tender, self._offers = costs, tender, offers

    @property
    def rivals_level(self) -> float:
        """The mean log of the rivals' lowest unit prices."""
        rivals = [o for o in self._offers if o.seller != self._costs.seller and o.tiers]
        prices = [min(tier.unit_price for tier in offer.tiers) for offer in rivals]
        return sum(map(math.log, prices)) / max(len(prices), 1)

    def orders(self, margins: np.ndarray) -> Iterator[tuple[_Trial, float]]:
        """Each order that the rising `margins` win, at its last margin, with the margin after it.

        If two margins win the same number of units, all between them are taken to do so too.
        """
        at, here = 0, self._try(margins[0])
        ahead = [(len(margins) - 1, self._try(margins[-1]))]
        tries = 0
        while ahead:
            end, there = ahead[-1]
            if here.quantity == there.quantity or end == at + 1:
                if here.quantity != there.quantity:
                    yield here, there.margin
                    tries = 0
                at, here = ahead.pop()
                continue
            tries += 1
            if tries % 3 and here.cost != there.cost:
                # A buyer that pays the least changes its order where both cost it the same.
                factor = (there.to_rivals - here.to_rivals) / (here.cost - there.cost)
                between = min(max(int(margins.searchsorted(factor - 1)), at + 1), end - 1)
            else:  # with other methods or a tick that guess can be poor, so every third one halves
                between = (at + end) // 2
            ahead.append((between, self._try(margins[between])))
        yield here, here.margin + 1 / ONE  # a margin above all that were tried counts as losing

    def _try(self, margin: float) -> _Trial:
        costs, offer = self._costs, self._tender.marked_up(self._costs, margin)
        dearer = self._just_above(offer, margin)
        award = self._tender.clear(dearer if o.seller == costs.seller else o for o in self._offers)
        total = float(award.cost or 0)
        if not (units := award.quantities.get(costs.seller, 0)):
            return _Trial(margin, to_rivals=total)
        revenue = float(offer.cost(units)) / (1 + margin)
        to_rivals = total - float(dearer.cost(units))
        return _Trial(margin, units, float(costs.cost(units)), revenue, to_rivals)

    def _just_above(self, offer: Offer, margin: float) -> Offer:
        """An offer that loses each tie of `offer`, however the method would break it."""
        quoting = self._tender.rules.quoting
        if quoting.tick is None:
            return quoting.marked_up(self._costs, ONE + round(margin * ONE) + 1)
        return replace(quoting, tick=quoting.tick / 100).marked_up(offer, ONE + 1)


class _Hindsight:
    """What every level of prices would have won in the past rounds, and the margin to ask for it.

    With costs that stay, that is the margin that would have earned most. With costs that change,
    many margins earn nearly the same, and sellers who chase the very best amplify each other's
    noise. So the seller fits a parabola to its best markups over its costs, and of the margins
    that are nearly the best it asks the one nearest to that.

    If the rivals' prices clearly rise and fall with the seller's costs, as under a common price
    level, each round's prices are taken relative to what its cost foretells.
    """

    _SPACING = 0.004  # of the log prices that are tried once costs have changed
    _COSTS = np.linspace(0.01, 0.99, 50)  # the quantiles of its costs that the parabola fits
    _CLEARLY = 5  # standard errors of a correlation
    _NEARLY = 5  # after t rounds, 5 / √t of the mean best profit may be given up

    def __init__(self, margins: np.ndarray, width: float) -> None:
        self._margins, self._markups, self._width = margins, np.log1p(margins), width
        self.rounds = self._fitted = 0
        self._costs: list[float] = []  # the log unit cost in each round
        self._rivals: list[float] = []  # and the level of the rivals' prices
        self._lowest, self._highest = math.inf, -math.inf
        self._drops: list[tuple[float, float, float, float]] = []
        """For each change of order: the log price, the log cost, the fall in revenue and output."""

    def learn(self, replay: _Replay, stake: Stake) -> None:
        cost = math.log(stake.unit_cost)
        self.rounds += 1
        self._costs.append(cost)
        self._rivals.append(replay.rivals_level)
        self._lowest, self._highest = min(self._lowest, cost), max(self._highest, cost)
        margins = np.expm1(self._markups_from(cost)).round(4).clip(1 / ONE - 1, MAX_MARGIN)
        weight = self.rounds / (stake.unit_cost * stake.units)
        revenue = output = 0.0
        for last, following in reversed(list(replay.orders(margins))):
            level = cost + math.log1p((last.margin + following) / 2)
            self._drops.append(
                (level, cost, weight * (last.revenue - revenue), weight * (last.cost - output))
            )
            revenue, output = last.revenue, last.cost
        if self.rounds >= _REFIT * self._fitted:
            self._fit()

    def choose(self, unit_cost: float) -> int:
        """The place of the margin to ask."""
        cost = math.log(unit_cost)
        profits = self._profits(cost)
        distance = np.abs(self._markups - np.polyval(self._parabola, cost - self._middle))
        return int(np.where(profits >= profits.max() - self._slack, distance, np.inf).argmin())

    def _markups_from(self, cost: float) -> np.ndarray:
        """What leads from this cost to the log prices that any cost so far could have asked."""
        if self._lowest == self._highest:
            return self._markups
        low, high = self._lowest + self._markups[0], self._highest + self._markups[-1]
        step = self._SPACING
        return step * np.arange((low - cost) // step, (high - cost) // step + 2)

    def _profits(self, cost: float | np.ndarray) -> np.ndarray:
        """What each margin would have earned at this log cost, for a unit of the stake."""
        levels = (1 - self._common) * cost + self._markups
        revenue, output = (np.interp(levels, self._known, curve) for curve in self._curves)
        return np.exp(cost) * ((1 + self._margins) * revenue - output)

    def _common_share(self) -> float:
        """How much of a change in the cost the rivals' prices share. 0 unless that is clear."""
        if self._lowest == self._highest:
            return 0
        (own, shared), (_, theirs) = np.cov(self._costs, self._rivals)
        is_clear = shared > self._CLEARLY * math.sqrt(own * theirs / self.rounds)
        return min(shared / own, 1) if is_clear else 0

    def _fit(self) -> None:
        """Add up what each price would have won, later rounds with more weight, and fit anew."""
        self._common = self._common_share()
        drops = np.array(self._drops)
        levels = drops[:, 0] - self._common * drops[:, 1]
        falling = levels.argsort()[::-1]
        won = np.vstack([[0, 0], drops[falling, 2:].cumsum(axis=0)])
        self._known = (1 - self._common) * self._lowest + self._markups_from(self._lowest)
        curves = won[np.searchsorted(-levels[falling], -self._known, "right")]
        if self._lowest < self._highest:
            from scipy.ndimage import gaussian_filter1d  # slow to import, and seldom needed

            near = _nearness(self._width, self.rounds) / self._SPACING
            curves = gaussian_filter1d(curves, near, axis=0, mode="nearest")
        self._curves = curves.T

        costs = np.quantile(self._costs, self._COSTS, method="nearest")
        profits = self._profits(costs[:, None])
        self._middle = costs.mean()
        best = self._markups[profits.argmax(axis=1)]
        self._parabola = np.linalg.lstsq(np.vander(costs - self._middle, 3), best, rcond=1e-9)[0]
        self._slack = self._NEARLY / math.sqrt(self.rounds) * abs(profits.max(axis=1).mean())
        self._fitted = self.rounds
