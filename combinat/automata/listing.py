"""The words of an automaton, one at a time."""

from collections.abc import Iterator

import numpy as np

from combinat.automata.dfa import DFA
from combinat.support.limits import enforce

__all__ = ["all_words", "words_of_length"]


def words_of_length(dfa: DFA, n: int) -> Iterator[str]:
    """In the alphabet's order. No branch is entered unless a word lies in it."""
    enforce("table_megabytes", n * (dfa.states + 200) // 10**6)
    # can_end[j][s]: whether j more symbols can lead from s to acceptance. Index -1 is no state.
    can_end = [np.append(dfa.accepting, False)]
    for _ in range(n):
        can_end.append(np.append(can_end[-1][dfa.transitions].any(axis=1), False))
    symbols: list[str] = []
    pending = [(0, 0, "")] if can_end[n][0] else []
    while pending:
        length, state, symbol = pending.pop()
        symbols[length:] = [symbol]
        if length == n:
            yield "".join(symbols)
            continue
        moves = zip(dfa.transitions[state].tolist()[::-1], dfa.alphabet[::-1], strict=True)
        pending += [(length + 1, to, s) for to, s in moves if can_end[n - length - 1][to]]


def all_words(dfa: DFA) -> Iterator[str]:
    """Those of a trimmed DFA, the shortest first."""
    reached, n = np.zeros(1, np.int64), 0
    while len(reached):
        yield from words_of_length(dfa, n)
        following = dfa.transitions[reached]
        reached, n = np.unique(following[following >= 0]), n + 1
