"""Which values a scenario tries: a grid, a space-filling sample, or one crossed with the other."""

import math
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from tierbid.scenarios.cases import Values, as_written, check_cases, is_case, tidied, tidied_sweep
from tierbid.scenarios.toml import inline

SIGNIFICANT_DIGITS = 6


def _number(value: Any) -> Any:
    if type(value) not in (int, float):
        raise ValueError(f"must be a number, not {inline(value)}")
    return int(value) if value % 1 == 0 else value


Number = Annotated[int | float | None, BeforeValidator(_number)]


class Factor(BaseModel):
    """The range of one sampled key, or the values among which it is drawn."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)

    low: Number = Field(None, description="The lower end of the range.")
    high: Number = Field(None, description="The upper end of the range.")
    log: bool = Field(False, description="Spread the points evenly over the logarithm.")
    integer: bool = Field(False, description="Take whole numbers only, both ends included.")
    choices: list[Any] | None = Field(
        None, min_length=1, description="A list of values to choose from, in place of a range."
    )

    @model_validator(mode="before")
    @classmethod
    def _from_pair(cls, value: Any) -> Any:
        if isinstance(value, dict | cls):
            return value
        if isinstance(value, list) and len(value) == 2 and {*map(type, value)} <= {int, float}:
            return {"low": value[0], "high": value[1]}
        raise ValueError(
            "must be [low, high], {low = …, high = …, log = …, integer = …} or "
            f"{{choices = […]}}, not {inline(value)}"
        )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.choices is not None:
            if self.low is not None or self.high is not None or self.log or self.integer:
                raise ValueError("takes either choices or a range, not both")
        elif self.low is None or self.high is None:
            raise ValueError("needs low and high, or choices")
        elif self.low >= self.high:
            raise ValueError(f"low must be below high, not {self.low} and {self.high}")
        elif self.log and self.low <= 0:
            raise ValueError(f"a log scale needs low above 0, not {self.low}")
        elif self.integer and (self.low % 1 or self.high % 1):
            raise ValueError("an integer factor needs whole numbers for low and high")
        return self

    def at(self, share: float) -> Any:
        """The value that lies `share` of the way, from 0 to 1, through this factor."""
        if self.choices is not None:
            return self.choices[min(int(share * len(self.choices)), len(self.choices) - 1)]
        assert self.low is not None and self.high is not None
        # Each whole number owns the stretch up to the next, so the ends get a full share.
        low, top = self.low, self.high + self.integer
        value = low * (top / low) ** share if self.log else low + (top - low) * share
        if self.integer:
            return int(min(math.floor(value), self.high))
        # Rounded, so that a value reads well and does not hang on a machine's last digit.
        digits = SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(low if self.log else top - low))
        return float(min(max(round(value, digits), self.low), self.high))


def _dotted(is_leaf: Callable[[Any], bool]) -> BeforeValidator:
    """Undo TOML's nesting of `buyer.demand = …`, so that the quotes around a key are optional."""

    def flatten(table: Any, prefix: str = "") -> Any:
        if not isinstance(table, Mapping):
            return table
        flat: Values = {}
        for key, value in table.items():
            name = prefix + key
            found = {name: value} if is_leaf(value) else flatten(value, f"{name}.")
            if twice := flat.keys() & found.keys():
                raise ValueError(f"names {min(twice)} twice")
            flat |= found
        return flat

    return BeforeValidator(flatten)


def _is_axis(value: Any) -> bool:
    return is_case(value) or not (value and isinstance(value, Mapping))


def _is_factor(value: Any) -> bool:
    return (
        _is_axis(value)
        or "choices" in value
        or not all(isinstance(part, Mapping | list) for part in value.values())
    )


class SampleTable(BaseModel):
    """The [sample] table."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)

    design: Literal["sobol", "lhs", "saltelli"] = Field(
        "sobol",
        description='How the points are spread: "sobol", "lhs" for a Latin hypercube, or '
        '"saltelli", which also gives total Sobol indices.',
    )
    points: int = Field(ge=1, description="How many points to draw.")
    factors: Annotated[dict[str, Factor], _dotted(_is_factor)] = Field(
        min_length=1, description="The keys to vary, each with [low, high] or a table as below."
    )

    @field_validator("factors")
    @classmethod
    def _sound_cases(cls, factors: dict[str, Factor]) -> dict[str, Factor]:
        for key, factor in factors.items():  # a choice may be repeated, to give it more weight
            check_cases(key, list({inline(each): each for each in factor.choices or []}.values()))
        return factors

    @model_validator(mode="after")
    def _whole_blocks(self) -> Self:
        block = len(self.factors) + 2
        fewer = block << max((self.points // block).bit_length() - 1, 0)
        if self.design == "saltelli" and self.points != fewer:
            raise ValueError(
                f"a saltelli design of {block - 2} factors needs {block} × a power of two points, "
                f"such as {fewer} or {2 * fewer}, not {self.points}"
            )
        return self

    def draw(self, seed: int) -> list[Values]:
        """The sampled points. More Sobol points extend the sample; a hypercube starts afresh."""
        from scipy.stats import qmc  # takes a second, which a grid should not pay

        rng = np.random.default_rng(seed)
        if self.design == "sobol":
            engine = qmc.Sobol(len(self.factors), rng=rng)
            shares = engine.random_base2((self.points - 1).bit_length())[: self.points]
        elif self.design == "saltelli":  # blocks of A, B, and A with each factor in turn from B
            count = len(self.factors)
            pairs = qmc.Sobol(2 * count, rng=rng).random(self.points // (count + 2))
            swapped = np.equal.outer(list(self.factors), sorted(self.factors))
            from_b = np.vstack([[False] * count, [True] * count, swapped])
            shares = np.where(from_b, pairs[:, None, count:], pairs[:, None, :count])
            shares = shares.reshape(-1, count)
        else:
            shares = qmc.LatinHypercube(len(self.factors), rng=rng).random(self.points)
        keys = sorted(self.factors)  # the order in the file must not change what a key draws
        return [
            {key: factor.at(row[keys.index(key)]) for key, factor in self.factors.items()}
            for row in shares.tolist()
        ]


class Design(BaseModel):
    """The [sweep] and [sample] tables of a scenario."""

    model_config = ConfigDict(frozen=True)

    sweep: Annotated[dict[str, Annotated[list[Any], Field(min_length=1)]], _dotted(_is_axis)] = (
        Field({}, description="A list of values for each key to vary. Every combination is run.")
    )
    sample: SampleTable | None = Field(
        None,
        description="Points spread over the ranges of several keys, where a grid is too large.",
    )

    @field_validator("sweep")
    @classmethod
    def _sound_cases(cls, sweep: dict[str, list[Any]]) -> dict[str, list[Any]]:
        for key, values in sweep.items():
            check_cases(key, values)
        return sweep

    @property
    def factors(self) -> dict[str, Factor]:
        return self.sample.factors if self.sample else {}

    @property
    def swept_keys(self) -> list[str]:
        return [*self.sweep, *self.factors]

    @property
    def points(self) -> int:
        return math.prod(map(len, self.sweep.values())) * (self.sample.points if self.sample else 1)

    def examples(self, key: str) -> list[Any]:
        """The values of a swept key; for a range, its ends."""
        if key in self.sweep:
            return self.sweep[key]
        factor = self.factors[key]
        return factor.choices or [factor.low, factor.high]

    def levels(self, key: str) -> list[str | int | float]:
        """The values in a swept key's column of `load_run`, in the scenario's order."""
        entries = tidied_sweep(self.sweep[key]) if key in self.sweep else tidied(self.examples(key))
        are_truths = all(isinstance(entry, bool) for entry in entries)
        return list(dict.fromkeys(entries if are_truths else map(as_written, entries)))

    def first_values(self) -> Values:
        return {key: self.examples(key)[0] for key in self.swept_keys}

    def values(self, sample: list[Values], point: int) -> Values:
        """What the swept keys are at `point`. Each cell of the grid repeats `sample`."""
        cell, index = divmod(point, len(sample))
        return self.grid_cell(cell) | sample[index]

    def grid_cell(self, index: int) -> Values:
        """The values of one cell of the grid. The last key changes fastest."""
        cell = {}
        for key, values in reversed(self.sweep.items()):
            index, position = divmod(index, len(values))
            cell[key] = values[position]
        return {key: cell[key] for key in self.sweep}
