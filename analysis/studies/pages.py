"""Turns a study's findings into its page, and keeps the page from saying more than they show.

A study's template has its numbers as variables, and these helpers:

    {% call conclusion("BBR-2 costs more", extra.low > 0) %} prose {% endcall %}
        The prose appears only if the check holds. Otherwise the page says that it does not.
    {% call answer() %} prose {% endcall %}
        The short answer. It appears only if every conclusion on the page holds.
    {{ table("name") }}, {{ figure("name") }}
        A table with its note, and a figure with its caption.
    {{ x | fixed(2) }}, {{ x | count }}, {{ n | counted("seller") }}, {{ names | listed }}
        Numbers and lists, as people read them. `fixed` shows the mean of an estimate.
"""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from tierbid.analysis.names import listed_with_and
from tierbid.analysis.studies.definition import Findings
from tierbid.analysis.tables import cells
from tierbid.analysis.tables.text_table import escape_markdown
from tierbid.wording import counted

LINE_WIDTH = 100
UNSUPPORTED = "This run does not support the published conclusion that"
_ANSWER = "\0"  # holds the answer's place until every conclusion has been checked
_LIST_ITEM = re.compile(r"(- |\d\. )")


class Page(NamedTuple):
    """The Markdown between a page's title and its last section.

    Attributes:
        text: All of it.
        answer: The short answer, or "" if the run cannot support it.
        unsupported: The conclusions whose checks failed.
    """

    text: str
    answer: str
    unsupported: list[str]


def page_with_conclusions(name: str, findings: Findings) -> Page:
    """Fill in the template of the study `name`, and check each of its conclusions."""
    unsupported: list[str] = []
    answers: list[str] = []

    def conclusion(claim: str, holds: bool, caller: Callable[[], str]) -> str:
        prose = caller()
        if holds:
            return prose
        unsupported.append(claim)
        return f"*{UNSUPPORTED} {claim}.*\n"

    def answer(caller: Callable[[], str]) -> str:
        answers.append(caller().strip())
        return f"{_ANSWER}\n"

    template = _templates().get_template(f"{name}/{name}.md.jinja")
    text = template.render(
        findings.numbers,
        conclusion=conclusion,
        answer=answer,
        table=lambda key: _table(findings, key),
        figure=lambda key: _figure(findings, key),
    )
    if unsupported:
        withheld = "*The published answer is left out, because this run does not support it all.*"
        return Page(_with_headings_marked(text).replace(_ANSWER, withheld), "", unsupported)
    return Page(text.replace(_ANSWER, answers[0]), " ".join(answers[0].split()), [])


def _with_headings_marked(text: str) -> str:
    """A finding's heading states a conclusion too, so it must not stand over a failed check."""
    sections = re.split(r"(?m)^(?=#+ )", text)
    return "".join(
        section.replace("\n", " (in doubt in this run)\n", 1)
        if section.startswith("### ") and UNSUPPORTED in section
        else section
        for section in sections
    )


def page_without_conclusions(findings: Findings) -> Page:
    """The first table and all figures, for a run that the study's prose was not written for."""
    parts = [_table(findings, next(iter(findings.tables)))]
    parts += [_figure(findings, key) for key in findings.figures]
    return Page("\n\n".join(parts), "", [])


def listed(names: Iterable[object]) -> str:
    """Such as "a, b and c"."""
    return listed_with_and([str(name) for name in names] or ["none"])


def reflowed(markdown: str) -> str:
    """Wrap each paragraph and list item afresh, since the numbers have changed their lengths."""
    return "\n\n".join(_blocks(markdown)) + "\n"


def _blocks(markdown: str) -> Iterator[str]:
    for index, part in enumerate(markdown.split("```")):
        if index % 2:
            yield f"```{part}```"
            continue
        for block in filter(None, map(str.strip, re.split(r"\n\s*\n", part))):
            if block.startswith(("|", "!", "#", "<")):
                yield block
            elif _LIST_ITEM.match(block):
                yield "\n".join(map(_filled, re.split(r"\n(?=- |\d\. )", block)))
            else:
                yield _filled(block)


def _filled(paragraph: str) -> str:
    bullet = _LIST_ITEM.match(paragraph)
    return textwrap.fill(
        " ".join(paragraph.split()),
        LINE_WIDTH,
        subsequent_indent=" " * bullet.end() if bullet else "",
        break_on_hyphens=False,
        break_long_words=False,
    )


def _table(findings: Findings, key: str) -> str:
    table = findings.tables[key]
    _heading, _, body = table.markdown().partition("\n\n")
    return f"**{escape_markdown(table.title)}**\n\n{body.strip()}"


def _figure(findings: Findings, key: str) -> str:
    caption = escape_markdown(findings.figures[key].caption)
    return f"![{caption}]({key}.png)\n\n*{caption}*"


def _fixed(value: Any, digits: int = 2, sign: str = "") -> str:
    return cells.fixed(value["mean"] if isinstance(value, pd.Series) else value, digits, sign)


def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("tierbid.analysis.studies", "."),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "fixed": _fixed,
        "count": cells.count,
        "counted": counted,
        "listed": listed,
    }
    return environment
