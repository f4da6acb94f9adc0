"""Other people's benchmark sets as purchases: our answer beside the published one, and our time."""

import argparse
import csv
from collections.abc import Callable, Iterator
from decimal import Decimal
from pathlib import Path
from statistics import geometric_mean

from benchmarks.cases import Case
from benchmarks.peers import highs
from benchmarks.timing import ms, print_machine, print_table, timed
from tierbid.solver import Offer

DIGITS = 8  # of a unit cost in the fixed-charge sets, which give 16


def _lots(name: str, items: list[tuple[int, int]], capacity: int, optimum: str) -> Case:
    """What a knapsack leaves out is bought: whole lots that cover the weight it cannot hold."""
    offers = [
        Offer(str(index), [(weight, 0)], weight, fixed_cost=profit)
        for index, (profit, weight) in enumerate(items)
    ]
    profits, weights = map(sum, zip(*items, strict=True))
    return Case(name, offers, weights - capacity, True, profits - Decimal(optimum))


def knapsack(name: str, words: list[str], optimum: str) -> Case:
    count, capacity, *numbers = map(int, words)
    items = list(zip(numbers[: 2 * count : 2], numbers[1 : 2 * count : 2], strict=True))
    return _lots(name, items, capacity, optimum)


def hard_knapsack(name: str, words: list[str], optimum: str) -> Case:
    _, *numbers, capacity = map(int, words)
    return _lots(name, list(zip(numbers[1::3], numbers[2::3], strict=True)), capacity, optimum)


def fixed_charge(name: str, words: list[str], optimum: str) -> Case:
    count, demand = int(words[0]), int(words[1])
    columns = [words[2 + count * at : 2 + count * (at + 1)] for at in range(3)]
    offers = [
        Offer(str(index), [(0, round(Decimal(price), DIGITS))], int(capacity), fixed_cost=fixed)
        for index, (capacity, price, fixed) in enumerate(zip(*columns, strict=True))
    ]
    return Case(name, offers, demand, False, Decimal(optimum))


READERS: dict[str, Callable[[str, list[str], str], Case]] = {
    reader.__name__: reader for reader in (knapsack, fixed_charge, hard_knapsack)
}


def cases(folder: Path) -> Iterator[Case]:
    with (folder / "optima.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        words = (folder / f"{row['name']}.txt").read_text(encoding="utf-8").split()
        yield READERS[folder.name](row["name"], words, row["optimum"])


def is_right(case: Case, cost: Decimal | None) -> bool:
    """Within what rounding the unit costs can change."""
    rounding = 0 if case.overbuy else case.demand * Decimal(10) ** -DIGITS + Decimal("1e-5")
    return cost is not None and case.cost is not None and abs(cost - case.cost) <= rounding


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds a folder for each set")
    parser.add_argument("sets", nargs="*", help=f"of {', '.join(READERS)}; by default all")
    parser.add_argument("--limit", type=float, default=10, help="seconds for HiGHS; 0 skips it")
    options = parser.parse_args()
    print_machine("highspy")
    for name in options.sets or READERS:
        rows, leads = [], []
        for case in cases(options.folder / name):
            seconds, award = timed(case)
            verdict = (
                award.status if is_right(case, award.cost) else f"{award.status}, not as known"
            )
            peer = highs(case, options.limit) if name == "fixed_charge" and options.limit else None
            leads += [peer.seconds / seconds] if peer else []
            general = "" if peer is None else ms(peer.seconds)
            if peer and not peer.finished:
                general += " (stopped)"
            rows.append([case.name, verdict, ms(seconds), general])
        print_table(name, ["Case", "Result", "exact", "HiGHS"], rows)
        if leads:
            print(
                f"\n{geometric_mean(leads):,.0f} times as fast as HiGHS; least {min(leads):,.0f}."
            )


if __name__ == "__main__":
    main()
