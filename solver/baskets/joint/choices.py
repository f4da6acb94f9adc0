"""The orders that an optimum may need from one offer. All others are dominated."""

from collections.abc import Iterator

from tierbid.solver.offers import Piece


def useful(pieces: list[Piece], need: int, threshold: int) -> list[Piece]:
    """Of the orders that cover `need` units and cost `threshold` by themselves, the cheapest is
    as good as any. So it is kept with those that fall short of either."""
    short, enough = list[Piece](), []
    for piece in pieces:
        by_cost = -((piece.intercept - threshold) // piece.slope) if piece.slope else piece.low
        first = _round_up(max(piece.low, need, by_cost), piece.step)
        if first > piece.high or piece.intercept + piece.slope * first < threshold:
            short.append(piece)
            continue
        enough.append((piece.intercept + piece.slope * first, first, piece))
        if first > piece.low:
            short.append(piece._replace(high=first - piece.step))
    if enough:
        _, first, piece = min(enough)
        if short and short[-1] == piece._replace(high=first - piece.step):
            short.pop()
            short.append(piece._replace(high=first))
        else:
            short.append(piece._replace(low=first, high=first))
    return short


def split_at(pieces: list[Piece], demand: int) -> Iterator[Piece]:
    """Part what still covers the demand from what only adds to the goods."""
    for piece in pieces:
        last = _round_up(demand, piece.step)
        if piece.low < last < piece.high:
            yield piece._replace(high=last)
            yield piece._replace(low=last + piece.step)
        else:
            yield piece


def _round_up(quantity: int, step: int) -> int:
    return quantity + -quantity % step
