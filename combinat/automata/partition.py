"""Which states of an automaton behave alike.

Give every state a fingerprint, and again and again mix into it those of its successors (Moore,
1956). States that behave alike always have the same fingerprint. Others may too, by chance, so the
classes are accepted only after an exact test that no edge tells two members apart.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from combinat.automata.graphs import Table
from combinat.support.compiled import compiled_if, is_large

__all__ = ["Classes", "equivalence_classes", "lumped"]

Fingerprints = NDArray[np.uint64]

# A vectorised round costs about as much as this many states cost Hopcroft's method.
_STATES_PER_ROUND = 50
_MOST_ROUNDS = 512
_ROUNDS_PER_COUNT = 6
_ODD, _HALF = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)
_OWN = np.uint64(0x2545F491)


class Classes(NamedTuple):
    """Each state's class, and each class's first state. Classes are numbered in that order."""

    labels: Table
    firsts: Table


def equivalence_classes(table: Table, accepting: NDArray[np.bool_]) -> Classes:
    """The states of a trimmed DFA that accept the same words.

    Rounds settle wide, shallow automata at array speed. A deep automaton would need too many of
    them, so Hopcroft's method finishes whatever they leave.
    """
    # Odd factors, one for each symbol, keep the successors' order.
    factors = np.cumprod(np.full(table.shape[1], _ODD), dtype=np.uint64)
    marks = _fingerprints(table, accepting.astype(np.uint64), factors)
    labels, firsts = _classes(marks << np.uint64(1) | accepting)
    if _is_stable(np.append(labels, -1)[table], Classes(labels, firsts)):
        return Classes(labels, firsts)
    return _classes(_hopcroft(table, labels))


def lumped(table: Table) -> tuple[Table, Table]:
    """A smaller graph with as many paths from each vertex, and each vertex's place in it.

    Vertices are merged if their edges lead into the same classes, in whatever order. This finds
    every symmetry that permutes the alphabet, without being told of it.

    >>> lumped(np.array([[1, 2], [-1, 2], [1, -1]]))[0].tolist()
    [[1, 1], [-1, 1]]
    """
    ones = np.ones(table.shape[1], np.uint64)
    classes = _classes(_fingerprints(table, np.zeros(len(table), np.uint64), ones, least=64))
    rows = np.append(classes.labels, -1)[table]
    rows.sort(axis=1)
    if _is_stable(rows, classes):
        return rows[classes.firsts], classes.labels
    return table, np.arange(len(table))


def _fingerprints(
    table: Table, marks: Fingerprints, factors: Fingerprints, least: int = 0
) -> Fingerprints:
    # The last entry stands for -1, which is no edge.
    marks, count = np.append(marks + np.uint64(1), np.uint64(0)), 0
    mixed = marks.copy()
    mix = compiled_if(True, _mix_each) if is_large(table.size) else _mix_all
    for done in range(min(_MOST_ROUNDS, max(len(table) // _STATES_PER_ROUND, least))):
        mix(table, marks, factors, mixed)
        marks, mixed = mixed, marks
        if (done + 1) % _ROUNDS_PER_COUNT == 0:
            before, count = count, int(np.count_nonzero(np.diff(np.sort(marks))))
            if count in (before, len(table)):
                break
    return marks[:-1]


def _mix_all(table: Table, marks: Fingerprints, factors: Fingerprints, mixed: Fingerprints) -> None:
    total = marks.take(table) @ factors + marks[:-1] * _OWN
    total = (total ^ total >> _HALF) * _ODD
    mixed[:-1] = (total ^ total >> _HALF) * _ODD


def _mix_each(
    table: Table, marks: Fingerprints, factors: Fingerprints, mixed: Fingerprints
) -> None:
    """The same as a loop, which is four times as fast once it is compiled."""
    for state in range(len(table)):
        total = marks[state] * _OWN
        for symbol in range(len(factors)):
            total += marks[table[state, symbol]] * factors[symbol]
        total = (total ^ total >> _HALF) * _ODD
        mixed[state] = (total ^ total >> _HALF) * _ODD


def _classes(keys: Fingerprints | Table) -> Classes:
    order = np.argsort(keys)
    ordered = keys[order]
    starts = np.flatnonzero(np.append(True, ordered[1:] != ordered[:-1]))
    first_of = np.empty(len(keys), np.int64)
    first_of[order] = np.repeat(
        np.minimum.reduceat(order, starts), np.diff(starts, append=len(keys))
    )
    is_first = first_of == np.arange(len(keys))
    return Classes((np.cumsum(is_first) - 1)[first_of], np.flatnonzero(is_first))


def _is_stable(rows: Table, classes: Classes) -> bool:
    """Whether each state's row of successors' classes is that of its class's first state."""
    first_of = classes.firsts[classes.labels]
    return all(np.array_equal(column, column[first_of]) for column in rows.T)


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
