"""Many items at once: the problem, its exact pricing, and the ways to clear it."""

from tierbid.solver.baskets.alone import UnsupportedItemError
from tierbid.solver.baskets.basket import Basket, Item, Limits
from tierbid.solver.baskets.basket_clearing import clear_basket, clear_with
from tierbid.solver.baskets.basket_plan import DEFAULT_GAP, useful
from tierbid.solver.baskets.orders import BasketAward, Line, SellerOrder, exact_sum, price_basket
from tierbid.solver.baskets.terms import Terms
