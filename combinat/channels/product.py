"""A set's DFA and the channel's transducer, run side by side."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from combinat.automata.dfa import DFA, Numbering
from combinat.channels.transducer import Transducer

__all__ = ["Move", "Product", "shortest_path"]

Node = TypeVar("Node", bound=Hashable)
Label = TypeVar("Label")


class Move(NamedTuple):
    symbol: str
    target: int
    kept: bool


@dataclass(frozen=True)
class Product:
    """A trim DFA for the set, each of whose moves knows whether the channel keeps its symbol."""

    dfa: DFA
    moves: list[list[Move]]

    @classmethod
    def of(cls, dfa: DFA, channel: Transducer) -> "Product":
        rows = dfa.transitions.tolist()
        number = Numbering((0, 0))
        table, moves = [], []
        for state, run in number.states:
            steps = list(zip(dfa.alphabet, rows[state], channel.moves[run], strict=True))
            row = [-1 if target < 0 else number((target, after)) for _, target, (after, _) in steps]
            table.append(row)
            moves.append(
                [
                    Move(symbol, target, bool(text))
                    for target, (symbol, _, (_, text)) in zip(row, steps, strict=True)
                    if target >= 0
                ]
            )
        accepting = [dfa.accepting[state] for state, _ in number.states]
        return cls(DFA(dfa.alphabet, table, accepting), moves)

    def word_between(self, source: int, is_goal: Callable[[int], bool]) -> str:
        found = shortest_path(
            source, lambda state: ((m.symbol, m.target) for m in self.moves[state]), is_goal
        )
        assert found is not None
        return "".join(found[0])


def shortest_path(
    start: Node,
    successors: Callable[[Node], Iterable[tuple[Label, Node]]],
    is_goal: Callable[[Node], bool],
) -> tuple[list[Label], Node] | None:
    """The labels on a shortest path to a goal, and that goal; within the limit on states."""
    number = Numbering(start)
    arrivals: list[tuple[int, Label]] = []
    for index, node in enumerate(number.states):
        if is_goal(node):
            labels = []
            while index:
                index, label = arrivals[index - 1]
                labels.append(label)
            return labels[::-1], node
        for label, target in successors(node):
            if number(target) > len(arrivals):
                arrivals.append((index, label))
    return None
