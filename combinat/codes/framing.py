"""Codes made of a payload from an automaton, and a short check on it in a safe header."""

import itertools
import math
import re
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, TypeVar

from combinat.automata.dfa import DFA
from combinat.codes.base import Code, Request, attempt
from combinat.codes.enumerative import Codebook
from combinat.counting.series import transfer
from combinat.patterns.families import complemented
from combinat.support.errors import DecodingError, InputError

__all__ = [
    "CheckedCode",
    "Header",
    "best_design",
    "long_runs",
    "pack",
    "payload_length",
    "run_limited",
    "unpack",
]

Design = TypeVar("Design", bound=tuple[Any, ...])

_SEARCH_STEPS = 100_000_000


def long_runs(word: str, k: int) -> list[tuple[int, int]]:
    """The start and end of each binary run of length at least k."""
    return [run.span() for run in re.finditer(f"0{{{k},}}|1{{{k},}}", word)]


def pack(digits: Sequence[int], radices: Sequence[int]) -> int:
    """Mixed radix, with the first digit least significant."""
    value = 0
    for digit, radix in zip(reversed(digits), reversed(radices), strict=True):
        value = value * radix + digit % radix
    return value


def unpack(value: int, radices: Sequence[int]) -> list[int]:
    digits = []
    for radix in radices:
        value, digit = divmod(value, radix)
        digits.append(digit)
    return digits


def payload_length(request: Request, overhead: int) -> int:
    if overhead >= request.n:
        raise InputError(f"its check alone takes {overhead} bits, so n must be well above that")
    return request.n - overhead


@lru_cache(maxsize=8)
def run_limited(k: int, last_run: int, first: str = "01") -> DFA:
    """Words that start with a bit of `first`, with runs below k and the last up to `last_run`."""

    def step(state: tuple[str, int], bit: str) -> tuple[str, int] | None:
        run = state[1] + 1 if bit == state[0] else 1
        return (bit, run) if run < k and (state[0] or bit in first) else None

    return DFA.from_function("01", ("", 0), step, lambda state: 1 <= state[1] <= last_run)


class Header:
    """Writes digits in the given radices as the shortest words of a DFA that suffice."""

    def __init__(self, dfa: DFA, radices: Sequence[int]) -> None:
        self._radices, self._values = radices, math.prod(radices)
        enough = (n for n, count in enumerate(transfer.counts(dfa)) if count >= self._values)
        books = (Codebook(dfa, n) for n in itertools.count(next(enough)))
        self._book = next(book for book in books if book.size >= self._values)
        self.length = self._book.n

    @classmethod
    def reversible(cls, k: int, radices: Sequence[int]) -> "Header":
        """A header for `prepend` and `split`, which is free to be complemented. Needs k >= 3."""
        return cls(run_limited(k, k - 1, "0"), radices)

    def write(self, digits: Sequence[int]) -> str:
        return self._book.words([pack(digits, self._radices)])[0]

    def read(self, word: str) -> list[int]:
        value = self._book.indices([word])[0]
        if value is None or value >= self._values:
            raise DecodingError("the header is damaged")
        return unpack(value, self._radices)

    def prepend(self, digits: Sequence[int], payload: str) -> str:
        """The header's last bit differs from the payload's first, so it makes no deletion site."""
        word = self.write(digits)
        return (complemented(word) if word[-1] == payload[0] else word) + payload

    def split(self, received: str) -> tuple[list[int], str]:
        word, payload = received[: self.length], received[self.length :]
        return self.read(complemented(word) if word.startswith("1") else word), payload


def best_design(designs: Iterable[Design]) -> Design:
    """The design whose codebook, its first part, is largest.

    Each costs a table, so later ones are left out once the tables have grown expensive.
    """
    best, steps = None, 0
    for design in designs:
        if best is None or design[0].bits > best[0].bits:
            best = design
        steps += design[0].n * design[0].dfa.states
        if steps > _SEARCH_STEPS:
            break
    assert best is not None
    return best


class CheckedCode(Code):
    """Unranks a payload and frames it. Decoding restores the payload and ranks it."""

    def __init__(self, request: Request, book: Codebook, **parameters: int) -> None:
        self._book = book
        super().__init__(request, book.bits, **parameters)

    def _encode(self, messages: list[int]) -> list[str]:
        return [self._frame(payload) for payload in self._book.words(messages)]

    def _decode(self, received: list[str]) -> list[int | None]:
        return self._book.indices([attempt(self._restore, word) for word in received])

    @abstractmethod
    def _frame(self, payload: str) -> str: ...

    @abstractmethod
    def _restore(self, received: str) -> str: ...
