"""Reads the marks by which a bill says that a part is not fitted, and its lists of references.

A mark counts where it stands as a mark: alone in a cell, or set off from a value, as in
"10k (DNP)". The same words inside a sentence are free text, unless they come with a condition.
"""

import re
from enum import Enum, auto
from typing import NamedTuple

from tierbid.pricelists.vocabulary import cell_words as words
from tierbid.pricelists.vocabulary.word_lists import fold

_BETWEEN_PHRASES = re.compile(r"[,;:/|()\[\]{}*!_\n]|\s[-–]+\s|\.\s")
_NOT_CONNECTED = re.compile(r"(?:^|\d\w{0,2}[/_(]|^\w{0,8}\()N\.?C\.?\)?$")
_REFERENCE = re.compile(r"([^\W\d]+\$?)(\d{1,6})(?:[A-Z]?|-\1?(\d{1,5}))")
_BETWEEN_REFERENCES = re.compile(r"\band\b|[\s,;/|&]")
_THROUGH = re.compile(r"\s*(?:[-–~]|\.\.+|\sto\s|:(?=[A-Z]+\d))\s*")
_VALUE_AND_MARK = re.compile(r"\d[\d.,]*[^\W\d_]\w*[\s/_(-]+[A-Z]{3}\)?")
_NAMED_PART = re.compile(r"[A-Z][A-Z\d_$+]+")
_IN_TEXT = re.compile(r"\b[A-Z]{1,3}\d{1,4}\b")


class Mark(Enum):
    NONE = auto()
    NOT_FITTED = auto()
    DOUBTFUL = auto()


class Place(Enum):
    """The kind of column that a cell is in."""

    FIELD = auto()
    """A value, a part number, a quantity or a status, which marks are often written over."""
    REFERENCES = auto()
    NOTE = auto()
    DESCRIPTION = auto()
    SPARSE = auto()
    """A column of unknown meaning, which holds nothing but what could be marks."""
    OTHER = auto()


class References(NamedTuple):
    """The parts that a line of a bill names."""

    fitted: frozenset[str]
    not_fitted: frozenset[str]


def mark_in(cell: str, place: Place, references: frozenset[str] = frozenset()) -> Mark:
    """Whether a cell marks its whole line, which has these `references`, as not fitted."""
    if "://" in cell:
        return Mark.NONE
    if cell in words.NOT_FITTED:
        return Mark.NOT_FITTED
    phrases = [phrase.strip() for phrase in _BETWEEN_PHRASES.split(cell) if phrase.strip()]
    if not words.NOT_FITTED.found_in(cell):
        is_about_parts = references.intersection(_IN_TEXT.findall(cell))
        if is_about_parts and (words.CONDITIONAL.found_in(cell) or words.NEGATIONS.found_in(cell)):
            return Mark.DOUBTFUL  # "R3 only on rev A"
        return _mark_of_two_senses(cell, place)
    tokens = [token.strip(".") for phrase in phrases for token in phrase.split()]
    marks = [phrase for phrase in phrases if phrase in words.NOT_FITTED]
    ends = [tokens[0]]
    if place is not Place.NOTE or _VALUE_AND_MARK.fullmatch(cell):  # and not "replaces DNP"
        ends.append(tokens[-1].rpartition("-")[2])
    marks += [end for end in ends if end in words.NOT_FITTED_SHORT]
    if not marks and not re.search(rf"{words.NOT_FITTED.pattern}(?![-\w])", fold(cell)):
        return Mark.NONE  # DNP3, DNF-250
    named = set(_IN_TEXT.findall(cell))
    if place is Place.REFERENCES:
        references = frozenset(named if marks and cell.startswith(marks[0]) else ())
    elif references or place is not Place.NOTE:
        named &= references
    rest = words.NOT_FITTED.removed_from(cell)
    is_for_some = (named and named != references) or "fitted" in map(fold, phrases)
    is_one_each = len(cell.split(",")) == len(references) > 2  # "10k, DNP, 10k"
    if is_for_some or is_one_each or words.CONDITIONAL.found_in(rest):
        return Mark.DOUBTFUL
    if marks:
        is_of_the_part = place is Place.DESCRIPTION and marks[0] in words.NOT_FITTED_OR_BARE
        return Mark.DOUBTFUL if is_of_the_part else Mark.NOT_FITTED
    goes_on = not re.search(rf"{words.NOT_FITTED.pattern}\W*$", fold(cell))
    is_instruction = goes_on and not words.NOT_FITTED_ALWAYS.found_in(cell)
    return Mark.NONE if is_instruction else Mark.DOUBTFUL  # "Do not place near heat"


def _mark_of_two_senses(cell: str, place: Place) -> Mark:
    """DNS is a protocol too, NF a thread, and NC a contact that is normally closed."""
    if place is Place.OTHER:
        return Mark.NONE
    if _NOT_CONNECTED.search(cell) or (cell in words.NOT_BOUGHT and place is not Place.DESCRIPTION):
        return Mark.DOUBTFUL
    if cell in words.NOT_FITTED_ALONE and (cell.isupper() or cell.islower()):  # and not nF or Nm
        return Mark.DOUBTFUL if place is Place.SPARSE else Mark.NOT_FITTED
    if cell in words.NOT_FITTED_OR_ELSE:
        return Mark.NOT_FITTED if place in (Place.FIELD, Place.NOTE) else Mark.DOUBTFUL
    if "DNS" in cell and _VALUE_AND_MARK.fullmatch(cell):
        return Mark.NOT_FITTED
    is_afterthought = place is Place.NOTE and re.search(r"[,;(-] ?DNS\W*$", cell)
    return Mark.DOUBTFUL if is_afterthought else Mark.NONE


def could_be_a_mark(cell: str) -> bool:
    lists = words.NOT_FITTED, words.NOT_FITTED_OR_ELSE, words.FITTED, words.YES
    is_short = cell.isupper() and (cell in words.NOT_FITTED_ALONE or cell == "NC")
    return is_short or any(cell in each for each in lists)


def references_in(cell: str) -> References | None:
    """Read "R1, R2 (DNP), R5-R8". Return None if the cell is not such a list."""
    marks = "|".join((words.NOT_FITTED.pattern, "dns", "nf", "np", "nm"))
    # Each mark becomes a "!" that is joined to its reference.
    text = re.sub(rf"(?i)(?<=\d)(?:\s*[(\[]|[\s_/:-]+)(?:{marks})\b[)\]]?", "!", cell)
    fitted, not_fitted, letters = set[str](), set[str](), ""
    for token in filter(None, _BETWEEN_REFERENCES.split(_THROUGH.sub("-", text))):
        name, found = token.removesuffix("!"), not_fitted if token.endswith("!") else fitted
        span = _REFERENCE.fullmatch(letters + name if name[:1].isdigit() and "," in cell else name)
        if span and (numbers := range(int(span[2]), int(span[3] or span[2]) + 1)):
            letters = span[1]  # for the 2 of "R1, 2"
            found.update(f"{letters}{number}" for number in numbers)
        elif "," in cell and _NAMED_PART.fullmatch(name) and not could_be_a_mark(name):
            found.add(name)  # LED_A
        else:
            return None
    return References(frozenset(fitted), frozenset(not_fitted))
