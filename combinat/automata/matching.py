"""Automata that watch a word for patterns."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from combinat.automata.dfa import DFA, Numbering
from combinat.automata.graphs import Table, restrict
from combinat.automata.weighted import Weighted
from combinat.support.compiled import in_place
from combinat.support.limits import array_states, enforce_array_states

__all__ = [
    "Matcher",
    "avoiding_classes",
    "avoiding_symbols",
    "avoiding_words",
    "counting_occurrences",
]


def avoiding_words(alphabet: str, patterns: Iterable[str]) -> DFA:
    """The DFA of the words that contain no pattern (Aho and Corasick, 1975).

    >>> avoiding_words("01", ["11"]).transitions.tolist()
    [[0, 1], [0, -1]]
    """
    patterns = list(patterns)
    text = "".join(patterns).translate({ord(s): index for index, s in enumerate(alphabet)})
    symbols = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.int32)
    ends = np.cumsum(np.fromiter(map(len, patterns), np.int64, len(patterns)))
    return avoiding_symbols(alphabet, symbols, ends)


def avoiding_symbols(alphabet: str, symbols: NDArray[np.int32], ends: Table) -> DFA:
    """The same, for patterns that stand end to end as positions in the alphabet."""
    width, room = len(alphabet), min(len(symbols) + 1, array_states())
    table = np.zeros(room * width, np.int64)
    states = in_place(_fill_trie, symbols, ends, table, width)
    enforce_array_states(states)
    table, order = table[: states * width], np.zeros(states, np.int64)
    kept = order[: in_place(_fall_back, table, width, order, np.zeros(states, np.int64))]
    return DFA(alphabet, restrict(table.reshape(-1, width), kept))


def _fill_trie(symbols: Table, ends: Table, table: Table, width: int) -> int:
    """The number of nodes, or one more than fit. An entry 0 is no child, and -1 ends a pattern."""
    nodes, start = 1, 0
    for end in ends:
        node = 0
        for position in range(start, end - 1):
            slot = node * width + symbols[position]
            if not table[slot]:
                if nodes * width == len(table):
                    return nodes + 1
                table[slot] = nodes
                nodes += 1
            node = table[slot]
            if node < 0:
                break
        if node >= 0:
            table[node * width + symbols[end - 1]] = -1
        start = end
    return nodes


def _fall_back(table: Table, width: int, order: Table, fallbacks: Table) -> int:
    """Where a node has no child, go on as its longest proper suffix would. Fills `order`."""
    done, found = 0, 1
    while done < found:
        row, other = order[done] * width, fallbacks[done] * width
        for symbol in range(width):
            child, shorter = table[row + symbol], table[other + symbol] if done else 0
            if not child or shorter < 0:
                table[row + symbol] = shorter
            elif child > 0:
                order[found], fallbacks[found] = child, shorter
                found += 1
        done += 1
    return found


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
