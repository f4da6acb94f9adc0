"""`tierbid check`: how a price list was read, and where it breaks the paper's assumptions."""

import logging
from collections.abc import Sequence
from itertools import islice
from typing import Annotated

import typer

from tierbid.aligned import aligned
from tierbid.cli import list_options
from tierbid.pricelists import Breach, PriceList, Quotes, Reading, Rows, Value, find_breaches
from tierbid.solver import plain
from tierbid.wording import counted

log = logging.getLogger(__name__)

_SHOWN = 50
_ASSUMPTIONS = {
    1: ("the unit price never rises with quantity", "bbr and bbr2 refuse such an offer."),
    2: ("a larger order never costs less", "No method needs it, and --overbuy may save money."),
}


def check(
    file: list_options.Files,
    item: list_options.Item = None,
    show_all: Annotated[
        bool, typer.Option("--all", help=f"List every row, not just {_SHOWN} of each kind.")
    ] = False,
    decimal: list_options.DecimalMark = None,
    encoding: list_options.Encoding = None,
    sheet: list_options.Sheet = None,
    column: list_options.Column = None,
    ignore: list_options.Ignore = None,
    on: list_options.On = None,
    rate: list_options.Rate = None,
) -> None:
    """Show how a price list is read, its faults, and which offers break which assumption."""
    reading = Reading.of(decimal, encoding, sheet, column, ignore, on, rate)
    price_list = PriceList(file, reading, with_terms=True)
    price_list.refuse_unused_options()
    names = price_list.items if item is None else [price_list.find(item)]
    items = [price_list.inspect(name) for name in names]
    breaches = [breach for quotes in items for breach in find_breaches(price_list, quotes)]
    notices = price_list.notices + [text for q in items for text in q.notices]
    errors = [f"Error: {error}" for quotes in items for error in quotes.errors]
    most = None if show_all else _SHOWN
    blocks = [
        *map(_how_read, price_list.lists),
        _totals(items),
        "\n".join(notices[:most]) + _rest(len(notices), most),
        _offers(price_list, items, most),
        *(_assumption(number, breaches, most) for number in _ASSUMPTIONS),
    ]
    print("\n\n".join(filter(None, blocks)), flush=True)
    if errors:
        log.error("\n%s%s", "\n".join(errors[:most]), _rest(len(errors), most))
        raise typer.Exit(2)


def _rest(count: int, most: int | None) -> str:
    return f"\n... and {count - most} more; --all lists them." if most and count > most else ""


def _how_read(rows: Rows) -> str:
    table = rows.table
    facts = {
        "File": f"{table.name} ({table.sheet.description})",
        "Header": f"{'row' if table.sheet.title else 'line'} {table.header_line}",
        "Seller": "" if "seller" in rows.cells else rows.facts["seller"],
        "Decimal mark": " and ".join(map(repr, rows.numbers.decimal_marks)),
    }
    columns = [
        (
            table.header(at),
            table.meanings.get(at) or ("ignored" if each.role == "ignored" else "not read"),
            each.currency,
            each.unit and f"per {each.unit}",
        )
        for at, each in enumerate(table.headings)
        if each.text or at in table.meanings
    ]
    return (
        f"{_listed(facts)}\n\n{aligned(('Column', 'Understood as', 'Currency', 'Unit'), columns)}"
    )


def _totals(items: list[Quotes]) -> str:
    offers, faults = (
        sum(len(getattr(quotes, name)) for quotes in items) for name in ("offers", "errors")
    )
    currencies = ", ".join(sorted({quotes.currency for quotes in items} - {""}))
    read = (
        f"{counted(offers, 'offer')} for {counted(len(items), 'item')}, with "
        f"{counted(faults, 'error')}"
    )
    return _listed({"Currency": currencies, "Read": read})


def _listed(facts: dict[str, str]) -> str:
    return "\n".join(f"{name + ':':14}{fact}" for name, fact in facts.items() if fact)


def _offers(price_list: PriceList, items: list[Quotes], most: int | None) -> str:
    offers = [(quotes.item, offer) for quotes in items for offer in quotes.offers]
    rows: list[Sequence[Value]] = [
        (
            *(price_list.lines(item, offer.seller)[None], item, offer.seller),
            "no limit" if offer.capacity is None else offer.capacity,
            *(term if term > 1 else None for term in (offer.min_order, offer.order_multiple)),
            offer.fixed_cost or None,
            "incremental" * (offer.pricing == "incremental"),
            ", ".join(f"{tier.min_qty}+ at {plain(tier.unit_price)}" for tier in offer.tiers)
            or "none within the capacity",
        )
        for item, offer in islice(offers, most)
    ]
    header = (
        "Line",
        "Item",
        "Seller",
        "Capacity",
        "Min order",
        "Multiple",
        "Fixed cost",
        "Pricing",
        "Tiers",
    )
    return aligned(header, rows) + _rest(len(offers), most)


def _assumption(number: int, breaches: list[Breach], most: int | None) -> str:
    rule, consequence = _ASSUMPTIONS[number]
    found = [breach[1:] for breach in breaches if breach.assumption == number]
    if not found:
        return f"Assumption {number} ({rule}) holds for every offer that was read."
    offers = counted(len({(item, seller) for _, item, seller, *_ in found}), "offer")
    table = aligned(("Line", "Item", "Seller", "Reading", "Breach"), found[:most])
    headline = f"Assumption {number} ({rule}) is broken by {offers}.\n{consequence}"
    return f"{headline}\n\n{table}{_rest(len(found), most)}"
