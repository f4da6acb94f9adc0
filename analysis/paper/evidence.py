"""The rows of the reproduction's five runs, and the form that a verdict on them takes."""

import tomllib
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from tierbid.analysis.tables import Table

READING, DEMAND = "sellers.assumption_2", "buyer.demand"
WITH_BOUND, WITHOUT_BOUND, ASTAR = "BBR with the cost bound", "BBR without it", "A*"


class Runs(NamedTuple):
    """The rows of each preset `paper_<field>`."""

    tables: pd.DataFrame
    search: pd.DataFrame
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


def readings(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """The rows under each reading of Assumption 2."""
    return ((str(name), part) for name, part in rows.groupby(READING, sort=False))


def swept_value(text: str) -> Any:
    """A swept list or table, from the TOML in its column."""
    return tomllib.loads(f"value = {text}")["value"]


def with_variants(search: pd.DataFrame) -> pd.DataFrame:
    """Add `variant` to the rows of paper_search: which of the three searches each one is."""
    unbounded = search["buyer"].str.contains("cost_bound")
    variant = unbounded.map({False: WITH_BOUND, True: WITHOUT_BOUND})
    return search.assign(variant=variant.mask(search["method"] == "astar", ASTAR))


def with_kinds(variety: pd.DataFrame) -> pd.DataFrame:
    """Add `offers` to the rows of paper_variety: "alike" or "different"."""
    names = {text: swept_value(text)["name"] for text in variety["sellers"].unique()}
    return variety.assign(offers=variety["sellers"].map(names))
