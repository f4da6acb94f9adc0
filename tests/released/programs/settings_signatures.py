"""`help()` and editors find the keys of the settings in their signatures."""

from inspect import signature

from tierbid.agents import BuyerSettings, SellerGroup

for settings, keys in (
    (SellerGroup, ["count", "assumption_2", "price_digits", "correlation", "file"]),
    (BuyerSettings, ["demand", "method", "payment", "reserve_price", "overbuy"]),
):
    parameters = signature(settings).parameters
    print({key: parameters[key].default for key in keys})
