"""Which swept keys a table lists, which it pools, and how it says so."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

MOST_NAMED = 4


class Cases(NamedTuple):
    keys: list[str]
    """Each setting of these gets its own lines."""
    pooled: list[str]

    @property
    def note(self) -> str:
        return f"Pooled over {in_words(self.pooled)}." if self.pooled else ""


def in_words(keys: Sequence[str]) -> str:
    names = list(keys)
    if len(names) > MOST_NAMED:
        names[MOST_NAMED - 1 :] = [f"{len(keys) - MOST_NAMED + 1} more keys"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def listed_cases(sizes: Mapping[str, int], sampled: Sequence[str], most: float) -> Cases:
    """List the grid keys, whose numbers of values are `sizes`, while there are at `most` cases."""
    cases, count = Cases([], []), 1
    for key in sorted(sizes, key=lambda key: sizes[key] == 1):  # the first key is compared
        fits = count * sizes[key] <= most
        (cases.keys if fits else cases.pooled).append(key)
        count *= sizes[key] if fits else 1
    cases.pooled.extend(sampled)
    return cases
