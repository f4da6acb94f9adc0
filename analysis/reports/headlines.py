"""What `tierbid run` prints and draws when it ends. A run of any size needs bounded memory."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tierbid.analysis import names
from tierbid.analysis.answers.summaries import (
    MEAN_SECONDS,
    WORST_GAP,
    Grouping,
    Summary,
    SummaryLine,
    facts_of,
    fitting_keys,
    lines_of,
    summarise,
    usual_measures,
)
from tierbid.analysis.figures import saving, style
from tierbid.analysis.figures.charts import overview_charts
from tierbid.analysis.figures.plotting import compose
from tierbid.analysis.questions.question import Question
from tierbid.analysis.reports.trouble import unmet_demand
from tierbid.analysis.rows.pairs import some_rounds
from tierbid.analysis.rows.run import (
    CORE_COLUMNS,
    PLACE,
    Results,
    Run,
    key_column,
    measured_chunks,
    run_of,
)
from tierbid.analysis.rows.settling import ENDINGS, STAGE_COLUMNS, only_settled
from tierbid.analysis.statistics.estimates import Estimate, rounded_up
from tierbid.analysis.statistics.estimators import Mean
from tierbid.analysis.statistics.measures import MEAN_GAP, OPTIMAL
from tierbid.analysis.tables.cells import brief
from tierbid.analysis.tables.difference_tables import baseline_table
from tierbid.analysis.tables.failure_tables import explain_command, folder_word
from tierbid.analysis.tables.measure_tables import summary_table
from tierbid.analysis.tables.text_table import Table
from tierbid.scenarios import Folder, command, read_finished
from tierbid.wording import counted

OVERVIEW = "overview.png"
MOST_CASES = 24  # in the terminal
MOST_ROUNDS = 200_000  # that are held in memory; of a larger run, a random sample of so many
BATCHES = 997  # in which a larger run's units are added up; batches stay independent
_COLUMNS = (*CORE_COLUMNS, "demand", "supply")
_OF_BIDDING = (*STAGE_COLUMNS, "largest_regret", "payment", "optimal_production_cost")
_MEANS = (MEAN_GAP, OPTIMAL, MEAN_SECONDS)
_COUNTS = ("rounds", "infeasible", "none_found", "stopped", *ENDINGS)


class Headlines(NamedTuple):
    run: Run
    """With all rounds or, of a large run, a random sample."""
    summary: Table
    differences: Table
    remarks: list[str]
    """Paragraphs to print below the tables: the worst rounds, and what to try next."""

    @property
    def report_command(self) -> str:
        return command("report", folder_word(self.run.folder))

    @style.own_settings()
    def write_overview(self) -> Path:
        """Draw the few figures that matter most into the run's folder."""
        run = self.run
        rounds = counted(run.info.rounds, "round")
        if run.info.rounds > MOST_ROUNDS:
            rounds = f"a random sample of about {MOST_ROUNDS:,} of its {rounds}"
        topic = Question().about(run)
        with names.renamed(topic.names):
            figure = compose(overview_charts(topic.results))
        for axes in figure.axes:  # they take a good part of the time for drawing
            axes.minorticks_off()
        width = int(12 * figure.get_figwidth())
        figure.suptitle(style.literal(f"{run.info.scenario.name}: {rounds}", width))
        return saving.save_figure(figure, run.folder / OVERVIEW, saving.SCREEN_DPI)


def headlines(folder: Folder) -> Headlines:
    """Summarise a finished run, reading it once."""
    info = read_finished(folder)
    sizes = {key_column(key): len(values) for key, values in info.scenario.sweep.items()}
    keys = fitting_keys(sizes, MOST_CASES)
    pooled = [key for key in map(key_column, info.swept_keys) if key not in keys]
    share = MOST_ROUNDS / info.rounds
    totals: dict[tuple[Any, ...], _Totals] = {}

    def kept_chunks() -> Iterator[pd.DataFrame]:
        for chunk in measured_chunks(folder, info, [*_COLUMNS, *_OF_BIDDING]):
            if share < 1:
                for line in lines_of(only_settled(Results(chunk, keys, [])), keys, _MEANS):
                    totals.setdefault(tuple(line.case.values()), _Totals()).add(line)
            yield some_rounds(chunk, share, [*keys[1:], *pooled])

    run = run_of(folder, info, kept_chunks())
    topic, notes = Question().about(run), []
    summary = summarise(topic.results, Grouping(keys, pooled), usual_measures(topic.results))
    if share < 1:
        units = (
            info.rounds // info.points if info.independent_rounds else info.scenario.replications
        )
        summary = _with_totals(summary, totals, units)
        sampled = (
            "Results other than the gap"
            if summary.special_measures
            else "Percentiles and differences"
        )
        notes.append(f"{sampled} are of about {MOST_ROUNDS:,} random rounds.")
    if any(facts.get(name) for facts in summary.facts for name in ENDINGS):
        notes.append("Results leave out the rounds that cycled or ran out of stages.")
    with names.renamed(topic.names):
        remarks = [*_worst_rounds(run.folder, summary), *_telling_rounds(run, topic.results)]
        remarks += [*unmet_demand(run), *_about_groups(run)]
        differences = baseline_table(summary).with_columns(["pairs", "difference"])
        return Headlines(run, summary_table(summary, note=" ".join(notes)), differences, remarks)


class _Totals:
    """What can be added up over all rows of one line: counts, means and the worst round."""

    def __init__(self) -> None:
        self.facts: dict[str, Any] = {}
        self.worst_gap = np.nan
        self.batches = {measure: np.zeros((3, BATCHES)) for measure in _MEANS}

    def add(self, line: SummaryLine) -> None:
        facts, worst_gap = facts_of(line), line.rows["gap"].max()
        counts = {name: self.facts.get(name, 0) + facts.get(name, 0) for name in _COUNTS}
        is_worse = worst_gap > np.nan_to_num(self.worst_gap)
        self.facts = (self.facts | facts if is_worse else facts | self.facts) | counts
        self.worst_gap = np.fmax(self.worst_gap, worst_gap)
        for measure, (sums, numbers, nonzero) in self.batches.items():
            sample = measure.sample(line.rows)
            values, units = sample.where(np.isfinite(sample.values))
            sums += np.bincount(units % BATCHES, values, BATCHES)
            numbers += np.bincount(units % BATCHES, minlength=BATCHES)
            nonzero += np.bincount(units % BATCHES, values != 0, BATCHES)

    def estimates(self, units: int) -> dict[Any, Estimate]:
        """`units` is the number of independent units in the run."""
        found = {
            measure: Mean().of_totals(sums, numbers, int(nonzero.sum()))
            for measure, (sums, numbers, nonzero) in self.batches.items()
        }
        gap = found[MEAN_GAP]
        # The estimate counts batches, and each holds many units.
        needed = gap.needed and rounded_up(gap.needed * units / gap.units)
        found[MEAN_GAP] = gap._replace(low=np.maximum(gap.low, 0), needed=needed)
        return found | {OPTIMAL: found[OPTIMAL].times(100), WORST_GAP: Estimate(self.worst_gap)}


def _with_totals(summary: Summary, totals: dict[tuple[Any, ...], _Totals], units: int) -> Summary:
    """Replace what a sample gave with what all rows give."""
    own = [totals[tuple(case.values())] for case in summary.cases]
    estimates = [
        line | each.estimates(units) for line, each in zip(summary.estimates, own, strict=True)
    ]
    return summary._replace(facts=[each.facts for each in own], estimates=estimates)


def _worst_rounds(folder: Path, summary: Summary) -> Iterator[str]:
    """The worst round of the deciding methods, and of the compared ones if that is worse still."""
    gaps = [line[WORST_GAP].value for line in summary.estimates]
    missed = sorted((at for at, gap in enumerate(gaps) if gap > 0), key=lambda at: -gaps[at])
    deciding = [at for at in missed if summary.facts[at]["decides"]]
    for at in dict.fromkeys([*deciding[:1], *missed[:1]]):
        label, facts = summary.cases[at]["label"], summary.facts[at]
        case = _case_words(summary.cases[at], summary.grouping.keys)
        place = [facts[f"worst_{name}"] for name in PLACE]
        yield (
            f"Worst round of {names.label_name(label)}: {brief(gaps[at])}% above the "
            f"optimum{case}. To see why:\n"
            f"  {explain_command(folder, place, label, facts['decides'])}"
        )


def _telling_rounds(run: Run, settled: Results) -> Iterator[str]:
    """The round with the largest regret, and the first one that did not settle."""
    regrets, unsettled = settled.rows.get("largest_regret"), run.rows.get("settled") == 0
    found = {}
    if regrets is not None and regrets.max() > 0:
        said = f"The largest regret is {brief(regrets.max())}% of a payment. To see what was missed"
        found[said] = regrets.idxmax()
    if np.any(unsettled):
        found["To see a round that did not settle"] = unsettled.idxmax()
    for said, at in found.items():
        place = [int(run.rows[name][at]) for name in PLACE]
        yield f"{said}:\n  {explain_command(run.folder, place, '', True)}"


def _about_groups(run: Run) -> Iterator[str]:
    """Where groups of sellers choose their own margins, the gap is seldom the question."""
    groups = run.info.scenario.sellers
    if len(groups) > 1 and any(group.agent or group.strategy != "random" for group in groups):
        if run.read_sellers:
            report = command("report", folder_word(run.folder), "--y", "profit", "--by", "group")
            yield f"To compare what the groups of sellers earn:\n  {report}"
        else:
            yield "To compare what the groups of sellers earn, run with record_sellers = true."


def _case_words(case: dict[str, Any], keys: Sequence[str]) -> str:
    settings = [f"{names.in_words([key])} = {names.case_name(case[key], key)}" for key in keys]
    return f", with {', '.join(settings)}" if settings else ""
