"""Solving a linear system in power series exactly, by way of its recurrence.

A common denominator Q of the unknowns is guessed modulo primes. The system is then run over the
integers with its right-hand side multiplied by Q. If that run dies out, Q times each unknown is
a polynomial, which proves the guess. An unlucky guess costs time, never correctness.
"""

import itertools
import random
from collections.abc import Iterator, Sequence
from typing import Any, Protocol

import numpy as np
from flint import fmpz, fmpz_mod_poly_ctx, fmpz_poly
from numpy.typing import NDArray

__all__ = ["SeriesSystem", "confirm", "guesses", "reduce_below", "solve_series"]


class SeriesSystem(Protocol):
    """A system X = b + M(x)·X with M(0) nilpotent, which fixes the series X term by term."""

    @property
    def order(self) -> int:
        """No common recurrence of the unknowns needs to be longer than this."""

    @property
    def memory(self) -> int:
        """How many earlier terms the next one depends on."""

    @property
    def fan_in(self) -> int:
        """The system adds up fewer than this many residues before it reduces them."""

    @property
    def height(self) -> int:
        """The denominator's coefficients have fewer bits than this."""

    def terms(self, multiplier: Sequence[int], modulus: int | None) -> Iterator[NDArray[Any]]:
        """The coefficient vectors of multiplier(x)·X: int64 modulo a prime, else Python ints."""


def solve_series(system: SeriesSystem, *, wanted: int) -> tuple[list[fmpz_poly], fmpz_poly]:
    """Numerators of the first `wanted` unknowns, and their proved common denominator."""
    for denominator, length in guesses(system):
        if (rows := confirm(system, denominator, length, wanted)) is not None:
            numerators = [fmpz_poly([row[unknown] for row in rows]) for unknown in range(wanted)]
            return numerators, fmpz_poly(denominator)
    raise AssertionError("the guesses never end")


def reduce_below(values: NDArray[Any], modulus: int | None) -> NDArray[Any]:
    if modulus is not None:
        # NumPy has a fast path for // by a constant, but none for %.
        values -= values // modulus * modulus
    return values


def guesses(system: SeriesSystem) -> Iterator[tuple[list[int], int]]:
    """Denominators, each with the length of its recurrence."""
    primes = _primes_below(2**62 // system.fan_in)
    for seed in itertools.count():
        length, product, lifted = -1, 1, [0]
        for prime in primes:
            needed = 2 * (system.order if length < 0 else min(length + 4, system.order)) + 2
            residues = _recurrence_modulo(system, prime, needed, seed)
            if len(residues) - 1 > length >= 0:
                break  # the earlier primes were unlucky
            if len(residues) - 1 < length:
                continue
            if length < 0:
                length, lifted = len(residues) - 1, [0] * len(residues)
            inverse = pow(product, -1, prime)
            lifted = [
                old + product * (((new - old) * inverse + prime // 2) % prime - prime // 2)
                for old, new in zip(lifted, residues, strict=True)
            ]
            product *= prime
            if max(map(abs, lifted)) << 12 < product:
                yield lifted, length
                break
            # No factor of the true characteristic polynomial has coefficients this large.
            if product.bit_length() > system.height:
                break


def _primes_below(bound: int) -> Iterator[int]:
    return (number for number in range(bound - 1, 2, -1) if fmpz(number).is_probable_prime())


def _recurrence_modulo(system: SeriesSystem, prime: int, needed: int, seed: int) -> list[int]:
    """The shortest recurrence of a random combination of the unknowns, constant term first."""
    vectors = system.terms([1], prime)
    first = next(vectors)
    generator = random.Random(seed)
    mix = np.array([generator.getrandbits(60) for _ in first], dtype=np.int64)
    # Keep the dot products with each half of a residue within 63 bits.
    mix >>= 29 + len(first).bit_length()
    sequence = [
        ((int(mix @ (vector >> 31)) << 31) + int(mix @ (vector & 0x7FFFFFFF))) % prime
        for vector in itertools.chain([first], itertools.islice(vectors, needed - 1))
    ]
    return [int(c) for c in reversed(fmpz_mod_poly_ctx(prime).minpoly(sequence).coeffs())]


def confirm(
    system: SeriesSystem, denominator: list[Any], length: int, wanted: int
) -> list[NDArray[Any]] | None:
    """The coefficients of the first `wanted` numerators, if the denominator is right."""
    rows = []
    for index, vector in enumerate(system.terms(denominator, None)):
        if index < length:
            rows.append(vector[:wanted].copy())
        elif vector.any():
            return None
        elif index >= length + system.memory:
            # The multiplier has ended and all that the system remembers is zero.
            break
    return rows
