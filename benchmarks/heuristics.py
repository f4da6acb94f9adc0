"""How far bbr2plus is from the optimum, and how long it takes, beside bbr2 and greedy."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from random import Random

import numpy as np

from benchmarks.cases import Case, known_cases
from benchmarks.families import fresh_case
from benchmarks.timing import print_machine, print_table, timed
from tierbid.agents import SellerGroup, draw_offers
from tierbid.solver import assumption_1_breaches, clear

METHODS = ("bbr2", "bbr2plus", "greedy")
_LOOSE = {"assumption_2": "breakpoints"}
GROUPS = {
    "50 sellers, strict": {},
    "50 sellers, breakpoints": _LOOSE,
    "6 sellers": {**_LOOSE, "count": 6, "tiers": [2, 5], "capacity": [50, 500]},
    "12 sellers, deep discounts, minimum orders": {
        "count": 12,
        "tiers": [2, 8],
        "capacity": [50, 2000],
        "best_price": [4, 12],
        "discount": [0.1, 0.7],
        "min_order": [1, 40],
        "assumption_2": "off",
    },
}


def drawn(settings: dict[str, object], markets: int, seed: int) -> Iterator[Case]:
    """Markets whose demand is 1% to 60% of their supply."""
    rng, group = np.random.default_rng(seed), SellerGroup(**settings)
    for _ in range(markets):
        offers = draw_offers(group, rng)
        supply = sum(offer.capacity or 0 for offer in offers)
        yield Case("drawn", offers, max(1, round(supply * rng.uniform(0.01, 0.6))))


def real(folder: Path) -> list[Case]:
    """The cases that bbr2 takes."""
    return [
        case
        for case in known_cases(folder)
        if not case.overbuy and not any(map(assumption_1_breaches, case.offers))
    ]


def rows(title: str, cases: list[Case]) -> Iterator[list[object]]:
    """Each case is cleared by every method in turn, in a random order, for the best of three."""
    gaps: dict[str, list[float]] = {method: [] for method in METHODS}
    times: dict[str, list[float]] = {method: [] for method in METHODS}
    rng = Random(0)
    for case in cases:
        if (optimum := case.cost or clear(case.offers, case.demand).cost) is None:
            continue
        for method in rng.sample(METHODS, len(METHODS)):
            runs = [timed(case, method) for _ in range(3)]
            times[method].append(min(seconds for seconds, _ in runs))
            if (cost := runs[0][1].cost) is not None:
                gaps[method].append(100 * float(cost / optimum - 1))
    for method, gap in gaps.items():
        figures = [f"{x:.3g}%" for x in (np.mean(gap), np.percentile(gap, 99), max(gap))]
        ratio = np.exp(np.log(np.divide(times[method], times["bbr2"])).mean())
        share = f"{np.mean(np.equal(gap, 0)):.1%}"
        yield [title, method, len(gap), *figures, share, f"{ratio:.2f}×"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--markets", type=int, default=2000, help="drawn markets of each kind")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--real", type=Path, help="also a folder's offers.csv and optima.csv")
    options = parser.parse_args()
    sets = {name: list(drawn(s, options.markets, options.seed)) for name, s in GROUPS.items()}
    sets["the eight families"] = [fresh_case(n, options.seed) for n in range(options.markets // 4)]
    if options.real:
        sets["real ladders"] = real(options.real)
    print_machine()
    header = ["Markets", "Method", "Cleared", "Mean gap", "99th", "Worst", "Optimal", "Time"]
    table = [row for title, cases in sets.items() for row in rows(title, cases)]
    print_table("Gaps to the optimum, and time beside bbr2's (geometric mean)", header, table)


if __name__ == "__main__":
    main()
