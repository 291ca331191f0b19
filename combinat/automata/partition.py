"""Which states of a DFA accept the same words."""

import numpy as np
from numpy.typing import NDArray

from combinat.automata.graphs import Table

__all__ = ["equivalence_classes"]

# A vectorised round of Moore's method costs about as much as this many states cost Hopcroft's.
_STATES_PER_ROUND = 100
_MOST_ROUNDS = 64


def equivalence_classes(table: Table, accepting: NDArray[np.bool_]) -> Table:
    """Label the states of a trimmed DFA, alike exactly where they are equivalent.

    Moore's rounds settle wide, shallow automata at array speed. A deep automaton would need
    too many of them, so Hopcroft's method finishes whatever they leave.
    """
    labels = np.unique(accepting, return_inverse=True)[1]
    for _ in range(min(_MOST_ROUNDS, len(table) // _STATES_PER_ROUND)):
        refined = _moore_round(table, labels)
        if refined.max() == labels.max():
            return labels
        labels = refined
    return _hopcroft(table, labels)


def _moore_round(table: Table, labels: Table) -> Table:
    base = int(labels.max()) + 2
    following = np.append(labels + 1, 0)
    key, span = labels, base
    for column in table.T:
        if span * base >= 2**63:
            key, span = np.unique(key, return_inverse=True)[1], len(table)
        key, span = key * base + following[column], span * base
    return np.unique(key, return_inverse=True)[1]


def _hopcroft(table: Table, labels: Table) -> Table:
    label: list[int] = labels.tolist()
    arriving: list[list[tuple[int, int]]] = [[] for _ in label]
    blocks: list[set[int]] = [set() for _ in range(max(label) + 1)]
    for state, row in enumerate(table.tolist()):
        blocks[label[state]].add(state)
        for symbol, target in enumerate(row):
            if target >= 0:
                arriving[target].append((symbol, state))
    # With missing transitions, every first block must be a splitter, the largest too.
    waiting = list(range(len(blocks)))
    while waiting:
        by_symbol: dict[int, list[int]] = {}
        for target in blocks[waiting.pop()]:
            for symbol, state in arriving[target]:
                by_symbol.setdefault(symbol, []).append(state)
        for states in by_symbol.values():
            touched: dict[int, set[int]] = {}
            for state in states:
                touched.setdefault(label[state], set()).add(state)
            for index, part in touched.items():
                block = blocks[index]
                if len(part) == len(block):
                    continue
                block -= part
                if len(part) > len(block):
                    blocks[index], part = part, block
                for state in part:
                    label[state] = len(blocks)
                waiting.append(len(blocks))
                blocks.append(part)
    return np.array(label, dtype=np.int64)
