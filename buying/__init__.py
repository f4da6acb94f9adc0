"""A real purchase: bills, the orders that fill them, advice, and how all that is written out."""

from tierbid.buying.joint_data import joint_json, joint_rows, order_files
from tierbid.buying.joint_purchase import JointPurchase, buy_jointly
from tierbid.buying.joint_text import gap_in_percent, joint_text, joint_verdict
from tierbid.buying.purchase import Purchase, buy, buy_all
from tierbid.buying.purchase_data import bill_json, order_rows, purchase_json, worst_status
from tierbid.buying.purchase_text import bill_text, purchase_text, tips, verdict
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
