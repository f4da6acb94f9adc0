"""Counts where what was drawn is not what was asked for, and says so in words.

A tally maps text to numbers, so the tallies of any rounds, markets and workers add up.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Tally = dict[str, float]

NOTICEABLE_DISCOUNT = 0.01
"""A discount that is within one point of what was asked for needs no notice."""


class _Sum(NamedTuple):
    """What one number of a tally adds up. Run folders store its `key`, so that must not change."""

    kind: str
    subject: str
    amount: str = "hit"
    """`hit` counts the draws that were changed. `asked` and `drawn` add up their values."""

    @property
    def key(self) -> str:
        return "|".join(self)

    @classmethod
    def all_in(cls, tally: Mapping[str, float]) -> list[Self]:
        """The keys without a bar count all draws, such as "ladders"."""
        return [cls(*key.split("|")) for key in sorted(tally) if "|" in key]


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
            self._sums[_Sum(kind, subject).key] = hit.sum(axis=1)
            for name, values in amounts.items():
                self._sums[_Sum(kind, subject, name).key] = (values.reshape(hit.shape) * hit).sum(1)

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
    for change in _Sum.all_in(tally):
        if change.amount != "hit" or not (hits := tally[change.key]):
            continue
        among, notice = _CHANGES[change.kind]
        asked, drawn = (
            tally.get(change._replace(amount=name).key, 0) for name in ("asked", "drawn")
        )
        if change.kind == "less_discount" and (asked - drawn) / tally[among] < NOTICEABLE_DISCOUNT:
            continue  # the mean over all ladders is nearly what was asked for
        counted = f"{hits:,.0f} of {tally[among]:,.0f} {among}"
        means = {"asked": asked / hits, "drawn": drawn / hits}
        notices.append(notice.format(among=counted, subject=change.subject, **means))
    return notices
