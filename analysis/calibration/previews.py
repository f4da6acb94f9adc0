"""The offers of a scenario's cases, drawn from its seed without clearing any."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from tierbid.agents import MEASURES, notices_of, plugins_of
from tierbid.analysis.names import case_name, in_words, setting_name, value_name
from tierbid.errors import InputError
from tierbid.scenarios import Plan, Settings, label
from tierbid.solver import Offer, whole
from tierbid.wording import argument

MOST_CASES = 12
ENOUGH_OFFERS = 2000  # a case
MOST_MARKETS = 24  # a case
LADDERS = 12
_NO_CLEARING = {"buyer.method": "exact", "buyer.compare": []}


class DrawnCase(NamedTuple):
    name: str
    ladders: Sequence[Offer]
    best_price: np.ndarray
    discount: np.ndarray
    capacity: np.ndarray


class Preview(NamedTuple):
    cases: list[DrawnCase]
    note: str
    """What the figure leaves out or pools."""
    notices: list[str]


def drawn_cases(plan: Plan, points: Sequence[int] = (), *, plugins: bool = True) -> Preview:
    """The offers of these `points`, or else of each grid cell that differs in what is offered."""
    if len(points) > MOST_CASES:
        raise InputError(f"{argument('point')}: at most {MOST_CASES} fit in one figure")
    if plugins:
        plan.check()
    keys, notes = _deciding_keys(plan), []
    if points:
        groups = [[whole(point, argument("point"), 0, plan.points - 1)] for point in points]
    else:
        groups, count = _cells(plan, keys)
        if count > len(groups):
            notes.append(f"{len(groups)} of {count:,} cases; {argument('point')} chooses others.")
        if sampled := list(plan.scenario.factors):
            notes.append(f"Pooled over {len(groups[0])} sampled settings of {in_words(sampled)}.")
    tally: Counter[str] = Counter()
    cases = []
    for group in groups:
        values = {key: value_name(label(plan.values(group[0])[key])) for key in keys}
        names = [*map(setting_name, values, values.values())]
        if len(keys) > 2:
            names = [*map(case_name, values.values())]
        if points:
            names.insert(0, f"Point {group[0]}")
        name = "; ".join(names) or plan.scenario.name
        cases.append(_draw(plan, group, name, tally, plugins))
    if len(keys) > 2:
        notes.append(f"Each heading gives {', '.join(keys)}.")
    return Preview(cases, " ".join(notes), notices_of(tally))


def _offered(settings: Settings) -> object:
    """The settings that decide what is offered."""
    return settings.sellers, settings.buyer.model_dump(include={"items", "price_level"})


def _deciding_keys(plan: Plan) -> list[str]:
    first, scenario = plan.values(0), plan.scenario
    offered = _offered(scenario.at(first))
    return [
        key
        for key, entries in scenario.sweep.items()
        if any(_offered(scenario.at(first | {key: entry})) != offered for entry in entries[1:])
    ]


def _cells(plan: Plan, keys: list[str]) -> tuple[list[list[int]], int]:
    """The points of a few cells of the grid over `keys`, evenly spread, and the number of cells."""
    sweep, draws = plan.scenario.sweep, len(plan.sample)
    places = [range(len(entries) if key in keys else 1) for key, entries in sweep.items()]
    count = math.prod(map(len, places))
    chosen = set(np.linspace(0, count - 1, min(count, MOST_CASES)).round().astype(int))
    groups = []
    for index, place in enumerate(product(*places)):
        if index in chosen:
            cell = int(np.ravel_multi_index(place, [*map(len, sweep.values())])) if sweep else 0
            groups.append([cell * draws + draw for draw in range(min(draws, MOST_MARKETS))])
    return groups, count


def _runs(plan: Plan, points: list[int]) -> Iterator[tuple[int, int]]:
    """Points and replications. Points share random numbers, so each takes another replication."""
    replications = plan.scenario.at(plan.values(points[0])).replications
    for index in range(max(len(points), replications)):
        yield points[index % len(points)], index % replications


def _draw(
    plan: Plan, points: list[int], name: str, tally: Counter[str], plugins: bool
) -> DrawnCase:
    runs, previews = list(islice(_runs(plan, points), MOST_MARKETS)), []
    for point, replication in runs:
        values = plan.values(point) | _NO_CLEARING
        settings = plan.scenario.at(values)
        if not plugins and (names := list(plugins_of(settings.sellers, settings.buyer))):
            raise InputError(f"that would run the plug-in {names[0]}")
        try:
            market = plan.template.market(values, replication)
            offers = len(runs) * len(market.sellers)
            previews.append(market.preview(min(settings.rounds, math.ceil(ENOUGH_OFFERS / offers))))
        except (Exception, SystemExit) as error:  # a plug-in can raise anything
            cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            raise InputError(f"point {point} cannot be drawn: {cause}") from None
        tally.update(previews[-1].tally)
        if sum(len(each.offers) for each in previews) > 10 * ENOUGH_OFFERS:
            break
    first = previews[0].offers[: len(market.sellers)]
    measures = dict(zip(MEASURES, np.hstack([each.profile for each in previews]), strict=True))
    shown = first[:: math.ceil(len(first) / LADDERS) or 1]
    return DrawnCase(
        name, shown, measures["best_price"], measures["discount"], measures["capacity"]
    )
