"""The market's DataCollector. Where Mesa's releases differ in collecting, it is settled here."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import partial
from types import SimpleNamespace
from typing import Any

import mesa

from tierbid.agents.columns import ROUND_COLUMNS, SELLER_COLUMNS, Row
from tierbid.agents.strategies import Outcome

Reporters = Mapping[str, Any]

HEADLINE = ("round", "demand", "status", "cost", "optimal_cost", "ratio", "seconds")
"""The deciding method's columns that are model variables. The table `rounds` has them all."""
_FLOATS = {name for name in HEADLINE if ROUND_COLUMNS[name].type in (Decimal, float)}


class Collector(mesa.DataCollector):
    """Variables have money as floats, ready to plot. The tables keep every digit."""

    def __init__(self, record_sellers: bool, of_model: Reporters, of_sellers: Reporters) -> None:
        outcomes = {name: partial(_outcome, name) for name in Outcome._fields}
        usual = {"seller": "name", **outcomes} if record_sellers else {}
        super().__init__(
            model_reporters={"seed": "seed", **of_model},
            agent_reporters={
                # Mesa would make a local function of a name, and that cannot be pickled.
                name: partial(_attribute, reporter) if isinstance(reporter, str) else reporter
                for name, reporter in {**usual, **of_sellers}.items()
            },
            tables={"rounds": ROUND_COLUMNS, "sellers": SELLER_COLUMNS},
        )
        # A defaultdict, so that a reporter can be added by putting it into `model_reporters`.
        names = "seed", *HEADLINE, *of_model
        self.model_vars: dict[str, list[Any]] = defaultdict(list, {name: [] for name in names})

    def collect(self, model: Any) -> None:
        """The headline is copied here, which is far quicker than a reporter for each column."""
        for name in HEADLINE:
            if name not in self.model_reporters:
                value = model.result[name]
                if name in _FLOATS:
                    value = math.nan if value is None else float(value)
                self.model_vars[name].append(value)
        super().collect(model)
        if self.agent_reporters and not hasattr(self, "_collection_steps"):
            # Mesa 3.3's batch_run would pair each round with the sellers of the round before.
            self._agent_records[model.steps - 1] = self._agent_records.pop(model.steps)

    def _record_agents(self, model: Any) -> Any:
        """Agent reporters are for the sellers. The buyer's results are the model's."""
        return super()._record_agents(SimpleNamespace(agents=model.sellers))

    def add_rows(self, table: str, rows: Iterable[Row]) -> None:
        for row in rows:
            for name, column in self.tables[table].items():
                column.append(row.get(name))

    def rows(self, table: str) -> list[Row]:
        columns = self.tables[table]
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def forget(self) -> None:
        for columns in (*self.tables.values(), self.model_vars):
            for column in columns.values():
                column.clear()
        self._agent_records.clear()
        getattr(self, "_collection_steps", []).clear()


def _attribute(name: str, seller: Any) -> Any:
    return getattr(seller, name, None)


def _outcome(name: str, seller: Any) -> int | float:
    value = getattr(seller.outcome, name)
    return float(value) if isinstance(value, Decimal) else value
