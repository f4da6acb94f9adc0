"""The scenario behind the dashboard, as its controls have changed it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from tierbid.agents import Market, SellerGroup
from tierbid.cli.dashboard.menus import STAGED
from tierbid.errors import InputError
from tierbid.scenarios import (
    Document,
    Plan,
    Scenario,
    groups_of,
    inline,
    parse_setting,
    scenario_toml,
    with_values,
)
from tierbid.solver import plain

DEFAULT = {
    "name": "dashboard",
    "seed": 1,
    "sellers": {
        "count": 12,
        "tiers": [3, 6],
        "capacity": [100, 400],
        "assumption_2": "breakpoints",
    },
    "buyer": {"demand": 600, "method": "bbr2", "theta": 0.2, "compare": ["greedy"]},
}


class Setup:
    """A scenario's first point, and what has been typed or chosen over it, by dotted key."""

    def __init__(self, source: str | None = None) -> None:
        self._plan = Plan.load(source or DEFAULT)
        self._plan.check()
        point = with_values(self._plan.scenario.document, self._plan.values(0))
        self._start = Scenario.from_document(point | {"sweep": {}, "sample": None}).document
        self._typed: dict[str, str] = {}
        self.name = self._plan.scenario.name
        self.demand_key = "demand" if "demand" in self._start["buyer"] else "demand_share"

    def groups(self) -> Iterator[tuple[str, str, bool]]:
        """Each group's title, the start of its keys, and whether its offers are drawn."""
        groups = groups_of(self._start)
        for index, group in enumerate(groups):
            title = f"Sellers: {group.get('name', index)}" if len(groups) > 1 else "Sellers"
            yield title, f"sellers.{index}", "file" not in group

    def change(self, key: str, text: str) -> bool:
        """Set a key as `--set` would, and say if the text is new. Empty text means the default."""
        is_new = text.strip() != self.text(key)
        if is_new:
            self._typed[key] = text.strip()
        return is_new

    def text(self, key: str) -> str:
        return self._changes().get(key, self.original_text(key))

    def _changes(self) -> dict[str, str]:
        """What was typed, over the rules that a newly chosen strategy needs."""
        chosen = [
            text
            for key, text in self._typed.items()
            if key.endswith(".strategy") and text != self.original_text(key)
        ]
        needs = {
            key: text for name in STAGED if name in chosen for key, text in STAGED[name].items()
        }
        if needs and not self.original_text("buyer.reserve_price"):
            needs["buyer.reserve_price"] = self._reserve_price
        return needs | self._typed

    @cached_property
    def _reserve_price(self) -> str:
        """The highest unit cost of the first round, rounded up to two digits."""
        sellers = self._plan.market(0, 0).sellers
        prices = [tier.unit_price for s in sellers if s.costs for tier in s.costs.tiers]
        if not prices:
            return ""
        step = Decimal(10) ** (max(prices).adjusted() - 1)
        return plain(math.ceil(max(prices) / step) * step)

    def original_text(self, key: str) -> str:
        value = self._original(key)
        return value if isinstance(value, str) else inline(value)

    def original_range(self, group: str, key: str) -> list[float]:
        """The [low, high] that the scenario gives a group's key, or else the default one."""
        value = self._original(f"{group}.{key}")
        is_range = isinstance(value, list) and value[0] < value[1]
        return value if is_range else SellerGroup.model_fields[key].default

    def _original(self, key: str) -> Any:
        value: Any = self._start | {"sellers": groups_of(self._start)}
        for part in key.split("."):
            value = value[int(part)] if isinstance(value, list) else value.get(part, "")
        return value

    def scenario(self) -> Scenario:
        changes = {
            key: parse_setting(f"{key}={text}")[1] if text else None
            for key, text in self._changes().items()
        }
        return Scenario.from_document(with_values(self._start, changes))

    def market(self, scenario: Scenario) -> Market:
        """Replication 0 of `scenario`, with the offers files that were read at the start."""
        if scenario.has_baskets:
            raise InputError("the dashboard shows markets of one item, without sellers' terms")
        return replace(self._plan.template, scenario=scenario).market({}, 0)

    def as_file(self, scenario: Scenario, rounds: int) -> str:
        """The scenario as TOML that runs from any folder, for at least `rounds` rounds."""
        changes: Document = {"rounds": max(scenario.rounds, rounds)}
        for index, group in enumerate(scenario.sellers):
            if group.files:
                paths = [str(self._plan.inputs[file].path.resolve()) for file in group.files]
                changes[f"sellers.{index}.file"] = paths if paths[1:] else paths[0]
        return scenario_toml(with_values(scenario.document, changes))
