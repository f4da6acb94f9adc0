"""Whether a plan may go on in a folder: it must be the stored run, or only add to it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from tierbid.errors import InputError
from tierbid.scenarios.keys import groups_of
from tierbid.scenarios.plan import Plan
from tierbid.scenarios.schema import Scenario
from tierbid.scenarios.store.folder import INPUTS, PLUGINS, RunInfo, run_sample, within
from tierbid.scenarios.store.keeping import kept_plugins
from tierbid.scenarios.toml import inline

_FREE = ("format", "name", "description", "rounds", "replications", "sweep")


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
        refuse(folder, f"holds a different scenario: {difference}")
    if changed := _changed_file(plan, folder, info):
        refuse(folder, f"holds rows from other inputs: {changed}")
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
        index = {inline(entry): at for at, entry in enumerate(now.sweep[key])}
        places = [index[inline(entry)] for entry in entries]
        cells = [cell * len(index) + place for cell in cells for place in places]
    points = [cell * len(plan.sample) + draw for cell in cells for draw in range(len(sample))]
    return plan, Match(info, points, grows=plan.rounds != info.rounds)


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
        f"{folder} {why}.\nGive another folder with --out, or add --overwrite to start it afresh."
    )


def _differences(then: Scenario, now: Scenario) -> Iterator[str]:
    there, here = _leaves(_fixed(then)), _leaves(_fixed(now))
    for key in then.swept_keys + now.swept_keys:
        if (key in then.sweep, key in then.factors) != (key in now.sweep, key in now.factors):
            yield f"{key} is swept {'there' if key in then.swept_keys else 'here'}, and not " + (
                "here" if key not in now.swept_keys else "so there"
            )
    for key in there | here:
        if there.get(key) != here.get(key):
            yield f"{key} is {there.get(key, 'not set')} there and {here.get(key, 'not set')} here"
    if then.swept_keys != now.swept_keys:
        yield "its swept keys are in another order"
    yield from (f"{loss}, and a folder can only grow" for loss in _losses(then, now))


def _losses(then: Scenario, now: Scenario) -> Iterator[str]:
    sizes = {key: (then.document[key], now.document[key]) for key in ("rounds", "replications")}
    if then.sample and now.sample:
        sizes["sample.points"] = (then.sample.points, now.sample.points)
    for key, (there, here) in sizes.items():
        if here < there:
            yield f"{key} is {there} there and {here} here"
    for key, entries in then.sweep.items():
        kept = set(map(inline, now.sweep[key]))
        for entry in map(inline, entries):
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
        return {} if value is None else {key: inline(value)}
    return {
        path: leaf
        for name, part in value.items()
        for path, leaf in _leaves(part, f"{key}.{name}" if key else name).items()
    }
