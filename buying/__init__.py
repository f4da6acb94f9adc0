"""A real purchase: bills, the orders that fill them, advice, and how all that is written out."""

from tierbid.buying.baskets.basket import Basket, Item, Limits
from tierbid.buying.baskets.clearing import clear_basket
from tierbid.buying.baskets.orders import BasketAward, price_basket
from tierbid.buying.baskets.reading import read_basket
from tierbid.buying.baskets.terms import Terms

__all__ = [
    "Basket",
    "BasketAward",
    "Item",
    "Limits",
    "Terms",
    "clear_basket",
    "price_basket",
    "read_basket",
]

_SHARED = (
    "aligned",
    "baskets",
    "bill",
    "joint_data",
    "joint_purchase",
    "joint_text",
    "purchase",
    "purchase_data",
    "purchase_text",
)
"""The modules that the packages above may import. Only `__all__` is promised to users."""
