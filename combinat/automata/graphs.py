"""Directed multigraphs, held as a table with one row of successors per vertex.

An entry of -1 is no edge. A DFA's transition table is such a graph.
"""

import math
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

__all__ = ["Table", "components", "edges", "padded", "period", "reachable", "restrict"]

Table: TypeAlias = NDArray[np.int64]

# Below this many vertices, plain Python finishes before SciPy has been imported.
_LARGE = 50_000


def padded(rows: Sequence[Sequence[int]]) -> Table:
    """The table of a graph whose rows differ in length."""
    table = np.full((len(rows), max(1, *map(len, rows))), -1, dtype=np.int64)
    for vertex, row in enumerate(rows):
        table[vertex, : len(row)] = row
    return table


def edges(table: Table) -> tuple[Table, Table]:
    """The source and the target of every edge."""
    sources, columns = np.nonzero(table >= 0)
    return sources, table[sources, columns]


def restrict(table: Table, vertices: Table) -> Table:
    """The subgraph on `vertices`, numbered in the order given."""
    number = np.full(len(table) + 1, -1, dtype=np.int64)
    number[vertices] = np.arange(len(vertices))
    return number[table[vertices]]


def reachable(size: int, sources: Table, targets: Table, roots: Iterable[int]) -> list[int]:
    """The vertices that the edges lead to from `roots`, in breadth-first order."""
    heads = targets[np.argsort(sources, kind="stable")].tolist()
    offsets = [0, *np.cumsum(np.bincount(sources, minlength=size)).tolist()]
    order = list(roots)
    seen = bytearray(size)
    for root in order:
        seen[root] = True
    for vertex in order:
        if len(order) == size:
            break
        for head in heads[offsets[vertex] : offsets[vertex + 1]]:
            if not seen[head]:
                seen[head] = True
                order.append(head)
    return order


def components(table: Table) -> Table:
    """Number the strongly connected components so that no edge leads to a higher number.

    >>> components(np.array([[1], [2], [1]])).tolist()
    [1, 0, 0]
    """
    if len(table) < _LARGE:
        return _tarjan(table.tolist())
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    sources, targets = edges(table)
    matrix = csr_array((np.ones(len(sources)), (sources, targets)), shape=(len(table),) * 2)
    labels: Table = connected_components(matrix, connection="strong")[1].astype(np.int64)
    # SciPy numbers components in this order but does not promise to.
    return labels if (labels[targets] <= labels[sources]).all() else _tarjan(table.tolist())


def _tarjan(rows: list[list[int]]) -> Table:
    label = [-1] * len(rows)
    low = [-1] * len(rows)
    open_vertices: list[int] = []
    found = 0
    for root in range(len(rows)):
        if low[root] >= 0:
            continue
        low[root] = 0
        open_vertices.append(root)
        path = [(root, 0, iter(rows[root]))]
        while path:
            vertex, position, successors = path[-1]
            for head in successors:
                if head < 0 or label[head] >= 0:
                    continue
                if low[head] < 0:
                    low[head] = len(open_vertices)
                    open_vertices.append(head)
                    path.append((head, low[head], iter(rows[head])))
                    break
                low[vertex] = min(low[vertex], low[head])
            else:
                path.pop()
                if low[vertex] == position:
                    for member in open_vertices[position:]:
                        label[member] = found
                    del open_vertices[position:]
                    found += 1
                else:
                    low[path[-1][0]] = min(low[path[-1][0]], low[vertex])
    return np.array(label, dtype=np.int64)


def period(table: Table) -> int:
    """The greatest common divisor of the cycle lengths of a strongly connected graph."""
    rows = table.tolist()
    depth = {0: 0}
    order = [0]
    divisor = 0
    for vertex in order:
        for head in rows[vertex]:
            if head in depth:
                divisor = math.gcd(divisor, depth[vertex] + 1 - depth[head])
            elif head >= 0:
                depth[head] = depth[vertex] + 1
                order.append(head)
    return divisor
