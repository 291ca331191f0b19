"""Exact ranking of a batch of words.

`table[j, s]` counts the words of length j from state s, and fits in `used[j]` limbs. A limb has
48 bits, and its spare bits let carries wait, so that the processor adds several limbs at once.
Words move through the table in groups, so that each row is fetched once for the group. Indices
are unsigned where it matters, which spares Numba's test for a negative one.
"""

import numpy as np

from combinat.automata.graphs import Table
from combinat.counting.ranking.batches import Symbols
from combinat.support.compiled import compiled

__all__ = ["rank", "unrank"]

_BITS = 48
_GROUP = 512
# At most this many terms are added to a limb between two rounds of carrying.
_MOST_TERMS = 4096


@compiled
def _carry(values: Table) -> None:
    for item in range(np.uint32(len(values))):
        total = 0
        for limb in range(np.uint32(values.shape[1])):
            total = values[item, limb] + (total >> _BITS)
            values[item, limb] = total & (1 << _BITS) - 1


@compiled
def _reaches(
    rests: Table, item: np.uint32, row: Table, target: np.uint32, limbs: np.uint32
) -> bool:
    """Whether rests[item] >= row[target]. Lower limbs cannot turn the sign of a large gap."""
    top = np.uint32(limbs - 1)
    gap = rests[item, top] - row[target, top]
    while top and np.uint64(gap + 2 * _MOST_TERMS) <= np.uint64(4 * _MOST_TERMS):
        top = np.uint32(top - 1)
        gap = (gap << _BITS) + rests[item, top] - row[target, top]
    return bool(gap >= 0)


@compiled
def unrank(targets: Table, table: Table, used: Table, indices: Table, words: Symbols) -> None:
    count, n = words.shape
    period = _MOST_TERMS // targets.shape[1]
    by_symbol = (targets.T % table.shape[1]).astype(np.uint32).copy()
    for first in range(0, count, _GROUP):
        rests = indices[first : first + _GROUP]
        symbols = np.zeros((n, len(rests)), np.uint16)
        items = np.arange(len(rests), dtype=np.uint32)
        states, later = np.zeros_like(items), np.zeros_like(items)
        for position in range(np.uint32(n)):
            row, limbs = table[n - 1 - position], np.uint32(used[n - position])
            if position and (position % period == 0 or limbs != used[n - position + 1]):
                _carry(rests)
            tried = items
            for step in by_symbol[:-1]:
                # Collect the words whose symbol here is a later one, without a branch.
                size = np.uint32(0)
                for item in tried:
                    later[size] = item
                    size += np.uint32(_reaches(rests, item, row, step[states[item]], limbs))
                tried = later[:size]
                for item in tried:
                    target = step[states[item]]
                    symbols[position, item] += 1
                    for limb in range(limbs):
                        rests[item, limb] -= row[target, limb]
            for item in items:
                states[item] = by_symbol[symbols[position, item], states[item]]
        # Transposed in strips, which stay in the cache.
        for start in range(0, n, 16):
            for item in items:
                for place in range(np.uint32(start), np.uint32(min(start + 16, n))):
                    words[first + item, place] = symbols[place, item]


@compiled
def rank(targets: Table, table: Table, used: Table, words: Symbols, ranks: Table) -> bool:
    """False if some word is not accepted."""
    count, n = words.shape
    period = _MOST_TERMS // targets.shape[1]
    for first in range(0, count, _GROUP):
        sums, symbols = ranks[first : first + _GROUP], words[first : first + _GROUP].T.copy()
        states = np.zeros(len(sums), np.int64)
        for position in range(n):
            row, limbs = table[n - 1 - position], np.uint32(used[n - position])
            for item in range(np.uint32(len(sums))):
                state, symbol = states[item], symbols[position, item]
                states[item] = targets[state, symbol]
                if symbol < 0 or states[item] < 0:
                    return False
                for smaller in range(symbol):
                    target = targets[state, smaller]
                    for limb in range(limbs):
                        sums[item, limb] += row[target, limb]
            if (n - 1 - position) % period == 0:
                _carry(sums)
        for state in states:
            if not table[0, state, 0]:
                return False
    return True
