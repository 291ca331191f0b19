"""Section IV-B: the powering generator of Alon, Goldreich, Håstad and Peralta (1992)."""

import hashlib

import numpy as np
from numpy.typing import NDArray

__all__ = ["powering_bits", "seeded_mask"]

_MODULUS_64 = 1 << 64 | 0b11011  # x^64 + x^4 + x^3 + x + 1


def powering_bits(a: int, b: int, n: int, modulus: int = _MODULUS_64) -> NDArray[np.uint8]:
    """Bit i is the parity of a^i AND b, in GF(2^m) for a modulus of degree m <= 64.

    Over all (a, b), every XOR of these bits has a bias of at most (n - 1) / 2^m.
    """
    powers, factor = np.ones(1, np.uint64), np.array([a], np.uint64)
    while len(powers) < n:
        products = _times(np.concatenate([powers, factor]), int(factor[0]), modulus)
        powers, factor = np.concatenate([powers, products[:-1]]), products[-1:]
    bits: NDArray[np.uint8] = np.bitwise_count(powers[:n] & np.uint64(b)) & np.uint8(1)
    return bits


def _times(values: NDArray[np.uint64], factor: int, modulus: int) -> NDArray[np.uint64]:
    """Multiplying by a constant is linear, so it takes one table for each byte."""
    degree = modulus.bit_length() - 1
    result = np.zeros_like(values)
    for shift in range(0, degree, 8):
        table = [0]
        for _ in range(8):
            table += [entry ^ factor for entry in table]
            factor = factor << 1 ^ modulus * (factor >> degree - 1)
        result ^= np.array(table, np.uint64)[(values >> np.uint64(shift)).astype(np.uint8)]
    return result


def seeded_mask(counter: int, n: int) -> NDArray[np.uint8]:
    """The generator's seed comes from the SHA-256 of a 32-bit counter, which is cheap to send."""
    digest = hashlib.sha256(counter.to_bytes(4, "big")).digest()
    return powering_bits(int.from_bytes(digest[:8], "big"), int.from_bytes(digest[8:16], "big"), n)
