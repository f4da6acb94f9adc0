"""Checks what the joint search says about hard random baskets against an exact brute force.

    python -m benchmarks.basket_proofs [--cases 20000] [--first 0] [--gap 0] [--limit 60]

Case n is the basket that `tests/solver/baskets/hard_baskets.py` draws with the seed n.
"""

import argparse
import random
import sys
from collections import Counter
from statistics import median
from time import process_time

from benchmarks.timing import ms, print_machine, print_table
from tests.solver.baskets.hard_baskets import TooHardError, faults_of, hard_basket
from tierbid.solver.baskets import clear_basket

CASES_BETWEEN_REPORTS = 500


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=20_000)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first case")
    parser.add_argument("--gap", type=float, default=0)
    parser.add_argument("--limit", type=float, default=60, help="seconds for each case")
    options = parser.parse_args()
    print_machine("highspy")
    statuses, seconds = Counter[str](), []
    wrong = unchecked = 0
    for seed in range(options.first, options.first + options.cases):
        basket, started = hard_basket(random.Random(seed)), process_time()
        award = clear_basket(basket, gap=options.gap, time_limit=options.limit)
        seconds.append(process_time() - started)
        statuses[award.status] += 1
        try:
            notes = faults_of(basket, award)
            wrong += bool(notes)
        except TooHardError:
            notes = ["too hard for the brute force"]
            unchecked += 1
        if award.stopped_by:
            notes.append(f"{award.status}, stopped by its {award.stopped_by}")
        if notes:
            print(f"Case {seed}: {'; '.join(notes)}.", flush=True)
        if len(seconds) % CASES_BETWEEN_REPORTS == 0:
            print(f"So far {dict(statuses)}, {wrong} contradicted.", file=sys.stderr, flush=True)
    counts = [*statuses.most_common(), ("contradicted", wrong), ("not checked", unchecked)]
    print_table("Hard baskets", ["Answer", "Cases"], counts)
    print(f"\nThe median case took {ms(median(seconds))} of processor time.")
    sys.exit(1 if wrong else 0)


if __name__ == "__main__":
    main()
