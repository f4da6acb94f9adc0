"""`exact` beside the plain program on very many random markets that mix every kind of ladder."""

import argparse
from collections import Counter
from random import Random
from unittest.mock import patch

from benchmarks.cases import Case
from benchmarks.plain_program import plain_program
from tests.oracles import random_market
from tests.solver.test_against_oracles import KINDS, PATHS
from tierbid.solver import clear
from tierbid.solver.exact import search

TRAITS = (*KINDS, "packs", "lots", "twins")
AS_SHIPPED = {"_FEW_TIERS": search._FEW_TIERS}
SIZES = [(3, 12)] * 8 + [(5, 30)] * 8 + [(8, 200)] * 3 + [(25, 60)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--markets", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=0)
    options, counts = parser.parse_args(), Counter[str]()
    rng, paths = Random(options.seed), [AS_SHIPPED, *PATHS.values()]
    for number in range(options.markets):
        kind = {trait: rng.random() < 0.5 for trait in TRAITS} | {"flat": rng.random() < 0.1}
        case = Case("random", *random_market(rng, *rng.choice(SIZES), **kind), rng.random() < 0.3)
        with patch.multiple(search, **paths[number % len(paths)]):
            award = clear(case.offers, case.demand, overbuy=case.overbuy)
        if not award.cost == award.lower_bound == plain_program(case, 2).cost:
            raise SystemExit(f"Market {number} is wrong: {case}, {award}")
        counts[award.status] += 1
    print(f"No wrong answer in {counts.total():,} markets: {dict(counts)}")


if __name__ == "__main__":
    main()
