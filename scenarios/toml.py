"""Scenarios and their values as TOML text."""

import json
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from tierbid.errors import InputError

Document = dict[str, Any]

MAX_DEPTH = 21
"""How many levels a scenario's tables and lists may have."""

_TEXT_OR_COMMENT = re.compile(
    r'"""(?:\\[\s\S]|[^\\])*?(?:"{3,5}|\Z)|"(?:\\.|[^"\\\n])*+"?'
    r"|'''[\s\S]*?(?:'{3,5}|\Z)|'[^'\n]*+'?|#.*"
)
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{MAX_DEPTH}}}")
_QUOTED_OR_BARE = re.compile(
    r""""(?:\\.|[^"\\])*"|'[^']*'|(?P<word>[^\s,=\[\]{}"']+)(?P<key>\s*=)?"""
)


def scenario_toml(document: Mapping[str, Any]) -> str:
    """Write a scenario as a file that reads back the same. Keys set to None are left out."""
    sections = ("sellers", "buyer", "sweep", "sample")
    blocks = [_lines({key: value for key, value in document.items() if key not in sections})]
    for name in sections:
        section = document.get(name)
        if isinstance(section, list | tuple):
            blocks += [f"[[{name}]]\n{_lines(group)}" for group in section]
        elif section and name == "sample":
            blocks.append(f"[sample]\n{_lines({**section, 'factors': None})}")
            blocks.append(f"[sample.factors]\n{_lines(section['factors'])}")
        elif section is not None and (section or name != "sweep"):
            blocks.append(f"[{name}]\n{_lines(section)}")
    return "\n".join(filter(None, blocks))


def inline(value: Any) -> str:
    """Write one value on one line."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return str(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(_pairs(value)) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(inline, value)) + "]"
    return json.dumps(str(value), ensure_ascii=False).replace("\x7f", r"\u007f")


def parse_document(text: str) -> Document:
    """Read a scenario's text, or say at which line it stops being TOML."""
    _refuse_long_keys(text)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("not valid TOML: brackets are nested too deeply") from None
    except ValueError as error:
        raise InputError(f"not valid TOML: {error}{_advice(text, str(error))}") from None


def parse_setting(setting: str) -> tuple[str, Any]:
    """Read KEY=VALUE. Text needs no quotes, also inside a list, because shells remove them."""
    key, equals, text = (part.strip() for part in setting.partition("="))
    if not (key and equals and text):
        raise InputError(f"write a setting as KEY=VALUE, like buyer.demand=500, not {setting!r}")
    if text[0] not in "[{\"'":
        return key, _word(text)
    quoted = _QUOTED_OR_BARE.sub(
        lambda match: inline(_word(match[0])) if match["word"] and not match["key"] else match[0],
        text,
    )
    if (value := parse_value(quoted)) is None:
        raise InputError(
            f"{key}: cannot read {text[:200]}; write a list as [1, 2] and a table as {{a = 1}}"
        )
    return key, value


def parse_value(text: str, otherwise: Any = None) -> Any:
    """The one value that `text` spells in TOML, or `otherwise`."""
    try:
        return parse_document(f"value = {text}")["value"]
    except InputError:
        return otherwise


def _word(text: str) -> Any:
    """The number or truth value that `text` spells, or else the text."""
    if re.fullmatch(r"-?\.\d+", text):
        return float(text)
    value = parse_value(text)
    return value if isinstance(value, int | float) and "#" not in text else text


def _refuse_long_keys(text: str) -> None:
    """tomllib's time and memory grow with the square of the number of parts in a key."""
    bare = _TEXT_OR_COMMENT.sub(lambda found: "x" + "\n" * found[0].count("\n"), text)
    if key := _LONG_KEY.search(bare):
        line = bare.count("\n", 0, key.start()) + 1
        raise InputError(f"line {line}: a key has more than {MAX_DEPTH} dotted parts")


def _advice(text: str, error: str) -> str:
    """Quote the line of a syntax error, and name the usual causes."""
    at = re.search(r"at line (\d+)", error)
    lines = text.rstrip().split("\n")
    line = lines[min(int(at[1]), len(lines)) - 1 if at else -1].strip()
    causes = {
        r"[“”‘’]": 'Use straight quotes (").',
        r"[\xa0\u202f\u200b\ufeff]": "The line holds an invisible character or a no-break space.",
        r"=\s*\d+,\d": "Write numbers with a decimal point and no commas: 0.25, 50_000.",
        r'".*\\': "Write a path with / between its folders.",
        r"=\s*\[?\s*[A-Za-z]": "Text needs quotes; true and false are in lower case.",
    }
    cause = next((cause for sign, cause in causes.items() if re.search(sign, line)), "")
    shown = "".join(char if char.isprintable() else " " for char in line[:200])
    return f"\n    {shown}\n{cause}".rstrip()


def _pairs(table: Mapping[str, Any]) -> list[str]:
    return [
        f"{key if re.fullmatch(r'[A-Za-z0-9_-]+', key) else inline(key)} = {inline(value)}"
        for key, value in table.items()
        if value is not None
    ]


def _lines(table: Mapping[str, Any]) -> str:
    return "".join(f"{pair}\n" for pair in _pairs(table))
