"""The market's DataCollector. It uses only the public interface of Mesa's."""

import math
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from functools import partial
from typing import Any

import mesa

from tierbid.agents.playing.bidding import Bidding
from tierbid.agents.recording.columns import ROUND_COLUMNS, SELLER_COLUMNS, Row
from tierbid.agents.recording.notices import count_doubts
from tierbid.agents.recording.offer_statistics import OfferStatistics
from tierbid.agents.recording.regret import regrets_of
from tierbid.agents.recording.round_rows import round_rows
from tierbid.agents.recording.seller_rows import seller_rows
from tierbid.agents.tender import Outcome

Reporters = Mapping[str, Any]

HEADLINE = ("round", "demand", "status", "cost", "optimal_cost", "ratio", "seconds")
"""The deciding method's columns that are model variables. The table `rounds` has them all."""
_FLOATS = {name for name in HEADLINE if ROUND_COLUMNS[name].type in (Decimal, float)}
_TABLES = {"rounds": ROUND_COLUMNS, "sellers": SELLER_COLUMNS}


class Collector(mesa.DataCollector):
    """Variables have money as floats, ready to plot. The tables keep every digit."""

    model_reporters: Reporters
    agent_reporters: Reporters

    def __init__(self, record_sellers: bool, of_model: Reporters, of_sellers: Reporters) -> None:
        outcomes = {name: partial(_outcome, name) for name in Outcome._fields}
        usual = {"seller": "name", **outcomes} if record_sellers else {}
        of_sellers = {
            # Mesa would make a local function of a name, and that cannot be pickled.
            name: partial(_attribute, reporter) if isinstance(reporter, str) else reporter
            for name, reporter in {**usual, **of_sellers}.items()
        }
        self._offer_statistics = OfferStatistics()
        self._start({"seed": "seed", **of_model}, of_sellers, {}, _TABLES)

    def record(self, market: Any, bidding: Bidding, outcomes: list[Outcome]) -> Row:
        """Score a round that was played and keep its rows. Returns the deciding method's."""
        buyer = market.buyer
        regrets = regrets_of(bidding, buyer, outcomes) if market.record_regret else {}
        rows = round_rows(bidding, buyer, self._offer_statistics.of(bidding), regrets)
        self._rows["rounds"] += rows
        if market.record_sellers:
            self._rows["sellers"] += seller_rows(bidding, buyer.allocation, outcomes, regrets)
        count_doubts(market.tally, bidding, buyer)
        return rows[0]

    def collect(self, model: Any) -> None:
        """Collect the model's variables from the market, and the agents' from the sellers alone."""
        for name in HEADLINE:  # far quicker than a reporter for each
            if name not in self.model_reporters:
                value = model.result[name]
                if name in _FLOATS:
                    value = math.nan if value is None else float(value)
                self.model_vars[name].append(value)
        of_sellers, of_model = self.agent_reporters, self.model_reporters
        try:
            self.agent_reporters = {}
            super().collect(model)
            if of_sellers:
                self.agent_reporters, self.model_reporters = of_sellers, {}
                super().collect(_SellersOnly(model))
        finally:
            self.agent_reporters, self.model_reporters = of_sellers, of_model

    @property
    def tables(self) -> dict[str, dict[str, list[Any]]]:
        """Mesa keeps a table as columns. Ours are filled from the rows when someone asks."""
        for table, rows in self._rows.items():
            for name, column in self._tables.get(table, {}).items():
                column += [row.get(name) for row in rows[len(column) :]]
        return self._tables

    @tables.setter
    def tables(self, tables: dict[str, dict[str, list[Any]]]) -> None:
        self._tables = tables

    def rows(self, table: str) -> list[Row]:
        return list(map(dict, self._rows[table]))

    def forget(self) -> None:
        self._start(
            self.model_reporters, self.agent_reporters, self.agenttype_reporters, self._tables
        )

    def _start(
        self, of_model: Reporters, of_sellers: Reporters, of_types: Any, tables: Mapping[str, Any]
    ) -> None:
        self._rows: dict[str, list[Row]] = {table: [] for table in _TABLES}
        super().__init__(of_model, of_sellers, of_types, tables)
        # A defaultdict, so that a reporter can be added by putting it into `model_reporters`.
        names = "seed", *HEADLINE, *of_model
        self.model_vars: dict[str, list[Any]] = defaultdict(list, {name: [] for name in names})


class _SellersOnly:
    """A market as Mesa's collector shall see it when it reports on agents."""

    def __init__(self, market: Any) -> None:
        self._market, self.agents = market, market.sellers
        # Up to Mesa 3.4.0, `batch_run` looks for the first step's agents under the number 0.
        self.steps = market.steps - 1

    def __getattr__(self, name: str) -> Any:
        return getattr(self._market, name)


def _attribute(name: str, seller: Any) -> Any:
    return getattr(seller, name, None)


def _outcome(name: str, seller: Any) -> int | float:
    value = getattr(seller.outcome, name)
    return float(value) if isinstance(value, Decimal) else value
