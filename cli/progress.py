"""The progress bar, on standard error and only when that is a terminal."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, ProgressColumn, Task, TextColumn, TimeRemainingColumn
from rich.text import Text


class _Rate(ProgressColumn):
    def render(self, task: Task) -> Text:
        rate = task.speed or 0
        return Text(f"{rate:,.{0 if rate >= 10 else 2}f} rounds/s" if rate else "")


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """Give a function that takes the rounds done and the rounds in all."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    bar = Progress(
        BarColumn(),
        TextColumn("{task.completed:,} of {task.total:,}"),
        _Rate(),
        TimeRemainingColumn(),
        TextColumn("left"),
        console=Console(file=sys.stderr),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    )

    def show(done: int, total: int) -> None:
        if not bar.task_ids:  # begins at `done`, so that resumed rounds do not count as speed
            bar.add_task("", total=total, completed=done)
        bar.update(bar.task_ids[0], completed=done, total=total)

    with bar, _notices_above_bar():
        yield show


@contextmanager
def _notices_above_bar() -> Iterator[None]:
    """rich replaces sys.stderr while the bar shows; log handlers still hold the real one."""
    handlers = logging.getLogger("tierbid").handlers
    streams = {each: each.stream for each in handlers if type(each) is logging.StreamHandler}
    for handler in streams:
        handler.setStream(sys.stderr)
    try:
        yield
    finally:
        for handler, stream in streams.items():
            handler.setStream(stream)
