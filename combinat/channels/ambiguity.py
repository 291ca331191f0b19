"""Whether a channel's input and output together fix its path.

Two paths read the same input, while one's output runs ahead of the other's by a *lag*. If they part
and can end with no lag, the channel is ambiguous. The lag may grow for ever, and the question is
undecidable in general, since Post's correspondence problem is a case of it.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from combinat.channels.table import Choices, Output, Table

__all__ = ["Parting", "find_parting"]

_MOST_PAIRS, _LONGEST_LAG = 100_000, 64

# What the first path has written beyond the second, and the second beyond the first.
_Lag = tuple[Output, Output]


class Parting(NamedTuple):
    """Two of the moves of a state on a symbol, by their places.

    `certain` is false if the search gave up on the paths that part here.
    """

    state: int
    symbol: int
    moves: tuple[int, int]
    certain: bool = True


def _after(lag: _Lag, firsts: Choices, seconds: Choices) -> Iterator[tuple[int, int, _Lag]]:
    for first, second in itertools.product(firsts, seconds):
        left, right = lag[0] + first.write, lag[1] + second.write
        shared = min(len(left), len(right))
        if left[:shared] == right[:shared]:
            yield first.target, second.target, (left[shared:], right[shared:])


def find_parting(table: Table) -> Parting | None:
    """Where two paths with one input and one output part; `None` proves that there are none."""
    origins: dict[tuple[int, int, _Lag], Parting] = {}
    for state, row in enumerate(table.moves):
        for symbol, choices in enumerate(row):
            for i, j in itertools.combinations(range(len(choices)), 2):
                for pair in _after(((), ()), choices[i : i + 1], choices[j : j + 1]):
                    origins.setdefault(pair, Parting(state, symbol, (i, j)))
    pairs = list(origins)
    for first, second, lag in pairs:
        origin = origins[first, second, lag]
        if any(
            end[2] == ((), ()) for end in _after(lag, table.endings[first], table.endings[second])
        ):
            return origin
        if len(pairs) > _MOST_PAIRS or max(map(len, lag)) > _LONGEST_LAG:
            return origin._replace(certain=False)
        for firsts, seconds in zip(table.moves[first], table.moves[second], strict=True):
            for pair in _after(lag, firsts, seconds):
                if pair not in origins:
                    origins[pair] = origin
                    pairs.append(pair)
    return None
