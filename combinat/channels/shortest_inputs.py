"""Automata that compute the length of the shortest input behind an output."""

from collections.abc import Iterable
from dataclasses import dataclass

from combinat.automata.dfa import Numbering
from combinat.automata.graphs import Table, padded
from combinat.channels.transducer import Transducer

__all__ = ["CostAutomaton", "Excesses", "OutputReader", "kept_excesses", "shortest_input_automaton"]

# For each state that can have written the output so far, the input length above some base.
Excesses = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class OutputReader:
    """A transducer seen from its output side: a nondeterministic automaton with costs.

    `writing[s][symbol]` lists (target, input symbols read); `silent[s]` lists the targets of
    the moves that read one symbol and write nothing.
    """

    writing: list[dict[str, list[tuple[int, int]]]]
    silent: list[list[int]]

    @classmethod
    def of(cls, moves: Iterable[Iterable[tuple[int, str]]]) -> "OutputReader":
        rows = [list(row) for row in moves]
        reader = cls([{} for _ in rows], [[] for _ in rows])
        for state, row in enumerate(rows):
            for target, text in row:
                if not text:
                    reader.silent[state].append(target)
                    continue
                # A longer output passes through extra states, at no further cost.
                for symbol in reversed(text[1:]):
                    reader.writing.append({symbol: [(target, 0)]})
                    reader.silent.append([])
                    target = len(reader.writing) - 1
                reader.writing[state].setdefault(text[0], []).append((target, 1))
        return reader

    def closed(self, costs: dict[int, int]) -> dict[int, int]:
        """Add, in place, what the silent moves reach."""
        pending = [state for state in costs if self.silent[state]]
        for state in pending:
            for target in self.silent[state]:
                if target not in costs or costs[state] + 1 < costs[target]:
                    costs[target] = costs[state] + 1
                    pending.append(target)
        return costs

    def read(self, costs: Iterable[tuple[int, int]], symbol: str) -> dict[int, int]:
        """The least costs after one more output symbol."""
        after: dict[int, int] = {}
        for state, cost in costs:
            for target, extra in self.writing[state].get(symbol, ()):
                if target not in after or cost + extra < after[target]:
                    after[target] = cost + extra
        return self.closed(after)


@dataclass(frozen=True)
class CostAutomaton:
    """`edges[s]` lists (output symbol, target, cost). The start state is 0."""

    edges: tuple[tuple[tuple[str, int, int], ...], ...]

    def unit_graph(self) -> Table:
        """A graph whose paths grow as this automaton's do by cost: cost c becomes c edges."""
        number = Numbering((0, 0))
        rows = []
        for state, wait in number.states:
            if wait:
                rows.append([number((state, wait - 1))])
                continue
            row = []
            free = [state]  # edges of cost 0 form no cycle, so they can be skipped over
            for source in free:
                for _, target, cost in self.edges[source]:
                    if cost:
                        row.append(number((target, cost - 1)))
                    else:
                        free.append(target)
            rows.append(row)
        return padded(rows)


def kept_excesses(costs: dict[int, int], cut: int, *, clamp: bool) -> Excesses:
    """Each cost above the least; one above `cut` is dropped, or with `clamp` lowered to it."""
    least = min(costs.values())
    return tuple(
        (state, min(cost - least, cut))
        for state, cost in sorted(costs.items())
        if clamp or cost - least <= cut
    )


def shortest_input_automaton(transducer: Transducer, cut: int, *, clamp: bool) -> CostAutomaton:
    """Determinise the output side, keeping each state's excess over the cheapest up to `cut`.

    With dropping, every cost is the length of a real input. With clamping, no cost exceeds
    the true one.
    """
    reader = OutputReader.of(transducer.moves)
    symbols = dict.fromkeys([*transducer.alphabet, *(s for row in reader.writing for s in row)])

    number = Numbering(kept_excesses(reader.closed({0: 0}), cut, clamp=clamp))
    edges = []
    for excesses in number.states:
        row = []
        for symbol in symbols:
            if costs := reader.read(excesses, symbol):
                target = number(kept_excesses(costs, cut, clamp=clamp))
                row.append((symbol, target, min(costs.values())))
        edges.append(tuple(row))
    return CostAutomaton(tuple(edges))
