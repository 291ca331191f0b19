"""Automata that watch a word for patterns."""

from collections.abc import Iterable, Sequence

import numpy as np

from combinat.automata.dfa import DFA, Numbering
from combinat.automata.weighted import Weighted
from combinat.support.limits import enforce, limit

__all__ = ["Matcher", "avoiding_classes", "avoiding_words", "counting_occurrences"]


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


class Matcher:
    """Follows patterns that give a set of symbols at each position, without expanding them.

    A state is the set of pattern prefixes that match here, held as the bits of one integer.
    """

    def __init__(self, alphabet: str, patterns: Iterable[Sequence[str]]) -> None:
        self._fits = dict.fromkeys(alphabet, 0)
        self._starts = offset = 0
        self.ends: list[int] = []  # for each pattern, the bit of its last position
        for pattern in patterns:
            self._starts |= 1 << offset
            for symbols in pattern:
                for symbol in symbols:
                    self._fits[symbol] |= 1 << offset
                offset += 1
            self.ends.append(1 << (offset - 1))
        self._all_ends = sum(self.ends)

    def step(self, state: int, symbol: str) -> tuple[int, int]:
        """The next state, and the bits of the patterns that end here."""
        matched = (state << 1 | self._starts) & self._fits[symbol]
        ended = matched & self._all_ends
        return matched ^ ended, ended


def avoiding_classes(alphabet: str, patterns: Iterable[Sequence[str]]) -> DFA:
    """The same as `avoiding_words`, for patterns with a set of symbols at each position."""
    matcher = Matcher(alphabet, patterns)

    def step(state: int, symbol: str) -> int | None:
        after, ended = matcher.step(state, symbol)
        return None if ended else after

    return DFA.from_function(alphabet, 0, step)


def counting_occurrences(dfa: DFA, patterns: Iterable[Sequence[str]]) -> Weighted:
    """The same words, weighed by how often the patterns occur in them."""
    matcher, rows = Matcher(dfa.alphabet, patterns), dfa.transitions.tolist()
    number = Numbering((0, 0))
    edges = []
    for state, matched in number.states:
        for symbol, target in zip(dfa.alphabet, rows[state], strict=True):
            after, ended = matcher.step(matched, symbol)
            edges.append((-1, 0) if target < 0 else (number((target, after)), ended.bit_count()))
    targets, weights = np.array(edges).T.reshape(2, len(number.states), -1)
    return Weighted(targets, weights, dfa.accepting[[state for state, _ in number.states]])
