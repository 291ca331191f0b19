"""How long loops tell whoever is listening, usually the command line, how far they are."""

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import TypeAlias, TypeVar

__all__ = ["Progress", "listening", "stage", "tracked"]

Item = TypeVar("Item")

# Told what is done, and the total; a total of 0 is unknown.
Progress: TypeAlias = Callable[[int, int], None]
Listener: TypeAlias = Callable[[str], AbstractContextManager[Progress]]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def stage(label: str) -> Iterator[Progress]:
    """A stretch of work, such as "costing". The stages inside it stay silent."""
    listener = _listener.get()
    display = listener(label) if listener else nullcontext(lambda done, total: None)
    with display as progress, listening(None):
        yield progress


@contextmanager
def tracked(label: str, items: Collection[Item]) -> Iterator[Iterator[Item]]:
    """A stage that goes through `items`."""

    def counted(progress: Progress) -> Iterator[Item]:
        for done, item in enumerate(items):
            progress(done, len(items))
            yield item

    with stage(label) as progress:
        yield counted(progress)
