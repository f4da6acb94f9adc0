"""The rows of the reproduction's runs, and the form that a verdict on them takes."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from tierbid.analysis.tables import Table

MARKET, DEMAND = "market", "buyer.demand"
ORDERS = {"bbr2": "cheapest first", "given": "given order"}
"""BBR-2's labels, and the order in which each tries the sellers."""


class Runs(NamedTuple):
    """The rows of each preset `paper_<field>`. `trees` adds the estimated sizes to some."""

    tables: pd.DataFrame
    search: pd.DataFrame
    printed: pd.DataFrame
    rules: pd.DataFrame
    variety: pd.DataFrame
    scaling: pd.DataFrame


class Check(NamedTuple):
    """A claim, tried in one setting. `holds` is None where the data cannot tell."""

    setting: str
    holds: bool | None
    evidence: str


class Verdict(NamedTuple):
    claim: str
    rule: str
    """How a check is decided."""
    checks: list[Check]
    details: list[Table]

    @property
    def outcome(self) -> str:
        found = {check.holds for check in self.checks}
        if {True, False} <= found:
            return "holds in part"
        if found <= {None}:
            return "undecided"
        return ("holds" if True in found else "fails") + " where decided" * (None in found)

    @property
    def table(self) -> Table:
        words = {True: "holds", False: "fails", None: "undecided"}
        lines = [
            {"setting": check.setting, "result": words[check.holds], "evidence": check.evidence}
            for check in self.checks
        ]
        return Table.of(f"{self.claim}: {self.outcome}", lines, self.rule)


def decide(shown: bool, refuted: bool) -> bool | None:
    return True if shown else False if refuted else None


def markets(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    return ((str(name), part) for name, part in rows.groupby(MARKET, sort=False))


def of(rows: pd.DataFrame, label: str, market: str | None = None) -> pd.DataFrame:
    return rows[(rows["label"] == label) & ((rows[MARKET] == market) | (market is None))]
