"""A flag for each of the methods' options, made from the solver's own table of them."""

import inspect
import logging
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import typer

from tierbid.solver import OPTIONS, Option, methods_taking

log = logging.getLogger(__name__)

Command = TypeVar("Command", bound=Callable[..., Any])


def with_method_options(command: Command) -> Command:
    """Put the flags in the place of the command's `**options`."""
    *own, _ = inspect.signature(command).parameters.values()
    command.__signature__ = inspect.Signature([*own, *map(_parameter, OPTIONS.values())])  # type: ignore[attr-defined]
    return command


def given_options(method: str, typed: dict[str, Any]) -> dict[str, Any]:
    """Those that were typed, as `clear` takes them."""
    options = {name: value for name, value in typed.items() if value}
    for name, value in options.items():
        if isinstance(value, list):
            options[name] = [word.strip() for listed in value for word in listed.split(",")]
        if method not in (takers := methods_taking(name)):
            log.warning("%s has no effect without --method %s.", _flag(name), " or ".join(takers))
    return options


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _parameter(option: Option) -> inspect.Parameter:
    kinds: dict[type, Any] = {bool: bool, tuple: list[str] | None, str: str | None}
    text = f"{', '.join(methods_taking(option.name))}: {option.help}"
    text += f" Of {', '.join(option.choices)}." if option.choices else ""
    text += f" By default {option.default}." if option.default else ""
    flag = typer.Option(
        _flag(option.name), metavar=option.name[0].upper(), help=text, rich_help_panel="Search"
    )
    return inspect.Parameter(
        option.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=False if option.default is False else None,
        annotation=Annotated[kinds[type(option.default)], flag],
    )
