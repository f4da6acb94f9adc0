"""Units of measure as cells give them: "EA", "C", "per 100 kg", "box of 12", "CS/24"."""

import re
from collections.abc import Callable
from typing import NamedTuple

from tierbid.pricelists.cell_text import POINT
from tierbid.pricelists.currencies import currency_of
from tierbid.pricelists.vocabulary.cell_words import NO, NOTHING
from tierbid.pricelists.vocabulary.header_words import PLAIN_REMARKS
from tierbid.pricelists.vocabulary.unit_words import (
    BASES,
    CHIP_SIZES,
    COUNTS,
    EACH,
    MEASURES,
    PACKAGINGS,
    PACKS,
    PER,
    SIZED_PACKS,
    SOLD_IN,
)
from tierbid.pricelists.vocabulary.word_lists import fold, key

_TOKEN = re.compile(rf"\bm[23²³]|\d(?:[\d.,'{POINT}]|\s(?=\d{{3}}\b))*|[^\W\d_]+|¢", re.IGNORECASE)
_SHAPES = re.compile(
    r'\b(?:[A-Z]+-?\d\w*|\d+-[A-Z]{2,}\b|\d+ ?(?:"|inch|mm))'
)  # SOT-23, 8-SOIC, 7"
_LINKS = frozenset(("of", "x", "de", "da", "zu", "mit", "van", "in", "s", "es"))
_ROUND_NUMBERS = (1, 10, 100, 1000)


class SaleUnit(NamedTuple):
    holds: int | None = 1
    """How many units it holds. None for a pack that does not say."""
    measure: str = ""
    """What is counted: "piece", "kg", or text that is not understood. Empty if not said."""
    is_pack: bool = False
    """Whether only whole ones are sold."""
    multiple: int = 1
    """The 5 of "each, in a pack of 5": the price is for one, and they are sold five at a time."""

    @property
    def is_known(self) -> bool:
        return self.measure in ("", "piece", *MEASURES)


PIECE = SaleUnit(1, "piece")


def _digits(text: str) -> int:
    return int(re.sub(r"\D", "", text))


def unit_of(cell: str, quantity: Callable[[str], int] = _digits) -> SaleUnit:
    """Read a unit whole. Text with any word to spare is a measure of its own, and is not known.

    `quantity` reads the number in it.
    """
    if cell.lower() in NOTHING or _is_a_currency(cell):
        return SaleUnit()
    if cell in EACH:
        return PIECE
    text = re.sub(r"(?i)^price ", "", cell[:80])
    unknown = SaleUnit(1, " ".join(map(fold, _TOKEN.findall(text))) or cell)
    if packing := _after_each(text):
        return _piece_in_packs(packing, quantity) or unknown
    return _counted(text, quantity) or unknown


def _is_a_currency(word: str) -> bool:
    return bool(currency_of(word)) and word.lower() != "ft"  # a foot, more likely than a forint


def _after_each(text: str) -> str:
    """The remark after "each": the "in a pack of 5" of "Each (in a pack of 5)"."""
    parted = re.search(rf"[(\[,;]| - | {SOLD_IN.pattern}", fold(text))
    if not parted or _counted(text[: parted.start()], _digits) != PIECE:
        return ""
    rest = text[parted.start() :].strip(" ()[],;-")
    says_no_more = _counted(rest, _digits) in (PIECE, SaleUnit())  # "Each (EA)", "Unit(s)"
    return "" if says_no_more else rest


def _piece_in_packs(packing: str, quantity: Callable[[str], int]) -> SaleUnit | None:
    """Without a word such as "in" or "sold", "Each (pack of 5)" may be one piece or one pack."""
    numbers = [token for token in _TOKEN.findall(packing) if token[0].isdecimal()]
    is_packing = PACKS.found_in(packing) or PACKAGINGS.found_in(packing) or "mult" in fold(packing)
    if not is_packing or len(numbers) > 1 or (numbers and not SOLD_IN.found_in(packing)):
        return None
    return PIECE._replace(multiple=quantity(numbers[0].rstrip(".,")) or 1) if numbers else PIECE


def _counted(text: str, quantity: Callable[[str], int]) -> SaleUnit | None:
    """Read at most one number, one word for a count, one measure, and any words for a pack."""
    tokens = _TOKEN.findall(text)
    if len(tokens) > 2 and tokens[0] == "1" and tokens[1] in PACKS:
        del tokens[0]  # 1 bag of 5
    numbers = [token for token in tokens if token[0].isdecimal()]
    words = [token for token in tokens if not token[0].isdecimal() and fold(token) not in _LINKS]
    if len(tokens) > 1:
        words = [word for word in words if word not in PER and not _is_a_currency(word)]
    units = [_word(word) for word in words]
    measures = {unit.measure for unit in units} - {""}
    counts = [unit.holds for unit in units if unit.holds and unit.holds > 1]
    if max(len(numbers), len(measures), len(counts)) > 1:
        return None
    unit = SaleUnit(1, "".join(measures), any(unit.is_pack for unit in units))
    if not unit.is_known or (unit.measure in MEASURES and unit.is_pack):
        return None  # a "25 kg bag" is a thing of its own
    if unit.is_pack and not numbers and not counts:
        return unit._replace(holds=None)
    holds = counts[0] if counts else 1
    if numbers:
        holds *= quantity(numbers[0].rstrip(".,")) or 1
    if unit.measure in MEASURES and numbers and holds not in _ROUND_NUMBERS:
        return None  # and so is "750 ml"
    return unit._replace(holds=holds)


def _word(word: str) -> SaleUnit:
    if word in PACKS:
        return SaleUnit(None, "", True)
    if word in EACH:
        return PIECE
    for sizes, is_pack in ((COUNTS, False), (SIZED_PACKS, True)):
        for count, words in sizes.items():
            if word in words:
                return SaleUnit(count, "", is_pack)
    return SaleUnit(1, next((name for name, words in MEASURES.items() if word in words), key(word)))


def hides_a_count(unit: SaleUnit) -> bool:
    """Whether a unit that is not known has a number of pieces in it, as "box of 100 gloves" has."""
    tokens = _TOKEN.findall(unit.measure)
    has_number = any(token[0].isdecimal() and token != "1" for token in tokens)
    is_a_size = any(_word(token).measure in MEASURES for token in tokens)
    return has_number and not is_a_size and not unit.is_known


def counts_a_pack(packaging: str) -> bool:
    """Whether the name of a packaging has a number of pieces in it, as "4" and "Box of 4" have."""
    unit = unit_of(text := _SHAPES.sub("", packaging))
    is_a_count = re.search(r"\d", text) or (unit.is_pack and unit.holds)
    is_in_pieces = unit.measure in ("", "piece") or hides_a_count(unit)
    return bool(is_a_count) and is_in_pieces and packaging not in CHIP_SIZES


def names_a_basis(text: str) -> bool:
    """Whether text says that a charge is by the unit, by weight or in percent, and so not flat."""
    if BASES.found_in(text) or "%" in text:
        return True
    if re.search(r"(?i)\b(?:per|each|pro|je|par)\s", PLAIN_REMARKS.removed_from(text)):
        return True
    last = re.search(r"(?:^|[/(])\s*([^\W\d_]+)\)?$", text)
    is_a_code = len(text) <= 2 and text.lower() not in ("kg", "lb", "ea", "pc")  # such as a state's
    if not last or is_a_code or re.search(r"[@.]\w", text) or last[1] in NO:
        return False
    return (unit := _word(last[1])).is_known and unit.holds in (1, None)
