"""The words of one length that have a given composition."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from combinat.automata.dfa import DFA
from combinat.automata.graphs import Table
from combinat.automata.weighted import Weighted
from combinat.counting.weights.totals import totals
from combinat.patterns.content import Content

__all__ = ["automaton_at", "count_composed", "indicator"]


def indicator(content: Content, alphabet: str) -> Table:
    return np.array([symbol in content.symbols for symbol in alphabet], np.int64)


def automaton_at(dfa: DFA, contents: Sequence[Content], n: int) -> DFA:
    """A DFA that has the right words at the length n, and only there."""
    table, accepting = dfa.transitions, dfa.accepting
    for content in contents:
        counts, weights = content.counts(n), indicator(content, dfa.alphabet)
        if not counts:
            return DFA(dfa.alphabet, [[-1] * len(dfa.alphabet)], [False])
        # Count whichever is less: the symbols, or the others.
        least, most = counts[0], counts[-1]
        if n - least < most:
            weights, least, most = 1 - weights, n - most, n - least
        table, accepting = Weighted(
            table, np.broadcast_to(weights, table.shape), accepting
        ).bounded(least, most)
    return DFA(dfa.alphabet, table, accepting)


def count_composed(dfa: DFA, contents: Sequence[Content], n: int, *, closed: bool = False) -> int:
    """With `closed`, the paths are counted that end in the state where they began."""
    # Several counts share one weight, as its digits in base n + 1.
    places = [(n + 1) ** index for index in range(len(contents))]
    weights = sum(
        place * indicator(c, dfa.alphabet) for place, c in zip(places, contents, strict=True)
    )
    weighted = Weighted(
        dfa.transitions, np.broadcast_to(weights, dfa.transitions.shape), dfa.accepting
    )
    result = 0
    for start in range(dfa.states if closed else 1):
        ending = replace(weighted, accepting=np.arange(dfa.states) == start) if closed else weighted
        by_weight = totals(ending, n, [1] * len(dfa.alphabet), start)
        allowed = itertools.product(*(content.counts(n) for content in contents))
        weighing = (sum(map(math.prod, zip(places, counts, strict=True))) for counts in allowed)
        result += sum(by_weight[weight] for weight in weighing if weight < len(by_weight))
    return result
