"""A basket as the files that `read_basket` reads back."""

from collections.abc import Iterator

from tierbid.pricelists.writing import Value, delimited
from tierbid.solver.baskets import Basket

_OFFER = ("capacity", "min_order", "order_multiple", "fixed_cost", "pricing")
_TERMS = ("freight", "free_freight_from", "min_spend")


def basket_files(basket: Basket) -> dict[str, str]:
    """The text of a price list, a bill and the terms, by the name of the file."""
    offers: list[tuple[Value, ...]] = [
        (item.name, *item.source(offer), *tier, *(getattr(offer, name) for name in _OFFER))
        for item in basket.items
        for offer in item.offers
        for tier in offer.tiers
    ]
    header = "item", "seller", "offer", "min_qty", "unit_price", *_OFFER
    return {
        "offers.csv": delimited([header, *offers]),
        "bill.csv": delimited([("item", "demand"), *((i.name, i.demand) for i in basket.items)]),
        "terms.csv": delimited(_terms(basket)),
    }


def _terms(basket: Basket) -> Iterator[tuple[Value, ...]]:
    yield "seller", *_TERMS, "discount_from", "discount_percent"
    for seller in basket.sellers:
        terms = basket.terms_of(seller)
        freight = (
            (0, None) if terms.free_freight_from == 0 else (terms.freight, terms.free_freight_from)
        )
        for discount in terms.discounts or [(None, None)]:
            yield seller, *freight, terms.min_spend, *discount
