"""Writes the pages in docs/reference from the declarations in the code.

Run `python docs/site/reference.py` after changing a command, a key or a public name. A test fails
while a page is out of date.
"""

import inspect
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

import typer
from pydantic import BaseModel

from tierbid.agents import BuyerSettings, SellerGroup
from tierbid.cli.main import COMMANDS, app
from tierbid.scenarios import Scenario, inline
from tierbid.scenarios.designs import Factor, SampleTable

FOLDER = Path(__file__).parents[1] / "reference"
MADE_BY = "<!-- Written by docs/site/reference.py. Change the code, and run that script. -->"
PACKAGES = ("scenarios", "analysis", "agents", "solver", "buying", "pricelists")
TABLES: dict[str, type[BaseModel]] = {
    "At the top of the file": Scenario,
    "[sellers]": SellerGroup,
    "[buyer]": BuyerSettings,
    "[sample]": SampleTable,
    "A factor of [sample]": Factor,
}


def pages() -> dict[str, str]:
    """The text of each page, by the name of its file."""
    blocks = {"commands.md": _commands(), "keys.md": _keys(), "python.md": _python()}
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
        "[The market](../market.md) shows how to write a value that is drawn at random."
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


def _python() -> Iterator[str]:
    yield "# Python"
    yield (
        "`import tierbid` gives the main names: `run_scenario`, `load_run`, `summary`, `plot`, "
        "`Market`, `Offer` and `clear`. The packages below hold all that a program may rely on. "
        "On the site, each name is followed by its description. In Python, `help(name)` shows "
        "the same text."
    )
    for package in PACKAGES:
        module = import_module(f"tierbid.{package}")
        yield f"## {module.__name__}"
        yield (inspect.getdoc(module) or "").partition("\n\n")[0]
        yield from (f"::: {module.__name__}.{name}" for name in module.__all__)


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in line) + " |"
        for line in lines
    )


if __name__ == "__main__":
    for file, text in pages().items():
        (FOLDER / file).write_text(text, encoding="utf-8")
        print(f"Wrote {FOLDER / file}", file=sys.stderr)
