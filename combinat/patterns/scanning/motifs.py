"""Finding many patterns at once in a long sequence, some of whose bases may be unknown.

Each pattern has a *seed*, its most specific window of a fixed width. A table leads from every word
of that width to the patterns whose seed it fits, and only those are compared in full. At a window
with an unknown base the table cannot help, and all patterns are compared.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from combinat.automata.graphs import Table
from combinat.patterns.notation import positions
from combinat.patterns.scanning.symbols import Codes, Coding
from combinat.support.compiled import compiled_if

__all__ = ["SEVERAL", "Motifs"]

# Marks a place where more than one pattern may stand.
SEVERAL = -1

_WORDS_PER_PATTERN, _MOST_WORDS, _MOST_ENTRIES = 64, 2**20, 2**22
# Fewer comparisons than this are done before Numba has been imported.
_COMPILED_STEPS = 200_000


class _Tables(NamedTuple):
    """Pattern p is `classes[starts[p] : starts[p + 1]]`, and its seed begins at `seeds[p]`."""

    certainty: NDArray[np.uint8]  # by class and code, as `Coding.certainty` gives it
    classes: Table
    starts: Table
    seeds: Table
    first: Table  # the patterns for the word w are `listed[first[w] : first[w + 1]]`
    listed: Table
    blind: Table  # the patterns that even a stretch of N is sure to hold


class Motifs:
    def __init__(self, patterns: Sequence[str], coding: Coding) -> None:
        self._coding, alphabet = coding, coding.alphabet
        spelled = [positions(pattern) for pattern in patterns]
        self.lengths = np.array([len(pattern) for pattern in spelled], np.int64)
        q = max(len(alphabet), 2)
        words = min(_WORDS_PER_PATTERN * max(len(patterns), 1), _MOST_WORDS)
        for width in range(max(int(math.log(words, q)), 1), 0, -1):
            self._width = width
            seeds = [_seed(pattern, width, alphabet) for pattern in spelled]
            if sum(math.prod(map(len, window)) for _, window in seeds) <= _MOST_ENTRIES:
                break
        fitting = [_words_in(window, alphabet) for _, window in seeds]
        keys = np.fromiter(itertools.chain.from_iterable(fitting), np.int64)
        owners = np.repeat(np.arange(len(patterns)), [len(words) for words in fitting])
        classes = {symbols: None for pattern in spelled for symbols in pattern}
        number = {symbols: index for index, symbols in enumerate(classes)}
        self._tables = _Tables(
            np.array([coding.certainty(symbols) for symbols in classes or [""]]),
            np.array([number[symbols] for pattern in spelled for symbols in pattern], np.int64),
            np.append(0, np.cumsum(self.lengths)),
            np.array([offset for offset, _ in seeds], np.int64),
            np.append(0, np.cumsum(np.bincount(keys, minlength=len(alphabet) ** self._width))),
            owners[np.argsort(keys, kind="stable")],
            np.flatnonzero([min(map(len, pattern)) == len(alphabet) for pattern in spelled]),
        )

    def find(self, codes: Codes, may_start: NDArray[np.bool_]) -> tuple[Table, Table]:
        """The certain matches, as rows (start, pattern); and for each position, 1 + the pattern
        that may cover it, or `SEVERAL`, or 0.
        """
        coding, covered = self._coding, np.zeros(len(codes), np.int64)
        if not len(self.lengths):
            return np.zeros((0, 2), np.int64), covered
        q = len(coding.alphabet)
        unknown = int(np.count_nonzero((codes >= q) & (codes < coding.foreign)))
        search = compiled_if(len(codes) + unknown * len(self.lengths) > _COMPILED_STEPS, _search)
        any_base = coding.meanings.index("ACGT") if coding.gaps else -1
        padded = np.append(codes, np.full(self._width, coding.border, np.int16))
        shape = np.array([q, coding.foreign, any_base, self._width, self.lengths.max()])
        room = len(codes) // 8 + 16
        while True:
            matches = np.empty((room, 2), np.int64)
            room = search(padded, may_start, *self._tables, shape, matches, covered)
            if room <= len(matches):
                return matches[:room], covered


def _seed(pattern: list[str], width: int, alphabet: str) -> tuple[int, list[str]]:
    """Where the window that the fewest words fit begins, and its classes. Any symbol pads it."""
    padded = pattern + [alphabet] * (width - len(pattern))
    sizes = [len(symbols) for symbols in padded]
    offset = 0
    if max(sizes) > 1:
        offset = min(range(len(padded) - width + 1), key=lambda i: math.prod(sizes[i : i + width]))
    return offset, padded[offset : offset + width]


def _words_in(window: list[str], alphabet: str) -> list[int]:
    words = [0]
    for symbols in window:
        words = [word * len(alphabet) + alphabet.index(s) for word in words for s in symbols]
    return words


def _search(
    codes: Codes,
    may_start: NDArray[np.bool_],
    certainty: NDArray[np.uint8],
    classes: Table,
    starts: Table,
    seeds: Table,
    first: Table,
    listed: Table,
    blind: Table,
    shape: Table,
    matches: Table,
    covered: Table,
) -> int:
    """Fill in `matches` as far as they fit, and return their number."""
    q, foreign, any_base, width, longest = shape
    everyone = np.arange(len(seeds))
    top = q ** (width - 1)
    found = word = 0
    last_unknown, n_run, inside_from, inside_to = -width, 0, 0, 0
    for end in range(len(codes)):
        code, at = np.int64(codes[end]), end - width + 1
        if at > 0 and codes[at - 1] < q:
            word -= np.int64(codes[at - 1]) * top
        # A code that is no symbol counts as the first; the full comparison then rejects it.
        word = word * q + (code if code < q else 0)
        if q <= code < foreign:
            last_unknown = end
        if code != any_base:
            n_run = 0
        elif n_run == 0:
            while codes[end + n_run] == any_base:
                n_run += 1
            inside_from, inside_to = end + longest, end + n_run - longest
        if at < 0:
            continue
        if last_unknown < at:
            if first[word] == first[word + 1]:
                continue
            candidates = listed[first[word] : first[word + 1]]
        elif n_run and inside_from <= at < inside_to and may_start[at]:
            # Deep in a run of N every pattern may stand, so there is nothing to compare.
            covered[at] = 1 if len(seeds) == 1 else SEVERAL
            if len(blind) == len(seeds):
                covered[at] = 0
            candidates = blind
        else:
            candidates = everyone
        for pattern in candidates:
            start, length = at - seeds[pattern], starts[pattern + 1] - starts[pattern]
            if start < 0 or start >= len(may_start) or not may_start[start]:
                continue
            level = 2
            for offset in range(length):
                level = min(
                    level, certainty[classes[starts[pattern] + offset], codes[start + offset]]
                )
                if level == 0:
                    break
            if level == 2:
                if found < len(matches):
                    matches[found, 0], matches[found, 1] = start, pattern
                found += 1
            elif level == 1:
                for place in range(start, start + length):
                    is_own = covered[place] == 0 or covered[place] == pattern + 1
                    covered[place] = pattern + 1 if is_own else SEVERAL
    return found
