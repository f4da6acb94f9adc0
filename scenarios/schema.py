"""What a scenario may say. The [sellers] and [buyer] tables are defined with the agents."""

from collections.abc import Set
from copy import deepcopy
from functools import cached_property
from itertools import product
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr, ValidationError, model_validator

from tierbid.agents import (
    ROUND_COLUMNS,
    SELLER_COLUMNS,
    BuyerSettings,
    SellerGroup,
    check_market,
    is_basket,
    rounds_are_independent,
)
from tierbid.errors import InputError
from tierbid.scenarios.cases import Values, sets_own_keys, unwrapped
from tierbid.scenarios.designs import Design, Factor, SampleTable
from tierbid.scenarios.keys import Place, groups_of, places, with_values
from tierbid.scenarios.store.migration import LATER_COLUMNS, names_an_agent
from tierbid.scenarios.toml import Document
from tierbid.scenarios.validation import explain, nearest_key

FORMAT = 1
_TYING_KEYS = {"strategy", "agent", "fresh_costs", "file"}
Model = TypeVar("Model", bound=BaseModel)


class Settings(BaseModel):
    """One point of a scenario: all that a sweep can vary."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    seed: int = Field(0, ge=0, le=2**63 - 1, strict=True, description="Decides all that is drawn.")
    rounds: int = Field(1, ge=1, strict=True, description="The number of auctions in each run.")
    replications: int = Field(
        1, ge=1, strict=True, description="The number of independent runs of each point."
    )
    sellers: list[SellerGroup] = Field(
        min_length=1,
        description="One group of sellers as `[sellers]`, or several as `[[sellers]]`. "
        "Without any, there is one group with the defaults.",
    )
    buyer: BuyerSettings = Field(description="The demand and the methods. It is required.")

    @property
    def has_baskets(self) -> bool:
        return is_basket(self.sellers, self.buyer)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_market(self.sellers, self.buyer)
        return self

    @property
    def divisible(self) -> bool:
        """Whether a round can be played without the rounds before it."""
        return not any(group.remembers for group in self.sellers)


class Scenario(Settings, Design):
    """A whole scenario. Swept keys show their first value."""

    format: int = Field(
        FORMAT,
        ge=1,
        strict=True,
        description="The version of the file's format. Later releases read all earlier formats.",
    )
    name: str = Field(
        "scenario",
        min_length=1,
        description="The title of tables and figures. The run goes to `results/NAME`. "
        "A file without this key takes its own name.",
    )
    description: str = Field("", description="One line about the scenario.")
    record_sellers: bool = Field(
        False, strict=True, description="Also write each seller's offer and award to `sellers.csv`."
    )
    record_regret: bool = Field(
        False,
        strict=True,
        description="Work out how much more each seller's best offer would have earned. It fills "
        "`largest_regret`, and with `record_sellers` each seller's `regret`.",
    )

    _document: Document = PrivateAttr()

    @classmethod
    def from_document(cls, document: Document) -> Self:
        if type(document.get("format")) is int and document["format"] > FORMAT:
            raise InputError(
                f"the scenario has format {document['format']}, and this tierbid reads formats "
                f"up to {FORMAT}; install a later release"
            )
        design = read_design(document)
        _check_swept_keys(document, design)
        first = design.first_values()
        as_given = _validated(cls, _listed(with_values(document, first)))
        resolved = _resolved(document, as_given, first)
        scenario = _validated(cls, _listed(with_values(resolved, first)))
        scenario._document = resolved
        return scenario

    @property
    def document(self) -> Document:
        """The scenario as plain data, with the defaults written out."""
        return self._document

    @property
    def sample_seed(self) -> int:
        """The seed at the top of the scenario, even if `seed` is swept too."""
        return self.at(self.first_values() | {"seed": self._document["seed"]}).seed

    def at(self, values: Values) -> Settings:
        """The settings of the point at which the swept keys have `values`."""
        return _settings(self._document, values)

    @cached_property
    def independent_rounds(self) -> bool:
        """Whether, at every point, the rounds of a replication share nothing but their settings.

        Only a few keys of the sellers decide that, so only their combinations are tried.
        """
        first = self.first_values()
        options = {key: self.examples(key) for key in self.swept_keys if self._may_tie_rounds(key)}
        for chosen in product(*options.values()):
            try:
                settings = self.at(first | dict(zip(options, chosen, strict=True)))
            except InputError:  # a combination that no point has
                continue
            if not rounds_are_independent(settings.sellers, settings.buyer):
                return False
        return True

    def _may_tie_rounds(self, key: str) -> bool:
        entries = self.examples(key)
        reached = {place for entry in entries for place in places(self._document, key, entry)}
        return any(place == ("sellers",) or _TYING_KEYS.intersection(place) for place in reached)

    def samples_as(self, other: "Scenario") -> bool:
        """Whether both ask for the same sample, with its keys in the same order."""
        ours, theirs = ((s.sample, list(s.factors), s.sample_seed) for s in (self, other))
        return ours == theirs


def read_design(document: Document) -> Design:
    return _validated(Design, document)


_COLUMNS = {"point", "replication", "gap", "draw", *ROUND_COLUMNS, *SELLER_COLUMNS} - LATER_COLUMNS
_TABLES = {
    "": list(Scenario.model_fields),
    "sellers": list(SellerGroup.model_fields),
    "buyer": list(BuyerSettings.model_fields),
    "sample": list(SampleTable.model_fields),
    "sample.factors.KEY": list(Factor.model_fields),
}


def _validated(model: type[Model], document: Document) -> Model:
    try:
        return model.model_validate(document)
    except ValidationError as error:
        raise InputError(explain(error, _TABLES, len(groups_of(document)))) from None


def _listed(document: Document) -> Document:
    """One [sellers] table is a list of one group, and none is a group with the defaults."""
    return document | {"sellers": groups_of(document)}


def _settings(document: Document, values: Values) -> Settings:
    base = {key: document[key] for key in Settings.model_fields if key in document}
    return _validated(Settings, _listed(with_values(base, values)))


def _check_swept_keys(document: Document, design: Design) -> None:
    """Refuse a key that cannot vary, and two keys of which one would undo the other."""
    owners: dict[Place, str] = {}
    for key in design.swept_keys:
        if key in design.sweep and key in design.factors:
            raise InputError(f"{key} is both in [sweep] and in [sample]; keep one")
        for entry in design.examples(key):
            if key in _COLUMNS and sets_own_keys(key, entry):
                raise InputError(f"cases cannot be called {key}: the results have such a column")
            for name in unwrapped({key: entry}):
                _check_sweepable(name)
            for place in places(document, key, entry):
                if owners.setdefault(place, key) != key:
                    raise InputError(f"the swept keys {owners[place]} and {key} set the same value")


def _check_sweepable(key: str) -> None:
    section = key.partition(".")[0]
    if section in Settings.model_fields:
        return  # a mistake further on is named when the point is checked
    can = "seed, rounds, replications and the keys of [sellers] and [buyer] can"
    if section in Scenario.model_fields:
        raise InputError(f"{key} cannot be swept; {can}")
    advice = nearest_key(key, {**_TABLES, "": Settings.model_fields})
    raise InputError(f"unknown swept key {key}.{advice or f' It cannot be swept; {can}.'}")


def _resolved(document: Document, scenario: Scenario, first: Values) -> Document:
    """Write out the defaults, so that a run keeps its meaning if a release changes one."""
    groups = groups_of(document)
    if not isinstance(unwrapped(first).get("sellers"), list):
        # The default of fresh_costs depends on a group's agent, which a sweep can vary.
        left_open = {"fresh_costs"} if names_an_agent(document) else set()
        groups = [
            _with_defaults(*each, left_open) for each in zip(groups, scenario.sellers, strict=True)
        ]
    resolved = {
        key: document.get(key, Scenario.model_fields[key].default)
        for key in ("format", "name", "description", "seed", "rounds", "replications")
    }
    resolved |= {
        "record_sellers": scenario.record_sellers,
        "record_regret": scenario.record_regret,
        "sellers": groups if isinstance(document.get("sellers"), list) else groups[0],
        "buyer": _with_defaults(document.get("buyer", {}), scenario.buyer),
        "sweep": scenario.sweep,
    }
    if scenario.sample:
        factors = {
            key: _resolved_factor(resolved, first, key, factor)
            for key, factor in scenario.factors.items()
        }
        resolved["sample"] = scenario.sample.model_dump() | {"factors": factors}
    return resolved


def _with_defaults(
    given: Document, table: BaseModel, left_open: Set[str] = frozenset()
) -> Document:
    fields = type(table).model_fields
    defaults = {
        key: deepcopy(fields[key].default) for key in table.model_dump() if key not in left_open
    }
    return {key: value for key, value in (defaults | given).items() if value is not None}


def _resolved_factor(document: Document, first: Values, key: str, factor: Factor) -> Document:
    """A key that refuses fractions is sampled in whole numbers, without being told."""
    resolved: dict[str, Any] = factor.model_dump(exclude_defaults=True)
    if type(factor.low) is int and type(factor.high) is int:
        try:
            _settings(document, first | {key: factor.low + 0.5})
        except InputError:
            resolved["integer"] = True
    return resolved
