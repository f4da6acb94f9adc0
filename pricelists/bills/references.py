"""Reads the lists of references, such as "R1, R2 (DNP), R5-R8", by which a bill names its parts."""

import re
from typing import NamedTuple

from tierbid.pricelists.bills.not_fitted import could_be_a_mark
from tierbid.pricelists.vocabulary.cell_words import NOT_FITTED

_REFERENCE = re.compile(r"([^\W\d]+\$?)(\d{1,6})(?:(?:[.:]?[A-Z])?|-\1?(\d{1,5})|(\.\d\d?))")
_NAMED_PART = re.compile(r"[A-Z][A-Z\d_$+]+")
_BETWEEN = re.compile(r"\band\b|[\s,;/|&]")
_THROUGH = re.compile(r"\s*(?:[-–~]|\.\.+|\sto\s|:(?=[A-Z]+\d))\s*")
_CUSTOMARY = re.compile(r"(?:[RCLDQUJ]|IC|LED|SW|TP|FB)\d")
_ONE_PART = re.compile(r"[A-Z]{1,5}\$?\d{1,4}(?:[.:]?[A-Z]|\.\d\d?)?")


class References(NamedTuple):
    """The parts that a line of a bill names."""

    fitted: frozenset[str]
    not_fitted: frozenset[str]


def references_in(cell: str) -> References | None:
    """Return None if the cell is no list. A mark before the first reference is for them all."""
    marks = "|".join((NOT_FITTED.pattern, "dns", "nf", "np", "nm"))
    text, are_all_marked = re.subn(rf"(?i)^{NOT_FITTED.pattern}[\s:-]+", "", cell)
    # Each other mark becomes a "!" that is joined to its reference.
    text = re.sub(rf"(?i)(?<=\d)(?:\s*[(\[]|[\s_/:-]+)(?:{marks})\b[)\]]?", "!", text)
    fitted, not_fitted, letters = set[str](), set[str](), ""
    for token in filter(None, _BETWEEN.split(_THROUGH.sub("-", text))):
        name = token.removesuffix("!")
        found = not_fitted if are_all_marked or name != token else fitted
        span = _REFERENCE.fullmatch(
            letters + name if name[:1].isdecimal() and "," in cell else name
        )
        if span and (numbers := range(int(span[2]), int(span[3] or span[2]) + 1)):
            letters = span[1]  # for the 2 of "R1, 2"
            found.update(f"{letters}{number}{span[4] or ''}" for number in numbers)
        elif "," in cell and _NAMED_PART.fullmatch(name) and not could_be_a_mark(name):
            found.add(name)  # LED_A
        else:
            return None
    return References(frozenset(fitted), frozenset(not_fitted))


def are_lists_of_references(cells: list[str]) -> bool:
    """Whether cells are like "R1, R2", and not like the sizes "M3, M4" or the bin "C7"."""
    listed = [references_in(cell) for cell in cells]
    names = [name for each in listed if each for name in each.fitted | each.not_fitted]
    customary = sum(bool(_CUSTOMARY.match(name)) for name in names)
    return all(listed) and len(set(names)) == len(names) > len(cells) and 2 * customary > len(names)


def are_single_references(cells: list[str]) -> bool:
    """Whether each row is one part, with a reference of its own."""
    names = list(filter(None, cells))
    parts = sum(bool(_ONE_PART.fullmatch(name)) for name in names)
    return len(set(names)) == len(names) and 2 * parts > len(names)
