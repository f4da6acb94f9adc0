"""How the solver's time and memory grow with the number of sellers and with the quantities."""

import resource
import sys
import tracemalloc
from statistics import geometric_mean, median

import numpy as np

from benchmarks.cases import Case, known_cases
from benchmarks.families import draw, scaled
from benchmarks.timing import ms, print_machine, print_table, timed


def many_sellers(
    family: str, count: int, rng: np.random.Generator, markets: int = 5
) -> dict[str, float]:
    """Each method's median time over a few markets whose demand is 30% of the supply."""
    times: dict[str, list[float]] = {"exact": [], "bbr2": []}
    for _ in range(markets):
        offers = draw(family, rng, count=count)
        case = Case(family, offers, sum(offer.capacity or 0 for offer in offers) * 3 // 10)
        for method, seconds_each in times.items():
            seconds, award = timed(case, method)
            if award.stopped_by:
                sys.exit(f"{method} hit its {award.stopped_by} on {count:,} sellers of {family}")
            seconds_each.append(seconds)
    return {method: median(seconds_each) for method, seconds_each in times.items()}


def peak_bytes(case: Case) -> int:
    """All of a search's memory is NumPy's, so tracemalloc sees it."""
    tracemalloc.start()
    timed(case)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def main() -> None:
    print_machine()
    rng, rows = np.random.default_rng(1), []
    for family in ("spread_strict", "spread", "spread_lots"):
        few, many = (many_sellers(family, count, rng) for count in (10_000, 100_000))
        rows += [[family, m, ms(few[m]), ms(many[m]), f"{many[m] / few[m]:.1f}×"] for m in few]
    print_table("More sellers", ["Family", "Method", "10,000", "100,000", "Growth"], rows)
    seconds = many_sellers("spread", 1_000_000, rng, markets=1)
    print(f"\nA million sellers: {', '.join(f'{m} {ms(s)}' for m, s in seconds.items())}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(
        f"\nPeak memory of the process: {peak / (1e6 if sys.platform == 'darwin' else 1e3):,.0f} MB"
    )

    small = [case for case in known_cases() if case.family.startswith("spread")]
    rows = []
    for label, cases in [("× 1", small), ("× 1,000", [scaled(case, 1000, rng) for case in small])]:
        times, peaks = [timed(case)[0] for case in cases], list(map(peak_bytes, cases))
        memory = [f"{size / 1e3:,.0f} kB" for size in (median(peaks), max(peaks))]
        rows.append([label, len(cases), ms(geometric_mean(times)), ms(max(times)), *memory])
    header = ["Quantities", "Cases", "Geometric mean", "Worst", "Median memory", "Most memory"]
    print_table("Larger quantities, exact on the spread families", header, rows)


if __name__ == "__main__":
    main()
