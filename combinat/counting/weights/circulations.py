"""Integer flows that enter each vertex as much as they leave it, and their entropy."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb
from numpy.typing import NDArray

from combinat.automata import graphs
from combinat.automata.graphs import Table
from combinat.counting.growth.perron import GrowthProof, certify_growth
from combinat.support.intervals import ends, precision

__all__ = ["Flows", "entropy_below", "heaviest_circulations"]

# Python integers, in the shape of the graph's table.
Flows = NDArray[Any]


def heaviest_circulations(
    table: Table, factors: Flows, proof: GrowthProof, bits: int
) -> Iterator[Flows]:
    """The walk of greatest entropy in the proof's best block, rounded to `bits`, piece by piece."""
    is_member = np.array(proof.blocks) == proof.contenders[0]
    inside = np.where(is_member[:, None] & is_member[table], table, -1)
    tails, symbols = np.nonzero(inside >= 0)
    heads = inside[tails, symbols]
    arriving: list[list[int]] = [[] for _ in table]
    for edge, head in enumerate(heads.tolist()):
        arriving[head].append(edge)
    edges = graphs.padded(arriving)
    scale = int(proof.lower).bit_length()
    backward = certify_growth(
        np.where(edges >= 0, tails[edges], -1), bits + 8 - scale, factors[tails, symbols][edges]
    )
    left, right = (np.array(side.weights, dtype=object) for side in (backward, proof))
    flows = np.zeros(table.shape, dtype=object)
    flows[tails, symbols] = left[tails] * factors[tails, symbols] * right[heads]
    flows = _balanced(inside, (flows << bits) // flows.sum())
    pieces = graphs.components(np.where(flows > 0, inside, -1))
    for piece in np.unique(pieces[(flows > 0).any(axis=1)]):
        yield np.where((pieces == piece)[:, None], flows, 0)


def _balanced(table: Table, flows: Flows) -> Flows:
    """Take out cycles while there are any, and drop what leads nowhere."""
    rows, left = table.tolist(), flows.tolist()
    taken = [[0] * len(row) for row in rows]
    for root in range(len(rows)):
        path, places, vertex = list[tuple[int, int]](), {root: 0}, root
        while (most := max(left[vertex])) or path:
            if most:
                path.append((vertex, left[vertex].index(most)))
                vertex = rows[vertex][path[-1][1]]
                if vertex not in places:
                    places[vertex] = len(path)
                    continue
                cycle = path[places[vertex] :]
                amount = min(left[tail][symbol] for tail, symbol in cycle)
                for tail, symbol in cycle:
                    left[tail][symbol] -= amount
                    taken[tail][symbol] += amount
                for tail, _ in cycle[1:]:
                    del places[tail]
                del path[places[vertex] :]
            else:
                del places[vertex]
                vertex, symbol = path.pop()
                left[vertex][symbol] = 0
    return np.array(taken, dtype=object)


def entropy_below(flows: Flows, bits: int) -> Fraction:
    """At most the entropy, in bits per edge, of the walk that has these flows."""
    with precision(bits + 32):
        terms = (
            flow * (arb(sum(row)) / flow).log() for row in flows.tolist() for flow in row if flow
        )
        entropy = ends(sum(terms, arb(0)) / arb.const_log2() / flows.sum())[0]
    return max(Fraction(int(entropy * 2**bits), 2**bits), Fraction(0))
