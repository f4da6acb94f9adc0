"""Amounts of money as text, and plain aligned columns that no terminal's width folds or cuts."""

from collections.abc import Sequence
from decimal import MAX_PREC, ROUND_HALF_UP, Context, Decimal

from rich.cells import cell_len

from tierbid.solver import plain

Value = str | int | Decimal | None


def money(amount: Decimal, currency: str = "", places: int = 2) -> str:
    """Every digit of `amount`. Thousands are not marked, as readers differ on what 1,250 is."""
    whole, _, fraction = plain(amount).partition(".")
    return f"{whole}.{fraction.ljust(places, '0')} {currency}".rstrip()


def rounded_money(amount: Decimal, currency: str = "", rounding: str = ROUND_HALF_UP) -> str:
    """Show a total to people, with the places that `places_for` gives it.

    Args:
        amount: The exact total.
        currency: Its name or sign, or "".
        rounding: A mode of the module `decimal`, such as `ROUND_DOWN` for a lower bound.

    Examples:
        >>> rounded_money(Decimal("2909.50231075"), "EUR")
        '2909.50 EUR'
        >>> rounded_money(Decimal("0.004217"))
        '0.0042'
    """
    return money(rounded(amount, places_for(amount), rounding), currency)


def places_for(total: Decimal) -> int:
    """Two decimal places, or as many as give a smaller total two significant digits."""
    return max(2, 1 - total.adjusted()) if total else 2


def rounded(amount: Decimal, places: int = 2, rounding: str = ROUND_HALF_UP) -> Decimal:
    """`amount` to so many decimal places, however many digits it has."""
    return amount.quantize(Decimal(1).scaleb(-places), rounding, Context(prec=MAX_PREC))


def aligned(header: Sequence[str], rows: Sequence[Sequence[Value]]) -> str:
    """Lay out a table, with numbers to the right and no empty column."""
    columns = [
        _column(name, values)
        for name, *values in zip(header, *rows, strict=True)
        if any(value not in (None, "") for value in values)
    ]
    return "\n".join("  ".join(cells).rstrip() for cells in zip(*columns, strict=True))


def _column(name: str, values: list[Value]) -> list[str]:
    amounts = [plain(value) for value in values if isinstance(value, Decimal)]
    places = max([2, *(len(amount.partition(".")[2]) for amount in amounts)])
    cells = [name] + [
        money(value, places=places) if isinstance(value, Decimal) else _text(value)
        for value in values
    ]
    width = max(map(cell_len, cells))
    cells.insert(1, "-" * width)
    if any(isinstance(value, int | Decimal) for value in values):
        return [" " * (width - cell_len(cell)) + cell for cell in cells]
    return [cell + " " * (width - cell_len(cell)) for cell in cells]


def _text(value: str | int | None) -> str:
    return "" if value is None else str(value)
