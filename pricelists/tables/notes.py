"""Titles, footnotes, remarks and rows of totals. What they say is applied, or asked about."""

import re
from fractions import Fraction
from functools import lru_cache

from tierbid.pricelists.cell_text import quoted
from tierbid.pricelists.currencies import currency_of
from tierbid.pricelists.tables.input_table import Column, InputTable
from tierbid.pricelists.values.dates import DATE, is_date
from tierbid.pricelists.values.units import SaleUnit, unit_of
from tierbid.pricelists.vocabulary import cell_words, header_words, unit_words
from tierbid.pricelists.vocabulary.word_lists import fold

_CENT = Fraction(1, 100)
_TOKENS = re.compile(r"[A-Za-z]{0,2}\$|\d(?:[\d.,']*\d)?|[^\W\d_]+|[^\w\s]")
_CLAUSES = re.compile(r"[;|\n]|[.,]\s(?!\d{4})|\s[-–]\s(?!\d)")
_DURATION = re.compile(r"\d[\d\s.,/-]*(?:working |business |werk|arbeits)?[^\W\d_]+")


def facts_in(note: str) -> dict[str, str] | None:
    """Return the roles to which a note gives a value, or None if it changes more than that."""
    facts: dict[str, str] = {}
    label, colon, rest = note.partition(":")
    found = header_words.PRICE_LIST.find(label) if colon and rest.strip() else None
    if found and found[0] == "seller" and found[1] == 0 and ":" not in rest:
        return {"seller": rest.strip(" ,;")}
    for clause in _CLAUSES.split(note[:2000]):
        said = _validity(clause) or _basis(clause)
        if said is None and may_matter(clause):
            return None
        facts |= said or _currency(clause)
    return facts


def apply_notes(table: InputTable) -> dict[str, str]:
    """Return what the notes around a table say of all its rows, or refuse one that says more."""
    facts: dict[str, str] = {}
    lines = table.lines
    for line, note in [*table.notes, *table.sheet.comments]:
        if table.ignores(note):
            continue
        said = facts_in(note)
        is_partial = bool(lines) and lines[0] <= line <= lines[-1]
        is_partial = is_partial or (line > table.header_line and note.lstrip()[:1] in "*†(¹²")
        clash = said and any(facts.setdefault(role, text) != text for role, text in said.items())
        if said is None or clash or (said and is_partial):
            doubt = f"the note {quoted(note)} may change the order. If it does, put it in a column"
            table.doubt_note(doubt, note, line)
        elif said.keys() - {"currency", "seller"}:
            table.notices.append(f"{table.where(line)}: the note {quoted(note)} is applied.")
    return facts


def check_totals(column: Column, totals: list[int], left_out: list[set[int]]) -> None:
    """Ask about a row of `totals` that is not the sum of `column`.

    A total may start at the top or after the last one, and skip any of the sets of rows in
    `left_out`. One that follows another, or that names a tax, may include more and is passed.
    """
    table, amounts = column.table, column.amounts() if totals else []
    from_top, start = [Fraction(0)] * len(left_out), 0
    for row in totals:
        summed = [[r for r in range(start, row) if r not in rows] for rows in left_out]
        sums = [sum((amounts[r] or 0 for r in rows), Fraction(0)) for rows in summed]
        from_top = [before + part for before, part in zip(from_top, sums, strict=True)]
        start, stated, text = row + 1, amounts[row], table.text_of(row)
        is_readable = all(amounts[r] is not None for r in summed[0] if column.cells[r])
        if not (stated and sums[0] and is_readable) or cell_words.TAX.found_in(text):
            continue
        slack = _CENT * len(summed[0]) if column.applied != "demand" else 0
        if all(abs(stated - each) > slack for each in sums + from_top):
            doubt = (
                f"the total {quoted(column.cells[row])} is not the sum of the column "
                f"{quoted(column.name)}, {float(sums[0]):,.10g}, so a line may be missing"
            )
            table.doubt_note(doubt, text, table.lines[row])


def _validity(clause: str) -> dict[str, str] | None:
    days = [match for match in DATE.finditer(clause) if is_date(match[0])]
    if not days or not header_words.VALIDITY.found_in(clause):
        return None
    if len(days) == 2:
        return {"valid_from": days[0][0], "valid_to": days[1][0]}
    before = clause[: days[0].start()]
    is_start = cell_words.FROM.found_in(before) and not cell_words.UNTIL.found_in(before)
    return {"valid_from" if is_start else "valid_to": days[0][0]}


def _basis(clause: str) -> dict[str, str] | None:
    """Read "All prices in EUR per 100 pieces", provided that the clause says nothing else."""
    tokens = [token for token in _TOKENS.findall(clause) if token not in "():.,*"]
    found = [token for token in tokens if currency_of(token)]
    rest = [
        token
        for token in tokens
        if not (token in found or token in cell_words.PLAIN or token in cell_words.TAX)
        and not header_words.PRICE.found_in(token)
    ]
    is_about_prices = header_words.PRICE.found_in(clause) or bool(
        rest and rest[0] in unit_words.PER
    )
    if not rest or not (is_about_prices or (found and rest[0] == "/")):
        return None
    unit = unit_of(" ".join(rest))
    has_link = rest[0] in unit_words.PER or rest[0] == "/" or rest[0].lower() in ("cents", "pence")
    if not has_link or not unit.is_known or unit == SaleUnit():
        return None
    facts = {} if unit == SaleUnit(1, "piece") else {"per": " ".join(rest)}
    return facts | _currency(clause)


def _currency(clause: str) -> dict[str, str]:
    tokens = _TOKENS.findall(clause)
    found = {currency_of(t) for t in tokens if t.isupper() or not t.isalpha() or len(t) > 3} - {""}
    named = header_words.PRICE.found_in(clause) or (
        header_words.PRICE_LIST.find(tokens[0]) if tokens else 0
    )
    alone = all(currency_of(token) or token in unit_words.EACH for token in tokens)
    return {"currency": found.pop()} if len(found) == 1 and (named or alone) else {}


@lru_cache(maxsize=2**12)
def may_matter(text: str) -> bool:
    """Whether free text looks like a condition on the price, the quantity or the offer's force."""
    if cell_words.VOIDING.found_in(text):
        return True
    text = DATE.sub(lambda match: " " if is_date(match[0]) else match[0], text[:2000])
    text = _DURATION.sub(lambda m: " " if header_words.ABOUT_TIME.found_in(m[0]) else m[0], text)
    tokens = _TOKENS.findall(text)
    is_number = [token[0].isdecimal() for token in tokens]
    for at, token in enumerate(tokens):
        beside_number = any(is_number[max(at - 1, 0) : at + 2])
        if (
            beside_number
            and currency_of(token)
            and (token.isupper() or not token.isalpha() or len(token) > 2)
        ):
            return True
        if (token in unit_words.PER and fold(token) not in ("for", "al", "a")) or token == "/":
            unit = unit_of(" ".join(tokens[at + 1 : at + 2]))
            is_basis = unit.is_pack or (unit.holds in (10, 100, 1000) and token != "/")
            if is_basis or (
                unit.holds != 1
                and header_words.PRICE.found_in(" ".join(tokens[max(at - 1, 0) : at]))
            ):
                return True
    if not any(is_number):
        return False
    if cell_words.TAX.found_in(text) or re.search(
        r"(?i)address|street|\btel\b|phone|payment", text
    ):
        return False
    signed_percent = re.search(r"(?<![\w/+])[-+]\s?\d[\d.,]*\s?%", text)
    in_packs = pack_count(text) is not None
    return bool(
        signed_percent
        or in_packs
        or header_words.CHARGES.found_in(text)
        or cell_words.CONDITIONS.found_in(text)
    )


@lru_cache(maxsize=2**12)
def pack_count(text: str) -> int | None:
    """The 100 of "Gloves, box of 100", "100/box" or "100-pack"."""
    packs, each = unit_words.PACKS.pattern, unit_words.EACH.pattern
    match = re.search(
        rf"{packs} ?(?:of|de|da|a|zu|mit|van|/|x) ?(\d[\d,.]*)"
        rf"|(?<![\w.])(?<![a-z]-)(\d[\d,.]*)(?:er)?(?: ?{each})?(?: ?/ ?| per |-| )?{packs}",
        fold(text[:300]),
    )
    return int(re.sub(r"\D", "", match[1] or match[2])) if match else None
