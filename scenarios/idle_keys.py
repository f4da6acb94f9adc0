"""Finds swept keys that cannot have an effect, such as `theta` where no method takes it."""

import random
from collections.abc import Iterator
from typing import Any

from tierbid.agents import BuyerSettings, SellerGroup
from tierbid.errors import InputError
from tierbid.scenarios.cases import Values
from tierbid.scenarios.schema import Scenario, Settings
from tierbid.scenarios.store.migration import LATER_COLUMNS
from tierbid.solver import METHOD_OPTIONS, methods_taking

MOST_POINTS_TRIED = 500
_NEED_TIERS = {"discount", "curve", "spacing", "assumption_2", "pricing"}
_NEED_TIERS |= {"last_break_at_capacity", "last_break_share"}


def idle_keys(scenario: Scenario, sample: list[Values]) -> list[str]:
    points = random.Random(0).sample(
        range(scenario.points), min(scenario.points, MOST_POINTS_TRIED)
    )
    notices = [
        f"The column {key} holds your cases, so the result of that name is not recorded."
        for key in scenario.swept_keys
        if key in LATER_COLUMNS
    ]
    for key in scenario.swept_keys:
        entries = scenario.examples(key)
        tried = (scenario.values(sample, point) for point in points)
        if len(entries) > 1 and not any(_differ(scenario, at, key, entries) for at in tried):
            reason = _idle_in(scenario.at(scenario.values(sample, 0))).get(_setting(key))
            notices.append(
                f"The swept key {key} has no effect here"
                f"{f', because {reason}' if reason else ''}. Its points give the same results."
            )
    return notices


def _differ(scenario: Scenario, values: Values, key: str, entries: list[Any]) -> bool:
    try:
        own = _deciding(scenario.at(values))
        return any(_deciding(scenario.at(values | {key: entry})) != own for entry in entries)
    except InputError:  # the end of a sampled range, which no point has
        return True


def _deciding(settings: Settings) -> list[Any]:
    """The settings, less those that the others make idle."""
    tables = [*settings.sellers, settings.buyer]
    deciding = [table.model_dump(exclude=set(dict(_idle(table)))) for table in tables]
    return [settings.seed, settings.rounds, settings.replications, *deciding]


def _idle_in(settings: Settings) -> dict[str, str]:
    return dict(pair for table in (*settings.sellers, settings.buyer) for pair in _idle(table))


def _setting(key: str) -> str:
    known = SellerGroup.model_fields.keys() | BuyerSettings.model_fields.keys()
    return next((part for part in key.split(".") if part in known), key)


def _idle(table: Any) -> Iterator[tuple[str, str]]:
    """Each key of a table that decides nothing, and why."""
    if isinstance(table, BuyerSettings):
        entries = [table.method, *table.compare]
        for name in METHOD_OPTIONS:
            takers = methods_taking(name)
            if not any(_inherits(entry, name, takers) for entry in entries):
                yield name, f"no method takes it from [buyer] (it is for {', '.join(takers)})"
        return
    if table.tiers in (1, [1, 1]) or table.discount in (0, [0, 0]):
        flat = "tiers" if table.tiers in (1, [1, 1]) else "discount"
        for name in {*_NEED_TIERS, "tiers"} - {flat}:
            yield name, f"each ladder has one price ({flat} = {getattr(table, flat)})"
    elif table.tiers in (2, [1, 2], [2, 2]):
        yield "curve", "a ladder of two prices has no curve"
    if not table.freight:
        yield "free_freight_from", "there is no freight"
    if not table.discount_percent:
        yield "discount_from", "discount_percent is 0"
    if table.pricing == "incremental":
        yield "assumption_2", "an incremental payment never falls"
    if any(isinstance(each, int | float) for each in (table.best_price, table.capacity)):
        yield "correlation", "best_price or capacity is the same for every seller"
    if table.is_truthful:
        yield "fresh_costs", "random sellers always have fresh costs"


def _inherits(entry: Any, option: str, takers: list[str]) -> bool:
    own = entry if isinstance(entry, dict) else {"method": entry}
    return own["method"] in takers and option not in own
