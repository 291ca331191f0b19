"""Section IV: t contextual deletions, with a decoder whose running time does not grow with t."""

import random

import numpy as np

from combinat.codes.base import Request, WordByWordCode
from combinat.codes.constructions.clusters import ClusterHash
from combinat.codes.constructions.mask import seeded_mask
from combinat.codes.constructions.sparse_syndrome import correct, prime_above, syndrome
from combinat.codes.framing import Header, payload_length
from combinat.codes.vt import bit_array, bit_string
from combinat.support.errors import DecodingError, InputError, LimitError
from combinat.support.limits import enforce

__all__ = ["PaperPolynomialCode"]

_MOST_SEEDS = 10_000
_MOST_FIELD_BITS = 1024
_WIDEST = 62
_SAMPLES, _SAMPLES_ACCEPTED = 24, 8


class PaperPolynomialCode(WordByWordCode):
    """A codeword is a header, holding the syndrome of H and a counter, and the masked message."""

    name = "paper-poly"

    def __init__(
        self,
        request: Request,
        width: int | None = None,
        most_runs: int | None = None,
        run_cap: int | None = None,
    ) -> None:
        request.require_binary()
        k, self._t = request.threshold(3), request.deletions()
        self.guarantee = (
            f"up to {self._t} contextual deletions; encoding searches for a mask, and stops with "
            f"an error if {_MOST_SEEDS:,} seeds all fail"
        )
        run_cap = max(2 * (request.n - 1).bit_length(), k + 1) if run_cap is None else run_cap
        if width is None or most_runs is None:
            self._hash = _cheapest_hash(request.n, k, width, most_runs, run_cap)
        else:
            self._hash = ClusterHash(k, width, most_runs, run_cap)
        width, most_runs = self._hash.width, self._hash.most_runs
        if not _has_small_field(self._hash):
            raise InputError(f"its field would exceed {_MOST_FIELD_BITS} bits; raise k or lower n")
        # Checked before the header is built, since that is work of its own.
        header_bits = 6 * self._t * (self._hash.alphabet_size.bit_length() - 1)
        payload_length(request, header_bits)
        enforce("table_steps", header_bits**2 * k // 64)
        self._prime = prime_above(self._hash.alphabet_size)
        self._header = Header.reversible(k, [2**32] + [self._prime] * 6 * self._t)
        bits = payload_length(request, self._header.length)
        super().__init__(request, bits, width=width, most_runs=most_runs, run_cap=run_cap)

    @staticmethod
    def least_redundancy(request: Request) -> int:
        return 32 + 6 * (request.t or 1)

    def _syndrome(self, word: str) -> list[int]:
        return syndrome(self._hash.entries(word), 6 * self._t, self._prime)

    def _encode_one(self, message: int) -> str:
        bits = bit_array(format(message, f"0{self.message_bits}b"))
        for counter in range(_MOST_SEEDS):
            masked = bit_string(bits ^ seeded_mask(counter, len(bits)))
            if self._hash.accepts(masked):
                return self._header.prepend([counter, *self._syndrome(masked)], masked)
        raise LimitError(f"no mask was found in {_MOST_SEEDS:,} seeds; raise width or most_runs")

    def _decode_one(self, received: str) -> int:
        (counter, *stored), payload = self._header.split(received)
        entries = correct(self._hash.entries(payload), stored, self._prime)
        masked = self._hash.recover(payload, entries, self.message_bits)
        if self._hash.entries(masked) != entries:
            raise DecodingError("the recovered word has another hash")
        return int(bit_string(bit_array(masked) ^ seeded_mask(counter, len(masked))), 2)


def _has_small_field(hashing: ClusterHash) -> bool:
    if max(hashing.width, hashing.most_runs, hashing.run_cap.bit_length()) > _MOST_FIELD_BITS:
        return False
    return hashing.alphabet_size.bit_length() <= _MOST_FIELD_BITS


def _cheapest_hash(
    n: int, k: int, width: int | None, most_runs: int | None, run_cap: int
) -> ClusterHash:
    """The smallest field that accepts a third of some random words.

    The paper's own W and ⌈3/C⌉ cost more, and at some sizes accept nothing.
    """
    generator = random.Random(0)
    widths = range(1, _WIDEST + 1) if width is None else [min(max(width, 1), _WIDEST)]
    needs = [_runs_needed(generator.getrandbits(n), n, k, widths) for _ in range(_SAMPLES)]
    enough = np.sort(needs, axis=0)[_SAMPLES_ACCEPTED - 1].tolist()
    options = [
        ClusterHash(k, size if width is None else width, most_runs or runs, run_cap)
        for size, runs in zip(widths, enough, strict=True)
        if runs <= (most_runs or _MOST_FIELD_BITS)
    ]
    if not options:
        raise InputError("too few words have distinct signatures and small clusters; raise k")
    return min(filter(_has_small_field, options), key=lambda h: h.alphabet_size, default=options[0])


def _runs_needed(value: int, n: int, k: int, widths: range | list[int]) -> list[int]:
    """For each width, the largest cluster of this word; more than n if signatures repeat."""
    bits = bit_array(format(value, f"0{n}b"))
    edges = np.flatnonzero(np.diff(bits, prepend=2, append=2))
    long = np.flatnonzero(np.diff(edges) >= k)
    starts, ends = edges[long], edges[long + 1]
    gaps = np.append(starts[1:], 2 * n + _WIDEST) - ends
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(bits, (0, 64)), 64)[ends]
    following = np.packbits(windows, axis=1).view(">u8")[:, 0]
    needed = []
    for width in widths:
        lasts = np.flatnonzero(gaps > width)
        signatures = np.sort(following[lasts] >> np.uint64(64 - width))
        repeats = (signatures[1:] == signatures[:-1]).any()
        needed.append(
            n + _MOST_FIELD_BITS if repeats else int(np.diff(lasts, prepend=-1).max(initial=1))
        )
    return needed
