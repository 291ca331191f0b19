"""The state budget of searches that may never end."""

from contextlib import AbstractContextManager

from combinat.support.limits import flag, limit, limits

__all__ = ["budget", "budget_reached", "within_budget"]


def _tighter() -> str:
    return min(("search_states", "states"), key=limit)


def budget() -> int:
    return limit(_tighter())


def within_budget(spent: int = 0) -> AbstractContextManager[None]:
    """Inside the block, an automaton that outgrows what is left raises `LimitError`."""
    return limits(states=max(budget() - spent, 1))


def budget_reached() -> str:
    return f"the budget of {budget():,} states is used up; raise it with {flag(_tighter())}"
