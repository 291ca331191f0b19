"""Exact ranking of a batch, on 64-bit limbs.

`table[j, s]` counts the words of length j from state s, and fits in `used[j]` limbs. Words move
through the table in small groups, so that each row is fetched from memory once for the group.
"""

import numpy as np

from combinat.automata.graphs import Table
from combinat.counting.batches import Limbs, Symbols
from combinat.support.compiled import compiled

__all__ = ["rank", "unrank"]

_GROUP = 64


@compiled
def unrank(targets: Table, table: Limbs, used: Limbs, indices: Limbs, words: Symbols) -> None:
    count, n = words.shape
    last = targets.shape[1] - 1
    states = np.zeros(count, np.int64)
    for first in range(0, count, _GROUP):
        for position in range(n):
            row, limbs = table[n - 1 - position], used[n - position]
            for item in range(first, min(first + _GROUP, count)):
                symbol = 0
                while symbol < last:
                    target = targets[states[item], symbol]
                    top = limbs - 1
                    while top and indices[item, top] == row[target, top]:
                        top -= 1
                    if indices[item, top] < row[target, top]:
                        break
                    borrow = np.uint64(0)
                    for limb in range(limbs):
                        mine, theirs = indices[item, limb], row[target, limb]
                        indices[item, limb] = mine - theirs - borrow
                        borrow = np.uint64(mine < theirs) | np.uint64(mine - theirs < borrow)
                    symbol += 1
                words[item, position] = symbol
                states[item] = targets[states[item], symbol]


@compiled
def rank(targets: Table, table: Limbs, used: Limbs, words: Symbols, ranks: Limbs) -> bool:
    """False if some word is not accepted."""
    count, n = words.shape
    states = np.zeros((n + 1, _GROUP), np.int64)
    for first in range(0, count, _GROUP):
        group = words[first : first + _GROUP]
        for position in range(n):
            for item in range(len(group)):
                target = targets[states[position, item], group[item, position]]
                if group[item, position] < 0 or target < 0:
                    return False
                states[position + 1, item] = target
        for item in range(len(group)):
            if not table[0, states[n, item], 0]:
                return False
        # From the right, the sum so far is a rank among shorter words, so it needs few limbs.
        for position in range(n - 1, -1, -1):
            row, limbs = table[n - 1 - position], used[n - position]
            for item in range(len(group)):
                for symbol in range(group[item, position]):
                    target = targets[states[position, item], symbol]
                    carry = np.uint64(0)
                    for limb in range(limbs):
                        total = ranks[first + item, limb] + row[target, limb]
                        ranks[first + item, limb] = total + carry
                        carry = np.uint64(total < row[target, limb]) | np.uint64(
                            total + carry < total
                        )
    return True
