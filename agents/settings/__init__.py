"""The [sellers] and [buyer] tables of a scenario. Values stay plain data, as TOML has them."""

from tierbid.agents.settings.buyer import BuyerSettings
from tierbid.agents.settings.sellers import DRAWING_KEYS, FILE_KEYS, MARGIN_DIGITS, SellerGroup
from tierbid.agents.settings.table import DOMAINS, SettingsTable
from tierbid.agents.settings.variants import Variant

__all__ = [
    "DOMAINS",
    "DRAWING_KEYS",
    "FILE_KEYS",
    "MARGIN_DIGITS",
    "BuyerSettings",
    "SellerGroup",
    "SettingsTable",
    "Variant",
]
