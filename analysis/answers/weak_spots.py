"""Scenario discovery: short rules that describe the markets in which a method is often far off.

As in PRIM (Friedman and Fisher 1999), a rule is a box: a few conditions that all hold. Rules are
searched for on half of the independent units. Every figure that is reported comes from the other
half. A rule that does not clearly hold there is dropped, unless it is the best that there is: that
one is kept as *unconfirmed*, with the number of units that would settle it.
"""

import operator
from collections.abc import Mapping, Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tierbid.analysis import names
from tierbid.analysis.rows.bins import is_quantity, roundest
from tierbid.analysis.rows.run import Results
from tierbid.analysis.rows.units import has_independent_rounds, units_of
from tierbid.analysis.statistics.caveats import unit_noun
from tierbid.analysis.statistics.estimates import Estimate, Sample, rounded_up
from tierbid.analysis.statistics.estimators import Mean, Over
from tierbid.analysis.statistics.measures import FAR_OFF, Measure

MOST_RULES, MOST_CONDITIONS = 3, 3
CUTS = 20  # a number is cut at about so many places
MOST_SEARCHED = 50_000  # markets
FEWEST_FAILURES = 5  # that a rule must hold, in each half
SMALLEST_BOX = 0.03  # of the markets
LEAST_GAIN = 1.05  # a further condition must raise the score by this factor
CAUTION = 1.3  # during the search, intervals are taken so many times as wide
OF_OFFERS = 0.95  # the weight of a condition on the offers, where one on a swept key has 1
POWER = 2  # so many times the units at which an interval just excludes 0 pass 4 tests in 5
MOST_GROWTH = 20  # a rule that needs more than so many times the units is taken for chance
FINEST_CUT = 1e-3  # of a column's range or of its values; closer values are not cut apart
_TESTS = {">=": operator.ge, "<=": operator.le, "==": operator.eq, "!=": operator.ne}
_WORDS = {">=": "at least", "<=": "at most", "==": "is", "!=": "is not"}


class Condition(NamedTuple):
    column: str
    test: str
    """One of >=, <=, == and !=."""
    value: Any

    def holds(self, rows: pd.DataFrame) -> np.ndarray:
        return np.asarray(_TESTS[self.test](rows[self.column], self.value), bool)

    @property
    def query(self) -> str:
        """For `DataFrame.query` on the table from `load_run`."""
        return f"`{self.column.removeprefix(names.SWEPT)}` {self.test} {self.value!r}"

    def __str__(self) -> str:
        name = names.in_sentence(names.name(self.column))
        return f"{name} {_WORDS[self.test]} {names.case_name(self.value, self.column)}"


def rule_text(conditions: Sequence[Condition]) -> str:
    return names.listed_with_and(list(map(str, conditions)))


def all_hold(conditions: Sequence[Condition], rows: pd.DataFrame) -> np.ndarray:
    held = np.ones(len(rows), bool)
    for condition in conditions:
        held &= condition.holds(rows)
    return held


class Rule(NamedTuple):
    """A rule, and how it fares on the half that it was not found on, outside earlier rules."""

    conditions: list[Condition]
    markets: float
    """The percentage of all markets that it holds."""
    failures: float
    """The percentage of all failures that it holds."""
    inside: Estimate
    """The percentage of its markets that are failures."""
    outside: Estimate
    """The same for the markets that neither it nor an earlier rule holds."""
    earlier: list["Rule"]
    needed: int = 0
    """If the rule is unconfirmed, about how many independent units would settle it."""

    def text(self, space: str = " ") -> str:
        """The rule in words, with `space` between its conditions."""
        start = f"of the rest,{space}" if self.earlier else ""
        return start + names.listed_with_and(list(map(str, self.conditions)), space)

    @property
    def query(self) -> str:
        """Selects the rule's markets, in `DataFrame.query`."""
        boxes = [rule.conditions for rule in (self, *self.earlier)]
        return " and not ".join(f"({' and '.join(each.query for each in box)})" for box in boxes)


class WeakSpots(NamedTuple):
    """Where one label fails: its gap is above the threshold, or it misses every allocation."""

    label: str
    failing: Measure
    rules: list[Rule]
    reason: str = ""
    """Why there is no rule, if there is none."""
    held_out: pd.DataFrame | None = None
    """The markets on which the rules were scored. A gap is infinite where nothing was found."""

    @property
    def doubt(self) -> str:
        """What would settle the rule, if it is unconfirmed."""
        if self.held_out is None or not (needed := self.rules[0].needed):
            return ""
        unit = unit_noun(has_independent_rounds(self.held_out))
        return f"The rule is unconfirmed. About {needed:,} {unit}s for each point would settle it."


def find_weak_spots(results: Results, label: str, over: float = FAR_OFF) -> WeakSpots:
    """Find up to three rules for one label. Each leaves out the markets of those before it."""
    failing, columns = Measure("gap", Over(over)), _describing_columns(results)
    rows = results.of(label, [*columns, *failing.needs, "optimal"])
    rows = rows[rows["optimal"].notna()]
    rows = rows.assign(gap=rows["gap"].fillna(np.inf))
    units, distinct = pd.factorize(units_of(rows), sort=True)
    searched, held_out = rows[units % 2 == 0], rows[units % 2 == 1]
    if len(searched) > MOST_SEARCHED:
        searched = searched.sample(MOST_SEARCHED, random_state=0)

    failures = int(_fails(rows, over).sum())
    if failures < 2 * FEWEST_FAILURES:
        how_many = f"Only {failures} of {len(rows):,} rounds" if failures else "No rounds"
        return WeakSpots(label, failing, [], f"{how_many} were over {over:g}% off.")
    if len(distinct) < 4:
        unit = unit_noun(has_independent_rounds(rows))
        return WeakSpots(label, failing, [], f"Finding and testing a rule takes four {unit}s.")
    rules = _rules(searched, held_out, columns, over, len(distinct))
    if rules:
        return WeakSpots(label, failing, rules, held_out=held_out)
    remedy = "A higher threshold" if failures > len(rows) / 2 else "More rounds"
    reason = f"No rule sets apart the {failures:,} of {len(rows):,} rounds that fail. "
    return WeakSpots(label, failing, [], f"{reason}{remedy} may show one.")


class _Origin(Enum):
    """Where the values of a column come from."""

    GRID = auto()
    SAMPLE = auto()
    OFFERS = auto()


def _describing_columns(results: Results) -> dict[str, _Origin]:
    """What is known of a market before it is cleared."""
    offered = [name for name in results.rows if str(name).startswith("offer_")]
    columns = dict.fromkeys(["demand", "supply", *offered], _Origin.OFFERS)
    for key in results.varied_keys:
        columns[key] = _Origin.GRID if key in results.grid_keys else _Origin.SAMPLE
    return {name: columns[name] for name in columns if name in results.rows and name != "seed"}


def _fails(rows: pd.DataFrame, over: float) -> np.ndarray:
    return Over(over).exceeded_by(rows["gap"].to_numpy())


def _rules(
    searched: pd.DataFrame,
    held_out: pd.DataFrame,
    columns: Mapping[str, _Origin],
    over: float,
    units: int,
) -> list[Rule]:
    """The confirmed rules or, if there is none, the one that the fewest `units` would settle."""
    keys = {name: origin for name, origin in columns.items() if origin is not _Origin.OFFERS}
    failing = Over(over)
    sample, fails = Sample.of(held_out, held_out["gap"]), _fails(held_out, over)
    rules: list[Rule] = []
    rest = np.ones(len(held_out), bool)

    def scored(conditions: list[Condition]) -> Rule | None:
        held = rest & all_hold(conditions, held_out)
        found = int((held & fails).sum())
        if not (conditions and found and found / fails.sum() > held.mean()):
            return None
        inside, outside = sample.where(held), sample.where(rest & ~held)
        growth = _growth(failing.difference(inside, outside), found)
        if not growth <= MOST_GROWTH:
            return None
        shares = 100 * held.mean(), 100 * found / fails.sum()
        needed = rounded_up(growth * units) if growth else 0
        return Rule(conditions, *shares, failing.of(inside), failing.of(outside), [*rules], needed)

    for _ in range(MOST_RULES):
        best = scored(_best_box(searched, _fails(searched, over), columns))
        if not rules and (best is None or best.needed):
            # In a few rounds, a condition on the offers may only pick out the unlucky ones.
            on_keys = scored(_best_box(searched, _fails(searched, over), keys))
            best = min(filter(None, [on_keys, best]), key=lambda rule: rule.needed, default=None)
        if best is None or best.needed:
            return [best] if best and not rules else rules
        rules.append(best)
        searched = searched[~all_hold(best.conditions, searched)]
        rest &= ~all_hold(best.conditions, held_out)
    return rules


def _growth(excess: Estimate, failures: int) -> float:
    """How many times the units would settle a rule whose markets fail more by this `excess`.

    It is 0 if the rule is confirmed already. An interval narrows with the root of the units.
    """
    if not excess.value > 0 or excess.units < 2:
        return np.inf
    is_clear = _is_positive(excess)
    if is_clear and failures >= FEWEST_FAILURES:
        return 0
    reach = 1 if is_clear else (excess.value - excess.low) / excess.value
    return POWER * max(reach**2, FEWEST_FAILURES / failures)


def _best_box(
    rows: pd.DataFrame, fails: np.ndarray, columns: Mapping[str, _Origin]
) -> list[Condition]:
    """Take the best condition. Add more while that clearly helps, choosing the others again.

    A condition on a key that the user set is preferred to a like one on what that key led to.
    """
    candidates = [
        each for name, origin in columns.items() for each in _candidates(rows[name], name, origin)
    ]
    if not candidates or fails.all() or fails.sum() < FEWEST_FAILURES:
        return []
    holds = np.array([candidate.holds(rows) for candidate in candidates])
    weight = np.where([columns[each.column] is _Origin.OFFERS for each in candidates], OF_OFFERS, 1)
    sample = Sample(fails.astype(float), units_of(rows))

    def within(box: Sequence[int]) -> np.ndarray:
        return np.logical_and.reduce(holds[list(box)])

    def best_with(box: Sequence[int]) -> tuple[int, float]:
        kept = within(box)
        scores = _scores(holds[:, kept].sum(axis=1), holds[:, kept & fails].sum(axis=1), fails)
        best = int((scores * weight).argmax())
        return best, scores[best]

    box: list[int] = []
    score = 0.0
    for _ in range(MOST_CONDITIONS):
        added, _ = best_with(box)
        longer = [*box, added]
        for at in range(len(longer)):
            longer[at], reached = best_with(longer[:at] + longer[at + 1 :])
        needed = [
            _is_needed(sample, within(longer), within(longer[:at] + longer[at + 1 :]))
            for at in range(len(longer))
        ]
        if reached <= LEAST_GAIN * score or (box and not all(needed)):
            break
        box, score = longer, reached
    return [candidates[at] for at in box]


def _scores(sizes: np.ndarray, hits: np.ndarray, fails: np.ndarray) -> np.ndarray:
    """The correlation between lying in a box and failing, up to a constant factor.

    It rises with the share of all failures that the box holds, and falls with the box's size.
    """
    share = sizes / len(fails)
    allowed = (share >= SMALLEST_BOX) & (share < 1) & (hits >= FEWEST_FAILURES)
    spread = np.sqrt(np.where(allowed, share * (1 - share), np.inf))
    return (hits / fails.sum() - share) / spread


def _is_needed(fails: Sample, box: np.ndarray, around: np.ndarray) -> bool:
    """Whether `box` clearly fails more often than the rest of the larger box `around` it.

    The best of hundreds of candidates looks good by chance, so this asks more than a test would.
    """
    more = Mean().difference(fails.where(box), fails.where(around & ~box))
    return _is_positive(more._replace(low=more.value - CAUTION * (more.value - more.low)))


def _is_positive(difference: Estimate) -> bool:
    """Whether its interval lies above 0, or all of several units agree that it is above 0."""
    all_agree = difference.units > 1 and np.isnan(difference.low)
    return bool(difference.value > 0 if all_agree else difference.low > 0)


def _candidates(values: pd.Series, column: str, origin: _Origin) -> list[Condition]:
    """The conditions worth trying on a column.

    A short grid is cut at its own values, and other numbers at a value with few digits.
    """
    distinct = values.dropna().unique().tolist()
    if len(distinct) < 2:
        return []
    if not is_quantity(values):
        return [Condition(column, test, value) for test in ("==", "!=") for value in distinct]
    if origin is _Origin.GRID and len(distinct) <= CUTS:
        least, *cuts, most = sorted(distinct)
        ends = [Condition(column, "==", least), Condition(column, "==", most)]
        return [*ends, *(Condition(column, test, cut) for cut in cuts for test in (">=", "<="))]
    places = (
        values.quantile(np.linspace(0.01, 0.99, CUTS + 1)) if len(distinct) > CUTS else distinct
    )
    edges, found = np.unique(places), []
    for low, high in pairwise(edges):
        finest = FINEST_CUT * min(np.ptp(edges), max(abs(low), abs(high)))
        if high - low > finest:
            middle, inset = (low + high) / 2, finest / 2  # each cut must part low from high
            found.append(Condition(column, ">=", float(roundest(low + inset, high, middle))))
            found.append(Condition(column, "<=", float(roundest(low, high - inset, middle))))
    return found


def rules_frame(found: Sequence[WeakSpots]) -> pd.DataFrame:
    """The rules as `tierbid.analysis.weak_spots` returns them."""
    records = [
        [
            *(spots.label, rule.text(), rule.markets, rule.failures),
            *(rule.inside.value, rule.inside.low, rule.inside.high, rule.outside.value),
            *(rule.query, not rule.needed, rule.needed or None),
        ]
        for spots in found
        for rule in spots.rules
    ]
    rates = ["rate", "rate_low", "rate_high", "rate_elsewhere"]
    columns = ["label", "rule", "markets", "failures", *rates, "query", "confirmed", "needed"]
    return pd.DataFrame(records, columns=columns).astype({"confirmed": bool, "needed": "Int64"})


def weak_spots_of(run: Results, over: float = FAR_OFF) -> list[WeakSpots]:
    return [find_weak_spots(run, label, over) for label in run.inexact_labels]
