"""Compares stored rows with those of the same rounds played again."""

import heapq
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby, zip_longest
from operator import itemgetter

from tierbid.agents import FREE_COLUMNS
from tierbid.scenarios.plan import Plan
from tierbid.scenarios.store.folder import SELLERS, Failure
from tierbid.scenarios.store.tables import Cells, RoundId, place

MAX_LISTED = 20
_FREE_IN_SELLERS = FREE_COLUMNS | {"quantity", "unit_price", "cost"}

Rounds = Iterable[tuple[RoundId, list[Cells]]]


@dataclass
class Verdict:
    rows: int = 0
    """How many were compared."""
    differing: int = 0
    differences: list[str] = field(default_factory=list)
    """The first few, in words."""
    timed_out: int = 0
    """Rows that differ but do not count, because a time limit was hit."""
    other_work: int = 0
    """Rows from another release that differ only in counts of work, or among equal allocations."""
    other_work_columns: set[str] = field(default_factory=set)
    failures: list[Failure] = field(default_factory=list)
    """Runs that gave rows then and fail now."""
    damage: str | None = None
    """How the tables differ from what run.json says that they hold."""


class Comparison:
    def __init__(self, plan: Plan, other_code: bool) -> None:
        self._plan, self._other_code = plan, other_code
        self.verdict = Verdict()
        self._timed_out: defaultdict[RoundId, set[int]] = defaultdict(set)

    def compare(self, table: str, stored: Rounds, fresh: Rounds) -> None:
        """Walk both tables side by side. They are in the same order, so neither is held whole."""
        merged = heapq.merge(
            ((key, rows, []) for key, rows in stored),
            ((key, [], rows) for key, rows in fresh),
            key=itemgetter(0),
        )
        for key, parts in groupby(merged, itemgetter(0)):
            then: list[Cells] = []
            now: list[Cells] = []
            for _, stored_rows, fresh_rows in parts:
                then += stored_rows
                now += fresh_rows
            if any(row.get("stopped_by") == "time_limit" for row in then + now):
                self._timed_out[key[:2]].add(key[2])
            for old, new in zip_longest(then, now):
                self._compare_row(table, key, old, new)

    def _compare_row(self, table: str, key: RoundId, old: Cells | None, new: Cells | None) -> None:
        verdict = self.verdict
        verdict.rows += 1
        if old is None or new is None:
            change = "the row is missing" if old is None else "the rerun has no such row"
        elif not (changed := _changed_columns(old, new)):
            return
        elif self._hangs_on_the_clock(table, key, old, new):
            verdict.timed_out += 1
            return
        elif self._other_code and _may_change(table, changed, old, new):
            verdict.other_work += 1
            verdict.other_work_columns.update(changed)
            return
        else:
            change = _in_words(changed, old, new)
        verdict.differing += 1
        if len(verdict.differences) < MAX_LISTED:
            row = old or new or {}
            name = row.get("seller") or row.get("label") or row.get("method")
            verdict.differences.append(f"{table}, {place(key)}, {name}: {change}")

    def _hangs_on_the_clock(self, table: str, key: RoundId, old: Cells, new: Cells) -> bool:
        """A time limit touches its round and, where sellers learn, the rounds after it."""
        stopped = self._timed_out.get(key[:2])
        if not stopped:
            return False
        if not self._plan.scenario.at(self._plan.values(key[0])).divisible:
            return min(stopped) <= key[2]
        if table == SELLERS:
            return key[2] in stopped
        return "time_limit" in (old.get("stopped_by"), new.get("stopped_by"))


def _changed_columns(old: Cells, new: Cells) -> list[str]:
    """Only stored columns count, so a column that a later release adds is no difference."""
    return [
        name
        for name in old
        if new.get(name, old[name]) != old[name] and not name.endswith("seconds")
    ]


def _may_change(table: str, changed: list[str], old: Cells, new: Cells) -> bool:
    """What a search had found when it ran out of nodes depends on how it counts them."""
    free = _FREE_IN_SELLERS if table == SELLERS else FREE_COLUMNS
    if old.get("stopped_by") or new.get("stopped_by"):
        free = free | {"stopped_by", "cost", "ratio", "alpha", "lambda"}
    return free.issuperset(changed)


def _in_words(changed: list[str], old: Cells, new: Cells) -> str:
    changes = [
        f"{name} was {old[name] or 'empty'} and is now {new[name] or 'empty'}" for name in changed
    ]
    more = [f"{len(changes) - 3} more columns differ"] if len(changes) > 3 else []
    return "; ".join(changes[:3] + more)
