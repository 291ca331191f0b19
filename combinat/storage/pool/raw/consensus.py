"""The likeliest words behind some reads, by a beam search over their prefixes.

A read comes from the word by steps that copy, replace, delete or insert, and the kind of each step
depends on the one before. For each read, a prefix keeps a band of that model's forward
probabilities. Its score weighs each cell by the chance that the rest of the word gives the rest of
the read its length.

Two prefixes that end alike will fare alike, so only the better goes on, and the other becomes a
*detour*. The list of candidates is then the best paths through that lattice.
"""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from combinat.automata.graphs import Table
from combinat.counting.growth.newton import Floats
from combinat.counting.ranking.batches import Symbols
from combinat.storage.pool.raw.edits import COPIED, DELETED, INSERTED, REPLACED
from combinat.storage.pool.raw.reads import FOREIGN, Bases
from combinat.support.compiled import compiled, inlined

__all__ = ["USUAL_STEPS", "Breadth", "Model", "candidates", "model_of"]

_Singles = NDArray[np.float32]

# The chance of each kind of step after each kind: about 6% of errors, which come in bursts.
USUAL_STEPS = np.array(
    [
        [0.961, 0.013, 0.013, 0.013],
        [0.700, 0.180, 0.060, 0.060],
        [0.620, 0.100, 0.280, 0.000],
        [0.620, 0.100, 0.000, 0.280],
    ]
)
_BAND, _MOST_DRIFT = 20, 32
# Prefixes are merged if they agree in about so many bits at their end.
_MERGED_BITS = 14
# No drift and no cell is less likely than these, so that one bad read cannot rule a word out.
_LEAST_DRIFT, _LEAST_CELL = 1e-6, 1e-12
_PARENT, _SYMBOL, _NEXT = range(3)


class Model(NamedTuple):
    """`drifts[r, d]` is the chance that r symbols give `d - _MOST_DRIFT` more than r in the read.

    The words are the paths of `automaton`, and `can_end[r, s]` if r symbols can finish from s.
    """

    steps: _Singles
    drifts: _Singles
    automaton: Table
    can_end: NDArray[np.bool_]


class Breadth(NamedTuple):
    """The most prefixes; the nats for each read by which one may trail; and the most words."""

    prefixes: int
    nats: float
    words: int


def model_of(steps: Floats, automaton: Table, accepting: NDArray[np.bool_], n: int) -> Model:
    # By the last step's kind, the law of the drift that is still to come.
    laws, drifts = np.tile(np.eye(2 * _MOST_DRIFT + 1)[_MOST_DRIFT], (4, 1)), []
    for _ in range(n + 1):
        direct = laws
        for _ in range(_MOST_DRIFT // 4):
            laws = direct + steps[:, [INSERTED]] * np.append(0, laws[INSERTED, :-1])
        drifts.append(laws[COPIED] + _LEAST_DRIFT)
        laws = steps[:, :INSERTED] @ [*laws[:DELETED], np.append(laws[DELETED, 1:], 0)]
    can_end = [np.append(accepting, False)]
    for _ in range(n):
        can_end.append(np.append(can_end[-1][automaton].any(axis=1), False))
    return Model(steps.astype(np.float32), np.array(drifts, "f"), automaton, np.array(can_end))


class _Lattice(NamedTuple):
    """An arc has its parent's best arc, its symbol, and the next arc into the same prefix.

    `losses` has how much worse it is than the best arc into that prefix.
    """

    arcs: Table
    losses: Floats


@inlined
def _advance(
    before: _Singles,
    after: _Singles,
    read: Bases,
    shift: int,
    symbol: int,
    steps: _Singles,
    q: int,
    scale: float,
) -> None:
    """A band has, for each cell, the chances to go on by copying, replacing and deleting.

    `read` begins at the symbol before the old band's first cell, and the new is `shift` further.
    """
    inserted, hit, miss = (
        np.float32(0),
        np.float32(scale * q),
        np.float32(scale * q / max(q - 1, 1)),
    )
    for cell in range(_BAND):
        old, copied, replaced, deleted = cell + shift, np.float32(0), np.float32(0), np.float32(0)
        if 0 < old <= _BAND:
            if read[old] == symbol:
                copied = before[COPIED, old - 1] * hit
            else:
                replaced = before[REPLACED, old - 1] * miss
        if old < _BAND:
            deleted = before[DELETED, old] * np.float32(scale)
        copied += np.float32(_LEAST_CELL)
        for kind in range(INSERTED):
            after[kind, cell] = (
                copied * steps[COPIED, kind]
                + replaced * steps[REPLACED, kind]
                + deleted * steps[DELETED, kind]
                + inserted * steps[INSERTED, kind]
            )
        inserted = (
            copied * steps[COPIED, INSERTED]
            + replaced * steps[REPLACED, INSERTED]
            + deleted * steps[DELETED, INSERTED]
            + inserted * steps[INSERTED, INSERTED]
        )


@inlined
def _chances(band: _Singles, read: Bases, ahead: _Singles, chances: _Singles) -> None:
    """Of each next symbol. `ahead` has the chance of the read's length from each cell."""
    q, common = len(chances), np.float32(1e-30)
    hit, miss = np.float32(q), np.float32(q / max(q - 1, 1))
    for symbol in range(q):
        chances[symbol] = 0
    for cell in range(_BAND):
        replaced = band[REPLACED, cell] * miss * ahead[cell + 1]
        common += band[DELETED, cell] * ahead[cell] + replaced
        if read[cell + 1] < q:
            chances[read[cell + 1]] += band[COPIED, cell] * hit * ahead[cell + 1] - replaced
    for symbol in range(q):
        chances[symbol] = max(chances[symbol] + common, common * np.float32(1e-6))


@compiled
def _search(
    reads: Bases, lengths: Table, model: Model, breadth: Breadth
) -> tuple[_Lattice, Table, Floats]:
    """The lattice, and the best arc and the score of each whole word in the beam.

    A row of `reads` has `_BAND` blanks before the read. A band begins at its `firsts`.
    """
    n, q, count, width = (
        len(model.drifts) - 1,
        model.automaton.shape[1],
        len(reads),
        breadth.prefixes,
    )
    lattice = _Lattice(np.empty((n * width * q, 3), np.int64), np.empty(n * width * q))
    bands = np.zeros((2, width, count, 3, _BAND), np.float32)
    firsts, ahead = np.full(count, -(_BAND // 2)), np.empty((count, _BAND + 1), np.float32)
    for cell in range(_BAND // 2, _BAND):
        more = cell - _BAND // 2
        entered = model.steps[COPIED, INSERTED] * model.steps[INSERTED, INSERTED] ** (more - 1)
        bands[0, 0, :, :, cell] = (
            entered * model.steps[INSERTED, :3] if more else model.steps[COPIED, :3]
        )
    chances, scores = np.empty((width, count, q), np.float32), np.zeros(width * q)
    # For each prefix: its best arc, its automaton's state, and its last symbols. Then its score.
    beam, own = np.zeros((2, width, 3), np.int64), np.zeros((2, width))
    beam[0, 0, 0], size, arcs = -1, 1, 0
    span = q ** int(np.ceil(_MERGED_BITS / np.log2(max(q, 2))))
    for at in range(n):
        old, new = at & 1, 1 - (at & 1)
        for read in range(count):
            for cell in range(_BAND + 1):
                left = lengths[read] - firsts[read] - cell
                drift = min(max(left - (n - 1 - at), -_MOST_DRIFT), _MOST_DRIFT)
                ahead[read, cell] = model.drifts[n - 1 - at, drift + _MOST_DRIFT] * (left >= 0)
        for prefix in range(size):
            for read in range(count):
                window = reads[read, _BAND + firsts[read] - 1 :]
                _chances(bands[old, prefix, read], window, ahead[read], chances[prefix, read])
            for symbol in range(q):
                product = 1.0
                for read in range(count):
                    product *= chances[prefix, read, symbol]
                is_open = model.can_end[n - 1 - at, model.automaton[beam[old, prefix, 1], symbol]]
                scores[prefix * q + symbol] = (
                    own[old, prefix] + np.log(product + 1e-300) if is_open else -np.inf
                )
        order, kept, shifts = np.argsort(-scores[: size * q]), 0, np.zeros(count, np.int64)
        for choice in order:
            if not scores[choice] > scores[order[0]] - breadth.nats * (count + 1):
                break
            prefix, symbol = divmod(choice, q)
            state = model.automaton[beam[old, prefix, 1], symbol]
            ending, same = (beam[old, prefix, 2] * q + symbol) % span, 0
            while same < kept and (beam[new, same, 2] != ending or beam[new, same, 1] != state):
                same += 1
            if same == width:
                continue
            lattice.arcs[arcs, _PARENT], lattice.arcs[arcs, _SYMBOL] = beam[old, prefix, 0], symbol
            if same < kept:
                best = beam[new, same, 0]
                lattice.arcs[arcs, _NEXT], lattice.arcs[best, _NEXT] = (
                    lattice.arcs[best, _NEXT],
                    arcs,
                )
                lattice.losses[arcs] = own[new, same] - scores[choice]
            else:
                lattice.arcs[arcs, _NEXT], own[new, kept] = -1, scores[choice]
                beam[new, kept, 0], beam[new, kept, 1], beam[new, kept, 2] = arcs, state, ending
                for read in range(count):
                    band, window = bands[old, prefix, read], reads[read, _BAND + firsts[read] - 1 :]
                    if not kept:
                        shifts[read] = _shift(band, ahead[read], lengths[read] - firsts[read])
                    scale = 1 / chances[prefix, read, symbol]
                    _advance(
                        band,
                        bands[new, kept, read],
                        window,
                        shifts[read],
                        symbol,
                        model.steps,
                        q,
                        scale,
                    )
                kept += 1
            arcs += 1
        firsts += shifts
        size = kept
    return lattice, beam[n & 1, :size, 0].copy(), own[n & 1, :size].copy()


@inlined
def _shift(band: _Singles, ahead: _Singles, left: int) -> int:
    """How far the band moves on, so that its best cell stays in the middle."""
    best = 0
    for cell in range(_BAND):
        if band[COPIED, cell] * ahead[cell + 1] > band[COPIED, best] * ahead[best + 1]:
            best = cell
    return max(min(best + 1 - _BAND // 2, 2, left), 0)


@compiled
def candidates(reads: list[Bases], model: Model, breadth: Breadth, words: Symbols) -> int:
    """Fill in `words`, the likeliest first, and return their number."""
    rows, lengths = _padded(reads)
    lattice, ends, scores = _search(rows, lengths, model, breadth)
    n, count = words.shape[1], 0
    # A word's loss, the word whose end it shares, and the place and arc at which the two part.
    heap = [(scores[0] - scores[index], 0, n - 1, ends[index]) for index in range(len(ends))]
    while heap and count < len(words):
        loss, source, last, arc = heapq.heappop(heap)
        words[count, last + 1 :] = words[source, last + 1 :]
        for at in range(last, -1, -1):
            # A detour's rivals were put on the heap with it.
            detour = (
                lattice.arcs[arc, _NEXT] if at < last or (last == n - 1 and arc in ends) else -1
            )
            while detour >= 0:
                heapq.heappush(heap, (loss + lattice.losses[detour], count, at, detour))
                detour = lattice.arcs[detour, _NEXT]
            words[count, at], arc = lattice.arcs[arc, _SYMBOL], lattice.arcs[arc, _PARENT]
        count += 1
    return count


@compiled
def _padded(reads: list[Bases]) -> tuple[Bases, Table]:
    lengths = np.array([len(read) for read in reads])
    rows = np.full((len(reads), lengths.max() + 3 * _BAND), FOREIGN, np.uint8)
    for row, read in enumerate(reads):
        rows[row, _BAND : _BAND + len(read)] = read
    return rows, lengths
