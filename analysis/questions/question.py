"""A user's question about a run: which measures, grouped by what, of which rows, under what names.

`summary`, `report` and `plot` all turn their arguments into a `Question` here.
"""

import logging
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from tierbid.agents import ROUND_COLUMNS, SELLER_COLUMNS
from tierbid.analysis.names import LADDER_TRAITS, SWEPT, in_words, listed_with_and, value_name
from tierbid.analysis.questions.filters import alternatives, as_number, restricted, wanted_in_words
from tierbid.analysis.rows.run import DERIVED, PLACE, Results
from tierbid.analysis.rows.settling import (
    ENDING_COLUMNS,
    STAGE_COLUMNS,
    is_staged,
    left_out,
    only_settled,
)
from tierbid.analysis.statistics.estimators import Over
from tierbid.analysis.statistics.measures import FAR_OFF, Measure
from tierbid.errors import InputError
from tierbid.wording import argument, did_you_mean

log = logging.getLogger(__name__)

Words = str | Sequence[str] | None
_ONLY_OF_SELLERS = SELLER_COLUMNS.keys() - ROUND_COLUMNS.keys()


def listed(words: Words) -> list[str]:
    """An argument that takes one word or several, as a list."""
    return [] if words is None else list(map(str, alternatives(words)))


@dataclass(frozen=True)
class Question:
    """The arguments as the user gave them. docs/analysis.md explains each."""

    y: str | None = None
    stat: Words = None
    by: Words = None
    x: str | None = None
    where: Mapping[str, Any] | None = None
    names: Mapping[Any, str] | None = None
    across: str | None = None

    @property
    def columns(self) -> list[str]:
        """Every word that stands for a column."""
        return [*listed(self.y), *self._groupers]

    @property
    def _groupers(self) -> list[str]:
        return [*listed(self.x), *listed(self.by), *listed(self.across), *(self.where or ())]

    def about(self, results: Results, to_draw: bool = False) -> "Topic":
        """Find what the words mean in these results, and refuse those that mean nothing.

        The default statistic is the mean or, if the question is `to_draw`, the column's usual one.
        """
        for option, given in (("y", self.y), ("across", self.across)):
            if not isinstance(given, str | None):
                raise InputError(f"{argument(option)} takes one column, not {given!r}")
        rounds = results
        if not results.of_sellers and (word := self._seller_word(results)):
            results = sellers_of(results, self.columns, word)
        measures = self._measures(results, to_draw)
        x = None if self.x is None else _grouper(results, self.x, "x")
        by = [_grouper(results, word, "by") for word in listed(self.by)]
        across = None
        if self.across is not None:
            across = results.grid_key(_grouper(results, self.across, "across"))
        names = _short_labels(rounds.labels) | self._names(results, rounds, measures)
        if not isinstance(self.where or {}, Mapping):
            raise InputError('where takes a dict, such as {"method": "bbr2"}')
        where = {
            _grouper(results, word, "where"): alternatives(wanted)
            for word, wanted in (self.where or {}).items()
        }
        for column, wanted in where.items():
            results = restricted(results, column, wanted)
        groupers = {x, across, *by} - {measure.column for measure in measures}
        if groupers.union(where).isdisjoint(ENDING_COLUMNS):  # else the user asks for those rounds
            results = only_settled(results, filter(None, groupers))
        return Topic(results, measures, list(dict.fromkeys(by)), x, names, where, across)

    def _seller_word(self, rounds: Results) -> str | None:
        """The first word that only the sellers' rows can answer, if there is one."""
        groupers = [word for word in self._groupers if not rounds.keys_ending_in(word)]
        words = [word for word in (*listed(self.y), *groupers) if word not in rounds.rows]
        return next((word for word in words if word in _ONLY_OF_SELLERS), None)

    def _measures(self, results: Results, to_draw: bool) -> list[Measure]:
        if not (self.y or self.stat or self.across or results.of_sellers):
            return []
        column = results.column(self.y or ("profit" if results.of_sellers else "gap"), "y")
        if not pd.api.types.is_numeric_dtype(results.rows[column]):
            raise InputError(f"{argument('y')} needs a column of numbers, and {column} is not one")
        if to_draw and not self.stat:
            return [Measure.usual(column, results.of_sellers)]
        stats = listed(self.stat) or ["mean"]
        return list(dict.fromkeys(Measure.named(column, s, results.of_sellers) for s in stats))

    def _names(self, results: Results, rounds: Results, measures: list[Measure]) -> dict[str, str]:
        """The user's names, by the full name of a column or the text of a value."""
        if not self.names:
            return {}
        columns = [*map(str, results.rows), *ROUND_COLUMNS, *SELLER_COLUMNS]
        known = {*columns, "mean_gap", *(measure.key for measure in measures), *rounds.labels}
        for column in {*results.swept_keys, *self._groupers}.intersection(results.rows):
            known.update(map(value_name, results.rows[column].dropna().unique()))
        if rounds.read_sellers and not known.issuperset(self.names):
            known.update(rounds.read_sellers(["group"]).rows["group"].unique())
        found: dict[str, str] = {}
        for given, text in self.names.items():
            word = value_name(given if given in known else as_number(given))
            meant = [*results.keys_ending_in(word), *known.intersection([word])]
            if not meant:
                raise InputError(
                    f"{argument('names')}: the run has no key, column, value or method {word!r}."
                    + did_you_mean(word, [*known, *(c.rpartition(".")[2] for c in columns)])
                )
            found |= dict.fromkeys(["label" if each == "method" else each for each in meant], text)
        return {what: str(text) for what, text in found.items()}


class Topic(NamedTuple):
    """A question whose words have been found in a run."""

    results: Results
    """The rows that it is about: rounds or sellers, and only those that `where` keeps."""
    measures: list[Measure]
    """Empty if the user chose none."""
    by: list[str]
    x: str | None
    names: dict[str, str]
    where: dict[str, list[Any]]
    across: str | None = None
    """The column whose values head the columns of a table."""

    @property
    def restriction(self) -> str:
        """Which rows are kept, in words. Tables and figures name the methods anyway."""
        said = [
            f"{in_words([column])} {' or '.join(wanted_in_words(each) for each in wanted)}"
            for column, wanted in self.where.items()
            if column != "label"
        ]
        return f"Only for {listed_with_and(said)}" if said else ""

    @property
    def left_out(self) -> str:
        """Which rounds are in none of its results because they did not settle, in words."""
        counts_all = self.measures and all(each.column in STAGE_COLUMNS for each in self.measures)
        return "" if counts_all else left_out(self.results)

    @property
    def far_off(self) -> float:
        """The gap above which a round is a failure: the user's threshold, if there is one."""
        for measure in self.measures:
            if measure.column == "gap" and isinstance(measure.statistic, Over):
                return measure.statistic.threshold
        return FAR_OFF


def warn_of_unsettled(topic: Topic) -> None:
    if topic.left_out:
        log.warning("%s. To see them, use %s.", topic.left_out, argument("by", "settled"))


def by_group(rounds: Results, columns: Sequence[str] = ("profit", "payment")) -> Topic | None:
    """These columns for a seller of each group, if sellers have margins and were recorded."""
    if not (rounds.read_sellers and rounds.has_margins):
        return None
    sellers = sellers_of(rounds, columns)
    if rounds.is_only_settled:
        sellers = only_settled(sellers)
    measures = [Measure(column, of_sellers=True) for column in columns]
    return Topic(sellers, measures, ["group"], None, {}, {})


def sellers_of(rounds: Results, columns: Sequence[str], reason: str = "group") -> Results:
    """The sellers' rows with these columns. One that they lack comes from the round's own row."""
    if rounds.read_sellers is None:
        raise InputError(
            f"{reason} is a column of the sellers' rows, and there are none here. A scenario "
            "records them with record_sellers = true, and a Market with record_sellers=True. "
            'Give the run\'s folder, or the table from load_run(folder, "sellers").'
        )
    beside = [LADDER_TRAITS[name].true_column for name in columns if name in LADDER_TRAITS]
    columns = [*columns, *beside, *(ENDING_COLUMNS if is_staged(rounds.rows) else ())]
    own = [name for name in SELLER_COLUMNS if name in ("group", "profit", *columns)]
    sellers = rounds.read_sellers(own)
    if sellers.rows.empty:
        raise InputError("there are no sellers' rows: every run failed, or no seller made an offer")
    shared = {*ROUND_COLUMNS, *DERIVED} - {*sellers.rows, "label", "method"}
    if borrowed := [name for name in dict.fromkeys(columns) if name in shared]:
        decided = rounds.narrowed([*PLACE, *borrowed])[rounds.rows["decides"] == 1]
        sellers = replace(sellers, rows=sellers.rows.merge(decided, on=PLACE, how="left"))
    return sellers


def _grouper(results: Results, word: str, option: str) -> str:
    """The column that groups rows. A swept key comes before a derived column of the same name."""
    return SWEPT + word if f"{SWEPT}{word}" in results.rows else results.column(word, option)


def _short_labels(labels: Sequence[str]) -> dict[str, str]:
    """A plug-in goes by its function's name, without the module's, unless another has that too."""
    short = {label: re.sub(r"^[\w.]+:(?=\w+$)", "", str(label)) for label in labels}
    times = Counter(short.values())
    return {label: text for label, text in short.items() if text != label and times[text] == 1}
