"""A scenario whose markets resemble the items of a real price list, and how closely they do.

Items differ in scale by orders of magnitude, and a method's gap does not depend on scale. So each
item is first brought to the list's median capacity and price, and its offers are then pooled.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tierbid.agents import DOMAINS
from tierbid.errors import InputError
from tierbid.scenarios import Document, Plan, scenario_toml
from tierbid.solver import MAX_PRICE_DIGITS, Offer, assumption_1_breaches
from tierbid.wording import argument

QUANTILES = 20
ROUNDS = 1000
FEWEST_FOR_A_GROUP = 20
STOCK_IN_LAST_BREAKS = 10
"""The capacity that is assumed for an offer that gives none."""
_COMPARED = {
    "sellers": "sellers an item",
    "tiers": "tiers",
    "discount": "discount",
    "first_break": "second tier's break / capacity",
    "last_break": "last break / capacity",
    "min_order_share": "minimum order / capacity",
    "price_spread": "spread of best prices (sd of logs)",
    "capacity_spread": "spread of capacities (sd of logs)",
    "demand_share": "demand / supply",
}


class Fit(NamedTuple):
    """A scenario that resembles a price list.

    Attributes:
        scenario: The scenario as a dict, ready for `run_scenario`.
        match: Each measure's quartiles in the list and in the scenario, and their distance.
        notes: What the fit assumed or could not copy.
    """

    scenario: Document
    match: pd.DataFrame
    notes: list[str]

    @property
    def toml(self) -> str:
        """The scenario as a file, with the match in its opening comment."""
        lines = ["Quartiles in the price list, and in this scenario's markets. The distance is the"]
        lines += ["largest difference between the two distribution functions, from 0 to 1.", ""]
        lines.append(f"{'':36}{'price list':30}{'scenario':30}distance")
        for name, row in self.match.iterrows():
            real, drawn = (
                " / ".join(f"{x:.2g}" if x < 10 else f"{x:.0f}" for x in row[side])
                for side in ("real", "drawn")
            )
            lines.append(f"{name:36}{real:30}{drawn:30}{row['distance']:.2f}")
        comment = "".join(f"# {line}".rstrip() + "\n" for line in [*lines, "", *self.notes])
        return f"{comment}\n{scenario_toml(self.scenario)}"


def fit_markets(
    name: str, markets: Mapping[str, Sequence[Offer]], demands: Mapping[str, Sequence[int]]
) -> Fit:
    """Without `demands`, an item is wanted in the quantities at which its prices break."""
    offers, shares = _measured(markets), _demand_shares(markets, demands)
    if offers.empty:
        raise InputError(f"{name} has no offer with a price within its stock")
    items, minimum = offers["item"].nunique(), offers["min_order"] > 1
    apart = min(minimum.sum(), (~minimum).sum()) >= FEWEST_FOR_A_GROUP
    groups = {"any": offers[~minimum], "minimum": offers[minimum]} if apart else {"any": offers}
    rising = sum(bool(assumption_1_breaches(o)) for market in markets.values() for o in market)
    packs = (offers["order_multiple"] > 1).any()
    scenario = {
        "name": f"like {name}",
        "seed": 1,
        "rounds": ROUNDS // 5,
        "replications": 5,
        "sellers": [_group(key, part, items) for key, part in groups.items()],
        "buyer": {
            "demand_share": _empirical(pd.Series(shares), "demand_share"),
            "method": "exact" if packs else "bbr2",
            "compare": ["greedy"] if packs else ["bbr2plus", "greedy"],
        },
    }
    notes = [f"Fitted to {len(offers):,} offers for {items:,} items."]
    if not demands:
        notes.append(f"Demand is taken from the breaks; {argument('demands')} gives real ones.")
    if rising:
        notes.append(f"Offers whose price rises, which drawn ones never do: {rising:,}.")
    if packs:
        notes.append("Some offers have pack sizes, which bbr2 does not take.")
    if unlimited := int(offers["unlimited"].sum()):
        notes.append(
            f"Offers with no stock given, taken as {STOCK_IN_LAST_BREAKS} times their last break: "
            f"{unlimited:,}."
        )
    return Fit(scenario, _match(offers, shares, scenario), notes)


def _capacity(offer: Offer) -> int:
    return offer.capacity or STOCK_IN_LAST_BREAKS * max(offer.tiers[-1].min_qty, offer.min_order)


def _measured(markets: Mapping[Any, Sequence[Offer]]) -> pd.DataFrame:
    """A row for each offer that takes some order."""
    table = pd.DataFrame(
        [
            {"item": item, **_measures(offer)}
            for item, offers in markets.items()
            for offer in offers
            if offer.pieces()
        ]
    )
    if not table.empty:
        for key in ("capacity", "best_price"):
            table[f"{key}_scale"] = _scales(table, key)
    return table


def _measures(offer: Offer) -> dict[str, Any]:
    """A measure that an offer lacks, such as the discount of a single price, is NaN."""
    capacity, pieces = _capacity(offer), offer.pieces()
    prices = [piece.slope / 10.0**MAX_PRICE_DIGITS for piece in pieces]
    first, best, steps = prices[0], min(prices), len(pieces) - 1
    given_halfway = (first - prices[steps // 2]) / (first - best) if first > best else 0
    has_curve = 0 < given_halfway < 1
    return {
        "capacity": capacity,
        "unlimited": offer.capacity is None,
        "best_price": best or np.nan,
        "tiers": len(pieces),
        "discount": 1 - best / first if steps and first else np.nan,
        "curve": np.log(given_halfway) / np.log(steps // 2 / steps) if has_curve else np.nan,
        "first_break": pieces[1].low / capacity if steps else np.nan,
        "last_break": pieces[-1].low / capacity if steps else np.nan,
        "min_order": offer.min_order,
        "min_order_share": offer.min_order / capacity if offer.min_order > 1 else np.nan,
        "order_multiple": offer.order_multiple,
        "fixed_cost": float(offer.fixed_cost),
        "incremental": offer.pricing == "incremental",
    }


def _scales(table: pd.DataFrame, key: str) -> pd.Series:
    """What brings each offer's item to the scale of the whole list."""
    logs = np.log(table[key])
    return np.exp(logs.median() - logs.groupby(table["item"]).transform("mean"))


def _demand_shares(
    markets: Mapping[str, Sequence[Offer]], demands: Mapping[str, Sequence[int]]
) -> list[float]:
    shares = []
    for item, offers in markets.items():
        selling = [offer for offer in offers if offer.pieces()]
        breaks = {piece.low for offer in selling for piece in offer.pieces()}
        supply = sum(map(_capacity, selling))
        shares += [
            units / supply
            for units in (demands.get(item, []) if demands else breaks)
            if units <= supply
        ]
    if markets and demands and not shares:
        raise InputError("none of the demands can be met from the price list")
    return shares


def _empirical(values: pd.Series, key: str) -> Any:
    """Evenly spaced quantiles, each a value that occurs, to three digits."""
    levels, domain = (np.arange(QUANTILES) + 0.5) / QUANTILES, DOMAINS[key]
    if values.isna().all():
        return None
    chosen = np.quantile(values.dropna(), levels, method="inverted_cdf").clip(
        domain.low, domain.high
    )
    rounded = [round(float(f"{x:.3g}"), None if domain.whole else 12) for x in chosen]
    distinct, times = np.unique(rounded, return_counts=True)
    if len(distinct) == 1:
        return distinct.item()
    weights = times.tolist() if times.max() > 1 else None
    return {"distribution": "empirical", "values": distinct.tolist(), "weights": weights}


def _group(name: str, offers: pd.DataFrame, items: int) -> Document:
    """The count and the chance of carrying give the sellers an item their mean and spread."""
    sellers = np.pad(
        offers.groupby("item").size().to_numpy(), (0, items - offers["item"].nunique())
    )
    chance = np.clip(1 - sellers.var() / sellers.mean(), 0.25, 1)
    count = max(round(sellers.mean() / chance), int(np.ceil(sellers.mean())))
    drawn = {key: offers[key] for key in ("tiers", "discount", "curve", "order_multiple")}
    drawn |= {key: offers[key] * offers[f"{key}_scale"] for key in ("capacity", "best_price")}
    drawn["last_break_share"], drawn["fixed_cost"] = offers["last_break"], offers["fixed_cost"]
    drawn["min_order"] = offers["min_order"]
    ranks = pd.DataFrame({key: drawn[key] for key in ("capacity", "best_price")}).dropna()
    varies = (ranks.nunique() > 1).all()
    group = {
        "name": name,
        "count": count,
        "carries": round(float(sellers.mean() / count), 3),
        **{key: _empirical(values, key) for key, values in drawn.items()},
        "correlation": round(float(ranks.corr("spearman").iloc[0, 1]), 2) if varies else 0,
        "pricing": round(float(offers["incremental"].mean()), 2) or None,
        "spacing": "geometric",
        "assumption_2": "off",
        "price_digits": int(
            np.clip(4 - np.log10(ranks["best_price"].median() if len(ranks) else 1), 2, 8)
        ),
    }
    plain = {"order_multiple": 1, "min_order": 1, "fixed_cost": 0}
    return {key: value for key, value in group.items() if value not in (None, plain.get(key))}


def _match(offers: pd.DataFrame, shares: list[float], scenario: Document) -> pd.DataFrame:
    market, markets, drawn_shares = Plan.load(scenario).market(0, 0), {}, []
    for round_ in range(ROUNDS):
        market.advance_to(round_)
        markets[round_] = market.collect_offers()
        drawn_shares.append(market.buyer.tender.demand / sum(map(_capacity, markets[round_])))
    real, drawn = _distributions(offers, shares), _distributions(_measured(markets), drawn_shares)
    rows = {
        words: {
            "real": tuple(np.quantile(real[key], [0.25, 0.5, 0.75])),
            "drawn": tuple(np.quantile(drawn[key], [0.25, 0.5, 0.75])),
            "distance": _distance(np.sort(real[key]), np.sort(drawn[key])),
        }
        for key, words in _COMPARED.items()
        if len(real[key]) and len(drawn[key])
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def _distance(one: np.ndarray, other: np.ndarray) -> float:
    """Kolmogorov and Smirnov's, between two sorted samples."""
    both = np.concatenate([one, other])
    shares = [sample.searchsorted(both, "right") / len(sample) for sample in (one, other)]
    return float(np.abs(shares[0] - shares[1]).max())


def _distributions(offers: pd.DataFrame, shares: list[float]) -> dict[str, pd.Series]:
    spreads = np.log(offers[["best_price", "capacity"]]).groupby(offers["item"]).std()
    found = {key: offers[key] for key in _COMPARED if key in offers} | {
        "sellers": offers.groupby("item").size(),
        "discount": offers["discount"].fillna(0),
        "price_spread": spreads["best_price"],
        "capacity_spread": spreads["capacity"],
        "demand_share": pd.Series(shares, dtype=float),
    }
    return {key: values.dropna() for key, values in found.items()}
