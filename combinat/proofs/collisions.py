"""Searches for two inputs with one output, over all lengths at once.

Two inputs agree for a while and then part. A kept symbol is written as it is, so they can
part only where one of them has a deletion. From there, either input may take a deleted symbol,
or both take the same kept one.
"""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from combinat.automata.graphs import components
from combinat.channels.product import Move, Product, shortest_path

__all__ = ["Ambiguity", "find_ambiguity", "find_collision"]


class _Phase(Enum):
    TOGETHER = 0
    HELD = 1  # the first has taken a deleted symbol; the second must take a kept one, or end
    APART = 2


_Pair = tuple[int, int, _Phase]
_Step = tuple[tuple[str, str], _Pair]


def _steps(moves: list[list[Move]], pair: _Pair) -> Iterator[_Step]:
    """What the two inputs can read next, once they have parted or in order to part."""
    first, second, phase = pair
    for move in moves[first]:
        if not move.kept:
            after = _Phase.APART if phase is _Phase.APART else _Phase.HELD
            yield (move.symbol, ""), (move.target, second, after)
        for other in moves[second]:
            if phase is _Phase.TOGETHER:
                if not (move.kept or other.kept) and move.symbol < other.symbol:
                    yield (move.symbol, other.symbol), (move.target, other.target, _Phase.APART)
            elif move.kept and other.kept and move.symbol == other.symbol:
                yield (move.symbol, move.symbol), (move.target, other.target, _Phase.APART)
    if phase is _Phase.APART:
        for other in moves[second]:
            if not other.kept:
                yield ("", other.symbol), (first, other.target, phase)


def _search(
    product: Product, moves: list[list[Move]], rejoin: bool
) -> tuple[str, str, _Pair] | None:
    """Two inputs that part and go on by `moves`, until they rejoin or else are both accepted."""
    accepting = product.dfa.accepting.tolist()

    def successors(pair: _Pair) -> Iterator[_Step]:
        if pair[2] is _Phase.TOGETHER:
            for symbol, target, _ in product.moves[pair[0]]:
                yield (symbol, symbol), (target, target, _Phase.TOGETHER)
        yield from _steps(moves, pair)

    def is_goal(pair: _Pair) -> bool:
        first, second, phase = pair
        if rejoin:
            return phase is _Phase.APART and first == second
        return phase is not _Phase.TOGETHER and accepting[first] and accepting[second]

    found = shortest_path((0, 0, _Phase.TOGETHER), successors, is_goal)
    if found is None:
        return None
    first, second = ("".join(side) for side in zip(*found[0], strict=True))
    return first, second, found[1]


def find_collision(product: Product) -> tuple[str, str] | None:
    """Two words of the set with the same output, if there are any."""
    found = _search(product, product.moves, rejoin=False)
    return found and found[:2]


class Ambiguity(NamedTuple):
    """`prefix`, then any sequence of the two `loops`, then `suffix`, is a word of the set.

    Its output depends only on the number of loops. The loops begin with different symbols, and
    have reached the same state again after the lengths in `parted`.
    """

    prefix: str
    loops: tuple[str, str]
    suffix: str
    parted: tuple[int, int]


def find_ambiguity(product: Product) -> Ambiguity | None:
    """Two paths that part and rejoin inside one strongly connected component, with one output.

    If there are none, an output has only polynomially many preimages of each length.
    """
    blocks = components(product.dfa.transitions).tolist()
    inside = [
        [move for move in row if blocks[move.target] == blocks[state]]
        for state, row in enumerate(product.moves)
    ]
    found = _search(product, inside, rejoin=True)
    if found is None:
        return None
    first, second, (meeting, _, _) = found
    shared = next(i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    fork = 0
    for symbol in first[:shared]:
        fork = next(move.target for move in product.moves[fork] if move.symbol == symbol)
    back = product.word_between(meeting, lambda state: state == fork)
    return Ambiguity(
        first[:shared],
        (first[shared:] + back, second[shared:] + back),
        product.word_between(fork, lambda state: bool(product.dfa.accepting[state])),
        (len(first) - shared, len(second) - shared),
    )
