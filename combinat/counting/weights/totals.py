"""How many words of one length have each total weight.

The polynomial Σ count·u^weight is held as one integer, its value at u = 2^bits. With enough bits
for a count, the coefficients are simply that integer's digits.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from combinat.automata.weighted import Weighted
from combinat.support.limits import enforce
from combinat.support.progress import tracked

__all__ = ["totals"]

Vector = NDArray[Any]


def slot_bits(factors: Sequence[int], n: int) -> int:
    """Whole bytes that hold any count of length n."""
    return 8 * ((max(sum(factors), 2) ** 64).bit_length() * n // 64 // 8 + 1)


def digits_of(value: int, bits: int) -> list[int]:
    data, size = value.to_bytes(value.bit_length() // 8 + 1, "little"), bits // 8
    digits = [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]
    return digits[: max(-(-value.bit_length() // bits), 1)]


def totals(weighted: Weighted, n: int, factors: Sequence[int], start: int = 0) -> list[int]:
    """Entry w counts the words of length n and weight w. A word counts as the product of its
    symbols' `factors`.

    The two halves of the word are counted apart, from either end, which keeps the numbers small.
    """
    table, halves = weighted.transitions, (n // 2, n - n // 2)
    narrow, wide = slot_bits(factors, halves[1]), slot_bits(factors, n)
    row_bytes = weighted.states * (int(weighted.weights.max()) * halves[1] + 1) * narrow // 8
    enforce("table_megabytes", 4 * row_bytes // 10**6, estimated=True)
    enforce("table_steps", n * row_bytes // 16, estimated=True)
    sources, symbols = np.nonzero(table >= 0)
    targets, weights = table[sources, symbols], weighted.weights[sources, symbols]
    # Edges that weigh and count alike are added up first, and then shifted and multiplied once.
    kinds = np.stack(
        [weights, np.unique(np.array(factors, object), return_inverse=True)[1][symbols]]
    )
    groups = [np.flatnonzero((kind == kinds.T).all(axis=1)) for kind in np.unique(kinds, axis=1).T]

    def advanced(vector: Vector, tails: Any, heads: Any) -> Vector:
        result = np.full(len(table), fmpz(0), dtype=object)
        for edges in groups:
            part = np.full(len(table), fmpz(0), dtype=object)
            np.add.at(part, heads[edges], vector[tails[edges]])
            factor, weight = factors[symbols[edges[0]]], int(weights[edges[0]])
            part = part if factor == 1 else part * factor
            result += part << weight * narrow if weight else part
        return result

    ahead = np.array([fmpz(int(state == start)) for state in range(len(table))], dtype=object)
    behind = np.array([fmpz(int(flag)) for flag in weighted.accepting], dtype=object)
    with tracked("counting", range(halves[1])) as steps:
        for step in steps:
            ahead = advanced(ahead, sources, targets) if step < halves[0] else ahead
            behind = advanced(behind, targets, sources)

    def widened(value: fmpz) -> fmpz:
        data = b"".join(
            digit.to_bytes(wide // 8, "little") for digit in digits_of(int(value), narrow)
        )
        return fmpz(int.from_bytes(data, "little"))

    products = (widened(a) * widened(b) for a, b in zip(ahead, behind, strict=True) if a and b)
    return digits_of(int(sum(products)), wide)
