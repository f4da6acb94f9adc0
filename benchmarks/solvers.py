"""Our methods beside general solvers. Exits with 1 if an optimum of ours is contradicted."""

import argparse
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean

from benchmarks.cases import Case, known_cases
from benchmarks.families import fresh_case
from benchmarks.peers import Answer, Peer, installed_peers
from benchmarks.timing import ms, print_machine, print_table, timed, timed_from_numbers
from tierbid.solver import Award


def bbr_can_prove(case: Case) -> bool:
    return case.family in ("spread", "spread_strict") and case.demand <= 100_000


METHODS: dict[str, Callable[[Case], bool]] = {
    "exact": lambda case: True,
    "bbr2": lambda case: True,
    "bbr": bbr_can_prove,
}


_TURN = 16
"""How many cases each side clears before the other's turn, since a machine's speed drifts."""

Timings = dict[int, tuple[float, Award]]
TIMERS = {"offers": timed, "numbers": timed_from_numbers}
"""Where the clock starts. From numbers, the building of a peer's model counts too."""


def take_turns(
    cases: list[Case], methods: list[str], peers: dict[str, Peer], limit: float
) -> tuple[dict[tuple[str, str], Timings], dict[str, list[Answer]]]:
    """Each peer has a process to itself: OR-Tools and highspy ship clashing copies of HiGHS."""
    ours: dict[tuple[str, str], Timings] = {key: {} for key in product(TIMERS, methods)}
    theirs: dict[str, list[Answer]] = {name: [] for name in peers}
    with ExitStack() as stack:
        spawn = get_context("spawn")
        pools = {name: stack.enter_context(ProcessPoolExecutor(1, spawn)) for name in peers}
        for first in range(0, len(cases), _TURN):
            turn = cases[first : first + _TURN]
            for (start, method), timings in ours.items():
                for at, case in enumerate(turn, first):
                    if METHODS[method](case):
                        timings[at] = TIMERS[start](case, method)
            for name, peer in peers.items():
                theirs[name] += pools[name].map(partial(peer, time_limit=limit), turn)
    return ours, theirs


def compare(
    title: str, cases: list[Case], methods: list[str], peers: dict[str, Peer], limit: float
) -> bool:
    """Print the speed-ups over each peer, and return whether all optima stand."""
    ours, theirs = take_turns(cases, methods, peers, limit)
    optima = [award for _, award in ours["offers", "exact"].values()]
    faults = [
        f"{method} on {cases[at].name}, {cases[at].demand}: {award.status} {award.cost}"
        for (_, method), results in ours.items()
        for at, (_, award) in results.items()
        if method != "bbr2" and not _stands(award, cases[at], optima[at])
    ]
    speeds, agreement = [], []
    for name, answers in theirs.items():
        speeds += [_speed_row(*key, results, name, answers) for key, results in ours.items()]
        agreement.append(_agreement_row(name, answers, optima))
        faults += [
            f"{name} beats exact on {case.name}, {case.demand}: {answer.cost}"
            for case, answer, optimum in zip(cases, answers, optima, strict=True)
            if answer.cost is not None and (optimum.cost is None or answer.cost < optimum.cost)
        ]
    header = ["From", "Method", "Cases", "Time", "Peer", "Its time", "Speed-up", "Least speed-up"]
    print_table(f"{title} (geometric means)", header, speeds)
    header = ["Peer", "Same cost", f"Stopped at {limit:g} s", "Finished dearer, or invalid"]
    print_table("Agreement with exact", header, agreement)
    for fault in faults:
        print("FAULT:", fault)
    return not faults


def _stands(award: Award, case: Case, optimum: Award) -> bool:
    expected = optimum.cost if case.cost is None else case.cost
    return award.status in ("optimal", "infeasible") and award.cost == expected


def _speed_row(
    start: str, method: str, results: Timings, peer: str, answers: list[Answer]
) -> list[object]:
    ours = [seconds for seconds, _ in results.values()]
    theirs = [answers[at].seconds for at in results]
    if start == "numbers":
        theirs = [answers[at].seconds + answers[at].building_seconds for at in results]
    ratios = [slow / quick for slow, quick in zip(theirs, ours, strict=True)]
    times = [ms(geometric_mean(ours)), peer, ms(geometric_mean(theirs))]
    speed_ups = f"{geometric_mean(ratios):,.0f}×", f"{min(ratios):,.1f}×"
    return [start, method, len(ours), *times, *speed_ups]


def _agreement_row(peer: str, answers: list[Answer], optima: list[Award]) -> list[object]:
    pairs = zip(answers, optima, strict=True)
    same = [answer.cost == optimum.cost for answer, optimum in pairs if answer.finished]
    return [peer, sum(same), len(answers) - len(same), len(same) - sum(same)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=10, help="seconds for a peer on one case")
    parser.add_argument("--fresh", type=int, default=48, help="how many fresh draws")
    parser.add_argument("--known", action="store_true", help="also those in tests/data/generated")
    parser.add_argument("--peer", action="append", help="only this peer; may be repeated")
    parser.add_argument(
        "--real", type=Path, help="instead, time exact on a folder's offers*.csv and optima*.csv"
    )
    options = parser.parse_args()
    peers = installed_peers()
    if "HiGHS" not in peers:
        parser.error('HiGHS is not installed: pip install ".[bench]"')
    print_machine("highspy")
    highs = {"HiGHS": peers["HiGHS"]}
    peers = {name: peer for name, peer in peers.items() if name in (options.peer or peers)}
    if options.real:
        suffixes = [path.stem.removeprefix("optima") for path in options.real.glob("optima*.csv")]
        runs = [
            (f"optima{suffix}.csv", known_cases(options.real, suffix), ["exact"], highs)
            for suffix in sorted(suffixes)
        ]
    else:
        fresh = [fresh_case(number) for number in range(options.fresh)]
        runs = [
            ("Fresh draws", fresh, list(METHODS), peers),
            ("Known cases", known_cases() if options.known else [], list(METHODS), peers),
        ]
    verdicts = [compare(*run, options.limit) for run in runs if run[1]]
    sys.exit(0 if all(verdicts) else 1)


if __name__ == "__main__":
    main()
