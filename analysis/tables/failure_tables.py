"""Tables of where a method fails: its weak spots, the keys that matter, and its worst rounds."""

import os
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from tierbid.analysis import names
from tierbid.analysis.answers.weak_spots import WeakSpots
from tierbid.analysis.rows.run import PLACE, Run
from tierbid.analysis.statistics.caveats import rough_note
from tierbid.analysis.statistics.estimates import Estimate
from tierbid.analysis.tables.cells import INTERVALS, brief, fixed, with_interval, writer
from tierbid.analysis.tables.text_table import Column, Table, build_table, case_cells
from tierbid.scenarios import command

WORST_ROUNDS = 10
COMMAND = "Command"  # the heading of a column that is to be pasted into a shell


def folder_word(folder: Path) -> str:
    """The folder as an argument, which must not pass for an option."""
    return os.curdir + os.sep + str(folder) if str(folder).startswith("-") else str(folder)


def explain_command(folder: Path, place: Sequence[int], label: str, decides: bool) -> str:
    words = [word for name, at in zip(PLACE, place, strict=True) for word in (f"--{name}", at)]
    return command("explain", folder_word(folder), *words, *([] if decides else ["--label", label]))


def weak_spot_table(found: Sequence[WeakSpots], digits: int | None = None) -> Table:
    """A line for each rule. The note says why a method has none."""
    failing = found[0].failing
    write = writer(failing, [], digits)
    whole = partial(fixed, digits=digits or 0)
    rules = [(spots.label, rule) for spots in found for rule in spots.rules]
    if not rules:
        reasons = [
            f"{names.label_name(each.label)} has no weak spot to show. {each.reason}"
            for each in found
        ]
        return Table.of("Weak spots", [], " ".join(reasons))
    cases = [
        case_cells({"label": label})
        | {"Markets": rule.text("\n") + ("\n(unconfirmed)" if rule.needed else "")}
        for label, rule in rules
    ]
    scores = [rule for _, rule in rules]
    columns = [
        Column("markets", "Share of markets (%)", [whole(rule.markets) for rule in scores]),
        Column("failures", "Share of failures (%)", [whole(rule.failures) for rule in scores]),
        Column("rate", "Failure rate (%)", [with_interval(r.inside, write) for r in scores]),
        Column("elsewhere", "Rate elsewhere (%)", [write(rule.outside.value) for rule in scores]),
    ]
    return build_table(
        "Weak spots",
        cases,
        columns,
        ["markets", "failures", "rate"],
        f"A failure is a round with a {names.in_sentence(failing.name)}, or in which the method "
        "found no allocation although one exists.",
        "The rules were found on half of the rounds and scored on the other half.",
        *(
            f"{names.label_name(each.label)}: {said}"
            for each in found
            if (said := each.reason or each.doubt)
        ),
        caption="The markets in which a method fails most often",
    )


def ranking_tables(
    rankings: Mapping[str, pd.DataFrame], digits: int | None = None
) -> Iterator[Table]:
    write = partial(fixed, digits=3 if digits is None else digits)

    def cells(ranking: pd.DataFrame, *parts: str) -> list[str]:
        lines = ranking[list(parts)].to_numpy()
        needed = ranking.attrs.get("needed", 0)
        return [with_interval(Estimate(*line)._replace(needed=needed), write) for line in lines]

    for label, ranking in rankings.items():
        columns = [Column("index", "Sobol index", cells(ranking, "index", "low", "high"))]
        no_total = 'A total index needs a full grid, or a sample with design = "saltelli".'
        if has_total := ranking["total"].notna().any():
            totals = cells(ranking, "total", "total_low", "total_high")
            columns.append(Column("total", "Total index, with other keys", totals))
        yield build_table(
            f"What drives the gap of {names.label_name(label)}",
            [{"Key": names.name(key)} for key in ranking.index],
            columns,
            ["index"],
            "The Sobol index is the share of the variance of the cases' mean gaps that a key "
            f"explains alone. The indices add up to {ranking['index'].sum():.2f}; the rest is due "
            "to keys acting together, and to chance.",
            INTERVALS if ranking["low"].notna().any() else "One replication gives no interval.",
            f"{rough_note('a gap')} About {ranking.attrs['remedy']}." if ranking.attrs else "",
            "" if has_total else no_total,
        )


def worst_table(run: Run) -> Table:
    """The largest gaps. Points share random numbers, so each round is listed at its worst only."""
    keys = [*run.varied_keys, *([] if "buyer.demand" in run.varied_keys else ["demand"])]
    lines: list[dict[str, str]] = []
    for label in run.inexact_labels:
        rows = run.of(label, [*PLACE, "gap", "lambda", "decides", *keys])
        missed = rows[rows["gap"] > 0].sort_values("gap", ascending=False, kind="stable")
        distinct = missed.drop_duplicates(["replication", "round"]).head(WORST_ROUNDS)
        for row in distinct.to_dict("records"):
            settings = {key: _setting(row[key]) for key in keys}
            place = [row[name] for name in PLACE]
            lines.append(
                case_cells({"label": label, **settings})
                | {"Gap (%)": fixed(row["gap"]), "λ": fixed(row["lambda"])}
                | {COMMAND: explain_command(run.folder, place, label, row["decides"])}
            )
    return Table.of("Worst rounds", lines, "Each command shows where the round's money was lost.")


def _setting(value: object) -> object:
    """A sampled number has more digits than anyone wants to read."""
    return brief(value) if isinstance(value, float) else value
