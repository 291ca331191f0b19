"""Counting substitutions and insertions, between flanks that came back intact.

Around a base b, a read that holds L·b·R, L·c·R or L·c·b·R exactly once shows no error, a
substitution or an insertion. An insertion into a run counts only at the run's first base.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from combinat.automata.graphs import Table
from combinat.channels.fitting.anchors import BUCKETS, chain_of, four_before, holds
from combinat.channels.fitting.assignment import Strands
from combinat.counting.ranking.batches import Symbols
from combinat.support.compiled import compiled

__all__ = ["INSERTED", "INTACT", "REPLACED", "BaseTally", "count_bases"]

_FLANK = 5
_NOT_SEEN, INTACT, REPLACED, INSERTED = range(-1, 3)


class BaseTally(NamedTuple):
    """`counts[bucket, outcome]`: the bases seen."""

    is_site: NDArray[np.bool_]
    counts: Table

    @classmethod
    def of(cls, references: Strands) -> "BaseTally":
        return cls(_sites(*references), np.zeros((BUCKETS, 3), np.int64))


@compiled
def _outcome(read: Symbols, chain: Table, bases: Symbols, site: int) -> int:
    seen, at, end = _NOT_SEEN, chain[four_before(bases, site)], site + 1 + _FLANK
    while at:
        found = _NOT_SEEN
        if (
            at < len(read)
            and 0 <= read[at] < 4
            and holds(read, at - _FLANK, bases, site - _FLANK, site)
        ):
            if holds(read, at + 1, bases, site + 1, end):
                found = INTACT if read[at] == bases[site] else REPLACED
            elif read[at] != bases[site - 1] and holds(read, at + 1, bases, site, end):
                found = INSERTED
        if _NOT_SEEN not in (found, seen):
            return _NOT_SEEN
        seen, at = max(seen, found), chain[256 + at]
    return seen


@compiled
def _sites(bases: Symbols, starts: Table) -> NDArray[np.bool_]:
    """The bases whose flanks are found just once in their own strand."""
    is_site = np.zeros(len(bases), np.bool_)
    for reference in range(len(starts) - 1):
        strand = bases[starts[reference] : starts[reference + 1]]
        chain = chain_of(strand)
        for site in range(starts[reference] + _FLANK, starts[reference + 1] - _FLANK):
            is_site[site] = _outcome(strand, chain, bases, site) == INTACT
    return is_site


@compiled
def count_bases(
    tally: BaseTally, references: Strands, reference: int, read: Symbols, chain: Table
) -> None:
    """`read` has been turned into the direction of its reference."""
    (is_site, counts), (bases, starts) = tally, references
    for site in range(starts[reference], starts[reference + 1]):
        outcome = _outcome(read, chain, bases, site) if is_site[site] else _NOT_SEEN
        if outcome != _NOT_SEEN:
            counts[reference % BUCKETS, outcome] += 1
