"""Section II-A: constant redundancy for k >= log n."""

import re

from combinat.codes.base import Request, WordByWordCode
from combinat.patterns.families import complemented
from combinat.support.errors import DecodingError, InputError

__all__ = ["PaperRunLengthCode", "limit_runs", "unlimit_runs"]

_PAPER_BLOCKS = 64


def _index_bits(length: int) -> int:
    return max(length - 1, 0).bit_length()


def limit_runs(word: str) -> str:
    """Add one bit, and leave no run longer than ⌈log m⌉ + 3 for an m-bit word.

    It is our variant of the encoder that the paper cites from Schoeny et al. (2017). It cuts pieces
    out of long runs, and for each appends a record of the same size: 1, the position, 01.

    >>> limit_runs("00000000")
    '000100001'
    """
    bits = _index_bits(len(word))
    piece = bits + 3
    records: list[str] = []

    def shorten(run: re.Match[str]) -> str:
        pieces = (len(run[0]) - 1) // piece
        position = format(run.start() - piece * len(records), f"0{bits}b")
        records.extend([f"1{position}01"] * pieces)
        return run[0][pieces * piece :]

    data = re.sub(f"0{{{piece + 1},}}|1{{{piece + 1},}}", shorten, word + "0")
    return data + "".join(records)


def unlimit_runs(word: str) -> str:
    piece = _index_bits(len(word) - 1) + 3
    end, positions = len(word), []
    while end > piece and word[end - 1] == "1":
        positions.append(int("0" + word[end - piece + 1 : end - 2], 2))
        end -= piece
    copies = dict.fromkeys(positions, 0)
    for position in positions:
        copies[position] += piece
    parts, done = [], 0
    for position in sorted(copies):
        parts += [word[done:position], word[position : position + 1] * copies[position]]
        done = position
    data = "".join([*parts, word[done:end]])[:-1]
    if limit_runs(data) != word:
        raise DecodingError("this is not an output of the run-limiting encoder")
    return data


def _block_sizes(n: int, blocks: int) -> list[int]:
    """The most message bits that fit, cut as the paper does, without its empty blocks."""
    for bits in range(n - 1, 0, -1):
        size = -(-bits // blocks)
        if bits + 2 * -(-bits // size) - 1 <= n:
            return [min(size, bits - start) for start in range(0, bits, size)]
    return [0]


def _longest_run(sizes: list[int]) -> int:
    # A separator can lengthen the first run of the next block.
    return min(_index_bits(sizes[0]) + 3, sizes[0] + 1) + (len(sizes) > 1)


class PaperRunLengthCode(WordByWordCode):
    """The paper takes 64 blocks. Where k is too small for that, this takes more."""

    name = "paper-rll"
    guarantee = "any number of contextual deletions, since all runs are shorter than k"

    def __init__(self, request: Request, blocks: int | None = None) -> None:
        request.require_binary()
        k = request.threshold(4)
        if blocks is None:
            blocks = _PAPER_BLOCKS
            while _longest_run(_block_sizes(request.n, blocks)) >= k:
                blocks *= 2
        self._sizes = _block_sizes(request.n, blocks)
        if (longest := _longest_run(self._sizes)) >= k:
            raise InputError(f"{blocks} blocks need k >= {longest + 1}; take more blocks")
        super().__init__(request, sum(self._sizes), blocks=blocks)

    def _encode_one(self, message: int) -> str:
        bits, start, parts = format(message, f"0{self.message_bits}b"), 0, []
        for size in self._sizes:
            block = limit_runs(bits[start : start + size])
            parts += [block, complemented(block[-1])]
            start += size
        # The last separator is not needed. Any room that is left is filled by alternating.
        word = "".join(parts)
        return (word + (word[-2:] * self.length)[: max(self.length - len(word), 0)])[: self.length]

    def _decode_one(self, received: str) -> int:
        if len(received) != self.length:
            raise DecodingError("a codeword has no deletion site, so it cannot have shrunk")
        start, parts = 0, []
        for size in self._sizes:
            parts.append(unlimit_runs(received[start : start + size + 1]))
            start += size + 2
        return int("".join(parts), 2)
