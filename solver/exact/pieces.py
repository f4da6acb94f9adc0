"""Piecewise-linear functions on the integers, as sorted runs of disjoint pieces.

A piece is worth `intercept + slope * x` for low ≤ x ≤ high. Between pieces the function is
undefined. Functions here write at `pieces[top]` and return the new top.
"""

from tierbid.solver.kernels import Record, Records, compiled, record

PIECE = record("low", "high", "intercept", "slope")


@compiled
def value(piece: Record, x: int) -> int:
    return piece.intercept + piece.slope * x


@compiled
def least_value(piece: Record) -> int:
    return value(piece, piece.low if piece.slope >= 0 else piece.high)


@compiled
def below(low: int, high: int, intercept: int, slope: int, limit: int) -> tuple[int, int]:
    """The part of [low, high] where the line is below `limit`. Empty parts have low > high."""
    low_is_below = intercept + slope * low < limit
    high_is_below = intercept + slope * high < limit
    if low > high or (low_is_below and high_is_below):
        return low, high
    if low_is_below:
        return low, (limit - 1 - intercept) // slope
    if high_is_below:
        return -((limit - 1 - intercept) // -slope), high
    return low, low - 1


@compiled
def first_reaching(pieces: Records, start: int, end: int, x: int) -> int:
    """The first piece of a run that ends at or after `x`, or `end`."""
    while start < end:
        middle = (start + end) >> 1
        if pieces[middle].high < x:
            start = middle + 1
        else:
            end = middle
    return start


@compiled
def append(
    pieces: Records, start: int, top: int, low: int, high: int, intercept: int, slope: int
) -> int:
    """Add a piece, if it is not empty, to the run at `start`; or lengthen the last one."""
    if low > high:
        return top
    if top > start:
        last = pieces[top - 1]
        if last.high + 1 == low and last.intercept == intercept and last.slope == slope:
            last.high = high
            return top
    piece = pieces[top]
    piece.low, piece.high, piece.intercept, piece.slope = low, high, intercept, slope
    return top + 1


@compiled
def append_parallel(
    pieces: Records, start: int, top: int, low: int, high: int, intercept: int, slope: int
) -> int:
    """Add a piece to a run of the same slope, keeping the lower where they overlap.

    The piece must start and end later than all that were added before: a sliding minimum.
    """
    while top > start and pieces[top - 1].high >= low:
        last = pieces[top - 1]
        if last.intercept <= intercept:
            low = last.high + 1
        elif last.low < low:
            last.high = low - 1
        else:
            top -= 1
    return append(pieces, start, top, low, high, intercept, slope)


@compiled
def _append_part(pieces: Records, start: int, top: int, piece: Record, low: int, high: int) -> int:
    return append(pieces, start, top, low, high, piece.intercept, piece.slope)


@compiled
def _append_lower(pieces: Records, start: int, top: int, one: Record, other: Record, x: int) -> int:
    """Append the lower of two pieces from `x` to the end of `one`, which `other` also covers."""
    rise = one.slope - other.slope
    width = one.high - x
    low, high = below(0, width, value(one, x) - value(other, x), rise, 0)
    if low > high:
        return _append_part(pieces, start, top, other, x, one.high)
    top = _append_part(pieces, start, top, other, x, x + low - 1)
    top = _append_part(pieces, start, top, one, x + low, x + high)
    return _append_part(pieces, start, top, other, x + high + 1, one.high)


@compiled
def merge(pieces: Records, start: int, middle: int, end: int) -> int:
    """Replace two neighbouring runs by their minimum. Needs three times their size after `end`."""
    one, one_end, other, other_end = start, middle, middle, end
    top, x = end, min(pieces[start].low, pieces[middle].low)
    while one < one_end and other < other_end:
        if pieces[other].high < pieces[one].high:
            one, one_end, other, other_end = other, other_end, one, one_end
        ending, lasting = pieces[one], pieces[other]
        ending_low, lasting_low = max(x, ending.low), max(x, lasting.low)
        if ending.high < lasting_low:
            top = _append_part(pieces, end, top, ending, ending_low, ending.high)
        else:
            top = _append_part(pieces, end, top, ending, ending_low, lasting_low - 1)
            top = _append_part(pieces, end, top, lasting, lasting_low, ending_low - 1)
            top = _append_lower(pieces, end, top, ending, lasting, max(ending_low, lasting_low))
        x = ending.high + 1
        one += 1
    for index in range(other, other_end):
        piece = pieces[index]
        top = _append_part(pieces, end, top, piece, max(x, piece.low), piece.high)
    for index in range(top - end):
        pieces[start + index] = pieces[end + index]
    return start + top - end
