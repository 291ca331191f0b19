"""The limit on a check's work, so that a small file cannot fill the memory or stall the checker."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

DEFAULT_MAX_STATES = 10_000_000

_max_states = ContextVar("max_states", default=DEFAULT_MAX_STATES)


class TooLarge(Exception):
    """Checking would need more than is allowed."""


@contextmanager
def allowing(max_states: int) -> Iterator[None]:
    token = _max_states.set(max_states)
    try:
        yield
    finally:
        _max_states.reset(token)


def allowance() -> int:
    return _max_states.get()


def afford(states: int, what: str = "checking") -> None:
    """`states` counts small states. A large one, or any other work, counts as several."""
    if states > allowance():
        raise TooLarge(
            f"{what} needs more than the work of {allowance()} states; raise --max-states"
        )
