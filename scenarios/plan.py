"""A scenario made ready to run: its points listed and checked, and its files read."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from tierbid.agents import ROUND_COLUMNS, SELLER_COLUMNS, Market, Sources, plugins_of, sources_of
from tierbid.errors import InputError
from tierbid.scenarios.cases import Values
from tierbid.scenarios.idle_keys import idle_keys
from tierbid.scenarios.inputs import InputFile, read_inputs
from tierbid.scenarios.loading import Origin, ScenarioSource, load_with_origin, naming
from tierbid.scenarios.plugins import Plugins
from tierbid.scenarios.schema import Scenario, Settings
from tierbid.scenarios.store.folder import ROUNDS, SELLERS, Folder, read_info, run_sample
from tierbid.scenarios.toml import inline

MAX_POINTS = 200_000
MAX_ROUNDS = 100_000_000


@dataclass(frozen=True)
class Template:
    """All that a worker needs to build the market of any point, without a disk."""

    scenario: Scenario
    sources: Sources
    plugins: Plugins

    def market(self, values: Values, replication: int) -> Market:
        settings = self.scenario.at(values)
        return Market(
            settings.sellers,
            settings.buyer,
            seed=settings.seed,
            replication=replication,
            record_sellers=self.scenario.record_sellers,
            record_regret=self.scenario.record_regret,
            rounds=settings.rounds,
            sources=self.sources,
        )

    @cached_property
    def levels(self) -> dict[str, set[object]]:
        """The values that the scenario names for each swept key's column."""
        return {key: set(self.scenario.levels(key)) for key in self.scenario.swept_keys}

    @property
    def round_columns(self) -> list[str]:
        return self._after_identifiers(ROUND_COLUMNS)

    @property
    def seller_columns(self) -> list[str]:
        return self._after_identifiers(SELLER_COLUMNS)

    @property
    def headers(self) -> dict[str, list[str]]:
        """The columns of each table, by its file's name."""
        sellers = {SELLERS: self.seller_columns} if self.scenario.record_sellers else {}
        return {ROUNDS: self.round_columns, **sellers}

    def _after_identifiers(self, columns: Mapping[str, Any]) -> list[str]:
        first = ["point", "replication", "round", *self.scenario.swept_keys]
        return list(dict.fromkeys([*first, *columns]))


@dataclass(frozen=True)
class Plan:
    template: Template
    sample: list[Values]
    """The sampled values, which each cell of the grid repeats. Without a sample, one empty set."""
    runs: int
    rounds: int
    """Over all points and replications."""
    inputs: dict[str, InputFile]
    origin: Origin

    @classmethod
    def load(
        cls,
        source: ScenarioSource,
        *,
        seed: int | None = None,
        overrides: Mapping[str, Any] | None = None,
    ) -> Self:
        """Read a scenario and check every point, so that a mistake costs no computing time."""
        scenario, origin = load_with_origin(source, seed, overrides)
        named: dict[Any, None] = {}
        plugins: set[str] = set()
        with naming(origin.label):
            _refuse_if_huge(scenario)
            sample = _sample(scenario, origin)
            runs, rounds = _count(scenario, sample)
            for settings in _points(scenario, sample):
                named |= dict.fromkeys(sources_of(settings.sellers, settings.buyer))
                plugins.update(plugins_of(settings.sellers, settings.buyer))
            sources, inputs = read_inputs(list(named), origin)
        template = Template(scenario, sources, Plugins(plugins, origin))
        return cls(template, sample, runs, rounds, inputs, origin)

    @classmethod
    def of_run(cls, folder: Folder) -> Self:
        """The plan of a stored run, with the folder's own inputs and sample."""
        read_info(folder)  # refuses anything but a run folder
        return cls.load(Path(folder))

    @property
    def scenario(self) -> Scenario:
        return self.template.scenario

    @property
    def points(self) -> int:
        return self.scenario.points

    def values(self, point: int) -> Values:
        """What the swept keys are at `point`."""
        return self.scenario.values(self.sample, point)

    def market(self, point: int, replication: int) -> Market:
        self.template.plugins.load()
        return self.template.market(self.values(point), replication)

    def check(self) -> None:
        """Import the plug-ins and set up one market, for the mistakes that only this reveals."""
        with naming(self.origin.label):
            try:
                self.market(0, 0)
            except InputError:
                raise
            except (Exception, SystemExit):  # a plug-in's own error: its run will record it
                return

    def idle_keys(self) -> list[str]:
        """A notice for each swept key that cannot change a result."""
        return idle_keys(self.scenario, self.sample)

    def with_sample(self, sample: list[Values]) -> Self:
        runs, rounds = _count(self.scenario, sample)
        return replace(self, sample=sample, runs=runs, rounds=rounds)


def _sample(scenario: Scenario, origin: Origin) -> list[Values]:
    if scenario.sample is None:
        return [{}]
    if origin.run and scenario.samples_as((info := read_info(origin.run)).scenario):
        return run_sample(origin.run, info)
    return scenario.sample.draw(scenario.sample_seed)


def _refuse_if_huge(scenario: Scenario) -> None:
    if scenario.points > MAX_POINTS:
        sizes = [f"{len(values):,}" for values in scenario.sweep.values()]
        sizes += [f"{scenario.sample.points:,} sampled"] if scenario.sample else []
        rounds = scenario.points * scenario.rounds * scenario.replications
        raise InputError(
            f"the sweep has {scenario.points:,} points ({' × '.join(sizes)}) and {rounds:,} "
            f"rounds; the limit is {MAX_POINTS:,} points. A [sample] covers many keys with few."
        )


def _count(scenario: Scenario, sample: list[Values]) -> tuple[int, int]:
    """The runs and rounds in all."""
    runs = scenario.points * scenario.replications
    rounds = runs * scenario.rounds
    if {"rounds", "replications"} & set(scenario.swept_keys):
        runs = rounds = 0
        for settings in _points(scenario, sample):
            runs += settings.replications
            rounds += settings.replications * settings.rounds
    if rounds > MAX_ROUNDS:
        raise InputError(
            f"the sweep has {rounds:,} rounds in {scenario.points:,} points; "
            f"the limit is {MAX_ROUNDS:,} rounds. Split it over several scenarios or seeds."
        )
    return runs, rounds


def _points(scenario: Scenario, sample: list[Values]) -> Iterator[Settings]:
    for point in range(scenario.points):
        values = scenario.values(sample, point)
        try:
            yield scenario.at(values)
        except InputError as error:
            raise InputError(f"at point {point}, {inline(values)}: {error}") from None
