"""Continues a stored run: checks that the plan only adds to it, and takes over its rounds."""

import csv
import io
import json
import zlib
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from tierbid.errors import InputError
from tierbid.scenarios.cases import tidied, tidied_sweep
from tierbid.scenarios.execution.journal import Lock, rounds_of
from tierbid.scenarios.execution.work import JournalPiece
from tierbid.scenarios.hints import command
from tierbid.scenarios.keys import groups_of
from tierbid.scenarios.plan import Plan, Template
from tierbid.scenarios.schema import Scenario
from tierbid.scenarios.store.contents import kept_plugins
from tierbid.scenarios.store.csv_tables import Cells, RoundId, stored_rounds
from tierbid.scenarios.store.folder import INPUTS, PLUGINS, RunInfo, run_sample, within
from tierbid.scenarios.store.migration import as_it_was_played, in_columns
from tierbid.scenarios.toml import inline
from tierbid.wording import argument

_FREE = ("format", "name", "description", "rounds", "replications", "sweep")
PIECE_ROUNDS = 1000

_Round = tuple[RoundId, list[Cells], list[Cells]]
"""A round's rows in both tables."""


class Match(NamedTuple):
    """A stored run that a plan continues."""

    info: RunInfo
    points: list[int]
    """The number that each stored point has in the plan."""
    grows: bool

    @property
    def changes(self) -> bool:
        return self.grows or self.renumbers

    @property
    def renumbers(self) -> bool:
        return any(then != now for then, now in enumerate(self.points))


def match(plan: Plan, folder: Path, info: RunInfo) -> tuple[Plan, Match]:
    """Refuse a plan that would change a stored row. The plan returned has the stored sample."""
    then, now = info.scenario, plan.scenario
    if difference := next(_differences(then, now), None):
        if "fresh_costs" in difference and as_it_was_played(info.document) != info.document:
            difference += (
                ", because the release that played it ignored fresh_costs = false beside an agent. "
                "To go on with those costs, take the key out of the scenario"
            )
        refuse(folder, f"holds a different scenario: {difference}")
    if changed := _changed_file(plan, folder, info):
        refuse(folder, f"holds rows from other inputs: {changed}")
    _refuse_to_shrink(folder, info, now)
    sample = run_sample(folder, info)
    if now.samples_as(then):
        plan = plan.with_sample(sample)
    elif plan.sample[: len(sample)] != sample:
        assert now.sample and then.sample
        kind = "a Latin hypercube" if now.sample.design == "lhs" else "this sample"
        refuse(
            folder,
            f"cannot grow from {then.sample.points:,} sampled points to {now.sample.points:,}: "
            f"{kind} of another size is drawn anew, and does not keep the old points",
        )
    cells = [0]
    for key, entries in then.sweep.items():
        places = _places(entries, now.sweep[key])
        cells = [cell * len(now.sweep[key]) + place for cell in cells for place in places]
    points = [cell * len(plan.sample) + draw for cell in cells for draw in range(len(sample))]
    return plan, Match(info, points, grows=plan.rounds != info.rounds)


def _places(stored: list[Any], planned: list[Any]) -> list[int]:
    """Where each stored value of a swept key stands among the planned ones."""
    by_value = {_identity(entry): at for at, entry in enumerate(planned)}
    # A sweep may hold two values that are the same once tidied, and each keeps its rows.
    by_spelling = {inline(entry): at for at, entry in enumerate(planned)}
    return [by_spelling.get(inline(entry), by_value[_identity(entry)]) for entry in stored]


def _identity(value: Any) -> str:
    """Text that is the same for equal values, however their numbers are spelt."""
    return inline(tidied(value))


def _changed_file(plan: Plan, folder: Path, info: RunInfo) -> str | None:
    """Names a file or a plug-in that is not as it was when the stored rows were played."""
    for path, file in plan.inputs.items():
        if path in info.inputs and info.inputs[path].sha256 != file.kept.sha256:
            copy = within(folder / INPUTS, info.inputs[path].name)
            return f"{path} has changed since. To go on, put it back as it is in {copy}"
    plugins, kept = plan.template.plugins, kept_plugins(folder, info)
    for name, digest in plugins.digests().items():
        if kept.get(name, digest) != digest:
            copy = within(folder / PLUGINS, name)
            how = f"as it is in {copy}" if copy.is_file() else "as it was"
            return f"{plugins.describe(name)} has changed since. To go on, put it back {how}"
    return None


def refuse(folder: Path, why: str) -> NoReturn:
    raise InputError(
        f"{folder} {why}.\nGive another folder with {argument('out', 'DIR')}, "
        f"or add {argument('overwrite', True)} to start it afresh."
    )


def _differences(then: Scenario, now: Scenario) -> Iterator[str]:
    there, here = _leaves(_fixed(then)), _leaves(_fixed(now))
    for key in then.swept_keys + now.swept_keys:
        if (key in then.sweep, key in then.factors) != (key in now.sweep, key in now.factors):
            yield f"{key} is {_how_varied(then, key)} there and {_how_varied(now, key)} here"
    for key in there | here:
        if there.get(key) != here.get(key):
            yield f"{key} is {there.get(key, 'not set')} there and {here.get(key, 'not set')} here"
    if then.swept_keys != now.swept_keys:
        yield "its swept keys are in another order"


def _how_varied(scenario: Scenario, key: str) -> str:
    if key in scenario.sweep:
        return "swept"
    return "sampled" if key in scenario.factors else "not swept"


def _refuse_to_shrink(folder: Path, info: RunInfo, now: Scenario) -> None:
    loss = next(_losses(info.scenario, now), None)
    if loss is None:
        return
    asks_for_more = any(_losses(now, info.scenario))
    is_drawn_anew = now.sample and now.sample.design == "lhs" and not now.samples_as(info.scenario)
    if asks_for_more or is_drawn_anew or not info.finished:
        refuse(folder, f"holds a different scenario: {loss}, and a folder can only grow")
    raise InputError(
        f"{folder} already has those rows, and more: {loss}.\n"
        f"For the smaller run by itself, give another folder with {argument('out', 'DIR')}. "
        f"To see all that this one holds: {command('run', folder)}"
    )


def _losses(then: Scenario, now: Scenario) -> Iterator[str]:
    """What `then` has and `now` lacks."""
    sizes = {key: (then.document[key], now.document[key]) for key in ("rounds", "replications")}
    if then.sample and now.sample:
        sizes["sample.points"] = (then.sample.points, now.sample.points)
    for key, (there, here) in sizes.items():
        if here < there:
            yield f"{key} is {there} there and {here} here"
    for key, entries in then.sweep.items():
        kept = set(map(inline, tidied_sweep(now.sweep[key])))
        for entry in map(inline, tidied_sweep(entries)):
            if entry not in kept:
                yield f"{key} has the value {entry[:200]} there and not here"


def _fixed(scenario: Scenario) -> dict[str, Any]:
    """All that decides the rows and cannot grow."""
    fixed = {key: part for key, part in scenario.document.items() if key not in _FREE}
    groups = dict(enumerate(groups_of(fixed)))
    fixed["sellers"] = groups[0] if len(groups) == 1 else groups
    return fixed | {"sample": fixed.get("sample", {}) | {"points": None}}


def _leaves(value: Any, key: str = "") -> dict[str, str]:
    if not isinstance(value, dict):
        return {} if value is None else {key: _identity(value)}
    return {
        path: leaf
        for name, part in value.items()
        for path, leaf in _leaves(part, f"{key}.{name}" if key else name).items()
    }


def from_tables(folder: Path, match: Match, template: Template) -> Iterator[JournalPiece]:
    """The rounds of a finished run, whose tables are known to be whole."""
    tables = [stored_rounds(folder / name, header) for name, header in match.info.headers.items()]
    tally = json.dumps(match.info.tally)
    for _, rounds in groupby(
        _paired(*tables), lambda each: (*each[0][:2], each[0][2] // PIECE_ROUNDS)
    ):
        yield _piece(list(rounds), match, template, tally)
        tally = "{}"


def from_journal(lock: Lock, match: Match, template: Template) -> Iterator[JournalPiece]:
    """The intact rounds of an unfinished run."""
    info = match.info
    as_they_are = info.stamp and not match.renumbers and info.headers == template.headers
    for piece in lock.pieces(info.stamp):
        if as_they_are:
            yield piece
        elif rounds := _checked_rounds(piece, match):
            yield _piece(rounds, match, template, piece.tally)
        else:
            lock.losses = True


def _checked_rounds(piece: JournalPiece, match: Match) -> list[_Round]:
    """Nothing, unless the rows are those that the piece claims. Format 1 has no other check."""
    try:
        rounds = list(_paired(*(rounds_of(piece, *table) for table in match.info.headers.items())))
    except (zlib.error, ValueError, csv.Error):
        return []
    claimed = ((piece.point, piece.replication, piece.first + at) for at in range(len(rounds)))
    fits = len(rounds) == piece.stop - piece.first and 0 <= piece.point < len(match.points)
    return rounds if fits and [key for key, _, _ in rounds] == list(claimed) else []


def _paired(
    rounds: Iterable[tuple[RoundId, list[Cells]]],
    sellers: Iterable[tuple[RoundId, list[Cells]]] | None = None,
) -> Iterator[_Round]:
    """A round in which every seller stayed out has no rows among the sellers'."""
    waiting = iter(sellers or ())
    next_key, more = next(waiting, (None, []))
    for key, rows in rounds:
        if key == next_key:
            yield key, rows, more
            next_key, more = next(waiting, (None, []))
        else:
            yield key, rows, []
    if next_key is not None:
        raise ValueError("the sellers' table has a round that was not played")


def _piece(rounds: list[_Round], match: Match, template: Template, tally: str) -> JournalPiece:
    (point, replication, first), _, _ = rounds[0]
    number = {"point": str(match.points[point])}

    def packed(rows: Iterable[Cells], columns: list[str]) -> bytes:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows(in_columns(row | number, columns) for row in rows)
        return zlib.compress(text.getvalue().encode(), 1)

    return JournalPiece(
        match.points[point],
        replication,
        first,
        first + len(rounds),
        packed((row for _, rows, _ in rounds for row in rows), template.round_columns),
        packed((row for _, _, rows in rounds for row in rows), template.seller_columns),
        tally,
    )
