"""How the solver's time and memory grow with the number of sellers and with the quantities."""

import argparse
import resource
import sys
import tracemalloc
from collections import defaultdict
from collections.abc import Sequence
from statistics import geometric_mean, median

import numpy as np

from benchmarks.cases import Case, known_cases
from benchmarks.families import draw, scaled
from benchmarks.timing import ms, print_machine, print_table, timed

METHODS = ("exact", "bbr2")
TIERS = [3, 8]
Times = dict[tuple[str, int], float]


def many_sellers(
    family: str, counts: Sequence[int], markets: int, rng: np.random.Generator
) -> Times:
    """The median time of each method and number of sellers. The demand is 30% of the supply.

    The sizes take turns, since a machine's speed drifts.
    """
    times = defaultdict(list)
    for count in list(counts) * markets:
        offers = draw(family, rng, count=count, tiers=TIERS)
        case = Case(family, offers, sum(offer.capacity or 0 for offer in offers) * 3 // 10)
        for method in METHODS:
            seconds, award = timed(case, method)
            if award.stopped_by:
                sys.exit(f"{method} hit its {award.stopped_by} on {count:,} sellers of {family}")
            times[method, count].append(seconds)
    return {key: median(seconds) for key, seconds in times.items()}


def peak_bytes(case: Case) -> int:
    """All of a search's memory is NumPy's, so tracemalloc sees it."""
    tracemalloc.start()
    timed(case)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--markets", type=int, default=9, help="of each family and size")
    parser.add_argument("--million", action="store_true", help="also a million sellers")
    options = parser.parse_args()
    print_machine()
    rng, rows = np.random.default_rng(1), []
    for family in ("spread_strict", "spread", "spread_lots"):
        times = many_sellers(family, (10_000, 100_000), options.markets, rng)
        for method in METHODS:
            few, many = times[method, 10_000], times[method, 100_000]
            rows.append([family, method, ms(few), ms(many), f"{many / few:.1f}×"])
    print_table("More sellers", ["Family", "Method", "10,000", "100,000", "Growth"], rows)
    if options.million:
        times = many_sellers("spread", [1_000_000], 1, rng)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
        rows = [[method, ms(seconds)] for (method, _), seconds in times.items()]
        print_table(f"A million sellers, in {megabytes:,.0f} MB", ["Method", "Time"], rows)

    small = [case for case in known_cases() if case.family.startswith("spread")]
    rows = []
    for label, cases in [("× 1", small), ("× 1,000", [scaled(case, 1000, rng) for case in small])]:
        each, peaks = [timed(case)[0] for case in cases], list(map(peak_bytes, cases))
        memory = [f"{size / 1e3:,.0f} kB" for size in (median(peaks), max(peaks))]
        rows.append([label, len(cases), ms(geometric_mean(each)), ms(max(each)), *memory])
    header = ["Quantities", "Cases", "Geometric mean", "Worst", "Median memory", "Most memory"]
    print_table("Larger quantities, exact on the spread families", header, rows)


if __name__ == "__main__":
    main()
