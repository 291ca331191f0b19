"""Which part of a read may be a codeword."""

import edlib

from combinat.patterns.alphabets import is_dna

__all__ = ["Trimmer"]

_COMPLEMENT = str.maketrans("ACGT", "TGCA")
# A primer is recognised with up to one error in this many symbols.
_SYMBOLS_PER_ERROR = 4
_MOST_PLACES = 3
# A primer of this length does not stand in a read by chance.
_TELLING_LENGTH = 16


class Trimmer:
    def __init__(self, primers: tuple[str, str], n: int, alphabet: str) -> None:
        self._forward, self._reverse = primers
        self._n, self._is_dna = n, is_dna(alphabet)

    def other_strand(self, read: str) -> str:
        return read.translate(_COMPLEMENT)[::-1] if self._is_dna else read

    def likeliest(self, read: str) -> str:
        """A quick first guess."""
        if self._forward or self._reverse:
            return (
                self._between_primers(read)
                or self._between_primers(self.other_strand(read))
                or read
            )
        return read

    def _between_primers(self, read: str) -> str:
        start, end = read.find(self._forward), read.rfind(self._reverse)
        return read[start + len(self._forward) : end] if min(start, end) >= 0 else ""

    def others(self, read: str) -> list[str]:
        """Further guesses, for a read whose first has failed. The check tells which is right."""
        first, found = self.likeliest(read), []
        if len(read) <= self._n and not (self._forward or self._reverse):
            return [self.other_strand(read)] * self._is_dna
        # Both primers stand intact around a codeword's length, so the damage is between them.
        if first is not read and len(first) == self._n:
            return []
        strands = [read, self.other_strand(read)]
        sure = [s for s in strands if _is_in(self._forward, s) or _is_in(self._reverse, s)]
        for strand in sure or strands:
            starts = _ends_of(self._forward, strand)
            ends = [len(strand) - end for end in _ends_of(self._reverse[::-1], strand[::-1])]
            found += [strand[start:end] for start in starts for end in ends]
            found += [strand[start : start + self._n] for start in starts]
            found += [strand[max(end - self._n, 0) : end] for end in ends]
        return [word for word in dict.fromkeys(found) if 0 < len(word) <= self._n and word != first]


def _is_in(primer: str, read: str) -> bool:
    return len(primer) >= _TELLING_LENGTH and primer in read


def _ends_of(primer: str, read: str) -> list[int]:
    """Where the primer ends in the read, and 0 in case it has been trimmed off."""
    if not primer:
        return [0]
    if _is_in(primer, read):
        return [read.find(primer) + len(primer)]
    found = edlib.align(primer, read, mode="HW", k=len(primer) // _SYMBOLS_PER_ERROR)
    return [*[end + 1 for _, end in found["locations"][:_MOST_PLACES]], 0]
