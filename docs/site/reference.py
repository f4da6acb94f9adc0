"""Writes docs/columns.md and the pages in docs/reference from the declarations in the code.

Run `python docs/site/reference.py` after changing a command, a key, a column or a public name. A
test fails while a page is out of date.
"""

import inspect
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from decimal import Decimal
from importlib import import_module
from pathlib import Path
from typing import Any

import typer
from pydantic import BaseModel

from tierbid.agents import BuyerSettings, SellerGroup
from tierbid.agents.recording import columns
from tierbid.buying import BasketAward
from tierbid.cli.main import COMMANDS, app
from tierbid.scenarios import Scenario, inline
from tierbid.scenarios.designs import Factor, SampleTable

DOCS = Path(__file__).parents[1]
MADE_BY = "<!-- Written by docs/site/reference.py. Change the code, and run that script. -->"
PACKAGES = ("scenarios", "analysis", "agents", "solver", "buying", "pricelists")
TABLES: dict[str, type[BaseModel]] = {
    "At the top of the file": Scenario,
    "[sellers]": SellerGroup,
    "[buyer]": BuyerSettings,
    "[sample]": SampleTable,
    "A factor of [sample]": Factor,
}
# The members that a program may rely on, beside those that their class's docstring describes.
MEMBERS = {
    "Market": ("step", "rows", "seller_rows", "sellers", "offers", "notices"),
    "Buyer": ("award", "basket"),
    "Seller": ("make_offer", "settle"),
    "Strategy": ("choose_offer", "choose_margin", "learn"),
    "Tender": ("marked_up", "clear", "best_offer"),
    "Offer": ("accepts", "tier_at", "cost", "replace", "from_scaled"),
    "Basket": ("sellers",),
    "BasketAward": tuple(field.name for field in fields(BasketAward)),
}
TYPE_NAMES = {int: "whole", float: "float", str: "text", Decimal: "money"}


def pages() -> dict[str, str]:
    """The text of each page, by its path within docs/."""
    blocks = {
        "reference/commands.md": _commands(),
        "reference/keys.md": _keys(),
        "reference/python.md": _python(),
        "columns.md": _columns(),
    }
    return {name: "\n\n".join([MADE_BY, *page]) + "\n" for name, page in blocks.items()}


def _commands() -> Iterator[str]:
    yield "# Commands"
    yield (
        "Results go to standard output. Notices and progress go to standard error. "
        "`tierbid COMMAND --help` prints what this page says about a command."
    )
    yield _table(
        ("Exit status", "Meaning"),
        [
            ("0", "The command did its work."),
            ("1", "No allocation was found, some runs failed, or `verify` found a difference."),
            ("2", "The input cannot be used. The message names the place and the cause."),
            ("130", "You pressed Ctrl-C."),
        ],
    )
    commands: Mapping[str, Any] = typer.main.get_command(app).commands
    for panel, functions in COMMANDS.items():
        yield f"## {panel}"
        for function in functions:
            yield from _command(function.__name__, commands[function.__name__])


def _command(name: str, command: Any) -> Iterator[str]:
    arguments = [_typed(each) for each in command.params if each.param_type_name == "argument"]
    yield f"### {name}"
    yield command.help
    yield f"```sh\n{' '.join(['tierbid', name, *arguments])} [OPTIONS]\n```"
    rows = [(f"`{_typed(each)}`", _help(each)) for each in command.params]
    yield _table(("Argument", "Meaning"), rows)


def _typed(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return parameter.metavar or parameter.name.upper()
    flags = " / ".join([*parameter.opts, *parameter.secondary_opts])
    return flags if parameter.is_flag else f"{flags} {parameter.metavar or 'VALUE'}"


def _help(parameter: Any) -> str:
    has_default = type(parameter.default) in (int, float, str)
    return (
        f"{parameter.help} The default is {parameter.default}." if has_default else parameter.help
    )


def _keys() -> Iterator[str]:
    yield "# Scenario keys"
    yield (
        "These are all the keys of a [scenario file](../scenarios.md). In Python, `SellerGroup` "
        "and `BuyerSettings` take the keys of `[sellers]` and `[buyer]` as arguments. "
        "A key that is marked *Drawn* takes a number, a range or a "
        "[distribution](../market.md#distributions)."
    )
    for title, table in TABLES.items():
        yield f"## {title}"
        rows = [
            (f"`{name}`", _default(field), field.description)
            for name, field in table.model_fields.items()
        ]
        yield _table(("Key", "Default", "Meaning"), rows)


def _default(field: Any) -> str:
    if field.is_required() or field.default in (None, "", {}):
        return ""
    return f"`{inline(field.default)}`"


def _columns() -> Iterator[str]:
    yield "# Result columns"
    yield (
        "Money is written with every digit. An empty cell means that the value does not exist in "
        "that round. Only `seconds` depends on the machine, unless a time limit was hit."
    )
    yield "## `rounds.csv`"
    yield (
        "The file has a row for each round and method. A row starts with `point`, `replication` "
        "and a column for each swept key. `load_run` adds `gap`, which is 100 × (`ratio` − 1), "
        "and is empty where a limit ended the search."
    )
    yield _column_table(columns.RESULT_COLUMNS)
    yield "### What only some methods report"
    yield _column_table(columns.METHOD_COLUMNS)
    yield "### Who gains"
    yield (
        "A `random` seller's offer counts as its true cost. In a compared method's row, these "
        "columns say what its orders would have given. Under VCG, that row has no payment or "
        "profit."
    )
    yield _column_table(columns.ECONOMIC_COLUMNS)
    yield "### What was offered"
    yield _column_table(columns.OFFER_COLUMNS)
    yield "### How the bidding went"
    yield _column_table(columns.BIDDING_COLUMNS)
    yield "## `sellers.csv`"
    yield (
        "With `record_sellers = true`, this file has a row for each round and offer, with the "
        "same leading columns. The awards are those of the deciding method. With "
        "[many items](market.md#many-items), a row covers a seller's whole order."
    )
    yield _column_table(columns.SELLER_COLUMNS)


def _column_table(declared: Mapping[str, columns.ResultColumn]) -> str:
    rows = [(f"`{name}`", TYPE_NAMES[each.type], each.meaning) for name, each in declared.items()]
    return _table(("Column", "Type", "Meaning"), rows)


def _python() -> Iterator[str]:
    yield "# Python"
    yield (
        "`import tierbid` gives the main names: `run_scenario`, `load_run`, `summary`, `plot`, "
        "`Market`, `Offer` and `clear`. The packages below hold all that a program may rely on. "
        "On the site, each name is followed by its description. In Python, `help(name)` shows "
        "the same text. `SellerGroup` and `BuyerSettings` take the [keys of a scenario](keys.md)."
    )
    described: dict[int, str] = {}
    for package in PACKAGES:
        module = import_module(f"tierbid.{package}")
        yield f"## {module.__name__}"
        yield (inspect.getdoc(module) or "").partition("\n\n")[0]
        for name in module.__all__:
            path, thing = f"{module.__name__}.{name}", getattr(module, name)
            first = described.setdefault(id(thing), path)
            if first.endswith(f".{name}") and first != path:
                yield f"### {name}\n\nThis is [`{first}`](#{first})."
            elif isinstance(thing, tuple):
                yield f"### {name}\n\nA tuple of these names: `{'`, `'.join(thing)}`."
            elif name in MEMBERS:
                yield f"::: {path}\n    options:\n      members: [{', '.join(MEMBERS[name])}]"
            else:
                yield f"::: {path}"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in line) + " |"
        for line in lines
    )


if __name__ == "__main__":
    for file, text in pages().items():
        (DOCS / file).write_text(text, encoding="utf-8")
        print(f"Wrote {DOCS / file}", file=sys.stderr)
