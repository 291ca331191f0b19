"""Section III-C: two contextual deletions, by the Guruswami–Håstad sketch of f(x)."""

import math
from collections.abc import Iterator

import numpy as np

from combinat.codes.base import Request
from combinat.codes.constructions.structured import capped_automaton, is_regular, regular_automaton
from combinat.codes.constructions.subsequence import recover, subsequence
from combinat.codes.enumerative import Codebook
from combinat.codes.framing import CheckedCode, Header, best_design, payload_length
from combinat.codes.vt import bit_array, vt_restore
from combinat.support.errors import DecodingError
from combinat.support.limits import enforce

__all__ = ["PaperDoubleCode", "restore_from_sketch", "sketch", "sketch_radices"]

_ROOMY = 200  # from this length on, a longer header is sure to fit


def sketch_radices(cap: int, window: int) -> list[int]:
    """The moduli of the sketch, for words of at most `cap` bits."""
    return [3, 5, 2 * cap + 1, cap * cap, 4 * cap + 5, 2**window]


def sketch(word: str, cap: int, window: int) -> list[int]:
    """The weight, the runs, two moments, the sum of the ranks, and the XOR of `window`-bit blocks.

    The first five leave at most two regular words, which differ within one window. The last
    tells those apart.
    """
    bits = bit_array(word).astype(np.int64)
    ones = np.flatnonzero(bits) + 1
    ranks = np.cumsum(np.abs(np.diff(bits, prepend=0, append=1)))
    folded = 0
    for start in range(0, len(word), window):
        folded ^= int(word[start : start + window].ljust(window, "0"), 2)
    second_moment = sum((ones * (ones - 1) // 2).tolist())
    values = len(ones), ranks[-1], ones.sum(), second_moment, ranks.sum(), folded
    return [int(v) % radix for v, radix in zip(values, sketch_radices(cap, window), strict=True)]


def _with_two_insertions(word: str, first: int, second: int, cap: int) -> Iterator[str]:
    """The supersequences that have these two moments.

    Each insertion adds its own term to either moment, so the two can be matched by lookup.
    """
    ones = [index for index, bit in enumerate(word, 1) if bit == "1"]
    first -= sum(ones)
    second -= sum(math.comb(index, 2) for index in ones)
    count, total = len(ones), sum(ones)  # of the ones after the current gap
    earlier: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for gap in range(len(word) + 1):
        if gap and word[gap - 1] == "1":
            count, total = count - 1, total - gap
        for bit in (0, 1):
            gains = count + bit * (gap + 1), total + bit * math.comb(gap + 1, 2)
            earlier.setdefault((gains[0] % (2 * cap + 1), gains[1] % cap**2), []).append((gap, bit))
        for bit in (0, 1):
            gains = count + bit * (gap + 2), total + count + bit * math.comb(gap + 2, 2)
            needed = (first - gains[0]) % (2 * cap + 1), (second - gains[1]) % cap**2
            for at, other in earlier.get(needed, ()):
                yield f"{word[:at]}{other}{word[at:gap]}{bit}{word[gap:]}"


def restore_from_sketch(received: str, lost: int, stored: list[int], cap: int, window: int) -> str:
    """The one regular word with this sketch that gives `received` by `lost` <= 2 deletions."""
    if lost == 2:
        candidates = set(_with_two_insertions(received, stored[2], stored[3], cap))
    else:
        # The first moment is a VT syndrome.
        candidates = {vt_restore(received, stored[2], 2 * cap + 1) if lost else received}
    found = [w for w in candidates if sketch(w, cap, window) == stored and is_regular(w, window)]
    if len(found) != 1:
        raise DecodingError(f"{len(found)} words have this sketch")
    return found[0]


def _usual_window(n: int) -> int:
    """A window longer by one costs two header bits, and divides the loss by about 1.24."""
    return max(round(3.3 * n.bit_length() - 16), 6)


class PaperDoubleCode(CheckedCode):
    """Every `window` bits of the payload hold 00 and 11, so every 2·window bits of f do."""

    name = "paper-double"
    guarantee = (
        "up to 2 contextual deletions, by Guruswami and Håstad's theorem; the window that it needs "
        "is reconstructed, and checked exhaustively only where f has at most 16 bits"
    )

    def __init__(
        self,
        request: Request,
        ell: int | None = None,
        cap: int | None = None,
        window: int | None = None,
    ) -> None:
        request.require_binary()
        request.deletions(2)
        self._k = k = request.threshold(3)
        # The defaults forbid least: the largest ℓ, and no bound on f beyond the codeword's length.
        self._ell = k - 1 if ell is None else ell
        self._cap = request.n if cap is None else cap
        enforce("block_length", self._cap)

        def design(window: int) -> tuple[Codebook, Header, int]:
            regular = regular_automaton(window)
            header = Header.reversible(k, sketch_radices(self._cap, 2 * window))
            length = payload_length(request, header.length)
            capped = capped_automaton(k, self._ell, self._cap if self._cap < length else None)
            return Codebook(capped.product(regular).minimized(), length), header, window

        middle = _usual_window(request.n)
        windows = [middle, middle - 2, middle + 2] if request.n >= _ROOMY else [middle - 2]
        book, self._header, self._window = best_design(map(design, [window] if window else windows))
        super().__init__(request, book, ell=self._ell, cap=self._cap, window=self._window)

    @staticmethod
    def least_redundancy(request: Request) -> int:
        return 4 * request.n.bit_length() + 2 * (_usual_window(request.n) - 2)

    def _frame(self, payload: str) -> str:
        digits = sketch(subsequence(payload, self._k, self._ell), self._cap, 2 * self._window)
        return self._header.prepend(digits, payload)

    def _restore(self, received: str) -> str:
        stored, payload = self._header.split(received)
        if (lost := self.length - len(received)) > 2:
            raise DecodingError("more than two deletions")
        short = subsequence(payload, self._k, self._ell)
        original = restore_from_sketch(short, lost, stored, self._cap, 2 * self._window)
        return recover(payload, original, self._k, self._ell)
