"""Just enough about automata. The start state is 0, and a transition to -1 rejects."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple, TypeVar

from proofs_check.certificates.fields import TooLarge, items, require

State = TypeVar("State", bound=Hashable)


class Automaton(NamedTuple):
    transitions: list[list[int]]
    accepting: list[bool]


def closure(
    starts: Iterable[State], successors: Callable[[State], Iterable[State]], max_states: int
) -> dict[State, int]:
    """All that can be reached from `starts`, numbered in breadth-first order."""
    order = list(dict.fromkeys(starts))
    numbers = {state: index for index, state in enumerate(order)}
    for state in order:
        for target in successors(state):
            if target not in numbers:
                numbers[target] = len(order)
                order.append(target)
        if len(order) > max_states:
            raise TooLarge(f"checking needs more than {max_states} states; raise --max-states")
    return numbers


def read_automaton(data: dict[str, Any], symbols: int) -> Automaton:
    rows = items(data["transitions"], "transitions", list)
    require(rows, "an automaton needs a state")
    for row in rows:
        items(row, "a row of transitions", int, symbols)
        require(min(row) >= -1 and max(row) < len(rows), "a transition leads to no state")
    return Automaton(rows, items(data["accepting"], "accepting", bool, len(rows)))


def useful_states(automaton: Automaton) -> set[int]:
    """The states that some accepted word passes through."""
    rows, accepting = automaton
    reached = closure([0], lambda state: (t for t in rows[state] if t >= 0), len(rows))
    sources: list[list[int]] = [[] for _ in rows]
    for state in reached:
        for target in rows[state]:
            if target >= 0:
                sources[target].append(state)
    return set(closure((s for s in reached if accepting[s]), sources.__getitem__, len(rows)))
