"""A real purchase: the orders that fill a bill, advice on them, and their text, JSON and files."""

from tierbid.buying.purchase import Lot, Purchase, buy
from tierbid.buying.purchase_data import as_json, order_files, order_rows
from tierbid.buying.purchase_text import as_text, gap_in_percent, total_in_words, why_not_bought
from tierbid.pricelists import read_basket
from tierbid.solver.baskets import (
    Basket,
    BasketAward,
    Item,
    Limits,
    Terms,
    clear_basket,
    price_basket,
)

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
