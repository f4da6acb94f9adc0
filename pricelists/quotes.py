"""The offers for one item, from all its ladders, which must be for the same thing in one money."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from tierbid.errors import InputError
from tierbid.pricelists.cell_text import Notice, quoted, seller_key, some
from tierbid.pricelists.currencies import code_of, same_currency, with_sign
from tierbid.pricelists.ladders.offer_reader import ROUNDED, Heard, LadderReader
from tierbid.pricelists.ladders.price_rows import Ladder
from tierbid.pricelists.tables.headings import IGNORED
from tierbid.pricelists.tables.input_table import Answer, Column, places, question
from tierbid.pricelists.tables.notes import pack_count
from tierbid.pricelists.vocabulary.word_lists import key
from tierbid.solver import Offer
from tierbid.wording import argument

_OF_PACKS = ("unit", "per", "pack_size", "order_multiple", "packaging")


class OfferName(NamedTuple):
    seller: str
    offer: str


@dataclass
class Quotes:
    """The offers for one item, and the faults that kept some from being read."""

    item: str
    offers: list[Offer] = field(default_factory=list)
    currency: str = ""
    notices: list[Notice] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)
    sources: dict[str, OfferName] = field(default_factory=dict)
    """For each `Offer.seller` that names an offer as well."""
    rounded: bool = False
    """Whether a unit price is a quotient, such as 10 / 12, cut to 12 decimal places."""


def labels(ladders: list[Ladder]) -> list[str]:
    """A seller's name, followed by that of its offer where it has several."""
    if not any(ladder.offer for ladder in ladders):
        return [ladder.seller for ladder in ladders]
    times = Counter(seller_key(ladder.seller) for ladder in ladders)
    return [
        f"{seller} ({offer})" if offer and times[seller_key(seller)] > 1 else seller
        for _, _, seller, offer in ladders
    ]


def read_quotes(item: str, ladders: list[Ladder], place: str) -> Quotes:
    quotes, heard, seen = Quotes(item), Heard(), dict[str, Ladder]()
    for ladder, label in zip(ladders, labels(ladders), strict=True):
        try:
            if (first := seen.setdefault(label.casefold(), ladder)) is not ladder:
                raise _at_both(
                    f"{quoted(label)} has two lists of prices",
                    (first, first.at[0]),
                    (ladder, ladder.at[0]),
                )
            if offer := LadderReader(ladder, heard).offer(label):
                quotes.offers.append(offer)
                if ladder.offer:
                    quotes.sources[label] = OfferName(ladder.seller, ladder.offer)
        except InputError as error:
            quotes.errors.append(error.with_traceback(None))
    quotes.errors += _disagreements(heard, ladders)
    quotes.currency, quotes.rounded = next(iter(heard.currencies), ""), ROUNDED in heard.remarks
    quotes.notices = [
        Notice(f"{place}: {remark}: {some(names)}.", remark)
        for remark, names in heard.remarks.items()
    ]
    quotes.notices += [
        Notice(
            f"{ladder.rows.table.where(ladder.rows.line(row))}: "
            f"{quoted(ladder.rows.cell('unit_price', row))} is read as thousands, which is over "
            "100 times the item's other prices. Check its decimal mark.",
            "thousands",
        )
        for price, ladder, row in heard.in_thousands
        if 0 < 100 * heard.highest_other < price
    ][:5]
    if alike := _look_alikes(quotes.offers):
        quotes.notices.append(
            Notice(f"{place}: These are taken to be different sellers: {some(alike, 6)}.", "alike")
        )
    return quotes


def _at_both(
    message: str, one: tuple[Ladder, int], other: tuple[Ladder, int], *answers: Answer
) -> InputError:
    lines = ((ladder.rows.table, ladder.rows.line(row)) for ladder, row in (one, other))
    return question(f"{places(*lines)}: {message}", answers)


def _disagreements(heard: Heard, ladders: list[Ladder]) -> Iterator[InputError]:
    for first, second in combinations(heard.currencies, 2):
        if not same_currency(first, second):
            rate = argument("rate", f"{code_of(second)}=RATE")
            message = (
                f"the prices are in two currencies, {with_sign(first)} and {with_sign(second)}. "
                f"Give {rate}"
            )
            yield _at_both(message, heard.currencies[first], heard.currencies[second])
            return
    measures = {measure or "piece": place for measure, place in heard.measures.items()}
    if len(measures) > 1:
        (first, one), (second, other), *_ = measures.items()
        columns = one[0].rows.layout.columns, other[0].rows.layout.columns
        answers = [(own[r], IGNORED) for own in columns for r in ("unit", "per") if r in own]
        message = f"the units differ: {quoted(first)} and {quoted(second)}. Convert them to one"
        yield _at_both(f"{message}, unless they are the same", one, other, *answers[:1])
    yield from _unlike_cells(ladders)


def _unlike_cells(ladders: list[Ladder]) -> Iterator[InputError]:
    """A tax rate may be anything, and a description may name a pack, if all offers agree."""
    said: dict[str, dict[object, tuple[Ladder, int, Column, str]]] = {}
    for ladder in ladders:
        rows = ladder.rows
        for row in ladder.at if rows.layout.several["alike"] else ():
            for column, cell in rows.others("alike", row):
                if cell:
                    values = said.setdefault(key(column.name), {})
                    values.setdefault(key(cell), (ladder, row, column, cell))
        several, row = rows.layout.several, ladder.at[0]
        names = [column for column in several["alias"] if "name" in column.text.lower()]
        for column in names + several["description"]:
            cell = column.cells[rows.sources[row]]
            if cell and rows.cells.keys().isdisjoint(_OF_PACKS):
                said.setdefault("", {}).setdefault(pack_count(cell), (ladder, row, column, cell))
    for values in (values for values in said.values() if len(values) > 1):
        (ladder, row, column, cell), (other, other_row, _, other_cell), *_ = values.values()
        said_twice = f"{quoted(column.name)} is {quoted(cell)} and {quoted(other_cell)}"
        message = f"{said_twice}, which may change the prices"
        yield _at_both(message, (ladder, row), (other, other_row), (column, IGNORED))


def _look_alikes(offers: list[Offer]) -> list[str]:
    """Names that differ by a full stop may be a slip, but real lists tell stock units apart so."""
    first: dict[str, str] = {}
    alike = []
    for offer in offers:
        other = first.setdefault(re.sub(r"[., ]", "", offer.seller.casefold()), offer.seller)
        if other != offer.seller:
            alike += [other, offer.seller]
    return alike
