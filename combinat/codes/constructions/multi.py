"""Section III-D: any t contextual deletions, by syndrome compression on f(x)."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from combinat.codes.base import Request
from combinat.codes.constructions.structured import capped_automaton
from combinat.codes.constructions.subsequence import recover, subsequence
from combinat.codes.enumerative import Codebook
from combinat.codes.framing import CheckedCode, Header, payload_length
from combinat.support.errors import DecodingError, InputError

__all__ = ["PaperMultiCode", "compressed_syndrome", "largest_modulus", "restore_from_syndrome"]

# Finding one modulus visits every confusable word, so f must stay this small.
_LONGEST, _MOST_NEIGHBOURS = 24, 2_000_000

Words = NDArray[np.int64]  # words of one length, as integers


def _distinct(words: list[Words], length: int) -> Words:
    present = np.zeros(1 << length, bool)
    for part in words:
        present[part] = True
    return np.flatnonzero(present)


def _deleted(words: Words, length: int, times: int) -> Words:
    for size in range(length, length - times, -1):
        parts = [words >> at + 1 << at | words & (1 << at) - 1 for at in range(size)]
        words = _distinct(parts, size - 1)
    return words


def _inserted(words: Words, length: int, times: int) -> Words:
    for size in range(length, length + times):
        zeros = [words >> at << at + 1 | words & (1 << at) - 1 for at in range(size + 1)]
        words = _distinct([*zeros, *(part | 1 << at for at, part in enumerate(zeros))], size + 1)
    return words


def _neighbours_at_most(length: int, t: int) -> int:
    t = min(t, length)
    return max(math.comb(length, t), 1) * sum(math.comb(length, i) for i in range(t + 1))


def largest_modulus(cap: int, t: int) -> int:
    """A bound on the modulus for every word of at most `cap` bits.

    If all of 1…a divide differences, their least common multiple divides the differences' product.
    That multiple is at least 2^a for a >= 7 (Nair, 1982).
    """
    return min(1 << cap, max(cap * _neighbours_at_most(cap, t), 7))


@lru_cache(maxsize=4096)
def compressed_syndrome(word: str, t: int) -> tuple[int, int]:
    """(a, x mod a) for the least a that tells x from all words it can be confused with."""
    if len(word) > _LONGEST:
        raise InputError(f"syndrome compression is limited to words of {_LONGEST} bits")
    value, length, t = int("0" + word, 2), len(word), min(t, len(word))
    confusable = _inserted(_deleted(np.array([value]), length, t), length - t, t)
    is_difference = np.zeros(1 << length, bool)
    is_difference[np.abs(confusable - value)] = True
    modulus = 1
    while is_difference[modulus::modulus].any():
        modulus += 1
    return modulus, value % modulus


def restore_from_syndrome(received: str, lost: int, modulus: int, residue: int) -> str:
    length = len(received) + lost
    if length > _LONGEST:
        raise DecodingError("f is longer than any codeword's")
    candidates = _inserted(np.array([int("0" + received, 2)]), len(received), lost)
    found = candidates[candidates % modulus == residue]
    if len(found) != 1:
        raise DecodingError(f"{len(found)} words have this syndrome")
    return format(int(found[0]) | 1 << length, "b")[1:]


class PaperMultiCode(CheckedCode):
    """By default `cap` is the longest f whose modulus can be found in a fraction of a second."""

    name = "paper-multi"

    def __init__(self, request: Request, ell: int | None = None, cap: int | None = None) -> None:
        request.require_binary()
        self._k, self._t = k, t = request.threshold(3), request.deletions()
        self.guarantee = f"up to {t} contextual deletions"
        longest = max(
            n for n in range(_LONGEST + 1) if _neighbours_at_most(n, t) <= _MOST_NEIGHBOURS
        )
        cap = longest if cap is None else cap
        if not k < cap <= longest:
            raise InputError(
                f"at t = {t}, f can have at most {longest} bits, and it needs more than k to hold "
                f"a deletion; so take k < cap <= {longest}, or see checksum"
            )
        self._header = Header.reversible(k, [largest_modulus(cap, t)] * 2)
        length = payload_length(request, self._header.length)
        stops = range(2, min(k, 5)) if ell is None else [ell]
        books = {stop: Codebook(capped_automaton(k, stop, cap), length) for stop in stops}
        self._ell = max(books, key=lambda stop: books[stop].size)
        super().__init__(request, books[self._ell], ell=self._ell, cap=cap)

    def _frame(self, payload: str) -> str:
        modulus, residue = compressed_syndrome(subsequence(payload, self._k, self._ell), self._t)
        return self._header.prepend([modulus - 1, residue], payload)

    def _restore(self, received: str) -> str:
        (modulus, residue), payload = self._header.split(received)
        if (lost := self.length - len(received)) > self._t:
            raise DecodingError("too many deletions")
        short = subsequence(payload, self._k, self._ell)
        original = restore_from_syndrome(short, lost, modulus + 1, residue)
        return recover(payload, original, self._k, self._ell)
