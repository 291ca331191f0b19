"""Codewords that obey a set also next to other text: each other, or a strand's primers."""

import numpy as np

from combinat.automata.dfa import DFA
from combinat.automata.graphs import edges
from combinat.language import Language
from combinat.support.errors import InputError

__all__ = ["joinable", "started_at"]

_ANCHORS_TRIED = 12
# Longer words are judged by a length with the same remainder, under every period up to 8.
_PERIODS = 840


def started_at(dfa: DFA, state: int, accepting: np.typing.NDArray[np.bool_]) -> DFA:
    """The words that lead from `state` to one of `accepting`."""
    swap = np.append(np.arange(dfa.states), -1)
    swap[[0, state]] = state, 0
    return DFA(dfa.alphabet, swap[dfa.transitions[swap[:-1]]], accepting[swap[:-1]]).minimized()


def _log_counts(dfa: DFA, n: int) -> np.typing.NDArray[np.float64]:
    """About log2 of the number of accepted words of length `n` that end in each state."""
    sources, targets = edges(dfa.transitions)
    counts, scale = np.eye(1, dfa.states)[0], 0.0
    for _ in range(min(n, _PERIODS + n % _PERIODS)):
        counts = np.bincount(targets, counts[sources], dfa.states)
        total = counts.sum() or 1.0
        counts, scale = counts / total, scale + np.log2(total)
    with np.errstate(divide="ignore"):
        return np.asarray(np.log2(counts * dfa.accepting) + scale)


def joinable(words: Language, n: int) -> Language:
    """A part of the set whose words of length `n` stay in the set when written end to end.

    They lead from the start to one accepting state, the anchor, and from the anchor back to it. A
    share that each word keeps is kept by the whole. The likeliest anchors cost the fewest bits.

    >>> from combinat import avoid
    >>> list(joinable(avoid("11"), 3).words(3))
    ['000', '010', '100']
    """
    dfa = words.regular_part.automaton
    ending = _log_counts(dfa, n)
    loops = []
    for anchor in np.argsort(-ending, kind="stable")[:_ANCHORS_TRIED].tolist():
        only = (np.arange(dfa.states) == anchor) & dfa.accepting
        loops.append(started_at(dfa, 0, only).product(started_at(dfa, anchor, only)).minimized())
    sizes = [_log_counts(loop, n).max() for loop in loops]
    if max(sizes) == -np.inf:
        raise InputError(
            f"no words of length {n} were found that can follow each other in any order; "
            "try another length"
        )
    return words & Language.from_dfa(loops[int(np.argmax(sizes))])
