"""A summary as a paper prints it: the values of one key across, and the other keys down."""

from typing import Any, NamedTuple

import pandas as pd

from tierbid.analysis.answers.summaries import Summary, categories_of, units_needed, with_ends
from tierbid.analysis.names import SWEPT
from tierbid.analysis.rows.run import Results
from tierbid.analysis.statistics.estimates import Estimate
from tierbid.analysis.statistics.measures import Measure


class Crosstab(NamedTuple):
    """Where each line of a summary goes in the grid."""

    summary: Summary
    key: str
    down: list[dict[str, Any]]
    """The case of each row."""
    lines: dict[Any, list[int | None]]
    """For each value of `key`, the summary's line in each row, or None if it has none."""

    @classmethod
    def of(cls, summary: Summary, results: Results, key: str) -> "Crosstab":
        """`key` is one of those by which the `summary` of these `results` goes, or the label."""
        down = [name for name in summary.cases[0] if not _follows(name, key, summary.cases)]
        cases = [{name: case[name] for name in down} for case in summary.cases]
        rows = {tuple(case.values()): case for case in cases}
        places = {
            (tuple(case.values()), whole[key]): at
            for at, (case, whole) in enumerate(zip(cases, summary.cases, strict=True))
        }
        present = {case[key] for case in summary.cases}
        values = [value for value in categories_of(results, key).cat.categories if value in present]
        lines = {value: [places.get((row, value)) for row in rows] for value in values}
        return cls(summary, key, list(rows.values()), lines)

    def estimates(self, measure: Measure, value: Any) -> list[Estimate]:
        """One column of the grid."""
        found = self.summary.estimates
        return [Estimate() if at is None else found[at][measure] for at in self.lines[value]]


def _follows(name: str, key: str, cases: list[dict[str, Any]]) -> bool:
    """Whether a column changes only with `key`, so that its rows would fill only a diagonal.

    The label does so in a sweep of the method.
    """
    pairs = {(case[key], case[name]) for case in cases}
    values, own = ({pair[side] for pair in pairs} for side in (0, 1))
    return name == key or (len(pairs) == len(values) and len(own) > 1)


def crosstab_frame(grid: Crosstab) -> pd.DataFrame:
    """The grid as `tierbid.analysis.summary` returns it, with its rough intervals in `attrs`."""
    columns = {
        (name, value): [estimate[part] for estimate in grid.estimates(measure, value)]
        for measure in grid.summary.measures
        for part, name in enumerate(with_ends(measure.key))
        for value in grid.lines
    }
    down = pd.DataFrame(grid.down).rename(columns=lambda key: key.removeprefix(SWEPT))
    frame = pd.DataFrame(columns, index=(down.set_index(list(down)) if down.size else down).index)
    frame.columns = pd.MultiIndex.from_tuples(columns, names=[None, grid.key.removeprefix(SWEPT)])
    frame.attrs["needed"] = {
        (name, value): rough
        for name, needed in units_needed(grid.summary).items()
        for value, lines in grid.lines.items()
        if (rough := {row: needed[at] for row, at in enumerate(lines) if at in needed})
    }
    return frame
