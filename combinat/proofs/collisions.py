"""Searches for two inputs with one output, over all lengths at once.

Two paths through the product write the same labels. Their *lead* is what one has read beyond the
other, or `None` once they have read different symbols at one place. Two leads for each pair of
vertices are enough to keep, since whatever follows, at most one of them can end level. This is the
test of Béal, Carton, Prieur and Sakarovitch (2003) for whether a transducer is a function.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from combinat.automata.graphs import components, padded
from combinat.automata.searching import shortest_path
from combinat.channels.product import Edge, Product
from combinat.channels.table import Output

__all__ = ["Ambiguity", "Collision", "find_ambiguity", "find_collision", "read_by", "written_by"]

_Lead = tuple[str, str] | None
_Pair = tuple[int, int, _Lead]
_Step = tuple[Edge | None, Edge | None]
_LEVEL: _Lead = ("", "")
Path = list[Edge]


def read_by(path: Path) -> str:
    return "".join(edge.read for edge in path)


def written_by(path: Path) -> Output:
    return tuple(edge.write for edge in path if edge.write)


def _two_paths(
    product: Product, starts: list[int], is_inside: Callable[[int, int], bool], meeting: int | None
) -> tuple[int, Path, Path] | None:
    """A start, and two paths from it with one output and different inputs.

    They end at `meeting`, or if that is `None`, at any one vertex.
    """
    leads: dict[tuple[int, int], set[_Lead]] = {(start, start): {_LEVEL} for start in starts}
    silent = [[e for e in row if is_inside(v, e.target)] for v, row in enumerate(product.silent)]
    writing = [
        {label: [e for e in edges if is_inside(v, e.target)] for label, edges in row.items()}
        for v, row in enumerate(product.writing)
    ]

    def successors(pair: _Pair | None) -> Iterator[tuple[_Step, _Pair]]:
        if pair is None:
            yield from (((Edge("", None, s), None), (s, s, _LEVEL)) for s in starts)
            return
        first, second, lead = pair
        steps: list[_Step] = [(edge, None) for edge in silent[first]]
        steps += [(None, edge) for edge in silent[second]]
        for label, edges in writing[first].items():
            steps += [(edge, other) for other in writing[second].get(label, ()) for edge in edges]
        for left, right in steps:
            after = lead
            if lead is not None:
                ours, theirs = (
                    lead[0] + (left.read if left else ""),
                    lead[1] + (right.read if right else ""),
                )
                shared = min(len(ours), len(theirs))
                after = (
                    (ours[shared:], theirs[shared:]) if ours[:shared] == theirs[:shared] else None
                )
            targets = left.target if left else first, right.target if right else second
            known = leads.setdefault(targets, set())
            if len(known) < 2 and None not in known and after not in known:
                known.add(after)
                yield (left, right), (*targets, after)

    def is_goal(pair: _Pair | None) -> bool:
        return (
            pair is not None
            and pair[0] == pair[1]
            and pair[2] != _LEVEL
            and meeting in (None, pair[0])
        )

    found = shortest_path(None, successors, is_goal)
    if found is None:
        return None
    (entry, *first), second = (
        [edge for edge in side if edge] for side in zip(*found[0], strict=True)
    )
    return entry.target, first, second


class Collision(NamedTuple):
    inputs: tuple[str, str]
    output: Output


def find_collision(product: Product) -> Collision | None:
    """Two words of the set that can give the same output, if there are any."""
    if product.final is None:
        return None
    found = _two_paths(product, [0], lambda source, target: True, product.final)
    if found is None:
        return None
    return Collision((read_by(found[1]), read_by(found[2])), written_by(found[1]))


class Ambiguity(NamedTuple):
    """`prefix`, then any sequence of the two `loops`, then `suffix`, is a path of the product.

    Its output depends only on the number of loops, and different sequences read different words.
    The loops have reached the same vertex again after reading the lengths in `parted`.
    """

    prefix: Path
    loops: tuple[Path, Path]
    suffix: Path
    parted: tuple[int, int]


def find_ambiguity(product: Product) -> Ambiguity | None:
    """Two paths that part and rejoin inside one strongly connected component, with one output.

    If there are none, an output has only polynomially many preimages of each length. A component
    in which the length of a path fixes its input does not count.
    """
    block = components(padded([[edge.target for edge in row] for row in product.edges])).tolist()
    inside = [
        [e for e in row if block[e.target] == block[v]] for v, row in enumerate(product.edges)
    ]
    roots = {number: vertex for vertex, number in enumerate(block)}
    branching = {number for number, root in roots.items() if not _reads_one_word(inside, root)}
    starts = [vertex for vertex, number in enumerate(block) if number in branching]
    found = _two_paths(product, starts, lambda source, target: block[source] == block[target], None)
    if found is None:
        return None
    fork, first, second = found
    back = product.path_between((first or second)[-1].target, lambda vertex: vertex == fork)
    loops = first + back, second + back
    if _commute(*map(read_by, loops)):
        # Both read powers of one word, so another loop must set them apart.
        other = _other_loop(product, inside, fork, max(map(read_by, loops), key=len))
        loops = loops[0] + other + loops[1], loops[1] + other + loops[0]
    return Ambiguity(
        product.path_between(0, lambda vertex: vertex == fork),
        loops,
        product.path_between(fork, lambda vertex: vertex == product.final),
        (len(read_by(first)), len(read_by(second))),
    )


def _commute(first: str, second: str) -> bool:
    return first + second == second + first


def _other_loop(product: Product, inside: list[Path], fork: int, word: str) -> Path:
    """A loop that does not read a power of the shortest word of which `word` is a power."""
    root = word[: (word + word).find(word, 1)]

    def successors(place: tuple[int, int | None]) -> Iterator[tuple[Edge, tuple[int, int | None]]]:
        vertex, phase = place
        for edge in inside[vertex]:
            if phase is None or not edge.read:
                yield edge, (edge.target, phase)
            else:
                yield (
                    edge,
                    (edge.target, (phase + 1) % len(root) if edge.read == root[phase] else None),
                )

    start: tuple[int, int | None] = fork, 0
    found = shortest_path(start, successors, lambda place: place[0] == fork and place[1] != 0)
    assert found is not None
    return found[0]


def _reads_one_word(inside: list[Path], root: int) -> bool:
    """Whether each phase of the component's period has just one symbol."""
    depth, period = {root: 0}, 0
    order = [root]
    for vertex in order:
        for read, _, target in inside[vertex]:
            if target not in depth:
                depth[target] = depth[vertex] + len(read)
                order.append(target)
            period = math.gcd(period, depth[vertex] + len(read) - depth[target])
    symbols: dict[int, str] = {}
    return all(
        symbols.setdefault(depth[vertex] % period, edge.read) == edge.read
        for vertex in order
        for edge in inside[vertex]
        if edge.read
    )
