"""Progress on standard error, for work that turns out to be long."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta

__all__ = ["progress_display"]

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 5.0

Update = Callable[[int, int], None]


@contextmanager
def progress_display(label: str) -> Iterator[Update]:
    """Give a function of (done, total), where a total of 0 is unknown.

    A terminal gets a bar, and a log gets a line every few seconds.
    """
    started = time.monotonic()
    show: Update | None = None
    with ExitStack() as stack:

        def update(done: int, total: int) -> None:
            nonlocal show
            if show is None and time.monotonic() - started > _QUIET_SECONDS:
                show = _bar(label, stack) if sys.stderr.isatty() else _lines(label)
            if show:
                show(done, total)

        yield update


def _bar(label: str, stack: ExitStack) -> Update:
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = stack.enter_context(bar).add_task(label, total=None)
    return lambda done, total: bar.update(task, completed=done, total=total or None)


def _lines(label: str) -> Update:
    first: tuple[float, int] | None = None
    due = 0.0

    def show(done: int, total: int) -> None:
        nonlocal first, due
        now = time.monotonic()
        first = first or (now, done)
        if now >= due:
            due = now + _SECONDS_BETWEEN_LINES
            text = f"{100 * done // total}%" if total else f"{done:,} bytes"
            if total and done > first[1]:
                left = (now - first[0]) * (total - done) / (done - first[1])
                text += f", about {timedelta(seconds=round(min(left, 1e12)))} left"
            print(f"{label}: {text}", file=sys.stderr, flush=True)

    return show
