"""Rows that an earlier release or a smaller scenario wrote, in today's columns and numbering."""

from collections.abc import Iterable, Iterator, Sequence

# What a column that came after format 1 holds in older rows. Any other is empty there.
COPIED = {"label": "method"}
CONSTANT = {"fixed_cost": "0", "pricing": "all_units"}

FORMAT_1_SELLER_COLUMNS = (
    *("seller", "group", "capacity", "min_order", "order_multiple", "tiers", "margin"),
    *("quantity", "unit_price", "cost", "payment", "production_cost", "profit"),
)


def in_columns(
    rows: Iterable[list[str]], then: Sequence[str], now: Sequence[str], point: int
) -> Iterator[list[str]]:
    """`rows`, which have the columns `then`, as rows of `point` with the columns `now`."""
    for cells in rows:
        row = CONSTANT | dict(zip(then, cells, strict=True)) | {"point": str(point)}
        yield [row.get(name, row.get(COPIED.get(name, ""), "")) for name in now]
