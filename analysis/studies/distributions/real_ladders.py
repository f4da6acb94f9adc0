"""The methods of a study on a folder of real price lists, and on markets fitted to them."""

import csv
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from tierbid.agents import Bids, Variant, against_optimum, bind
from tierbid.analysis.fitting import fit_markets
from tierbid.analysis.run import with_measures
from tierbid.encodings import read_text
from tierbid.errors import InputError
from tierbid.pricelists import PriceList
from tierbid.scenarios import run_scenario
from tierbid.solver import assumption_1_breaches


class Real(NamedTuple):
    rows: pd.DataFrame
    """Each item is a replication."""
    fitted: pd.DataFrame
    items: int
    rising: int
    """Items left out, because BBR-2 refuses one of their ladders."""


def real_ladders(folder: Path, variants: Sequence[Variant], seed: int) -> Real:
    """`offers.csv` has the ladders, and `optima.csv` one or more demands for each item."""
    price_list, demands = PriceList(folder / "offers.csv"), defaultdict(list)
    try:
        for row in csv.DictReader(read_text(folder / "optima.csv").splitlines()):
            demands[row["item"]].append(int(row["demand"]))
    except (KeyError, ValueError, TypeError) as error:
        raise InputError(
            f"{folder / 'optima.csv'} needs an item and a whole demand: {error}"
        ) from None
    listed = {item: price_list.quotes(item).offers for item in demands}
    markets = {
        item: offers
        for item, offers in listed.items()
        if not any(map(assumption_1_breaches, offers))
    }
    methods = {variant.label: bind(variant) for variant in variants}
    rows: list[dict[str, Any]] = []
    for replication, (item, offers) in enumerate(markets.items()):
        for round_, demand in enumerate(demands[item]):
            optimum = (bids := Bids(offers, demand)).optimum()
            place = {"point": 0, "replication": replication, "round": round_, "lambda": None}
            rows += [
                place | {"label": label} | against_optimum(bids.clear(method), optimum)
                for label, method in methods.items()
            ]
    scenario = fit_markets("the real ladders", markets, demands).scenario
    fitted = run_scenario(scenario, seed=seed, overrides={"replications": 40, "rounds": 200})
    return Real(
        with_measures(pd.DataFrame(rows)),
        with_measures(fitted),
        len(markets),
        len(listed) - len(markets),
    )
