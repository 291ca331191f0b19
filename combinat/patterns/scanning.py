"""Where a sequence breaks a constraint."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from combinat.patterns.alphabets import is_dna
from combinat.patterns.assembly import reverse_complement_of
from combinat.patterns.constraint import Constraint
from combinat.patterns.notation import abbreviate, positions
from combinat.patterns.rules import GCWindow, Rule

__all__ = ["Scanner", "Violation"]


@dataclass(frozen=True, order=True)
class Violation:
    """`start` and `end` count from 1, and both are included.

    `strand` is `-` if it is the reverse complement of the pattern that stands there, and `None`
    where strands do not apply.
    """

    start: int
    end: int
    cause: str
    strand: str | None = None


class Scanner:
    def __init__(self, constraint: Constraint) -> None:
        self._constraint = constraint
        self._plain = {pattern for pattern in constraint.patterns if "[" not in pattern}
        self._lengths = sorted(set(map(len, self._plain)))
        self._classes = {
            pattern: re.compile(
                "(?=({}))".format("".join(f"[{re.escape(part)}]" for part in positions(pattern)))
            )
            for pattern in constraint.patterns
            if "[" in pattern
        }
        self._automata = {
            rule: rule.automaton(constraint.alphabet).minimized()
            for rule in constraint.rules
            if not isinstance(rule, GCWindow)
        }

    def __call__(self, sequence: str) -> list[Violation]:
        """Every occurrence of a pattern, stretch of bad windows, and run of foreign symbols."""
        alphabet = self._constraint.alphabet
        if is_dna(alphabet):
            sequence = sequence.translate(str.maketrans("acgtuU", "ACGTTT"))
        foreign = [
            Violation(run.start() + 1, run.end(), f"{run[1]!r} is not in the alphabet")
            for run in re.finditer(f"([^{re.escape(alphabet)}])\\1*", sequence)
        ]
        found = [*foreign, *self._occurrences(sequence)]
        for rule in self._constraint.rules:
            if isinstance(rule, GCWindow):
                found += _unbalanced(sequence, rule)
            elif not foreign:
                found += self._first_breach(sequence, rule)
        return sorted(found)

    def _occurrences(self, sequence: str) -> Iterator[Violation]:
        for length in self._lengths:
            for start in range(len(sequence) - length + 1):
                if sequence[start : start + length] in self._plain:
                    yield self._occurrence(sequence[start : start + length], start, start + length)
        for pattern, search in self._classes.items():
            for match in search.finditer(sequence):
                yield self._occurrence(pattern, *match.span(1))

    def _occurrence(self, pattern: str, start: int, end: int) -> Violation:
        alphabet = self._constraint.alphabet
        strand = "+" if is_dna(alphabet) else None
        if pattern in self._constraint.other_strand:
            pattern, strand = reverse_complement_of(pattern, alphabet), "-"
        return Violation(start + 1, end, f"pattern {abbreviate(pattern, alphabet)}", strand)

    def _first_breach(self, sequence: str, rule: Rule) -> list[Violation]:
        dfa, state = self._automata[rule], 0
        position = 0
        while state >= 0 and position < len(sequence):
            state = dfa.transitions[state, dfa.alphabet.index(sequence[position])]
            position += 1
        if state >= 0 and dfa.accepting[state]:
            return []
        return [Violation(position, position, f"breaks the rule: {rule.describe()}")]


def _unbalanced(sequence: str, rule: GCWindow) -> Iterator[Violation]:
    """Neighbouring windows with the same fault are reported as one stretch."""
    totals = np.cumsum([0, *(symbol in "GC" for symbol in sequence)])
    counts = totals[rule.window :] - totals[: -rule.window]
    for bad, fault in (
        (counts < rule.least, f"fewer than {rule.least}"),
        (counts > rule.most, f"more than {rule.most}"),
    ):
        edges = np.flatnonzero(np.diff(bad, prepend=False, append=False)).tolist()
        for first, stop in zip(edges[::2], edges[1::2], strict=True):
            cause = f"{fault} G or C in each window of {rule.window}"
            yield Violation(first + 1, stop - 1 + rule.window, cause)
