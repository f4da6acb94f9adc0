"""The progress bar, on standard error and only when that is a terminal."""

import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(unit: str = "rounds") -> Iterator[Callable[[int, int], None]]:
    """Give a function that takes the rounds done and the rounds in all."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeRemainingColumn

    bar = Progress(
        BarColumn(),
        TextColumn("{task.completed:,} of {task.total:,}"),
        TextColumn("{task.fields[rate]}"),
        TimeRemainingColumn(),
        TextColumn("left"),
        console=Console(file=sys.stderr),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    )

    def show(done: int, total: int) -> None:
        if not bar.task_ids:  # begins at `done`, so that resumed rounds do not count as speed
            bar.add_task("", total=total, completed=done, rate="")
        speed = bar.tasks[0].speed or 0
        rate = f"{speed:,.{0 if speed >= 10 else 2}f} {unit}/s" if speed else ""
        bar.update(bar.task_ids[0], completed=done, total=total, rate=rate)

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
