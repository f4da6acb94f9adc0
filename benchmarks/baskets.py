"""Whole bills with sellers' terms, beside a plain HiGHS model; and other people's cases.

    python -m benchmarks.baskets CASES [baskets facility textbook] [--limit 60] [--gap 0.0001]

Both stop at the same gap and limit. Our time is the whole call, and the peer's only its solve.
"""

import argparse
import csv
import logging
import shlex
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from statistics import geometric_mean

from benchmarks.plain_basket import plain_model
from benchmarks.timing import print_machine, print_table
from tierbid.buying import Basket, BasketAward, Item, Limits, Terms, clear_basket, read_basket
from tierbid.solver import Offer, read_offers

Known = tuple[str, Basket, Decimal | None, Decimal | None]
"""A name, a basket, and the cost and the bound that are known."""


def _rows(folder: Path) -> list[dict[str, str]]:
    with (folder / "optima.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def baskets(cases: Path) -> Iterator[Known]:
    for row in _rows(folder := cases / "baskets"):
        name, most = row["case"], int(row["max_sellers"] or 0) or None
        files = folder / "offers.csv", folder / f"{name}.bill.csv", folder / f"{name}.terms.csv"
        basket = read_basket(*files, limits=Limits(most), overbuy=row["overbuy"] == "yes")
        cost, bound = (Decimal(row[key]) if row[key] else None for key in ("cost", "lower_bound"))
        yield f"{name}, {most} sellers" if most else name, basket, cost, bound


def facility(cases: Path) -> Iterator[Known]:
    """A site is a seller with freight, and a customer an item of which one is needed."""
    for row in _rows(folder := cases / "published" / "facility"):
        words = (folder / f"{row['name']}.txt").read_text(encoding="utf-8").split()
        sites, customers = map(int, words[:2])
        terms = {str(site): Terms(words[3 + 2 * site]) for site in range(sites)}
        items = []
        for customer in range(customers):
            costs = words[3 + 2 * sites + customer * (sites + 1) :][:sites]
            offers = [Offer(str(s), [(1, Decimal(c) or "0.000001")]) for s, c in enumerate(costs)]
            items.append(Item(str(customer), 1, offers))
        optimum, within = Decimal(row["optimum"]), Decimal("0.002")
        yield row["name"], Basket(items, terms), optimum + within, optimum - within


def textbook(cases: Path) -> Iterator[Known]:
    for row in _rows(folder := cases / "published" / "textbook"):
        flags, offers = shlex.split(row["flags"]), read_offers(folder / "offers.csv", row["item"])
        required = {flag.split("=")[0]: int(flag.split("=")[1]) for flag in flags if "=" in flag}
        item = Item(row["item"], int(row["demand"]), offers)
        basket = Basket([item], limits=Limits(require=required), overbuy="--overbuy" in flags)
        yield row["item"], basket, Decimal(row["cost"]), Decimal(row["cost"])


SETS = {cases.__name__: cases for cases in (baskets, facility, textbook)}


def verdict(award: BasketAward, cost: Decimal | None, bound: Decimal | None) -> str:
    if award.cost is None or award.lower_bound is None:
        return "NOTHING FOUND"
    if cost is None or bound is None:
        return "none was known"
    if award.cost < bound or award.lower_bound > cost:
        return "CONTRADICTS IT"
    if cost - bound < Decimal("0.01"):
        return "matches" if award.cost <= cost else "ABOVE IT"
    return "cheaper" if award.cost < cost else "no cheaper"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="holds baskets/ and published/")
    parser.add_argument("sets", nargs="*", help=f"of {', '.join(SETS)}; by default all")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each solve")
    parser.add_argument("--gap", type=float, default=1e-4)
    parser.add_argument("--alone", action="store_true", help="skip the plain model")
    parser.add_argument(
        "--presolve", choices=["on", "off"], default="on", help="of the plain model"
    )
    options = parser.parse_args()
    logging.disable()
    print_machine("highspy")
    clear_basket(Basket([Item("", 1, [Offer("A", [(1, 1)])])], {"A": Terms(1)}))  # the imports
    for name in options.sets or SETS:
        leads: list[float] = []
        header = ["Case", "Cost", "Gap", "Against the known", "Time", "Plain model", "Its cost"]
        print_table(name, header, [])
        for case, basket, cost, bound in SETS[name](options.folder):
            award = clear_basket(basket, gap=options.gap, time_limit=options.limit)
            gap = award.cost and award.lower_bound and 1 - award.lower_bound / award.cost
            row = [case, award.cost, f"{gap or 0:.4%}", verdict(award, cost, bound)]
            row.append(f"{award.seconds:.3f} s")
            if name == "baskets" and not options.alone:
                peer = plain_model(basket, options.gap, options.limit, options.presolve)
                leads.append(peer.seconds / award.seconds)
                note = "" if peer.finished else " (stopped)"
                row += [f"{peer.seconds:.3f} s{note}", peer.cost]
            print("|", " | ".join(map(str, row)), "|", flush=True)
        if leads:
            print(f"\n{geometric_mean(leads):.1f} times as fast; least {min(leads):.1f}.")


if __name__ == "__main__":
    main()
