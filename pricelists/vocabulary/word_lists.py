"""How text is compared with the vocabulary: without case, accents, spacing or punctuation."""

import re
import unicodedata
from functools import cached_property, lru_cache

from tierbid.wording import nearest

_SHORT = {
    **dict.fromkeys(("no", "nr", "num", "nbr", "#", "n°"), "number"),
    **dict.fromkeys(("quantity", "qnty", "quan", "qnt", "qtty"), "qty"),
    **dict.fromkeys(("manufacturer", "manufacture", "manufacturers", "manf", "mfg"), "mfr"),
    **dict.fromkeys(("%", "pct", "perc", "percentage", "prozent"), "percent"),
    **dict.fromkeys(("vendor", "distributor", "seller"), "supplier"),
    **{"minimum": "min", "maximum": "max", "/": "per", "disc": "discount", "amt": "amount"},
}
_SPELLINGS = (("minimum", "min"), ("maximum", "max"), ("quantity", "qty"))
_UMLAUTS = (("ae", "a"), ("oe", "o"), ("ue", "u"))
_MISSPELT = 0.86  # how alike two spellings of one header are, at least
_ACCENTS = re.compile("[\u0300-\u036f]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_WORD = re.compile(r"n°|\d+|[^\W\d_]+|[%#/]")


def fold(text: str) -> str:
    """Lower case, without accents."""
    if text.isascii():
        return text.lower()
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text.casefold()))
    return bare.replace("ł", "l").replace("ø", "o").replace("ı", "i")


def spaced(text: str) -> str:
    """ "pricePerCode" as "price Per Code"."""
    return _CAMEL.sub(" ", text)


def words(text: str) -> list[str]:
    return [_SHORT.get(word, word) for word in _WORD.findall(fold(spaced(text)))]


@lru_cache(maxsize=2**12)
def key(text: str) -> str:
    """Reduce "Min. Quantity", "minQty" and "min_qty" to the same."""
    joined = "".join(words(text))
    for long, short in _SPELLINGS + _UMLAUTS:
        joined = joined.replace(long, short)
    return joined or text.strip()


class Words:
    """A list of words and phrases, parted by commas.

    In a search, one that ends in * is found inside longer words too, as compounds need.
    """

    def __init__(self, listed: str) -> None:
        self._listed = listed

    @cached_property
    def entries(self) -> list[str]:
        return [" ".join(entry.split()) for entry in fold(self._listed).split(",")]

    @cached_property
    def _keys(self) -> frozenset[str]:
        return frozenset(map(key, self.entries))

    @cached_property
    def _openings(self) -> frozenset[str]:
        return frozenset(entry[:2] for entry in self.entries)

    def may_hold(self, text: str) -> bool:
        """A quick look at the first letters, for a column of very many names."""
        return fold(text[:2]) in self._openings

    @cached_property
    def pattern(self) -> str:
        """A regular expression that finds any entry in folded text."""
        longest_first = sorted(self.entries, key=len, reverse=True)
        stems = [re.escape(entry[:-1]) for entry in longest_first if entry.endswith("*")]
        whole = [re.escape(entry) for entry in longest_first if not entry.endswith("*")]
        alone = rf"(?<![^\W\d_])(?:{'|'.join(whole)})(?![^\W\d_])"
        return f"(?:{'|'.join([*stems, alone] if whole else stems)})"

    @cached_property
    def _search(self) -> re.Pattern[str]:
        return re.compile(self.pattern)

    def __contains__(self, text: str) -> bool:
        return len(text) < 80 and key(text) in self._keys

    def found_in(self, text: str) -> bool:
        return bool(self._search.search(fold(_CAMEL.sub(" ", text).replace("_", " "))))

    def removed_from(self, text: str) -> str:
        return self._search.sub(" ", fold(text))


class Names:
    """The headers of each role. Those after a "|" count only where none before it is present."""

    def __init__(self, names: dict[str, str], filler: Words) -> None:
        self.roles, self._filler = names, filler

    @cached_property
    def _entries(self) -> list[tuple[str, tuple[str, int]]]:
        return [
            (name, (role, rank))
            for role, groups in self.roles.items()
            for rank, group in enumerate(groups.split("|"))
            for name in group.split(",")
            if name.strip()
        ]

    @cached_property
    def _by_key(self) -> dict[str, tuple[str, int]]:
        return {key(name): meaning for name, meaning in self._entries}

    @cached_property
    def _by_words(self) -> dict[str, tuple[str, int]]:
        return {" ".join(sorted(words(name))): meaning for name, meaning in self._entries}

    def role_of(self, header: str) -> str:
        found = self.find(header)
        return found[0] if found else ""

    def role_near(self, header: str) -> str:
        """The role of the known header that this one seems to misspell, or ""."""
        near = nearest(key(header), self._by_key, _MISSPELT)
        return self._by_key[near][0] if near else ""

    def find(self, header: str) -> tuple[str, int] | None:
        """Return the role and the rank. Filler and the order of words do not matter."""
        if found := self._by_key.get(key(header)):
            return found
        every = words(header)
        for kept in (every, [word for word in every if word not in self._filler]):
            in_order = self._by_key.get("".join(kept))  # a unit price is no price unit
            if found := in_order or self._by_words.get(" ".join(sorted(kept))):
                return found[0], found[1] + 1
        return None
