"""An offer as a row of 64-bit integers, which Python and the compiled searches both read.

A row holds the header fields, then the breaks, then the prices in units of 10**-digits. An order
of q in a tier costs intercept + price × q. The intercepts come last, and only in a row with a
fixed cost or incremental prices: in any other they are all 0.
"""

from array import array
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from struct import Struct
from typing import TYPE_CHECKING, Any

from tierbid.errors import InputError
from tierbid.solver.money import MAX_QUANTITY, MAX_SCALED_COST, whole

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Row = array[int]
else:
    Row = array

TIER_COUNT, DIGITS, CAPACITY, MIN_ORDER, MULTIPLE, FIXED_COST, INCREMENTAL, HEADER = range(8)
NO_LIMIT = 2**62


def pack(
    breaks: Sequence[int],
    prices: Sequence[int],
    digits: int,
    capacity: int | None,
    min_order: int,
    order_multiple: int,
    fixed_cost: int,
    incremental: bool,
) -> Row:
    """Check one offer's terms, tidy its ladder, and return its row."""
    if not len(breaks):
        raise InputError("at least one tier is needed")
    if breaks[0] < 0 or breaks[-1] > MAX_QUANTITY:
        raise InputError(f"breaks must be between 0 and {MAX_QUANTITY:,}")
    by_size = sorted(prices)
    if by_size[0] < (0 if fixed_cost else 1):
        raise InputError("a unit price must be above 0; beside a fixed cost it may be 0")
    if by_size[-1] > MAX_SCALED_COST or not 0 <= fixed_cost <= MAX_SCALED_COST:
        raise InputError(f"prices and the fixed cost must be at least 0 and {_at_most(digits)}")
    limit = NO_LIMIT if capacity is None else whole(capacity, "capacity")
    smallest = max(whole(min_order, "min_order"), breaks[0], 1)
    multiple = whole(order_multiple, "order_multiple", 1)
    if breaks[-1] > limit or len(set(prices)) < len(prices):
        kept = [
            index
            for index in range(bisect_right(breaks, limit))
            if index == 0 or prices[index] != prices[index - 1]
        ]
        breaks, prices = [breaks[i] for i in kept], [prices[i] for i in kept]
    header = (len(breaks), digits, limit, smallest, multiple, fixed_cost, incremental)
    row = array("q", _packer(len(breaks))(*header, *breaks, *prices))
    if fixed_cost or incremental:
        _add_intercepts(row)
    return row


class PackedRows:
    """What `pack` gives for each row of `breaks` and `prices`, without its checks.

    The rows lie end to end until they are cut out, so waiting ones cost the garbage collector
    nothing.
    """

    def __init__(
        self,
        breaks: "NDArray[Any]",
        prices: "NDArray[Any]",
        digits: int,
        capacity: Any,
        min_order: Any,
        order_multiple: Any,
        fixed_cost: Any,
        incremental: Any,
    ) -> None:
        import numpy as np

        count, width = breaks.shape
        table = np.empty((count, HEADER + 2 * width), np.int64)
        table[:, DIGITS], table[:, CAPACITY], table[:, MULTIPLE] = digits, capacity, order_multiple
        table[:, MIN_ORDER] = np.maximum(np.maximum(min_order, breaks[:, 0]), 1)
        table[:, FIXED_COST], table[:, INCREMENTAL] = fixed_cost, incremental
        table[:, HEADER : HEADER + width], table[:, HEADER + width :] = breaks, prices
        is_tier = breaks <= table[:, CAPACITY, None]
        is_tier[:, 1:] &= prices[:, 1:] != prices[:, :-1]
        table[:, TIER_COUNT] = is_tier.sum(axis=1)
        kept = np.concatenate([np.ones((count, HEADER), bool), is_tier, is_tier], axis=1)
        self._starts = [0, *(HEADER + 2 * table[:, TIER_COUNT]).cumsum().tolist()]
        self._has_intercepts = bool(table[:, FIXED_COST].any() or table[:, INCREMENTAL].any())
        self._numbers = array("q")
        self._numbers.frombytes(table[kept].view(np.uint8).data)

    def cut(self, first: int, count: int) -> list[Row]:
        """Up to `count` rows, from the one at `first` on."""
        numbers, starts = self._numbers, self._starts[first : first + count + 1]
        rows = [numbers[start:end] for start, end in pairwise(starts)]
        if self._has_intercepts:
            for row in rows:
                if row[FIXED_COST] or row[INCREMENTAL]:
                    _add_intercepts(row)
        return rows


@lru_cache
def _packer(tiers: int) -> Callable[..., bytes]:
    return Struct(f"{HEADER + 2 * tiers}q").pack


def _add_intercepts(row: Row) -> None:
    """Under incremental pricing, the units below a break keep the prices that they had."""
    count, intercept = row[TIER_COUNT], row[FIXED_COST]
    for at in range(HEADER, HEADER + count):
        if row[INCREMENTAL] and at > HEADER:
            intercept += (row[at + count - 1] - row[at + count]) * (row[at] - 1)
        if abs(intercept) > MAX_SCALED_COST:
            raise InputError(f"an order of {row[at]:,} may cost {_at_most(row[DIGITS])}")
        row.append(intercept)


def _at_most(digits: int) -> str:
    return f"at most {MAX_SCALED_COST // 10**digits:,}, with {digits} decimal places"
