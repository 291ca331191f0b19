"""Sections III-A and III-B: one contextual deletion, by a VT syndrome of f(x)."""

import heapq
from collections.abc import Iterator

import numpy as np

from combinat.codes.base import Request
from combinat.codes.constructions.structured import capped_automaton, growth_of_subsequence
from combinat.codes.constructions.subsequence import recover, subsequence
from combinat.codes.enumerative import Codebook
from combinat.codes.framing import CheckedCode, best_design, payload_length
from combinat.codes.vt import VTCode, vt_restore, vt_syndrome
from combinat.patterns.alphabets import BINARY
from combinat.patterns.families import complemented
from combinat.support.errors import DecodingError
from combinat.support.limits import enforce

__all__ = ["PaperSingleCode", "marker", "restore_payload", "tail_code", "vt_hash"]

_CANDIDATES_TRIED = 4
_TABLE_STEPS = 200_000_000


def vt_hash(payload: str, k: int, ell: int, cap: int) -> int:
    """The VT-type code with residue a consists of the payloads whose hash is a."""
    return vt_syndrome(subsequence(payload, k, ell), cap + 1)


def restore_payload(received: str, value: int, k: int, ell: int, cap: int) -> str:
    """Undo one contextual deletion, given the payload's `vt_hash`."""
    return recover(received, vt_restore(subsequence(received, k, ell), value, cap + 1), k, ell)


def marker(payload: str) -> str:
    """bb(1-b), where b differs from the payload's last bit."""
    return 2 * complemented(payload[-1]) + payload[-1]


def tail_code(cap: int) -> VTCode:
    """The shortest VT code that holds a hash."""
    bits = cap.bit_length()
    length = next(n for n in range(bits, 2 * bits + 3) if n - n.bit_length() >= bits)
    return VTCode(Request(length, None, 1, BINARY))


class PaperSingleCode(CheckedCode):
    """A codeword is the payload, the marker and the tail. `cap` bounds the length of f."""

    name = "paper-single"
    guarantee = "one contextual deletion"

    def __init__(self, request: Request, ell: int | None = None, cap: int | None = None) -> None:
        request.require_binary()
        request.deletions(1)
        self._k = k = request.threshold(3)

        def design(ell: int, cap: int) -> tuple[Codebook, int, int]:
            enforce("block_length", cap // 2)
            length = payload_length(request, 3 + tail_code(cap).length)
            return (
                Codebook(capped_automaton(k, ell, cap if cap < length else None), length),
                ell,
                cap,
            )

        fixed = ell is not None and cap is not None
        choices = [(ell or 0, cap or 0)] if fixed else _promising(request.n, k, ell, cap)
        book, self._ell, self._cap = best_design(design(*choice) for choice in choices)
        self._tail = tail_code(self._cap)
        super().__init__(request, book, ell=self._ell, cap=self._cap)

    @staticmethod
    def least_redundancy(request: Request) -> int:
        return 3 + tail_code(min(request.k or 1, request.n)).length

    def _frame(self, payload: str) -> str:
        value = vt_hash(payload, self._k, self._ell, self._cap)
        return payload + marker(payload) + self._tail.encode(value)

    def _restore(self, received: str) -> str:
        if len(received) < self.length - 1:
            raise DecodingError("more than one deletion")
        n, settings = self._book.n, (self._k, self._ell, self._cap)
        value = self._tail.decode(received[n + 3 :])
        # The marker's two equal bits move up to here exactly if the payload lost a bit.
        if received[n - 1] == received[n]:
            return restore_payload(received[: n - 1], value, *settings)
        if vt_hash(received[:n], *settings) != value:
            raise DecodingError("the hash does not match")
        return received[:n]


def _promising(n: int, k: int, ell: int | None, cap: int | None) -> list[tuple[int, int]]:
    """A few (ℓ, cap) by a Chernoff estimate of the payloads. It proposes; the counts decide."""
    tilts = 1 - np.append(0, np.geomspace(1e-5, 0.9, 24))
    caps = [2**bits - 1 for bits in range(2, n.bit_length() + 1)] if cap is None else [cap]
    caps = [size for size in caps if size > k] or caps[-1:]

    def estimates() -> Iterator[tuple[float, int, int]]:
        for stop in range(2, min(k, 24)) if ell is None else [ell]:
            targets, gains = growth_of_subsequence(k, stop)
            weights = tilts[:, None, None] ** gains * (targets >= 0) / 2
            paths = np.ones((len(tilts), len(targets)))
            total = np.zeros(len(tilts))
            for _ in range(steps := min(n, 600)):
                paths = (weights * paths[:, targets]).sum(axis=2)
                slope = np.log2(paths[:, 0])
                paths, total = paths / paths[:, :1], total + slope
            total += (n - steps) * slope
            for size in caps:
                overhead = tail_code(size).length + 3
                is_usable = overhead < n and (size >= n or size * len(targets) * n <= _TABLE_STEPS)
                loss = overhead - (total - size * np.log2(tilts)).min()
                yield loss if is_usable else np.inf, stop, size

    best = heapq.nsmallest(_CANDIDATES_TRIED, estimates())
    return [choice[1:] for choice in best if choice[0] < np.inf] or [best[0][1:]]
