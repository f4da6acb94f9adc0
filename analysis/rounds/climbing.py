"""Searches a scenario's markets for the one on which a method does worst.

A market is a function of the uniform numbers that its draws use. The search changes those numbers
and not the offers, so whatever it finds keeps the scenario's ranges and assumptions.
"""

from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tierbid.agents import Bids, BidSampler, Clearer, Sources, Variant
from tierbid.errors import InputError
from tierbid.scenarios import Settings

Floats = NDArray[np.float64]

CLIMBERS = 32
CULLS = 5  # times that the worse half of the climbers joins the better
MOST_SELLERS = 1000
_EDGE = 1e-4  # keeps a distribution without bounds within four standard deviations


class Candidate(NamedTuple):
    ratio: float
    bids: Bids


class Search(NamedTuple):
    worst: Candidate
    climbed: Floats
    """The highest ratio so far, after each evaluation."""
    sampled: Floats
    """The same for as many random markets."""
    unanswered: int
    """Markets with an allocation for which the method found none. They have no ratio."""


class Luck:
    """Stands in for a NumPy Generator, and gives the same numbers whenever it is rewound."""

    def __init__(self, rng: np.random.Generator, draws: dict[int, Floats] | None = None) -> None:
        self._rng, self.draws, self._calls = rng, draws or {}, count()

    def rewound(self) -> Self:
        self._calls = count()
        return self

    def random(self, size: tuple[int, int]) -> Floats:
        """Each call has a table, with as a rule a row for each seller. It grows when it must."""
        call, (rows, columns) = next(self._calls), size
        table = self.draws.get(call, np.empty((rows, 0)))
        if (missing := columns - table.shape[1]) > 0:
            self.draws[call] = table = np.hstack([table, self._rng.random((rows, missing))])
        return table[:, :columns]

    def spawn(self, _: int) -> list[Any]:
        """A plug-in needs a real generator, so one number seeds it."""
        return [np.random.default_rng(int(self.random((1, 1))[0, 0] * 2**53))]

    def mutated(self) -> Self:
        """A few numbers are nudged, drawn anew, sent to an end, or copied from another seller."""
        rng, draws = self._rng, {call: table.copy() for call, table in self.draws.items()}
        tables = list(draws.values())
        shares = np.cumsum([table.size + 8 for table in tables])
        for which, row, column, how, amount in rng.random((rng.geometric(0.4), 5)).tolist():
            table = tables[shares.searchsorted(which * shares[-1], "right")]
            row, column = int(row * len(table)), int(column * table.shape[1])
            if how < 0.5:
                table[row, column] += rng.normal() * 10 ** (-0.5 - 2.5 * amount)
            elif how < 0.9:
                table[row, column] = amount if how < 0.7 else round(amount)
            else:
                for each in (other for other in tables if len(other) == len(table)):
                    each[row] = each[int(amount * len(table))]
            table[row, column] = min(max(table[row, column], _EDGE), 1 - _EDGE)
        return type(self)(rng, draws)


class _Markets:
    """Turns luck into a market, and a market into the method's ratio."""

    def __init__(self, settings: Settings, sources: Sources, variant: Variant) -> None:
        if not all(group.is_truthful for group in settings.sellers):
            raise InputError(
                "worst searches drawn offers, not margins or sellers of your own: set "
                'sellers.strategy = "random", and no agent'
            )
        sellers = sum(group.count for group in settings.sellers if not group.file)
        if sellers > MOST_SELLERS:
            raise InputError(f"worst searches at most {MOST_SELLERS:,} sellers, not {sellers:,}")
        self._sampler = BidSampler(settings.sellers, settings.buyer, sources)
        self._method = Clearer.of(variant)
        self.unanswered = 0

    def evaluate(self, lucks: list[Any]) -> list[Candidate]:
        rounds = self._sampler.draw([luck.rewound() for luck in lucks])
        return [Candidate(self._ratio(bids), bids) for bids in rounds]

    def _ratio(self, bids: Bids) -> float:
        award = bids.clear(self._method).award
        if award.status in ("optimal", "infeasible"):
            return float(award.status == "optimal")
        optimum = bids.optimum().award
        if optimum.status != "optimal" or not optimum.cost:
            return 0
        self.unanswered += award.cost is None
        return float((award.cost or 0) / optimum.cost)


def search(
    settings: Settings,
    sources: Sources,
    variant: Variant,
    evaluations: int,
    progress: Callable[[int, int], None] | None = None,
) -> Search:
    """Many climbers start from the best of some random markets, and the better ones take over."""
    markets, rng = _Markets(settings, sources, variant), np.random.default_rng(settings.seed)
    ratios: list[float] = []

    def evaluate(lucks: list[Luck]) -> list[tuple[Candidate, Luck]]:
        found = markets.evaluate(lucks)
        ratios.extend(each.ratio for each in found)
        if progress:
            progress(len(ratios), 2 * evaluations)
        return list(zip(found, lucks, strict=True))

    def sample(end: int) -> list[tuple[Candidate, Luck]]:
        best: list[tuple[Candidate, Luck]] = []
        while len(ratios) < end:
            best = _ranked(
                best + evaluate([Luck(rng) for _ in range(min(CLIMBERS, end - len(ratios)))])
            )
        return best

    climbers, culls = sample(-(-evaluations // 10)), 0
    while (left := evaluations - len(ratios)) > 0:
        if len(ratios) > evaluations * (culls + 2) / (CULLS + 2):
            climbers, culls = _ranked(_ranked(climbers)[: -(-len(climbers) // 2)] * 2), culls + 1
        for at, step in enumerate(evaluate([luck.mutated() for _, luck in climbers[:left]])):
            if step[0].ratio >= climbers[at][0].ratio:
                climbers[at] = step
    worst, unanswered = _ranked(climbers)[0][0], markets.unanswered
    if not worst.ratio:
        raise InputError(
            f"in none of {evaluations:,} markets did {variant.label} find an allocation"
        )
    sample(2 * evaluations)
    records = (np.maximum.accumulate(np.maximum(part, 1)) for part in np.split(np.array(ratios), 2))
    return Search(worst, next(records), next(records), unanswered)


def _ranked(climbers: list[tuple[Candidate, Luck]]) -> list[tuple[Candidate, Luck]]:
    return sorted(climbers, key=lambda climber: -climber[0].ratio)[:CLIMBERS]
