"""Counting how often a run comes back shorter, between flanks that came back intact.

For a run b^m, the left anchor L is the whole run before it and three more bases, and R likewise on
the right. A read that holds L·b^j·R exactly once shows the length j. No aligner is needed, so no
rule for placing gaps can bias the count.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from combinat.automata.graphs import Table
from combinat.channels.fitting.assignment import Strands
from combinat.counting.ranking.batches import Symbols
from combinat.support.compiled import compiled

__all__ = [
    "BUCKETS",
    "KINDS",
    "LONGEST",
    "RunTally",
    "chain_of",
    "count_runs",
    "four_before",
    "holds",
]

# Runs of this length and more are counted together.
LONGEST = 8
# A run's kind is its base · LONGEST + its length - 1.
KINDS = 4 * LONGEST
# References are pooled into this many buckets, which the bootstrap draws from.
BUCKETS = 64

_FLANK = 3
_MOST_GAINED = 2
_NOT_SEEN = -1
# The columns of the table of sites. The first four are positions among the references' bases.
_LEFT, _START, _END, _RIGHT, _CELL = range(5)


class RunTally(NamedTuple):
    """Reference r has the `sites` from `firsts[r]` up to `firsts[r + 1]`."""

    sites: Table
    firsts: Table
    cells: NDArray[np.int32]

    @classmethod
    def of(cls, references: Strands) -> "RunTally":
        sites, owners = _sites(references)
        numbers = np.arange(len(references.starts))
        unique = _unique(*references, sites, np.searchsorted(owners, numbers))
        cells = np.zeros((2, BUCKETS, KINDS**3, 2), np.int32)
        return cls(sites[unique], np.searchsorted(owners[unique], numbers), cells)

    @property
    def counts(self) -> NDArray[np.int32]:
        """The runs seen, by [reversed, bucket, kind before, kind, kind after, is shorter]."""
        return self.cells.reshape(2, BUCKETS, KINDS, KINDS, KINDS, 2)


def _sites(references: Strands) -> tuple[Table, Table]:
    """The runs whose anchors lie inside their strand, and that strand."""
    bases, starts = references
    edges = np.union1d(np.flatnonzero(np.diff(bases)) + 1, starts)
    kinds = bases[edges[:-1]] * LONGEST + np.minimum(np.diff(edges), LONGEST) - 1
    cells = (kinds[:-2] * KINDS + kinds[1:-1]) * KINDS + kinds[2:]
    sites = np.column_stack(
        [edges[:-3] - _FLANK, edges[1:-2], edges[2:-1], edges[3:] + _FLANK, cells]
    )
    owners = np.searchsorted(starts, sites[:, _START], side="right") - 1
    is_inside = (sites[:, _LEFT] >= starts[owners]) & (sites[:, _RIGHT] <= starts[owners + 1])
    return sites[is_inside], owners[is_inside]


@compiled
def four_before(bases: Symbols, end: int) -> int:
    return int(
        (bases[end - 4] << 6 | bases[end - 3] << 4 | bases[end - 2] << 2 | bases[end - 1]) & 255
    )


@compiled
def chain_of(read: Symbols) -> Table:
    """Entry w < 256 is the last place at which the 4-mer w ends, and 256 + p the place before p."""
    chain = np.zeros(257 + len(read), np.int64)
    for end in range(4, len(read) + 1):
        word = four_before(read, end)
        chain[256 + end], chain[word] = chain[word], end
    return chain


@compiled
def holds(read: Symbols, at: int, bases: Symbols, start: int, end: int) -> bool:
    if at < 0 or at + end - start > len(read):
        return False
    while start < end and read[at] == bases[start]:
        at, start = at + 1, start + 1
    return start == end


@compiled
def _length_seen(read: Symbols, chain: Table, bases: Symbols, sites: Table, site: int) -> int:
    left, start = sites[site, _LEFT], sites[site, _START]
    end, right = sites[site, _END], sites[site, _RIGHT]
    seen, at = _NOT_SEEN, chain[four_before(bases, start)]
    while at:
        length = 0
        while at + length < len(read) and read[at + length] == bases[start]:
            length += 1
        if (
            length <= end - start + _MOST_GAINED
            and holds(read, at + length, bases, end, right)
            and holds(read, at - (start - left), bases, left, start)
        ):
            if seen != _NOT_SEEN:
                return _NOT_SEEN
            seen = length
        at = chain[256 + at]
    return seen


@compiled
def _unique(bases: Symbols, starts: Table, sites: Table, firsts: Table) -> Table:
    """The sites that are found just once in their own strand."""
    is_unique = np.zeros(len(sites), np.bool_)
    for reference in range(len(starts) - 1):
        strand = bases[starts[reference] : starts[reference + 1]]
        chain = chain_of(strand)
        for site in range(firsts[reference], firsts[reference + 1]):
            is_unique[site] = _length_seen(strand, chain, bases, sites, site) != _NOT_SEEN
    return np.flatnonzero(is_unique)


@compiled
def count_runs(
    tally: RunTally, bases: Symbols, reference: int, read: Symbols, chain: Table, is_reversed: int
) -> None:
    """`read` has been turned into the direction of its reference."""
    sites, firsts, cells = tally
    for site in range(firsts[reference], firsts[reference + 1]):
        length = _length_seen(read, chain, bases, sites, site)
        if length != _NOT_SEEN:
            is_shorter = int(length < sites[site, _END] - sites[site, _START])
            cells[is_reversed, reference % BUCKETS, sites[site, _CELL], is_shorter] += 1
