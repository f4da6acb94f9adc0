"""Counts where what was drawn is not what was asked for, and says so in words.

A tally maps text to numbers, so the tallies of any rounds, markets and workers add up.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

Tally = dict[str, float]

# A kind of change: what it is counted among, and its notice.
_CHANGES = {
    "less_discount": (
        "ladders",
        'In {among} assumption_2 = "{subject}" allowed less discount than was asked for: '
        "{drawn:.1%} on average, not {asked:.1%}. So `discount` has little effect on them; under "
        'assumption_2 = "off" it is drawn as asked.',
    ),
    "coarse_prices": (
        "ladders",
        "In {among} rounding the prices changed the discount by more than a point: {drawn:.1%} on "
        "average, not {asked:.1%}. Raise `price_digits`, or lower `price_step`.",
    ),
    "no_room": (
        "ladders",
        "In {among} there are fewer tiers than asked for, as there is no room for more breaks: "
        "{drawn:.1f} on average, not {asked:.1f}.",
    ),
    "merged": (
        "ladders",
        "In {among} tiers with equal prices were merged: {drawn:.1f} tiers are left on average, "
        "of {asked:.1f}.",
    ),
    "small_capacity": ("ladders", "In {among} the capacity was raised to the smallest order."),
    "small_price": (
        "ladders",
        "In {among} the best price was rounded to 0, and raised to the lowest that is possible. "
        "Raise `price_digits`, or lower `price_step`.",
    ),
    **{
        f"cut_{among}": (
            among,
            "For {among} the draw of {subject}. The distribution was cut off there, so its mean "
            "and spread are not as asked.",
        )
        for among in ("ladders", "demands", "items", "terms")
    },
}


class Counts:
    """Builds a tally for each row of some draws."""

    def __init__(self, among: str, counted: NDArray[np.bool_]) -> None:
        """Only the draws that `counted` marks take part."""
        self._among, self._counted = among, counted
        self._sums = {among: counted.sum(axis=1)}

    def note(self, kind: str, hit: NDArray[Any], subject: str = "", /, **amounts: Any) -> None:
        """Count the draws that were `hit`, and add up their `amounts`."""
        hit = hit.reshape(self._counted.shape) & self._counted
        if hit.any():
            self._sums[f"{kind}|{subject}|hit"] = hit.sum(axis=1)
            for name, values in amounts.items():
                self._sums[f"{kind}|{subject}|{name}"] = (values.reshape(hit.shape) * hit).sum(1)

    def note_cut_off(self, hit: NDArray[np.bool_] | None, key: str, domain: Any) -> None:
        if hit is not None:
            subject = f"{key} would have been outside {domain.low:,} to {domain.high:,}"
            self.note(f"cut_{self._among}", hit, subject)

    def tallies(self) -> list[Tally]:
        rows = zip(*(sums.tolist() for sums in self._sums.values()), strict=True)
        return [dict(zip(self._sums, row, strict=True)) for row in rows]


def drawing_notices(tally: Mapping[str, float]) -> list[str]:
    """One sentence for each way in which the draws differ from what was asked for."""
    notices = []
    for key, hits in sorted(tally.items()):
        change, _, measure = key.rpartition("|")
        if measure == "hit" and hits:
            kind, _, subject = change.partition("|")
            among, notice = _CHANGES[kind]
            means = {name: tally.get(f"{change}|{name}", 0) / hits for name in ("asked", "drawn")}
            counted = f"{hits:,.0f} of {tally[among]:,.0f} {among}"
            notices.append(notice.format(among=counted, subject=subject, **means))
    return notices
