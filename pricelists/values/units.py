"""Units of measure as cells give them: "EA", "C", "per 100 kg", "box of 12", "CS/24"."""

import re
from collections.abc import Callable
from typing import NamedTuple

from tierbid.pricelists.currencies import currency_of
from tierbid.pricelists.names import POINT
from tierbid.pricelists.vocabulary.cell_words import NOTHING
from tierbid.pricelists.vocabulary.unit_words import (
    COUNTS,
    EACH,
    MEASURES,
    PACKS,
    PER,
    SIZED_PACKS,
)
from tierbid.pricelists.vocabulary.word_lists import fold, key

_TOKEN = re.compile(rf"\bm[23²³]|\d(?:[\d.,'{POINT}]|\s(?=\d{{3}}\b))*|[^\W\d_]+|¢", re.IGNORECASE)
_LINKS = frozenset(("of", "x", "de", "da", "zu", "mit", "van", "in", "s", "es"))


class Unit(NamedTuple):
    holds: int | None = 1
    """How many units it holds. None for a pack that does not say."""
    measure: str = ""
    """What is counted: "piece", "kg", or text that is not understood. Empty if not said."""
    is_pack: bool = False
    """Whether only whole ones are sold."""

    @property
    def is_known(self) -> bool:
        return self.measure in ("", "piece", *MEASURES)


def _digits(text: str) -> int:
    return int(re.sub(r"\D", "", text))


def unit_of(cell: str, quantity: Callable[[str], int] = _digits) -> Unit:
    """Read a unit. `quantity` reads the number in it."""
    if cell.lower() in NOTHING or currency_of(cell):
        return (
            Unit(1, "ft") if cell.lower() == "ft" else Unit()
        )  # a foot, more likely than a forint
    if cell in EACH:
        return Unit(1, "piece")
    tokens = _TOKEN.findall(cell[:80])
    numbers = [token for token in tokens if token[0].isdigit()]
    words = [token for token in tokens if not token[0].isdigit() and fold(token) not in _LINKS]
    if len(tokens) > 1:
        words = [w for w in words if w not in PER and (w.lower() == "ft" or not currency_of(w))]
    units = [_word(word) for word in words]
    measures = {unit.measure for unit in units} - {""}
    counts = [unit.holds for unit in units if unit.holds not in (None, 1)]
    is_pack = any(unit.is_pack for unit in units)
    other = Unit(1, " ".join(fold(token) for token in tokens) or cell)
    if len(numbers) > 1 or len(measures) > 1 or len(counts) > 1:
        return other
    measure = "".join(measures)
    if not Unit(1, measure).is_known or (measure in MEASURES and is_pack):
        return other  # a "25 kg bag" is a thing of its own
    if not numbers:
        return Unit(counts[0] if counts else None if is_pack else 1, measure, is_pack)
    count = (quantity(numbers[0].rstrip(".,")) or 1) * (counts[0] or 1 if counts else 1)
    if measure in MEASURES and count not in (1, 10, 100, 1000):
        return other
    return Unit(count, measure, is_pack)


def _word(word: str) -> Unit:
    if word in PACKS:
        return Unit(None, "", True)
    if word in EACH:
        return Unit(1, "piece")
    for sizes, is_pack in ((COUNTS, False), (SIZED_PACKS, True)):
        for count, words in sizes.items():
            if word in words:
                return Unit(count, "", is_pack)
    return Unit(1, next((name for name, words in MEASURES.items() if word in words), key(word)))
