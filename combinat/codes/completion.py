"""Putting back symbols that an automaton leaves no choice about."""

import numpy as np

from combinat.automata.dfa import DFA
from combinat.automata.graphs import Table
from combinat.counting.ranking.batches import Symbols, to_symbols
from combinat.support.compiled import compiled

__all__ = ["complete"]


def complete(dfa: DFA, words: list[str], n: int) -> Symbols:
    """Rows of `n` symbols. Where a word cannot go on or end and the state has a single move,
    that move's symbol is inserted. A row holds -1 if its word does not come out at length `n`.
    """
    moves = dfa.transitions >= 0
    forced = np.where(moves.sum(axis=1) == 1, moves.argmax(axis=1), -1)
    ends = np.cumsum([0, *map(len, words)])
    rows = np.full((len(words), n), -1, np.int16)
    _complete(dfa.transitions, forced, to_symbols(words, dfa.alphabet), ends, rows)
    return rows


@compiled
def _complete(targets: Table, forced: Table, symbols: Symbols, ends: Table, rows: Symbols) -> None:
    for item in range(len(rows)):
        state, at, end = 0, ends[item], ends[item + 1]
        for position in range(rows.shape[1]):
            if at < end and targets[state, symbols[at]] >= 0:
                symbol = symbols[at]
                at += 1
            elif forced[state] >= 0:
                symbol = forced[state]
            else:
                break
            rows[item, position] = symbol
            state = targets[state, symbol]
        if at < end:
            rows[item] = -1
