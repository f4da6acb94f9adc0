"""One stage of the dynamic program: add a member's moves to the function so far.

The function of stage k gives, for each total shift of the first k members, the least excess that
makes it. Shifts that cannot lead to an allocation below the gap are left out.
"""

from tierbid.solver.exact.pieces import (
    append,
    append_parallel,
    below,
    first_reaching,
    least_value,
    value,
)
from tierbid.solver.kernels import INFINITY, Record, Records, compiled, record
from tierbid.solver.money import MAX_SCALED_COST

# The function of a stage is pieces[start:end]. The rest describes the members still to come: the
# total shift that they can make up (from `low` to `high`), and at what excess.
STAGE = record("start", "end", "low", "high", "least", "up_rate", "down_rate", "moves")


@compiled
def plan(members: Records, stages: Records, residual: int, reach: int, gap: int) -> None:
    """Rates are capped, so that a rate times a shift cannot overflow."""
    up = down = moves = 0
    least, up_rate, down_rate = gap, MAX_SCALED_COST // reach, MAX_SCALED_COST // reach
    for index in range(len(members) - 1, -1, -1):
        member, stage = members[index], stages[index]
        up_rate, down_rate = min(up_rate, member.up_rate), min(down_rate, member.down_rate)
        up, down = min(up + member.up, reach), min(down + member.down, reach)
        least, moves = min(least, member.least), moves + member.end - member.first
        stage.low, stage.high = max(residual - up, -reach), min(residual + down, reach)
        stage.least, stage.up_rate, stage.down_rate, stage.moves = least, up_rate, down_rate, moves


@compiled
def _promising(
    low: int, high: int, intercept: int, slope: int, stage: Record, floor: int, search: Record
) -> tuple[int, int]:
    """The part of a piece that the later members might complete within the gap."""
    low, high = max(low, stage.low), min(high, stage.high)
    low, high = below(low, high, intercept, slope, search.gap - floor)
    if low <= high:
        rate = stage.up_rate if high <= search.residual else -stage.down_rate
        low, high = below(low, high, intercept + rate * search.residual, slope - rate, search.gap)
    return low, high


@compiled
def add_shift(
    pieces: Records,
    top: int,
    before: Record,
    after: Record,
    shift: int,
    excess: int,
    wanted: tuple[int, int, int],
    floor: int,
    search: Record,
) -> int:
    """Append pieces moved by one shift: those with the `wanted` range of slopes and least width."""
    flattest, steepest, width = wanted
    start, limit = top, search.gap - floor - excess
    first = first_reaching(pieces, before.start, before.end, after.low - shift)
    for index in range(first, before.end):
        piece = pieces[index]
        if piece.low + shift > after.high:
            break
        is_wanted = flattest <= piece.slope <= steepest and piece.high - piece.low >= width
        if is_wanted and least_value(piece) < limit:
            intercept = piece.intercept + excess - piece.slope * shift
            low, high = _promising(
                piece.low + shift, piece.high + shift, intercept, piece.slope, after, floor, search
            )
            top = append(pieces, start, top, low, high, intercept, piece.slope)
    return top


@compiled
def add_sweep(
    pieces: Records, top: int, before: Record, after: Record, move: Record, search: Record
) -> int:
    """Append the whole move from one end of each piece: the end that Theorem 1's fill picks."""
    start, limit = top, search.gap - after.least - least_value(move)
    first = first_reaching(pieces, before.start, before.end, after.low - move.high)
    for index in range(first, before.end):
        piece = pieces[index]
        if piece.low + move.low > after.high:
            break
        x = piece.high if piece.slope <= move.slope else piece.low
        if value(piece, x) < limit:
            intercept = move.intercept + value(piece, x) - move.slope * x
            top = append_parallel(
                pieces, start, top, x + move.low, x + move.high, intercept, move.slope
            )
    kept = start
    for index in range(start, top):
        piece = pieces[index]
        low, high = _promising(
            piece.low, piece.high, piece.intercept, piece.slope, after, after.least, search
        )
        kept = append(pieces, start, kept, low, high, piece.intercept, piece.slope)
    return kept


@compiled
def complete(
    pieces: Records, stage: Record, member: Record, moves: Records, total: int
) -> tuple[int, int, int]:
    """The least excess with which the stage's function and one move of `member` make `total`.

    Returns the excess (INFINITY if there is none), the member's shift, and the pieces read.
    """
    best, best_shift, read = INFINITY, 0, 0
    for at in range(member.first, member.end):
        move = moves[at]
        first = first_reaching(pieces, stage.start, stage.end, total - move.high)
        for index in range(first, stage.end):
            piece = pieces[index]
            low, high = max(move.low, total - piece.high), min(move.high, total - piece.low)
            if high < move.low:
                break
            read += 1
            if member.step > 1:
                low, high = low + -low % member.step, high - high % member.step
            shift = low if move.slope >= piece.slope else high
            if low <= high and value(move, shift) + value(piece, total - shift) < best:
                best, best_shift = value(move, shift) + value(piece, total - shift), shift
    return best, best_shift, read + member.end - member.first
