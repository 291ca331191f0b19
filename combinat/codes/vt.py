"""Varshamov–Tenengolts codes, which correct one arbitrary deletion."""

import numpy as np
from numpy.typing import NDArray

from combinat.codes.base import Request, WordByWordCode
from combinat.support.errors import DecodingError

__all__ = ["VTCode", "bit_array", "bit_string", "vt_restore", "vt_syndrome"]


def bit_array(word: str) -> NDArray[np.uint8]:
    return np.frombuffer(word.encode(), np.uint8) & np.uint8(1)


def bit_string(bits: NDArray[np.uint8]) -> str:
    return (bits | np.uint8(48)).tobytes().decode()


def vt_syndrome(word: str, modulus: int) -> int:
    """Σ i·x_i, counting positions from 1."""
    return int((np.flatnonzero(bit_array(word)) + 1).sum()) % modulus


def vt_restore(received: str, syndrome: int, modulus: int) -> str:
    """Undo one deletion (Levenshtein, 1965). The modulus must exceed the restored length.

    >>> vt_restore("1011", vt_syndrome("10011", 6), 6)
    '10011'
    """
    missing = (syndrome - vt_syndrome(received, modulus)) % modulus
    bits = bit_array(received)
    ones = int(bits.sum())
    if missing > len(received) + 1:
        raise DecodingError("no insertion gives this syndrome")
    # A lost 0 had `missing` ones after it. A lost 1 had `missing - ones - 1` zeros before it.
    bit, before = (0, ones - missing) if missing <= ones else (1, missing - ones - 1)
    at = int(np.flatnonzero(bits != bit)[before - 1]) + 1 if before else 0
    return received[:at] + str(bit) + received[at:]


class VTCode(WordByWordCode):
    """Systematic, with check bits at the powers of two (Abdel-Ghaffar and Ferreira, 1998)."""

    name = "vt"
    guarantee = "one deletion of any kind"

    def __init__(self, request: Request) -> None:
        request.require_binary()
        request.deletions(1)
        self._checks = (1 << np.arange(request.n.bit_length())) - 1
        self._data = np.delete(np.arange(request.n), self._checks)
        super().__init__(request, len(self._data))

    def _encode_one(self, message: int) -> str:
        bits = np.zeros(self.length, np.uint8)
        bits[self._data] = bit_array(format(message, f"0{self.message_bits}b"))
        missing = -vt_syndrome(bit_string(bits), self.length + 1) % (self.length + 1)
        bits[self._checks] = missing & (self._checks + 1) > 0
        return bit_string(bits)

    def _decode_one(self, received: str) -> int:
        if len(received) == self.length - 1:
            received = vt_restore(received, 0, self.length + 1)
        if len(received) != self.length or vt_syndrome(received, self.length + 1):
            raise DecodingError("more than one deletion")
        return int(bit_string(bit_array(received)[self._data]), 2)
