"""Refusing, by name, whatever a method's row in the table says that it cannot honour."""

from typing import TYPE_CHECKING

from tierbid.errors import InputError, UnsupportedOfferError
from tierbid.solver.assumptions import assumption_1_breaches
from tierbid.solver.methods.table import TABLE
from tierbid.solver.request import Request

if TYPE_CHECKING:
    from tierbid.solver.book import Book


def check_terms(name: str, book: "Book", request: Request) -> None:
    accepts = TABLE[name].accepts
    if request.overbuy and "overbuy" not in accepts:
        raise InputError(f"{name} cannot honour overbuy; the method exact can")
    if book.packed >= 0 and "order_multiple" not in accepts:
        offer = request.offers[book.packed]
        raise UnsupportedOfferError(
            f"{name} cannot honour the order_multiple of {offer.order_multiple:,} that "
            f"{offer.seller!r} asks for; the method exact can",
            offer.seller,
        )
    for term, words, index in (
        ("fixed_cost", "the fixed_cost", book.fixed),
        ("incremental", "the incremental pricing", book.incremental),
    ):
        if index >= 0 and term not in accepts:
            seller = request.offers[index].seller
            raise UnsupportedOfferError(
                f"{name} cannot honour {words} of {seller!r}; the method exact can", seller
            )
    if book.rising >= 0 and "rising_prices" not in accepts:
        offer = request.offers[book.rising]
        min_qty = assumption_1_breaches(offer)[0]
        raise UnsupportedOfferError(
            f"the unit price of {offer.seller!r} rises at {min_qty:,} units, and {name} needs "
            "Assumption 1 (it never rises with quantity); the method exact takes any ladder",
            offer.seller,
            min_qty,
        )
