"""Enumerative coding with a rounded table, in time linear in the word's length.

Each count is rounded down to a 39-bit mantissa and an exponent. An entry never exceeds the sum of
its successors, so unranking is injective and keeps the order, and ranking inverts it. It skips a
share of about n·q·2^-37 of the words. Encoded files depend on this arithmetic bit for bit.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from combinat.automata.dfa import DFA
from combinat.automata.graphs import Table
from combinat.counting.ranking.batches import Limbs, Symbols, from_limbs, to_limbs
from combinat.counting.ranking.checkpoints import Checkpoints
from combinat.support.compiled import compiled
from combinat.support.errors import LimitError
from combinat.support.limits import enforce

__all__ = ["RoundedRanking"]

# An entry is exponent << 39 | mantissa, so a greater entry has an exponent that is no less.
_SHIFT = 39
_MASK = (1 << _SHIFT) - 1
_WHOLE_TABLE_ENTRIES = 8_000_000


class RoundedRanking:
    """Numbers `size` of the accepted words of length `n`. Only tests lower `precision`."""

    def __init__(self, dfa: DFA, n: int, *, precision: int = _SHIFT) -> None:
        enforce("block_length", n)
        if n * math.log2(len(dfa.alphabet)) >= 2**24:
            raise LimitError("one codeword cannot carry 2^24 bits or more")
        enforce("table_steps", n * dfa.states)
        self.dfa, self.n = dfa, n
        stride = max(math.isqrt(n), min(n, _WHOLE_TABLE_ENTRIES // dfa.states), 1)
        enforce("table_megabytes", (n // stride + stride) * dfa.states // 125_000)
        first = np.append(dfa.accepting, 0).astype(np.int64)
        self._rows = Checkpoints(first, n, stride, partial(_block, dfa.transitions, precision))
        self._exponent, self._mantissa = divmod(int(self._rows.top[-1, 0]), 1 << _SHIFT)
        self.size = self._mantissa << self._exponent
        self._limbs = self.size.bit_length() // 64 + 2

    @property
    def bits(self) -> int:
        """The length of the messages that all have a word."""
        return max(self.size.bit_length() - 1, 0)

    def _blocks(self) -> Iterator[tuple[int, Table]]:
        """The position in the word at which each block begins, and its rows."""
        position = 0
        for rows in self._rows.downward():
            yield position, rows
            position += len(rows) - 1

    def unrank(self, indices: Sequence[int]) -> Symbols:
        """One row for each index, which must be below `size`."""
        limbs = to_limbs(indices, self._limbs)
        cursors = np.array([(0, index >> self._exponent) for index in indices], np.int64).reshape(
            -1, 2
        )
        words = np.empty((len(indices), self.n), np.int16)
        for position, rows in self._blocks():
            _unrank(self.dfa.transitions, rows, limbs, cursors, words, position)
        return words

    def rank(self, words: Symbols) -> list[int | None]:
        """`None` for a row that is not the word of any index."""
        limbs = np.zeros((len(words), self._limbs), np.uint64)
        cursors = np.tile([0, self._mantissa], (len(words), 1))
        for position, rows in self._blocks():
            _rank(self.dfa.transitions, rows, words, position, cursors, limbs)
        valid: NDArray[np.bool_] = cursors[:, 1] > 0
        return [rank if ok else None for rank, ok in zip(from_limbs(limbs), valid, strict=True)]


def _block(targets: Table, precision: int, row: Table, count: int) -> Table:
    rows = np.zeros((count + 1, len(row)), np.int64)
    rows[0] = row
    _fill(targets, rows, precision)
    return rows


@compiled
def _width(entry: int, exponent: int) -> int:
    """An entry in units of 2^exponent, rounded down."""
    return (entry & _MASK) >> min(exponent - (entry >> _SHIFT), 63)


@compiled
def _fill(targets: Table, rows: Table, precision: int) -> None:
    for length in range(1, len(rows)):
        shorter = rows[length - 1]
        for state in range(len(targets)):
            exponent = 0
            for symbol in range(targets.shape[1]):
                exponent = max(exponent, shorter[targets[state, symbol]] >> _SHIFT)
            while True:
                total = 0
                for symbol in range(targets.shape[1]):
                    total += _width(shorter[targets[state, symbol]], exponent)
                if not total >> precision:
                    break
                exponent += 1
            rows[length, state] = exponent << _SHIFT | total


@compiled
def _unrank(
    targets: Table, rows: Table, indices: Limbs, cursors: Table, words: Symbols, start: int
) -> None:
    """A cursor is a state, and what is left of the index in units of that state's exponent."""
    for item in range(len(words)):
        state, left = cursors[item, 0], cursors[item, 1]
        for length in range(len(rows) - 1, 0, -1):
            exponent = rows[length, state] >> _SHIFT
            for symbol in range(targets.shape[1]):
                width = _width(rows[length - 1, targets[state, symbol]], exponent)
                if left < width:
                    break
                left -= width
            words[item, start + len(rows) - 1 - length] = symbol
            state = targets[state, symbol]
            for bit in range(exponent - 1, (rows[length - 1, state] >> _SHIFT) - 1, -1):
                left = 2 * left + np.int64(indices[item, bit >> 6] >> np.uint64(bit & 63)) % 2
        cursors[item, 0], cursors[item, 1] = state, left


@compiled
def _rank(
    targets: Table, rows: Table, words: Symbols, start: int, cursors: Table, ranks: Limbs
) -> None:
    """A cursor is a state, and how many indices have led there; 0 if the word has none."""
    for item in range(len(words)):
        state, room = cursors[item, 0], cursors[item, 1]
        for length in range(len(rows) - 1, 0, -1):
            symbol = words[item, start + len(rows) - 1 - length]
            if room <= 0 or symbol < 0:
                room = 0
                break
            exponent = rows[length, state] >> _SHIFT
            skipped = 0
            for smaller in range(symbol):
                skipped += _width(rows[length - 1, targets[state, smaller]], exponent)
            state = targets[state, symbol]
            room = max(min(room - skipped, _width(rows[length - 1, state], exponent)), 0)
            if not room:
                break
            room <<= exponent - (rows[length - 1, state] >> _SHIFT)
            limb, shift = exponent >> 6, np.uint64(exponent & 63)
            add = np.uint64(skipped) << shift
            carry = np.uint64(skipped) >> np.uint64(63) - shift >> np.uint64(1)
            while add or carry:
                ranks[item, limb] += add
                add, carry = carry + np.uint64(ranks[item, limb] < add), np.uint64(0)
                limb += 1
        cursors[item, 0], cursors[item, 1] = state, room
