"""Cutting a stream of records into overlapping blocks of one size, however long the records are."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from combinat.automata.graphs import Table
from combinat.patterns.scanning.symbols import BETWEEN_RECORDS, Codes, Coding, points_of

__all__ = ["Block", "Piece", "blocks"]

_BLOCK_SYMBOLS = 1 << 20


class Piece(NamedTuple):
    """A stretch of a record's sequence. A record's last piece says so, and may be empty."""

    name: str
    text: str
    is_last: bool = True
    circular: bool = False


class _Segment(NamedTuple):
    record: int
    position: int  # of its first character in the record, from 1
    is_echo: bool  # a circle's beginning, repeated after its end
    text: str


class Block(NamedTuple):
    """Symbols without gaps. Only the first `own` are this block's; the rest begin the next one."""

    codes: Codes
    characters: NDArray[np.uint32]
    records: Table
    positions: Table
    may_start: NDArray[np.bool_]
    own: int


def blocks(pieces: Iterable[Piece], coding: Coding, overlap: int) -> Iterator[Block]:
    carried: Block | None = None
    waiting: list[_Segment] = []
    size = 0
    for segment in _segments(pieces, coding.gaps, overlap):
        waiting.append(segment)
        size += len(segment.text)
        if size >= _BLOCK_SYMBOLS:
            carried = _joined(carried, waiting, coding, overlap)
            yield carried
            waiting, size = [], 0
    yield _joined(carried, waiting, coding, 0)


def _segments(pieces: Iterable[Piece], gaps: str, overlap: int) -> Iterator[_Segment]:
    def symbols_in(text: str) -> int:
        return len(text) - sum(map(text.count, gaps))

    record, position, head = 0, 1, ""
    for _, text, is_last, circular in pieces:
        if circular:
            taken = 0
            while (lacking := overlap - symbols_in(head)) > 0 and taken < len(text):
                head, taken = head + text[taken : taken + lacking], taken + lacking
        if is_last and not symbols_in(head):
            yield _Segment(record, position, False, text + BETWEEN_RECORDS)
        else:
            yield _Segment(record, position, False, text)
            if is_last:
                # A circle that is shorter than a pattern is gone round several times.
                yield from [_Segment(record, 1, True, head)] * -(-overlap // symbols_in(head))
                yield _Segment(record, 1, True, BETWEEN_RECORDS)
        position += len(text)
        if is_last:
            record, position, head = record + 1, 1, ""


def _joined(before: Block | None, segments: list[_Segment], coding: Coding, overlap: int) -> Block:
    text = "".join([segment.text for segment in segments])
    sizes = np.array([len(segment.text) for segment in segments], np.int64)
    records, firsts, echoes = np.array([s[:3] for s in segments], np.int64).reshape(-1, 3).T
    codes = coding.encode(text)
    arrays: list[NDArray[np.generic]] = [
        codes,
        points_of(text),
        np.repeat(records, sizes),
        np.repeat(firsts - (np.cumsum(sizes) - sizes), sizes) + np.arange(len(text)),
        np.repeat(echoes == 0, sizes),
    ]
    if any(gap in text for gap in coding.gaps):
        arrays = [array[codes != coding.gap] for array in arrays]
    if before:
        arrays = [
            np.concatenate([old[before.own :], new])
            for old, new in zip(list[Any](before[:-1]), arrays, strict=True)
        ]
    return Block._make([*arrays, max(len(arrays[0]) - overlap, 0)])
