"""The conditions on a word, other than patterns, that a claim can state."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from proofs_check.certificates.automata import read_automaton
from proofs_check.certificates.budget import afford
from proofs_check.certificates.fields import integer, record, require

AUTOMATON_KEYS = ("transitions", "accepting")


class Watcher(NamedTuple):
    """Reads a word symbol by symbol. `step` returns `None` once the word is ruled out.

    `bits` is about the size of a state, for the budget.
    """

    start: Hashable
    step: Callable[[Any, str], Hashable | None]
    accepts: Callable[[Any], bool] = lambda state: True
    bits: int = 200


# A rule's watcher, and the end of the sentence "the words that …".
Rule = tuple[Watcher, str]


def _hprime(rule: dict[str, Any], alphabet: str) -> Rule:
    """The state is the last bit, its run's length up to k, and how much of a follower is read."""
    k = integer(record(rule, "the rule", "type", "k")["k"], "k", 2, 10**6)
    require(sorted(alphabet) == ["0", "1"], "the rule of H' needs the alphabet 01")
    # After a long run of 0, the follower 101^(k-1)0 changes its bit at these places.
    changes = {0, 1, 2, k + 1}

    def step(state: tuple[str, int, int], symbol: str) -> Hashable | None:
        last, run, read = state
        changed = symbol != last
        if read == 0:
            read = int(changed and run == k)
        elif read == 1 and not changed:  # the follower 11
            read = 0
        elif changed == (read in changes):
            read = 0 if read == k + 1 else read + 1
        else:
            return None
        return symbol, 1 if changed else min(run + 1, k), read

    return Watcher(("", 0, 0), step, lambda state: state[1] < k and not state[2]), (
        f"follow each 0-run of length at least {k} by 11 or 101^{{{k - 1}}}0, "
        "and likewise with 0 and 1 exchanged"
    )


def _gc(rule: dict[str, Any], alphabet: str) -> Rule:
    """The state marks each G or C among the last window - 1 symbols."""
    record(rule, "the rule", "type", "window", "least", "most")
    window = integer(rule["window"], "window", 1)
    least, most = (integer(rule[key], key, 0, window) for key in ("least", "most"))
    words = f"have {least} to {most} G or C in each {window} symbols"
    if (least, most) == (0, window):
        return Watcher("", lambda marks, symbol: marks), words
    afford(1 << min(window - 1, 200), f"a window of {window} symbols")

    def step(marks: str, symbol: str) -> str | None:
        marks += "1" if symbol in "GC" else "0"
        if len(marks) < window:
            return marks
        return marks[1:] if least <= marks.count("1") <= most else None

    return Watcher("", step), words


def _automaton(rule: dict[str, Any], alphabet: str) -> Rule:
    record(rule, "the rule", "type", *AUTOMATON_KEYS)
    rows, accepting = read_automaton(rule, len(alphabet))
    column = {symbol: index for index, symbol in enumerate(alphabet)}

    def step(state: int, symbol: str) -> int | None:
        target = rows[state][column[symbol]]
        return target if target >= 0 else None

    return Watcher(0, step, accepting.__getitem__), "the automaton in the claim accepts"


_RULES = {"hprime": _hprime, "gc": _gc, "automaton": _automaton}


def read_rule(rule: dict[str, Any], alphabet: str) -> Rule:
    kind = rule.get("type")
    require(isinstance(kind, str) and kind in _RULES, "a rule is of no known type")
    return _RULES[rule["type"]](rule, alphabet)
