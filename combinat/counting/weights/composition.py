"""The words of one length that have a given composition."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from combinat.automata.dfa import DFA, empty_dfa
from combinat.automata.graphs import Table
from combinat.automata.matching import counting_occurrences
from combinat.automata.weighted import Weighted
from combinat.counting.weights.totals import totals
from combinat.patterns.content import Content

__all__ = ["automaton_at", "count_composed", "with_marks"]


def with_marks(dfa: DFA, contents: Sequence[Content]) -> tuple[DFA, list[Table]]:
    """The same words, and for each rule a 1 on the edges that it counts.

    The states are split as far as the rules' patterns need.
    """
    patterns = [content.positions for content in contents]
    if all(len(pattern) == 1 for pattern in patterns):
        rows = (np.array([s in own for s in dfa.alphabet], np.int64) for (own,) in patterns)
        return dfa, [np.broadcast_to(row, dfa.transitions.shape) for row in rows]
    found = counting_occurrences(dfa, patterns, [1 << index for index in range(len(patterns))])
    marks = [found.weights >> index & 1 for index in range(len(patterns))]
    return DFA(dfa.alphabet, found.transitions, found.accepting), marks


def automaton_at(dfa: DFA, contents: Sequence[Content], n: int) -> DFA:
    """A DFA that has the right words at the length n, and only there."""
    dfa, marks = with_marks(dfa, contents)
    table, accepting = dfa.transitions, dfa.accepting
    for content, own in zip(contents, marks, strict=True):
        if not (counts := content.counts(n)):
            return empty_dfa(dfa.alphabet)
        # Count whichever is less: the marked edges, or the others.
        least, most, weights = counts[0], counts[-1], np.tile(own, (len(table) // len(own), 1))
        if n - least < most:
            weights, least, most = 1 - weights, n - most, n - least
        table, accepting = Weighted(table, weights, accepting).bounded(least, most)
    return DFA(dfa.alphabet, table, accepting)


def count_composed(dfa: DFA, contents: Sequence[Content], n: int, *, closed: bool = False) -> int:
    """With `closed`, the paths are counted that end in the state where they began."""
    # Several counts share one weight, as its digits in base n + 1.
    places = [(n + 1) ** index for index in range(len(contents))]
    dfa, marks = with_marks(dfa, contents)
    weights = np.add.reduce([place * own for place, own in zip(places, marks, strict=True)])
    weighted = Weighted(dfa.transitions, weights, dfa.accepting)
    result = 0
    for start in range(dfa.states if closed else 1):
        ending = replace(weighted, accepting=np.arange(dfa.states) == start) if closed else weighted
        by_weight = totals(ending, n, [1] * len(dfa.alphabet), start)
        allowed = itertools.product(*(content.counts(n) for content in contents))
        weighing = (sum(map(math.prod, zip(places, counts, strict=True))) for counts in allowed)
        result += sum(by_weight[weight] for weight in weighing if weight < len(by_weight))
    return result
