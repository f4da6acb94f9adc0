"""The [sellers] and [buyer] tables of a scenario. Values stay plain data, as TOML has them."""

from tierbid.agents.settings.buyer_settings import BuyerSettings
from tierbid.agents.settings.fields import DOMAINS, SettingsTable, named_distributions
from tierbid.agents.settings.seller_group import (
    DRAWING_KEYS,
    READING_KEYS,
    TERM_KEYS,
    SellerGroup,
    parse_agent,
)
from tierbid.agents.settings.variants import Clearer, Variant
from tierbid.agents.settings.whole_market import (
    check_basket,
    check_market,
    check_size,
    is_basket,
    mean_tiers,
    rounds_are_independent,
)
