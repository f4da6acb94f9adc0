"""Markets with mixed packs, and whole lots at size plus a constant, beside the plain program."""

import argparse
from collections.abc import Callable
from functools import partial
from statistics import geometric_mean

import numpy as np

from benchmarks.cases import Case
from benchmarks.families import draw
from benchmarks.plain_program import plain_program
from benchmarks.timing import ms, print_machine, print_table, timed
from tierbid.solver import Offer

PACKS = {"distribution": "empirical", "values": [6, 12, 24, 25, 50]}


def mixed_packs(family: str, rng: np.random.Generator) -> Case:
    offers = draw(family, rng, order_multiple=PACKS)
    return Case(family, offers, int(rng.integers(90_000, 110_000)))


def lots(sizes: tuple[int, int], constant: int, rng: np.random.Generator) -> Case:
    units = rng.integers(*sizes, 500, endpoint=True).tolist()
    offers = [Offer(f"S{at}", [(n, 0)], n, fixed_cost=n + constant) for at, n in enumerate(units)]
    return Case("lots", offers, int(sum(units) * rng.uniform(0.05, 0.95)), overbuy=True)


KINDS: dict[str, Callable[[np.random.Generator], Case]] = {
    **{
        f"Packs, {family}": partial(mixed_packs, family)
        for family in ("spread_strict", "spread", "close_strict", "close", "spread_lots")
    },
    "500 lots of 1 to 1,000, plus 100": partial(lots, (1, 1000), 100),
    "500 lots of 1 to 10,000, plus 1,000": partial(lots, (1, 10_000), 1000),
    "500 lots of 10,000 to 40,000, plus 2,000": partial(lots, (10_000, 40_000), 2000),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--markets", type=int, default=20, help="of each kind")
    parser.add_argument("--seed", type=int, default=0)
    options, rows = parser.parse_args(), []
    print_machine()
    for name, make in KINDS.items():
        rng, ours, leads = np.random.default_rng(options.seed), [], []
        for _ in range(options.markets):
            seconds, award = timed(case := make(rng))
            peer = plain_program(case)
            if award.stopped_by or award.cost != peer.cost:
                raise SystemExit(f"{name}: {award.status} {award.cost}, and not {peer.cost}")
            ours.append(seconds)
            leads.append(peer.seconds / seconds)
        ratios = f"{geometric_mean(leads):,.0f}×", f"{min(leads):,.1f}×"
        rows.append([name, ms(geometric_mean(ours)), ms(max(ours)), *ratios])
    header = ["Markets", "exact", "Worst", "Speed-up", "Least speed-up"]
    print_table("All proven, at the program's cost (geometric means)", header, rows)


if __name__ == "__main__":
    main()
