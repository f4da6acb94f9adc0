"""The coverage and width of the 95% intervals: python -m benchmarks.intervals

BBR-2 plays many rounds of two markets. These rounds then stand for the whole population, whose
values are known, and small studies are drawn from them again and again. A second table
shows how few gaps a mean may rest on before its interval must be marked as rough.
"""

import argparse
from collections.abc import Iterator

import numpy as np

from benchmarks.timing import print_table
from tierbid.analysis.statistics.estimates import Estimate, Sample
from tierbid.analysis.statistics.estimators import Mean, Statistic, parse_statistic
from tierbid.scenarios import run_scenario

SCENARIO = {
    "seed": 1,
    "sellers": {
        "count": 12,
        "tiers": [2, 5],
        "capacity": {"distribution": "lognormal", "mean": 250, "cv": 1},
        "assumption_2": "breakpoints",
    },
    "buyer": {"demand_share": 0.3, "method": "bbr2"},
    "sweep": {"sellers.capacity.cv": [4, 0.25]},
}
DESIGNS = {"200 rounds": (200, 1), "1,000 rounds": (1000, 1), "10 replications of 20": (10, 20)}
KEPT_IF_RARE = 0.04  # of the gaps, so that about 2 rounds in 100 have one
STUDY_ROUNDS, EXPECTED_GAPS = 400, (2, 4, 7, 10, 15, 20, 30, 50)
THRESHOLDS = (1, 5, 10, 15, 20)


def studies(
    statistic: Statistic, sides: list[np.ndarray], units: int, rounds: int, count: int
) -> Iterator[Estimate]:
    """Estimates of the statistic of one side or, from the same rounds, of the difference of two."""
    random = np.random.default_rng(0)
    for _ in range(count):
        drawn = random.integers(len(sides[0]), size=units * rounds)
        samples = [Sample(side[drawn], np.arange(units).repeat(rounds)) for side in sides]
        yield statistic.of(*samples) if len(sides) == 1 else statistic.difference(*samples)


def line(stat: str, sides: list[np.ndarray], count: int) -> Iterator[str]:
    statistic = parse_statistic(stat)
    truth, *less = (statistic.of(Sample(side, np.arange(len(side)))).value for side in sides)
    truth -= sum(less)
    for units, rounds in DESIGNS.values():
        found = np.array(list(studies(statistic, sides, units, rounds, count)))
        _, low, high, _, needed = found[~np.isnan(found[:, 1])].T
        width = np.median(high - low) / abs(truth)
        covered = np.mean((low <= truth) & (truth <= high))
        cell = f"{covered:.0%}, " + (f"width {width:.1f}" if np.isfinite(width) else "open")
        yield cell + (f", {np.mean(needed > 0):.0%} marked" if needed.any() else "")


def by_threshold(gaps: np.ndarray, count: int) -> Iterator[list[str]]:
    """How often the means that rest on at least so many gaps are covered, as gaps get rarer."""
    random, units = np.random.default_rng(2), np.arange(STUDY_ROUNDS)
    for expected in EXPECTED_GAPS:
        chance = expected / STUDY_ROUNDS
        shape = (count, STUDY_ROUNDS)
        drawn = (random.random(shape) < chance) * random.choice(gaps, shape)
        found = [Mean().of(Sample(study, units)) for study in drawn]
        covered = np.array([each.low <= chance * gaps.mean() <= each.high for each in found])
        kept = [np.count_nonzero(drawn, axis=1) >= least for least in THRESHOLDS]
        cells = [f"{covered[each].mean():.1%}" if each.mean() > 0.1 else "" for each in kept]
        yield [str(expected), *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=10_000)
    parser.add_argument("--studies", type=int, default=2000)
    options = parser.parse_args()
    rows = run_scenario(SCENARIO | {"rounds": options.rounds}, jobs=1)
    gaps = rows.pivot_table("gap", "round", "point").dropna().to_numpy()
    heavy, light = gaps.T
    rare = heavy * (np.random.default_rng(1).random(len(heavy)) < KEPT_IF_RARE)
    stats = ("mean", "over:1", "p90", "p99")
    lines = [[stat, *line(stat, [heavy], options.studies)] for stat in stats]
    for stat in stats[:3]:
        lines.append([f"difference in {stat}", *line(stat, [heavy, light], options.studies)])
    lines.append(
        [f"mean, {np.mean(rare > 0):.0%} with a gap", *line("mean", [rare], options.studies)]
    )
    title = "Coverage, and the median width as a multiple of the true value"
    print_table(title, ["Statistic", *DESIGNS], lines)
    print_table(
        "Coverage of the means that rest on at least so many gaps, if 1 study in 10 does",
        ["Gaps expected", *map(str, THRESHOLDS)],
        list(by_threshold(heavy[heavy > 0], 5 * options.studies)),
    )


if __name__ == "__main__":
    main()
