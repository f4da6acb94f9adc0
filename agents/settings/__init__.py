"""The [sellers] and [buyer] tables of a scenario. Values stay plain data, as TOML has them."""

from tierbid.agents.settings.buyer_settings import BuyerSettings
from tierbid.agents.settings.fields import DOMAINS, SettingsTable
from tierbid.agents.settings.seller_group import (
    DRAWING_KEYS,
    MARGIN_DIGITS,
    READING_KEYS,
    TERM_KEYS,
    SellerGroup,
)
from tierbid.agents.settings.whole_market import (
    check_basket_payment,
    check_market,
    check_size,
    is_basket,
    mean_tiers,
    rounds_are_independent,
)
