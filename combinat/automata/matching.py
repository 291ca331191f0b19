"""Automata that watch a word for forbidden patterns."""

from collections.abc import Iterable, Sequence

import numpy as np

from combinat.automata.dfa import DFA
from combinat.support.limits import enforce, limit

__all__ = ["avoiding_classes", "avoiding_words"]


def avoiding_words(alphabet: str, patterns: Iterable[str]) -> DFA:
    """The DFA of the words that contain no pattern (Aho and Corasick, 1975).

    >>> avoiding_words("01", ["11"]).transitions.tolist()
    [[0, 1], [0, -1]]
    """
    size, most = len(alphabet), limit("states")
    position = {symbol: index for index, symbol in enumerate(alphabet)}
    # A state is the offset of its row. In the trie, 0 is no child and -1 ends a pattern.
    table = [0] * size
    blank = [0] * size
    for pattern in patterns:
        state = 0
        for symbol in pattern[:-1]:
            slot = state + position[symbol]
            state = table[slot]
            if state < 0:
                break
            if not state:
                state = table[slot] = len(table)
                table += blank
        else:
            table[state + position[pattern[-1]]] = -1
        if len(table) > most * size:
            enforce("states", len(table) // size)

    order = [0, *(child for child in table[:size] if child > 0)]
    fallbacks = [0] * len(order)
    for state, fallback in zip(order, fallbacks, strict=True):
        for symbol_index in range(size if state else 0):
            child, shorter = table[state + symbol_index], table[fallback + symbol_index]
            if not child or shorter < 0:
                table[state + symbol_index] = shorter
            elif child > 0:
                order.append(child)
                fallbacks.append(shorter)

    rows = np.array(table).reshape(-1, size) // size
    kept = np.array(order) // size
    number = np.full(len(rows) + 1, -1)
    number[kept] = np.arange(len(kept))
    return DFA(alphabet, number[rows[kept]])


def avoiding_classes(alphabet: str, patterns: Iterable[Sequence[str]]) -> DFA:
    """The same for patterns that give a set of symbols at each position, without expanding them.

    A state is the set of pattern prefixes that match here, held as the bits of one integer.
    """
    fits = dict.fromkeys(alphabet, 0)
    starts = ends = offset = 0
    for pattern in patterns:
        starts |= 1 << offset
        for symbols in pattern:
            for symbol in symbols:
                fits[symbol] |= 1 << offset
            offset += 1
        ends |= 1 << (offset - 1)

    def step(matched: int, symbol: str) -> int | None:
        matched = (matched << 1 | starts) & fits[symbol]
        return None if matched & ends else matched

    return DFA.from_function(alphabet, 0, step)
