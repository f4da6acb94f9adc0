"""The slowest markets that `exact` meets among many fresh draws, and on awkward markets."""

import argparse
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from benchmarks.cases import Case
from benchmarks.families import awkward_cases, fresh_case
from benchmarks.peers import highs
from benchmarks.timing import ms, print_machine, print_table, timed

HEADER = ["Family", "Markets", "Median", "99.9th percentile", "Worst", "Unproven", "HiGHS on worst"]


def measure(cases: Iterable[Case], limit: float) -> list[list[object]]:
    times: dict[str, list[float]] = defaultdict(list)
    unproven: dict[str, int] = defaultdict(int)
    worst: dict[str, tuple[float, Case]] = {}
    for case in cases:
        seconds, award = timed(case)
        for group in ("all", case.family):
            times[group].append(seconds)
            unproven[group] += award.stopped_by is not None
            if group not in worst or seconds > worst[group][0]:
                worst[group] = seconds, case
    rows = []
    for group, seconds_each in times.items():
        peer = highs(worst[group][1], limit)
        percentiles = map(ms, np.percentile(seconds_each, [50, 99.9, 100]))
        its_time = ms(peer.seconds) if peer.finished else f"over {limit:g} s"
        rows.append([group, f"{len(seconds_each):,}", *percentiles, unproven[group], its_time])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=100_000)
    parser.add_argument("--limit", type=float, default=10, help="seconds for HiGHS on one case")
    options = parser.parse_args()
    print_machine("highspy")
    fresh = (fresh_case(number, seed=1) for number in range(options.draws))
    print_table("Fresh draws", HEADER, measure(fresh, options.limit))
    awkward = awkward_cases(np.random.default_rng(1), max(1, options.draws // 100))
    print_table("Awkward markets", HEADER, measure(awkward, options.limit)[1:])


if __name__ == "__main__":
    main()
