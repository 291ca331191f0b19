"""The pairs of states that two automata reach on the same words."""

import numpy as np

from combinat.automata.graphs import Table
from combinat.support.compiled import in_place
from combinat.support.limits import array_states, enforce_array_states

__all__ = ["paired"]

_GROWTH = 4


def paired(left: Table, right: Table) -> tuple[Table, Table, Table]:
    """The product's table in breadth-first order, and each of its states in `left` and `right`.

    >>> paired(np.array([[1], [0]]), np.array([[0]]))[0].tolist()
    [[1], [0]]
    """
    width, room = left.shape[1], _GROWTH * max(len(left), len(right))
    while True:
        room = min(room, len(left) * len(right), array_states())
        pairs, table = np.zeros(room, np.int64), np.zeros(room * width, np.int64)
        slots = np.zeros(1 << (room * 3 // 2).bit_length(), np.int64)
        found = in_place(_explore, left.reshape(-1), right.reshape(-1), width, pairs, table, slots)
        if found <= room:
            return table[: found * width].reshape(-1, width), *np.divmod(pairs[:found], len(right))
        enforce_array_states(found)
        room *= _GROWTH


def _explore(
    left: Table, right: Table, width: int, pairs: Table, table: Table, slots: Table
) -> int:
    """How many pairs there are, or one more than there is room for.

    `slots` is a hash table with linear probing, whose entries are a pair's number plus 1.
    """
    size, mask = len(right) // width, len(slots) - 1
    slots[0] = found = 1
    done = 0
    while done < found:
        mine, theirs = pairs[done] // size * width, pairs[done] % size * width
        for symbol in range(width):
            first, second = left[mine + symbol], right[theirs + symbol]
            number = -1
            if first >= 0 and second >= 0:
                pair, slot = first * size + second, (first * 2654435761 + second * 40503) & mask
                while slots[slot] and pairs[slots[slot] - 1] != pair:
                    slot = (slot + 1) & mask
                if not slots[slot]:
                    if found == len(pairs):
                        return found + 1
                    pairs[found] = pair
                    slots[slot] = found = found + 1
                number = slots[slot] - 1
            table[done * width + symbol] = number
        done += 1
    return found
