"""The set of words that a claim states, built from the claim alone."""

import re
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from proofs_check.certificates.automata import Automaton, closure, read_automaton, useful_states
from proofs_check.certificates.fields import Rejected, integer, items, record, require

SET_KEYS = ("alphabet", "patterns", "rules")
AUTOMATON_KEYS = ("transitions", "accepting")

_SHOWN = 40


class Watcher(NamedTuple):
    """Reads a word symbol by symbol. `step` returns `None` once the word is ruled out."""

    start: Hashable
    step: Callable[[Any, str], Hashable | None]
    accepts: Callable[[Any], bool] = lambda state: True


def read_alphabet(value: Any) -> str:
    require(
        isinstance(value, str) and value and len(set(value)) == len(value) and value.isprintable(),
        "the alphabet must be a string of distinct printable symbols",
    )
    return str(value)


class WordSet:
    """The words over `alphabet` that contain no pattern and obey every rule."""

    def __init__(self, claim: dict[str, Any]) -> None:
        self.alphabet = alphabet = read_alphabet(claim["alphabet"])
        patterns = items(claim["patterns"], "patterns", str)
        require(not (patterns and set("[]") & set(alphabet)), "brackets cannot be symbols")
        symbol = f"[{re.escape(alphabet)}]"
        form = re.compile(rf"(?:{symbol}|\[{symbol}+\])+")
        require(all(map(form.fullmatch, patterns)), "a pattern is empty or has a foreign symbol")
        rules = [_rule(rule, alphabet) for rule in items(claim["rules"], "rules", dict)]
        self.watchers = [
            _plain_patterns({p for p in patterns if "[" not in p}, alphabet),
            *(watcher for watcher, _ in rules),
        ]
        if classes := [pattern for pattern in patterns if "[" in pattern]:
            self.watchers.append(_class_patterns(classes))
        listed = ", ".join(patterns[:_SHOWN]) or "nothing"
        if len(patterns) > _SHOWN:
            listed += f" and {len(patterns) - _SHOWN} more patterns"
        clauses = [f"avoid {listed}", *(words for _, words in rules)]
        self.description = f"the words over {alphabet} that {' and that '.join(clauses)}"
        self.start = tuple(watcher.start for watcher in self.watchers)

    def step(self, states: tuple[Any, ...] | None, symbol: str) -> tuple[Any, ...] | None:
        if states is None:
            return None
        after = tuple([w.step(s, symbol) for w, s in zip(self.watchers, states, strict=True)])
        return None if None in after else after

    def accepts(self, states: tuple[Any, ...] | None) -> bool:
        return states is not None and all(
            watcher.accepts(state) for watcher, state in zip(self.watchers, states, strict=True)
        )

    def confirm(self, evidence: dict[str, Any], max_states: int) -> Automaton:
        """The evidence's automaton, once it is shown to be trim and to accept exactly this set."""
        automaton = rows, accepting = read_automaton(evidence, len(self.alphabet))
        is_empty = rows == [[-1] * len(self.alphabet)]
        require(is_empty or len(useful_states(automaton)) == len(rows), "a state is of no use")

        def successors(pair: tuple[Any, int]) -> list[tuple[Any, int]]:
            ours, theirs = pair
            agree = self.accepts(ours) == (theirs >= 0 and accepting[theirs])
            require(agree, "the automaton in the evidence does not accept the claimed set")
            return [
                (self.step(ours, symbol), rows[theirs][index] if theirs >= 0 else -1)
                for index, symbol in enumerate(self.alphabet)
            ]

        closure([(self.start, 0)], successors, max_states)
        return automaton


def _plain_patterns(patterns: set[str], alphabet: str) -> Watcher:
    """The state is the longest end of the word that begins a pattern."""
    beginnings = {pattern[:length] for pattern in patterns for length in range(len(pattern))}
    moves: dict[str, dict[str, str | None]] = {}
    queue = [("", "")]  # a state, and the state of the same word without its first symbol
    for state, shorter in queue:
        moves[state] = {}
        for symbol in alphabet:
            word = state + symbol
            target = moves[shorter][symbol] if state else ""
            if word in patterns:
                target = None
            elif word in beginnings and target is not None:
                queue.append((word, target))
                target = word
            moves[state][symbol] = target
    return Watcher("", lambda state, symbol: moves[state][symbol])


def _class_patterns(patterns: list[str]) -> Watcher:
    """The state is the set of what remains of each pattern that has begun to match."""
    whole = frozenset(tuple(re.findall(r"\[.*?\]|.", pattern)) for pattern in patterns)

    def step(open_ends: frozenset[tuple[str, ...]], symbol: str) -> Hashable | None:
        remaining = frozenset(end[1:] for end in open_ends | whole if symbol in end[0])
        return None if () in remaining else remaining

    return Watcher(frozenset(), step)


def _hprime(k: int) -> Watcher:
    """The state is the current run, up to k symbols, and the continuations still owed."""

    def step(state: tuple[str, tuple[str, ...]], symbol: str) -> Hashable | None:
        run, owed = state
        if len(run) == k and symbol != run[0]:
            owed = (symbol + symbol, symbol + run[0] + symbol * (k - 1) + run[0])
        left = tuple(word[1:] for word in owed if word[0] == symbol)
        if owed and not left:
            return None
        return (run + symbol)[:k] if symbol in run else symbol, () if "" in left else left

    return Watcher(("", ()), step, lambda state: len(state[0]) < k and not state[1])


def _gc(window: int, least: int, most: int) -> Watcher:
    """The state marks each G or C among the last window - 1 symbols."""

    def step(marks: str, symbol: str) -> str | None:
        marks += "1" if symbol in "GC" else "0"
        if len(marks) < window:
            return marks
        return marks[1:] if least <= marks.count("1") <= most else None

    return Watcher("", step if (least, most) != (0, window) else lambda marks, symbol: marks)


def _rule(rule: dict[str, Any], alphabet: str) -> tuple[Watcher, str]:
    if rule.get("type") == "hprime":
        k = integer(record(rule, "the rule", "type", "k")["k"], "k", 2, 10**6)
        require(sorted(alphabet) == ["0", "1"], "the rule of H' needs the alphabet 01")
        return _hprime(k), (
            f"follow each 0-run of length at least {k} by 11 or 101^{{{k - 1}}}0, "
            "and likewise with 0 and 1 exchanged"
        )
    if rule.get("type") == "gc":
        record(rule, "the rule", "type", "window", "least", "most")
        window = integer(rule["window"], "window", 1)
        least, most = (integer(rule[key], key, 0, window) for key in ("least", "most"))
        return _gc(window, least, most), f"have {least} to {most} G or C in each {window} symbols"
    if rule.get("type") == "automaton":
        record(rule, "the rule", "type", *AUTOMATON_KEYS)
        rows, accepting = read_automaton(rule, len(alphabet))

        def step(state: int, symbol: str) -> int | None:
            target = rows[state][alphabet.index(symbol)]
            return target if target >= 0 else None

        return Watcher(0, step, accepting.__getitem__), "the automaton in the claim accepts"
    raise Rejected("a rule is of no known type")
