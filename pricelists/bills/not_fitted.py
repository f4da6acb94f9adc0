"""Reads the marks by which a bill says that a line is not fitted.

A mark counts where it stands as a mark: alone in a cell, or set off from a value, as in
"10k (DNP)". The same words inside a sentence are free text, unless they come with a condition.
"""

import re
from enum import Enum, auto

from tierbid.pricelists.tables.input_table import Column
from tierbid.pricelists.vocabulary import cell_words as words
from tierbid.pricelists.vocabulary import header_words
from tierbid.pricelists.vocabulary.word_lists import fold

REFERENCE_IN_TEXT = re.compile(r"\b[A-Z]{1,3}\d{1,4}\b")

_BETWEEN_PHRASES = re.compile(r"[,;:/|()\[\]{}*!_\n]|\s[-–]+\s|\.\s")
_NOT_CONNECTED = re.compile(r"(?:^|\d\w{0,2}[/_(]|^\w{0,8}\()N\.?C\.?\)?$")
_VALUE_AND_MARK = re.compile(r"\d[\d.,]*[^\W\d_]\w*[\s/_(-]+[A-Z]{3}\)?")


class Mark(Enum):
    """What a cell says of its line."""

    NONE = auto()
    NOT_FITTED = auto()
    DOUBTFUL = auto()


class Place(Enum):
    """The kind of column that a cell is in."""

    FIELD = auto()
    """A value, a part number, a quantity or a status, which marks are often written over."""
    NOTE = auto()
    DESCRIPTION = auto()
    SPARSE = auto()
    """A column of unknown meaning, which holds nothing but what could be marks."""
    OTHER = auto()


def place_of(column: Column) -> Place:
    if column.label in header_words.DESCRIPTION and column.applied != "item":
        return Place.DESCRIPTION
    if column.role == "note" or column.applied == "references":
        return Place.NOTE
    if column.role or column.applied or header_words.STATUS.found_in(column.text):
        return Place.FIELD
    is_known = column.is_harmless or header_words.DESCRIBES_A_PART.found_in(column.text)
    is_sparse = not is_known and all(map(could_be_a_mark, column.sample))
    return Place.SPARSE if is_sparse else Place.OTHER


def could_be_a_mark(cell: str) -> bool:
    lists = words.NOT_FITTED, words.NOT_FITTED_OR_ELSE, words.FITTED, words.YES
    is_short = cell.isupper() and (cell in words.NOT_FITTED_ALONE or cell == "NC")
    return is_short or any(cell in each for each in lists)


def mark_in(cell: str, place: Place, references: frozenset[str] = frozenset()) -> Mark:
    """Whether a cell marks its whole line, which has these `references`, as not fitted."""
    if "://" in cell:
        return Mark.NONE
    if cell in words.NOT_FITTED:
        return Mark.NOT_FITTED
    if not words.NOT_FITTED.found_in(cell):
        is_doubtful = words.PROVIDED.found_in(cell) or _restricts(cell, references)
        return Mark.DOUBTFUL if is_doubtful else _mark_of_two_senses(cell, place)
    mark = _mark_set_off(cell, place)
    if not mark and not re.search(rf"{words.NOT_FITTED.pattern}(?![-\w])", fold(cell)):
        return Mark.NONE  # DNP3, DNF-250
    is_conditional = words.CONDITIONAL.found_in(words.NOT_FITTED.removed_from(cell))
    if is_conditional or _is_for_some(cell, place, references):
        return Mark.DOUBTFUL
    if mark:
        is_of_the_part = place is Place.DESCRIPTION and mark in words.NOT_FITTED_OR_BARE
        return Mark.DOUBTFUL if is_of_the_part else Mark.NOT_FITTED
    return Mark.NONE if _is_free_text(cell, place) else Mark.DOUBTFUL


def _phrases(cell: str) -> list[str]:
    return [phrase.strip() for phrase in _BETWEEN_PHRASES.split(cell) if phrase.strip()]


def _mark_set_off(cell: str, place: Place) -> str:
    """A mark between punctuation, or a short one at an end of the cell, or ""."""
    phrases = _phrases(cell)
    tokens = [token.strip(".") for phrase in phrases for token in phrase.split()]
    ends = [tokens[0]]
    if place is not Place.NOTE or _VALUE_AND_MARK.fullmatch(cell):  # and not "replaces DNP"
        ends.append(tokens[-1].rpartition("-")[2])
    marks = [phrase for phrase in phrases if phrase in words.NOT_FITTED]
    return next(iter(marks + [end for end in ends if end in words.NOT_FITTED_SHORT]), "")


def _is_for_some(cell: str, place: Place, references: frozenset[str]) -> bool:
    """Whether a mark may be for only some of a line's parts, as in "R2 DNP" or "1k, DNP, 1k"."""
    named = set(REFERENCE_IN_TEXT.findall(cell))
    if references or place is not Place.NOTE:
        named &= references
    has_one_for_each = len(cell.split(",")) == len(references) > 2
    names_some = bool(named) and named != references
    return names_some or has_one_for_each or "fitted" in map(fold, _phrases(cell))


def _is_free_text(cell: str, place: Place) -> bool:
    """As in "Do not place near heat", or in the description "Clock (battery not installed)"."""
    mark, text = words.NOT_FITTED.pattern, fold(cell)
    goes_on = not re.search(rf"{mark}\W*$", text)
    is_of_another = place is Place.DESCRIPTION and re.search(
        rf"[(,;] ?{words.ACCESSORIES.pattern} {mark}", text
    )
    return bool(goes_on or is_of_another) and not words.NOT_FITTED_ALWAYS.found_in(cell)


def _restricts(cell: str, references: frozenset[str]) -> bool:
    """Whether a cell without a mark puts a condition on a part, as "R3 only on rev A" does."""
    names_a_part = not references.isdisjoint(REFERENCE_IN_TEXT.findall(cell))
    return names_a_part and (words.CONDITIONAL.found_in(cell) or words.NEGATIONS.found_in(cell))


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
