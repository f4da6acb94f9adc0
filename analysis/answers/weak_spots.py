"""Scenario discovery: short rules that describe the markets in which a method is often far off.

As in PRIM (Friedman and Fisher 1999), a rule is a box: a few conditions that all hold. Rules are
searched for on half of the independent units. Every figure that is reported comes from the other
half, and a rule that does not hold there is dropped.
"""

import operator
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tierbid.analysis import names
from tierbid.analysis.rows.bins import is_quantity, roundest
from tierbid.analysis.rows.run import Results
from tierbid.analysis.rows.units import has_independent_rounds, units_of
from tierbid.analysis.statistics.estimates import Estimate, Sample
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


def find_weak_spots(results: Results, label: str, over: float = FAR_OFF) -> WeakSpots:
    """Find up to three rules for one label. Each leaves out the markets of those before it."""
    failing, weights = Measure("gap", Over(over)), _describing_columns(results)
    rows = results.of(label, [*weights, *failing.needs, "optimal"])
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
        unit = "rounds" if has_independent_rounds(rows) else "replications"
        return WeakSpots(label, failing, [], f"Finding and testing a rule takes four {unit}.")
    rules = _rules(searched, held_out, weights, over)
    if rules:
        return WeakSpots(label, failing, rules, held_out=held_out)
    remedy = "A higher threshold" if failures > len(rows) / 2 else "More rounds"
    reason = f"No rule sets apart the {failures:,} of {len(rows):,} rounds that fail. "
    return WeakSpots(label, failing, [], f"{reason}{remedy} may show one.")


def _describing_columns(results: Results) -> dict[str, float]:
    """What is known of a market before it is cleared, each with the weight of its conditions.

    A rule on a key that the user set is preferred to a like one on what that key led to.
    """
    offered = [name for name in results.rows if str(name).startswith("offer_")]
    weights = dict.fromkeys(["demand", "supply", *offered], OF_OFFERS)
    weights |= dict.fromkeys(results.varied_keys, 1.0)
    return {name: weights[name] for name in weights if name in results.rows and name != "seed"}


def _fails(rows: pd.DataFrame, over: float) -> np.ndarray:
    return Over(over).exceeded_by(rows["gap"].to_numpy())


def _rules(
    searched: pd.DataFrame, held_out: pd.DataFrame, weights: Mapping[str, float], over: float
) -> list[Rule]:
    markets, failures = len(held_out), _fails(held_out, over).sum()
    statistic = Over(over)
    rules: list[Rule] = []
    for _ in range(MOST_RULES):
        conditions = _best_box(searched, _fails(searched, over), weights)
        held = all_hold(conditions, held_out)
        found = (held & _fails(held_out, over)).sum()
        if not conditions or found < FEWEST_FAILURES:
            break
        sample = Sample.of(held_out, held_out["gap"])
        inside, outside = sample.where(held), sample.where(~held)
        shares = 100 * held.sum() / markets, 100 * found / failures
        is_above_average = shares[1] > shares[0]
        if not (is_above_average and _is_positive(statistic.difference(inside, outside))):
            break
        rules.append(
            Rule(conditions, *shares, statistic.of(inside), statistic.of(outside), [*rules])
        )
        searched, held_out = searched[~all_hold(conditions, searched)], held_out[~held]
    return rules


def _best_box(
    rows: pd.DataFrame, fails: np.ndarray, weights: Mapping[str, float]
) -> list[Condition]:
    """Take the best condition. Add more while that clearly helps, choosing the others again."""
    candidates = [each for column in weights for each in _candidates(rows[column], column)]
    if not candidates or fails.all() or fails.sum() < FEWEST_FAILURES:
        return []
    holds = np.array([candidate.holds(rows) for candidate in candidates])
    weight = np.array([weights[candidate.column] for candidate in candidates])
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


def _candidates(values: pd.Series, column: str) -> list[Condition]:
    """The conditions worth trying on a column. Numbers are cut at values with few digits."""
    distinct = values.dropna().unique().tolist()
    if len(distinct) < 2:
        return []
    if not is_quantity(values):
        return [Condition(column, test, value) for test in ("==", "!=") for value in distinct]
    if len(distinct) <= CUTS:
        least, *cuts, most = sorted(distinct)
        ends = [Condition(column, "==", least), Condition(column, "==", most)]
    else:
        edges = np.unique(values.quantile(np.linspace(0.01, 0.99, CUTS + 1)))
        cuts = [float(roundest(low, high, (low + high) / 2)) for low, high in pairwise(edges)]
        ends = []
    return [*ends, *(Condition(column, test, cut) for cut in cuts for test in (">=", "<="))]


def rules_frame(found: Sequence[WeakSpots]) -> pd.DataFrame:
    """The rules as `tierbid.analysis.weak_spots` returns them."""
    records = [
        [
            *(spots.label, rule.text(), rule.markets, rule.failures),
            *(rule.inside.value, rule.inside.low, rule.inside.high, rule.outside.value),
            rule.query,
        ]
        for spots in found
        for rule in spots.rules
    ]
    rates = ["rate", "rate_low", "rate_high", "rate_elsewhere"]
    return pd.DataFrame(records, columns=["label", "rule", "markets", "failures", *rates, "query"])


def weak_spots_of(run: Results, over: float = FAR_OFF) -> list[WeakSpots]:
    return [find_weak_spots(run, label, over) for label in run.inexact_labels]
