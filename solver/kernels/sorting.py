"""A stable merge sort, for kernels, which cannot call NumPy's."""

from tierbid.solver.kernels import Records, compiled, record

RANK = record("key", "tie", "index")


@compiled
def sort_ranks(room: Records, count: int) -> int:
    """Sort room[:count] by key and then tie, in twice that room. Returns where it ends up."""
    ranks, spare, width, place = room[:count], room[count : 2 * count], 1, 0
    while width < count:
        for start in range(0, count, 2 * width):
            middle, end = min(start + width, count), min(start + 2 * width, count)
            left, right = start, middle
            for at in range(start, end):
                from_left = right == end
                if left < middle and right < end:
                    one, other = ranks[left], ranks[right]
                    from_left = (one.key < other.key) | (
                        (one.key == other.key) & (one.tie <= other.tie)
                    )
                source, target = ranks[left if from_left else right], spare[at]
                target.key, target.tie, target.index = source.key, source.tie, source.index
                left, right = left + from_left, right + (not from_left)
        ranks, spare, width, place = spare, ranks, 2 * width, count - place
    return place
