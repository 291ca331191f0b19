"""Spare strands, by the Reed–Solomon code of the library Leopard.

The library restores what is lost, but trusts what it is given. A read that passes its check by
chance would spoil a whole group, so wrong shards are located here, and then count as lost.

A column of 16-bit symbols holds the values of a polynomial at all points of a subspace of
GF(2^16), so the sums of value·point^j vanish for small j. Weighted by a polynomial that is 0 at the
lost points, those sums come from the wrong values alone, and their recurrence has the wrong points
as its roots (Forney, 1965; Massey, 1969).
"""

from functools import cache
from typing import TypeAlias

import numpy as np
import reed_solomon_leopard as leopard
from numpy.typing import NDArray

from combinat.automata.graphs import Table

__all__ = ["Shards", "fits", "restored", "spares_for", "wrong_shards"]

# One row of an even number of bytes for each shard: first the data, then the spares.
Shards: TypeAlias = NDArray[np.uint8]

_ORDER = 2**16 - 1
_MODULUS = 0x1002D
# The library writes the field's elements in this basis (Cantor, 1989), and point p is element p.
# fmt: off
_BASIS = (
    0x0001, 0xACCA, 0x3C0E, 0x163E, 0xC582, 0xED2E, 0x914C, 0x4012,
    0x6C98, 0x10D8, 0x6A72, 0xB900, 0xFDB8, 0xFB34, 0xFF38, 0x991E,
)
# fmt: on
_BLOCK = 64
_MOST_SUMS = 512


def fits(data: int, spares: int) -> bool:
    return bool(leopard.supports(data, spares))


def spares_for(data: Shards, count: int) -> Shards:
    made = leopard.encode([row.tobytes() for row in data], count)
    return np.frombuffer(b"".join(made), np.uint8).reshape(count, -1)


def restored(shards: Shards, known: NDArray[np.bool_], data: int) -> Shards:
    """The data shards. At least as many shards must be known."""
    result = shards[:data].copy()
    if not known[:data].all():
        given = [
            {i: rows[i].tobytes() for i in np.flatnonzero(flags).tolist()}
            for rows, flags in ((shards[:data], known[:data]), (shards[data:], known[data:]))
        ]
        for index, shard in leopard.decode(data, len(shards) - data, *given).items():
            result[index] = np.frombuffer(shard, np.uint8)
    return result


@cache
def _tables() -> tuple[Table, Table]:
    """Logarithms and powers. The logarithm of 0 is so large that any power with it is 0."""
    plain = np.zeros(1, np.int64)
    for vector in _BASIS:
        plain = np.append(plain, plain ^ vector)
    element, generated = 1, []
    for _ in range(_ORDER):
        generated.append(element)
        element = element << 1 ^ _MODULUS * (element >> 15)
    powers = np.argsort(plain)[generated]
    logarithms = np.append(2 * _ORDER, np.argsort(powers))
    return logarithms, np.concatenate([powers, powers, np.zeros(2 * _ORDER + 1, np.int64)])


def _times(left: Table | int, right: Table | int) -> Table:
    logarithms, powers = _tables()
    return np.asarray(powers[logarithms[left] + logarithms[right]])


def _points(data: int, spares: int) -> tuple[Table, Table]:
    """The point of each shard, and the points whose values the library does not hand out."""
    room_for_data, room_for_spares = (1 << (count - 1).bit_length() for count in (data, spares))
    if room_for_data > room_for_spares or (room_for_data == room_for_spares and data <= spares):
        points = np.append(room_for_spares + np.arange(data), np.arange(spares))
        return points, np.arange(spares, room_for_spares)
    end = room_for_data + spares
    points = np.append(np.arange(data), np.arange(room_for_data, end))
    return points, np.arange(end, 1 << (end - 1).bit_length())


def _columns(shards: Shards) -> list[Table]:
    """In each block of bytes, the first half are the symbols' low bytes."""
    blocks = [shards[:, at : at + _BLOCK] for at in range(0, shards.shape[1], _BLOCK)]
    halves = [np.hsplit(block.astype(np.int64), 2) for block in blocks]
    return [column for low, high in halves for column in (low | high << 8).T]


def _recurrence(sums: Table) -> Table:
    """The shortest, with the coefficient of the highest power first."""
    logarithms, powers = _tables()
    current = previous = np.eye(1, len(sums) + 1, dtype=np.int64)[0]
    length, shift, last_miss = 0, 1, 1
    for n in range(len(sums)):
        miss = int(np.bitwise_xor.reduce(_times(current[: n + 1], sums[n::-1])))
        ratio = _times(miss, powers[_ORDER - logarithms[last_miss]])
        mended = current ^ _times(np.pad(previous, (shift, 0))[: len(current)], ratio)
        if miss and 2 * length <= n:
            length, previous, last_miss, shift = n + 1 - length, current, miss, 0
        current, shift = mended, shift + 1
    return np.array(current[: length + 1])


def wrong_shards(shards: Shards, known: NDArray[np.bool_], data: int) -> Table:
    """Right if at most 256 are wrong, and at most half of those that are known beyond `data`."""
    logarithms, powers = _tables()
    all_points, withheld = _points(data, len(shards) - data)
    points, exponents = all_points[known], np.zeros(int(known.sum()), np.int64)
    for lost in np.append(all_points[~known], withheld):
        exponents += logarithms[points ^ lost]
    is_wrong = np.zeros(len(points), bool)
    for column in _columns(shards[known]):
        terms, sums = _times(column, powers[exponents % _ORDER]), []
        for _ in range(min(len(points) - data, _MOST_SUMS)):
            sums.append(np.bitwise_xor.reduce(terms))
            terms = _times(terms, points)
        values = np.zeros_like(points)
        for coefficient in _recurrence(np.array(sums, np.int64)):
            values = _times(values, points) ^ coefficient
        is_wrong |= values == 0
    return np.flatnonzero(known)[is_wrong]
