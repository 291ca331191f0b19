"""Exact statistics of the long runs in binary words."""

import math
from collections.abc import Iterator
from fractions import Fraction

from flint import fmpz

__all__ = ["site_distribution", "window_moments"]

# A factor c + d·θ of a differential operator, where θ = (u - 1)·d/du.
_Factor = tuple[int, int]


def site_distribution(n: int, k: int) -> list[int]:
    """How many words of length n >= 1 have exactly 0, 1, 2, … deletion sites.

    With u marking sites, words have the series 2z / (1 - 2z - (u - 1)·z^k). So the polynomial P(u)
    that is wanted is Σ B_m (u - 1)^m, with B_m = C(N - (k-1)m, m)·2^(n - km) and N = n - 1.
    The ratio B_(m+1) / B_m gives 2^k·Q(θ)·P' = R(θ)·P, which fixes each coefficient from the
    higher ones. That takes O(n) operations, where expanding the sum would take n²/k².

    >>> site_distribution(5, 2)
    [10, 20, 2]
    """
    last = n - 1
    top = last // k
    counts = [fmpz(math.comb(last - (k - 1) * top, top)) << n - k * top]
    if not top:
        return [int(counts[0])]
    left = _Operator([(last - i, 1 - k) for i in range(k - 1)])
    right = _Operator([(last - i, -k) for i in range(k)])
    right.advance(top, counts[0])
    for r in reversed(range(top)):
        target = left.advance(r, (r + 1) * counts[-1]) << k
        *_, without_own_term = right.stages(r, fmpz(0))
        counts.append((target - without_own_term) // math.prod(c + d * r for c, d in right.factors))
        right.advance(r, counts[-1])
    return [int(count) for count in reversed(counts)]


class _Operator:
    """Applies a product of factors to a polynomial that arrives from its highest term down."""

    def __init__(self, factors: list[_Factor]) -> None:
        self.factors = factors
        self._above = [fmpz(0)] * (len(factors) + 1)

    def stages(self, r: int, value: fmpz) -> Iterator[fmpz]:
        """The coefficient of u^r before the first factor and after each."""
        yield value
        for (c, d), above in zip(self.factors, self._above, strict=False):
            value = (c + d * r) * value - d * (r + 1) * above
            yield value

    def advance(self, r: int, value: fmpz) -> fmpz:
        self._above = list(self.stages(r, value))
        return self._above[-1]


def window_moments(n: int, k: int) -> tuple[Fraction, Fraction]:
    """The mean and variance of the number of constant windows of k bits in a random word."""
    windows, chance = max(n - k + 1, 0), Fraction(1, 2 ** (k - 1))
    # Windows that are d < k - 1 apart are both constant with probability chance / 2^d.
    covariances = sum(
        (2 if d else 1) * (windows - d) * (chance / 2**d - chance**2)
        for d in range(min(k - 1, windows))
    )
    return windows * chance, Fraction(covariances)
