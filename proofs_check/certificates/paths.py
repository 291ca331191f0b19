"""A set's automaton and a channel, run side by side as one graph."""

from typing import Any, NamedTuple

from proofs_check.certificates.automata import Automaton, closure
from proofs_check.certificates.channel import Channel

# No label is empty, so the empty string can mark the end of every output.
END = ""
FINAL = "final"

# Each vertex has a list of edges, and is worth this many states of the budget.
_VERTEX_SIZE = 10

Costs = dict[int, int]


class Edge(NamedTuple):
    """It reads one symbol or none, and writes one label or `None`."""

    read: str
    write: str | None
    target: int


class Paths:
    """The paths from vertex 0 to `final` are the set's words with each of their outputs.

    A vertex is a state of the automaton, a state of the channel, and the labels that the last
    move has yet to write. They are numbered breadth-first. With `ends`, outputs finish with `END`.
    """

    def __init__(self, words: Automaton, alphabet: str, channel: Channel, ends: bool) -> None:
        def arrive(read: str, labels: tuple[str, ...], *states: Any) -> tuple[str, Any, Any]:
            return read, labels[0] if labels else None, (*states, labels[1:])

        def successors(vertex: Any) -> list[Any]:
            ours, theirs, unwritten = vertex
            steps = [arrive("", unwritten, ours, theirs)] if unwritten else []
            if not unwritten and ours != FINAL:
                for symbol, target in zip(alphabet, words.transitions[ours], strict=True):
                    for move in channel.moves(theirs, symbol) if target >= 0 else ():
                        steps.append(arrive(symbol, move.write, target, move.target))
                for move in channel.endings(theirs) if ends and words.accepting[ours] else ():
                    steps.append(arrive("", (*move.write, END), FINAL, None))
            rows.append(steps)
            return [target for _, _, target in steps]

        rows: list[list[tuple[str, Any, Any]]] = []
        size = _VERTEX_SIZE * (1 + len(alphabet) // 8)
        start: Any = 0, channel.start, ()
        numbers = closure([start], successors, lambda v: size + len(v[2]) // 8)
        self.edges = [[Edge(read, label, numbers[to]) for read, label, to in row] for row in rows]
        self.final = numbers.get((FINAL, None, ()))
        self.by_label: list[dict[str | None, list[Edge]]] = [{} for _ in rows]
        for row, grouped in zip(self.edges, self.by_label, strict=True):
            for edge in row:
                grouped.setdefault(edge.write, []).append(edge)

    def cheapest(self, costs: Costs, label: str | None) -> Costs:
        """The least input length at each vertex once `label`, or nothing, has been written too."""
        by_label = self.by_label
        pending = list(costs.items()) if label is None else []
        for vertex, cost in () if label is None else costs.items():
            for read, _, target in by_label[vertex].get(label, ()):
                pending.append((target, cost + len(read)))
        least: Costs = {}
        for vertex, cost in pending:
            if vertex not in least or cost < least[vertex]:
                least[vertex] = cost
                for _, _, target in by_label[vertex].get(None, ()):
                    pending.append((target, cost + 1))
        return least


def all_words(alphabet: str) -> Automaton:
    return Automaton([[0] * len(alphabet)], [True])
