"""`tierbid check`: how a price list was read, and where it breaks the paper's assumptions."""

import logging
from collections.abc import Sequence
from itertools import islice
from typing import Annotated, Any

import typer

from tierbid.aligned import Value, aligned
from tierbid.cli.flags import (
    Files,
    ItemName,
    TermsFiles,
    TermsSheet,
    input_files,
    reading_options,
    switch,
    typed_command,
    with_options,
)
from tierbid.errors import InputError
from tierbid.pricelists import (
    BasketReader,
    Breach,
    InputTable,
    PriceList,
    PriceRows,
    Quotes,
    find_breaches,
)
from tierbid.solver import plain
from tierbid.solver.baskets import Limits, Terms
from tierbid.wording import counted

log = logging.getLogger(__name__)

_SHOWN = 50
_LABEL_WIDTH = len("Decimal mark: ")
_ASSUMPTIONS = {
    1: ("the unit price never rises with quantity", "bbr and bbr2 refuse such an offer."),
    2: ("a larger order never costs less", "No method needs it, and --overbuy may save money."),
}


@with_options(reading=reading_options)
def check(
    file: Files,
    *,
    item: ItemName = None,
    terms: TermsFiles = None,
    terms_sheet: TermsSheet = None,
    show_all: Annotated[
        bool, switch("--all", f"List every row, not just {_SHOWN} of each kind.")
    ] = False,
    reading: dict[str, Any],
) -> None:
    """Show how price lists and terms are read, their faults, and the assumptions they break."""
    files = input_files(file, reading, terms, terms_sheet)
    with files.asking_together(item, typed_command()):
        price_list, _ = files.read()
    names = price_list.items if item is None else [price_list.find(item)]
    items = [price_list.inspect(name) for name in names]
    breaches = [breach for quotes in items for breach in find_breaches(price_list, quotes)]
    notices = price_list.notices + [notice for quotes in items for notice in quotes.notices]
    errors = [error for quotes in items for error in quotes.errors]
    by_seller: dict[str, Terms] = {}
    try:
        reader = BasketReader(price_list, Limits())
        by_seller, notices = reader.terms, notices + reader.notices
    except InputError as error:
        errors.append(error)
    most = None if show_all else _SHOWN
    terms_tables = price_list.tables[len(price_list.lists) :]
    blocks = [
        *map(_how_list_was_read, price_list.lists),
        *(_how_read(table, {}) for table in terms_tables),
        _totals(items, len(errors)),
        "\n".join(notices[:most]) + _rest(len(notices), most),
        _offers(price_list, items, most),
        _terms(by_seller, most),
        *(_assumption(number, breaches, most) for number in _ASSUMPTIONS),
    ]
    print("\n\n".join(filter(None, blocks)), flush=True)
    if errors:
        shown = "\n".join(f"Error: {error}" for error in errors[:most])
        log.error("\n%s%s", shown, _rest(len(errors), most))
        raise files.questions(item, typed_command()) or typer.Exit(2)


def _rest(count: int, most: int | None) -> str:
    return f"\n... and {count - most} more; --all lists them." if most and count > most else ""


def _how_list_was_read(rows: PriceRows) -> str:
    facts = {
        "Seller": "" if "seller" in rows.cells else rows.facts["seller"],
        "Decimal mark": " and ".join(map(repr, rows.numbers.decimal_marks)),
    }
    return _how_read(rows.table, facts)


def _how_read(table: InputTable, facts: dict[str, str]) -> str:
    place = {
        "File": f"{table.name} ({table.sheet.description})",
        "Header": f"{'row' if table.sheet.title else 'line'} {table.header_line}",
    }
    columns = [
        (
            column.name,
            column.meaning or ("ignored" if column.role == "ignored" else "not read"),
            column.currency,
            column.unit and f"per {column.unit}",
        )
        for column in table.columns
        if column.text or column.meaning
    ]
    header = "Column", "Understood as", "Currency", "Unit"
    return f"{_listed(place | facts)}\n\n{aligned(header, columns)}"


def _totals(items: list[Quotes], errors: int) -> str:
    offers = counted(sum(len(quotes.offers) for quotes in items), "offer")
    currencies = ", ".join(sorted({quotes.currency for quotes in items} - {""}))
    read = f"{offers} for {counted(len(items), 'item')}, with {counted(errors, 'error')}"
    return _listed({"Currency": currencies, "Read": read})


def _listed(facts: dict[str, str]) -> str:
    return "\n".join(f"{name + ':':{_LABEL_WIDTH}}{fact}" for name, fact in facts.items() if fact)


def _offers(price_list: PriceList, items: list[Quotes], most: int | None) -> str:
    offers = [(quotes.item, offer) for quotes in items for offer in quotes.offers]
    rows: list[Sequence[Value]] = [
        (
            price_list.lines(item, offer.seller)[None],
            item,
            offer.seller,
            "no limit" if offer.capacity is None else offer.capacity,
            offer.min_order if offer.min_order > 1 else None,
            offer.order_multiple if offer.order_multiple > 1 else None,
            offer.fixed_cost or None,
            None if offer.pricing == "all_units" else offer.pricing,
            ", ".join(f"{tier.min_qty}+ at {plain(tier.unit_price)}" for tier in offer.tiers)
            or "none within the capacity",
        )
        for item, offer in islice(offers, most)
    ]
    conditions = "Capacity", "Min order", "Multiple", "Fixed cost", "Pricing"
    header = "Line", "Item", "Seller", *conditions, "Tiers"
    return aligned(header, rows) + _rest(len(offers), most)


def _terms(by_seller: dict[str, Terms], most: int | None) -> str:
    rows: list[Sequence[Value]] = [
        (
            seller,
            terms.freight or None,
            terms.free_freight_from,
            terms.min_spend or None,
            ", ".join(f"{plain(off)}% from {plain(start)}" for start, off in terms.discounts),
        )
        for seller, terms in islice(by_seller.items(), most)
    ]
    header = "Seller", "Freight", "Free from", "Min spend", "Discounts"
    return aligned(header, rows) + _rest(len(by_seller), most)


def _assumption(number: int, breaches: list[Breach], most: int | None) -> str:
    rule, consequence = _ASSUMPTIONS[number]
    found = [breach for breach in breaches if breach.assumption == number]
    if not found:
        return f"Assumption {number} ({rule}) holds for every offer that was read."
    offers = counted(len({(breach.item, breach.seller) for breach in found}), "offer")
    rows = [(b.line, b.item, b.seller, b.reading, b.evidence) for b in found[:most]]
    table = aligned(("Line", "Item", "Seller", "Reading", "Breach"), rows)
    headline = f"Assumption {number} ({rule}) is broken by {offers}.\n{consequence}"
    return f"{headline}\n\n{table}{_rest(len(found), most)}"
