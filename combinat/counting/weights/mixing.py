"""The best mixture of some sources whose average composition lies in a box, in exact arithmetic.

It is a linear programme with a few rows and ever more columns, solved by the simplex method. A
mixture may miss the box at a price, so that there is always a solution, and its dual values are the
tilts at which to look for the next source. SciPy's solvers would lose the digits that we are after.
"""

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq, fmpq_mat

__all__ = ["Mixer"]


def _flint(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def _fractions(matrix: fmpq_mat) -> list[Fraction]:
    return [Fraction(int(entry.p), int(entry.q)) for entry in matrix.entries()]


class Mixer:
    """Row 0 makes the shares add up to 1. Then come each lower end of the box, and each upper end.

    The first columns are a slack and then a shortfall for each of those rows; the rest are sources.
    """

    def __init__(self, box: Sequence[tuple[Fraction, Fraction]]) -> None:
        self._ends = [Fraction(1), *(low for low, _ in box), *(high for _, high in box)]
        self._sides = 2 * len(box)
        signs = [-1] * len(box) + [1] * len(box)
        self._columns = [
            [fmpq(sign * flip * (row == side)) for row in range(-1, self._sides)]
            for flip in (1, -1)
            for side, sign in enumerate(signs)
        ]
        self._entropies: list[fmpq] = []
        self._basis: list[int] = []

    def add(self, composition: Sequence[Fraction], entropy: Fraction) -> None:
        self._columns.append([fmpq(1), *map(_flint, [*composition, *composition])])
        self._entropies.append(_flint(entropy))
        if not self._basis:
            # Alone, it leaves each row with either a slack or a shortfall.
            is_short = [
                (_flint(self._ends[1 + side]) - self._columns[-1][1 + side])
                * self._columns[side][1 + side]
                < 0
                for side in range(self._sides)
            ]
            self._basis = [
                len(self._columns) - 1,
                *(side + self._sides * short for side, short in enumerate(is_short)),
            ]

    def solve(self, price: int) -> tuple[Fraction, list[Fraction], dict[int, Fraction] | None]:
        """The best value, the tilts, and each source's share; `None` if they miss the box."""
        gains = [fmpq(0)] * self._sides + [fmpq(-price)] * self._sides + self._entropies
        ends, columns = fmpq_mat([[_flint(end)] for end in self._ends]), fmpq_mat(self._columns)
        while True:
            basis = fmpq_mat([self._columns[column] for column in self._basis])
            duals = basis.solve(fmpq_mat([[gains[column]] for column in self._basis]))
            shares = _fractions(basis.transpose().solve(ends))
            # Bland's rule, the first that improves and the first that limits it, cannot cycle.
            costs = (columns * duals).entries()
            entering = next(
                (j for j, (gain, cost) in enumerate(zip(gains, costs, strict=True)) if gain > cost),
                None,
            )
            if entering is None:
                break
            rates = _fractions(
                basis.transpose().solve(fmpq_mat([[entry] for entry in self._columns[entering]]))
            )
            _, leaving = min(
                (share / rate, j)
                for share, rate, j in zip(shares, rates, self._basis, strict=True)
                if rate > 0
            )
            self._basis[self._basis.index(leaving)] = entering
        prices, size = _fractions(duals), self._sides // 2
        used = {
            j - 2 * self._sides: share
            for j, share in zip(self._basis, shares, strict=True)
            if share and j >= self._sides
        }
        value = sum(
            (price * end for price, end in zip(prices, self._ends, strict=True)), Fraction(0)
        )
        tilts = [-prices[1 + index] - prices[1 + size + index] for index in range(size)]
        return value, tilts, used if min(used) >= 0 else None
