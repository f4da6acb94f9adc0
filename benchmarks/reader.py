"""Time and memory of reading a price list, at one size and at ten times that size.

    python -m benchmarks.reader [--rows 100000] [--forms plain typed xlsx]

Each file is read in a fresh process. Memory is that process's peak, less its peak before reading.
"""

import argparse
import csv
import random
import resource
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter

from openpyxl import Workbook

from tierbid.solver import read_offers

HEADER = ("seller", "min_qty", "unit_price", "capacity")
TIERS = 10
FORMS = ("plain", "typed", "xlsx")


def tiers(rows: int) -> Iterator[tuple[str, int, float, int]]:
    """Ladders whose prices seldom repeat, so that no cache flatters the reader."""
    rng = random.Random(1)
    for seller in range(rows // TIERS):
        capacity, price = rng.randint(10_000, 90_000), rng.randint(10**6, 10**7)
        for tier in range(TIERS):
            price -= rng.randint(1, 10**4)
            yield f"Seller {seller}", 1 + 1000 * tier, price / 10**4, capacity


def write(path: Path, form: str, rows: int) -> None:
    if form == "xlsx":
        book = Workbook(write_only=True)
        sheet = book.create_sheet()
        sheet.append(HEADER)
        for row in tiers(rows):
            sheet.append(row)
        book.save(path)
        return
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="," if form == "plain" else ";")
        writer.writerow(HEADER)
        writer.writerows(tiers(rows) if form == "plain" else map(typed, tiers(rows)))


def typed(row: tuple[str, int, float, int]) -> list[str]:
    """As a German spreadsheet shows a row: ab 1.001; 812,3456 €; 45.000."""
    seller, min_qty, price, capacity = row
    swapped = str.maketrans(".,", ",.")
    numbers = (f"ab {min_qty:,}", f"{price:,.4f} €", f"{capacity:,}")
    return [seller, *(number.translate(swapped) for number in numbers)]


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def read(path: Path, rows: int) -> tuple[float, float]:
    before, started = peak_megabytes(), perf_counter()
    offers = read_offers(path)
    measured = perf_counter() - started, peak_megabytes() - before
    found = (
        (o.seller, t.min_qty, float(t.unit_price), o.capacity) for o in offers for t in o.tiers
    )
    if not all(ours == theirs for ours, theirs in zip(found, tiers(rows), strict=True)):
        raise SystemExit(f"{path.name} was misread")
    return measured


def measure(form: str, rows: int) -> tuple[float, float]:
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        path = Path(folder, f"{form}.{'xlsx' if form == 'xlsx' else 'csv'}")
        pool.submit(write, path, form, rows).result()
        return pool.submit(read, path, rows).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, default=100_000, help="the smaller size")
    parser.add_argument("--forms", nargs="+", choices=FORMS, default=FORMS)
    options = parser.parse_args()
    small, large = options.rows, 10 * options.rows
    print(f"| File | {small:,} rows | {large:,} rows | Time ratio | Memory ratio |")
    print("| --- | --- | --- | --- | --- |")
    for form in options.forms:
        first, second = measure(form, small), measure(form, large)
        sizes = [f"{seconds:.1f} s, {megabytes:.0f} MB" for seconds, megabytes in (first, second)]
        ratios = [f"{b / a:.1f}" if a else "too small" for a, b in zip(first, second, strict=True)]
        print("|", " | ".join([form, *sizes, *ratios]), "|", flush=True)


if __name__ == "__main__":
    main()
