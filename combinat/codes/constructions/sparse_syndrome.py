"""Section IV-A: a Reed–Solomon syndrome of a vector that is given by its nonzero entries."""

from typing import Any

from flint import fmpz, fmpz_mod_poly_ctx

from combinat.support.errors import DecodingError

__all__ = ["correct", "prime_above", "syndrome"]


def prime_above(bound: int) -> int:
    candidate = bound + 1
    while not fmpz(candidate).is_prime():
        candidate += 1
    return candidate


def syndrome(entries: dict[int, int], size: int, prime: int) -> list[int]:
    """Σ entry·locator^i for i below `size`. It corrects size // 2 wrong entries."""
    terms, sums = list(entries.values()), []
    for _ in range(size):
        sums.append(sum(terms) % prime)
        terms = [term * locator % prime for term, locator in zip(terms, entries, strict=True)]
    return sums


def correct(entries: dict[int, int], stored: list[int], prime: int) -> dict[int, int]:
    """The vector with the `stored` syndrome that is nearest to `entries`.

    >>> correct({1: 5, 9: 2}, syndrome({1: 5, 4: 7}, 4, 101), 101)
    {1: 5, 4: 7}
    """
    own = syndrome(entries, len(stored), prime)
    errors = [(a - b) % prime for a, b in zip(stored, own, strict=True)]
    if not any(errors):
        return entries
    ring: Any = fmpz_mod_poly_ctx(prime)
    locator = ring.minpoly(errors)
    degree = locator.degree()
    roots = [root for root, _ in locator.roots() if root != 0]
    if not 0 < len(roots) == degree <= len(stored) // 2:
        raise DecodingError("too many entries of the hash are wrong")
    evaluator = (locator * ring(errors[:degree][::-1])).right_shift(degree)
    slope = locator.derivative()
    fixed = dict(entries)
    for root in roots:
        fixed[int(root)] = (fixed.get(int(root), 0) + int(evaluator(root) / slope(root))) % prime
    fixed = {position: entry for position, entry in fixed.items() if entry}
    if syndrome(fixed, len(stored), prime) != stored:
        raise DecodingError("too many entries of the hash are wrong")
    return fixed
