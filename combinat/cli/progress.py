"""Progress on standard error, for work that turns out to be long."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta

from combinat.cli.supervisor import stay_quiet
from combinat.cli.terminal import say
from combinat.support.progress import Progress

__all__ = ["progress_display"]

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 5.0


@contextmanager
def progress_display(label: str) -> Iterator[Progress]:
    """Give a function of (done, total), where a total of 0 is unknown.

    A terminal gets a bar, and a log gets a line every few seconds.
    """
    started = time.monotonic()
    show: Progress | None = None
    with ExitStack() as stack:

        def update(done: int, total: int) -> None:
            nonlocal show
            if show is None and time.monotonic() - started > _QUIET_SECONDS:
                show = _bar(label, stack) if sys.stderr and sys.stderr.isatty() else _lines(label)
            if show:
                show(done, total)

        yield update


def _bar(label: str, stack: ExitStack) -> Progress:
    from rich.console import Console
    from rich.progress import Progress as Bar

    stay_quiet(float("inf"))
    stack.callback(stay_quiet)
    bar = Bar(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = stack.enter_context(bar).add_task(label, total=None)
    return lambda done, total: bar.update(task, completed=done, total=total or None)


def _lines(label: str) -> Progress:
    first: tuple[float, int] | None = None
    due = 0.0

    def show(done: int, total: int) -> None:
        nonlocal first, due
        now = time.monotonic()
        first = first or (now, done)
        if now >= due:
            due = now + _SECONDS_BETWEEN_LINES
            text = f"{100 * done // total}%" if total else f"{done:,} so far"
            if total and done > first[1]:
                left = (now - first[0]) * (total - done) / (done - first[1])
                text += f", about {timedelta(seconds=round(min(left, 1e12)))} left"
            say(f"{label}: {text}")
            stay_quiet()

    return show
