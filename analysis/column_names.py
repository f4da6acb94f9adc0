"""Names and units of the columns and scenario keys, for axes and legends."""

COLUMNS = {
    "gap": ("Gap to the optimum", "%"),
    "optimal": ("Rounds solved optimally", "%"),
    "markup": ("Payment above least production cost", "%"),
    "label": ("Method", ""),
    "ratio": ("Cost / optimal cost", ""),
    "lambda": ("Guarantee λ", "× optimal cost"),
    "alpha": ("Price ceiling α", "currency a unit"),
    "cost": ("Cost", "currency"),
    "optimal_cost": ("Optimal cost", "currency"),
    "lower_bound": ("Lower bound", "currency"),
    "seconds": ("Solve time", "s"),
    "nodes": ("Search effort", "nodes"),
    "winners": ("Winners", "sellers"),
    "optimal_winners": ("Winners in the optimum", "sellers"),
    "demand": ("Demand", "units"),
    "supply": ("Supply", "units"),
    "payment": ("Buyer's payment", "currency"),
    "production_cost": ("True production cost", "currency"),
    "optimal_production_cost": ("Least production cost", "currency"),
    "efficiency": ("Allocative efficiency", "%"),
    "profit": ("Sellers' profit", "currency"),
    "mean_margin": ("Offered margin", "% of cost"),
    "winning_margin": ("Winners' margin", "% of cost"),
    "hhi": ("Concentration", "HHI, 0 to 1"),
    "offer_count": ("Offers", "sellers"),
    "offer_tiers": ("Drawn tiers", "mean an offer"),
    "offer_discount": ("Drawn discount", "share of first price"),
    "offer_price_mean": ("Drawn best price", "currency a unit"),
    "offer_price_cv": ("Drawn spread of best prices", "sd / mean"),
    "offer_capacity_cv": ("Drawn spread of capacities", "sd / mean"),
    "offer_correlation": ("Drawn price–capacity correlation", ""),
}
_KEYS = {
    "count": ("Number of sellers", ""),
    "capacity": ("Capacity", "units"),
    "capacity.cv": ("Spread of capacities", "sd / mean"),
    "tiers": ("Number of tiers", ""),
    "best_price": ("Best price", "currency a unit"),
    "best_price.cv": ("Spread of best prices", "sd / mean"),
    "discount": ("Discount", "share of first price"),
    "curve": ("Shape of the discount", "below 1 early, above 1 late"),
    "last_break_share": ("Last break / capacity", ""),
    "spacing": ("Spacing of breaks", ""),
    "correlation": ("Price–capacity correlation", ""),
    "assumption_2": ("Reading of Assumption 2", ""),
    "min_order": ("Minimum order", "units"),
    "order_multiple": ("Order multiple", "units"),
    "demand": ("Demand", "units"),
    "fixed_cost": ("Fixed cost", "currency an order"),
    "price_step": ("Price step", "currency a unit"),
    "pricing": ("Pricing", ""),
    "carries": ("Chance of carrying an item", ""),
    "items": ("Number of items", ""),
    "freight": ("Freight", "currency an order"),
    "free_freight_from": ("Free freight from", "currency"),
    "min_spend": ("Minimum spend", "currency"),
    "reserve_price": ("Reserve price", "currency a unit"),
    "method": ("Deciding method", ""),
    "demand_share": ("Demand / supply", ""),
    "theta": ("Step θ", "currency a unit"),
    "pick": ("BBR-2's pick", ""),
    "strategy": ("Strategy", ""),
    "payment": ("Payment", ""),
    "without": ("Rules switched off", ""),
    "time_limit": ("Time limit", "s"),
}
# Columns that hold shares, and are shown as percentages.
PERCENTAGES = ("efficiency", "mean_margin", "winning_margin")


def _name_and_unit(column: str) -> tuple[str, str]:
    section, _, key = column.partition(".")
    if section in ("sellers", "buyer") and key in _KEYS:
        return _KEYS[key]
    if not key:
        return COLUMNS.get(column, (column.replace("_", " ").capitalize(), ""))
    # A key within a group or a distribution keeps its exact name.
    units = [_KEYS[part][1] for part in key.split(".") if part in _KEYS]
    return column, units[0] if units and not key.endswith((".cv", ".distribution")) else ""


def name(column: str) -> str:
    return _name_and_unit(column)[0]


def axis_label(column: str, qualifier: str = "") -> str:
    """The name with its unit, and with a `qualifier` such as "median" between them."""
    text, unit = _name_and_unit(column)
    return text + (f", {qualifier}" if qualifier else "") + (f" ({unit})" if unit else "")
