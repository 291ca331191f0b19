"""A set of words, with everything that can be asked about it."""

import itertools
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from combinat.automata import graphs
from combinat.automata.dfa import DFA
from combinat.counting.growth.algebraic import AlgebraicNumber, identify_root
from combinat.counting.growth.asymptotics import Asymptotics, asymptotics
from combinat.counting.growth.capacity import Capacity
from combinat.counting.growth.perron import certify_growth
from combinat.counting.ranking.exact import Ranking
from combinat.counting.series import transfer
from combinat.counting.series.correlation import CorrelationSystem
from combinat.counting.series.generating_function import GeneratingFunction
from combinat.counting.series.polynomials import reverse
from combinat.patterns.alphabets import named_alphabet
from combinat.patterns.assembly import Written, assemble
from combinat.patterns.constraint import Constraint, reduce_words
from combinat.patterns.notation import positions
from combinat.patterns.rules import ExplicitAutomaton
from combinat.support.errors import InputError, require_at_least
from combinat.support.files import PathLike
from combinat.support.intervals import bits_for, check_digits
from combinat.support.limits import enforce, limit

if TYPE_CHECKING:
    from combinat.patterns.scanning.scanner import Scanner, Violation

__all__ = ["Language", "avoid", "family"]


@dataclass(frozen=True, repr=False)
class Language:
    """A regular set of words. Make one with `avoid`, `family` or `Language.from_dfa`.

    >>> words = avoid("0010", "1101")
    >>> words.count(10), "0011" in words
    (286, True)
    >>> words.capacity(digits=10)
    0.6942419136… bits per symbol
    """

    constraint: Constraint

    @classmethod
    def from_dfa(cls, dfa: DFA) -> "Language":
        return cls(Constraint(dfa.alphabet, (), (ExplicitAutomaton(dfa),)))

    @property
    def alphabet(self) -> str:
        return self.constraint.alphabet

    @property
    def patterns(self) -> tuple[str, ...]:
        return self.constraint.patterns

    @cached_property
    def automaton(self) -> DFA:
        """The minimal DFA, without a dead state."""
        return self.constraint.automaton()

    def __contains__(self, word: str) -> bool:
        return self.automaton.accepts(word)

    def __and__(self, other: "Language") -> "Language":
        """The words in both."""
        if self.alphabet != other.alphabet:
            raise InputError(f"the alphabets {self.alphabet} and {other.alphabet} differ")
        patterns = tuple(dict.fromkeys(self.patterns + other.patterns))
        rules = self.constraint.rules + other.constraint.rules
        return Language(Constraint(self.alphabet, patterns, rules))

    def _prefers_series(self, n: int) -> bool:
        """Finding the generating function costs about as much as counting to 4·states."""
        states = self.automaton.states
        if states <= limit("gf_states") and n > 4 * states:
            return True
        enforce("table_megabytes", states * n * (len(self.alphabet) - 1).bit_length() // 10**6)
        return False

    def count(self, n: int) -> int:
        """The number of words of length `n`."""
        require_at_least("n", n, 0)
        enforce("n", n)
        if self._prefers_series(n):
            return self.generating_function()[n]
        return next(itertools.islice(transfer.counts(self.automaton), n, None))

    def counts(self, up_to: int) -> list[int]:
        """The number of words of each length from 0 to `up_to`."""
        return list(self.iter_counts(up_to))

    def iter_counts(self, up_to: int) -> Iterator[int]:
        """The same as `counts`, one at a time, so that a long list need not fit in memory.

        >>> sum(avoid("11").iter_counts(4))
        19
        """
        require_at_least("the greatest length", up_to, 0)
        enforce("terms", up_to)
        if self._prefers_series(up_to):
            return itertools.islice(self.generating_function().coefficients(), up_to + 1)
        return itertools.islice(transfer.counts(self.automaton), up_to + 1)

    @cached_property
    def _scanner(self) -> "Scanner":
        from combinat.patterns.scanning.scanner import Scanner

        return Scanner(self.constraint)

    def scan(self, sequence: str, *, circular: bool = False) -> "list[Violation]":
        """Where `sequence` breaks the constraint; nowhere if it is in the set.

        In DNA, gaps are passed over, and a fault that depends on an unknown base is not `certain`.
        With `circular`, the end joins the beginning.

        >>> avoid("GGTCTC", reverse_complement=True).scan("ttgagacc")
        [Violation(start=3, end=8, cause='pattern GGTCTC', strand='-')]
        """
        return self._scanner(sequence, circular=circular)

    def ranking(self, n: int) -> Ranking:
        """The words of length `n` in lexicographic order. Keep it to rank many words."""
        return Ranking(self.automaton, n)

    def rank(self, word: str) -> int:
        """The index of `word`, from 0, among the words of its length."""
        return self.ranking(len(word)).rank(word)

    def unrank(self, n: int, index: int) -> str:
        return self.ranking(n).unrank(index)

    def sample(self, n: int, *, count: int = 1, seed: int | None = None) -> list[str]:
        """Independent, exactly uniform words of length `n`."""
        return self.ranking(n).sample(count=count, seed=seed)

    @cached_property
    def _series(self) -> GeneratingFunction:
        return transfer.generating_function(self.automaton)

    def generating_function(self, *, method: str = "automaton") -> GeneratingFunction:
        """Σ count(n)·x^n, by the `automaton` or by the `correlation` system."""
        if method == "correlation":
            return self.correlation_system().avoiding()
        if method != "automaton":
            raise InputError(f"the method must be automaton or correlation, not {method!r}")
        return self._series

    def correlation_system(self) -> CorrelationSystem:
        """The Guibas–Odlyzko system of the reduced set, with character classes expanded."""
        if self.constraint.rules:
            raise InputError(
                "the correlation system needs a set that is defined by forbidden patterns alone; "
                "this one is not, so use --method automaton"
            )
        words: dict[str, None] = {}
        for pattern in self.patterns:
            for word in itertools.product(*positions(pattern)):
                words["".join(word)] = None
                enforce("gf_states", len(words))
        return CorrelationSystem(self.alphabet, reduce_words(self.alphabet, tuple(words)))

    def capacity(self, *, digits: int = 20) -> Capacity:
        """limsup log2(count(n)) / n, enclosed within 10^-digits. Needs no generating function."""
        check_digits(digits)
        proof = certify_growth(self.automaton.transitions, bits_for(digits))
        return Capacity.proved_by(proof, self.constraint, self.automaton, digits)

    @cached_property
    def _dominant_root(self) -> tuple[AlgebraicNumber, int]:
        def enclose(bits: int) -> tuple[Fraction, Fraction]:
            proof = certify_growth(self.automaton.transitions, bits)
            return proof.lower, proof.upper

        # By Pringsheim's theorem, the reciprocal of the growth rate is a pole.
        denominator = self._series.polynomials()[1]
        if denominator.degree() == 0:
            return AlgebraicNumber((0, 1), Fraction(0), Fraction(0)), 0
        return identify_root(reverse(denominator), enclose)

    def growth_rate(self) -> AlgebraicNumber:
        """The dominant root with its minimal polynomial; 0 for a finite language."""
        return self._dominant_root[0]

    def asymptotics(self, *, digits: int = 20) -> Asymptotics | None:
        """The leading term of count(n); `None` for a finite language."""
        check_digits(digits)
        growth, multiplicity = self._dominant_root
        if not multiplicity:
            return None
        table = self.automaton.transitions
        proof = certify_growth(table, 64)
        blocks = np.array(proof.blocks)
        periods = {
            graphs.period(graphs.restrict(table, np.flatnonzero(blocks == block)))
            for block in proof.contenders
        }
        return asymptotics(self._series, growth, multiplicity, periods, digits)

    def __repr__(self) -> str:
        return f"<words over {self.alphabet}: {self.constraint.describe()}>"


def _several(value: Any) -> tuple[Any, ...]:
    """An argument that takes none, one or many, as a tuple."""
    if value is None:
        return ()
    return (value,) if isinstance(value, str | int | os.PathLike) else tuple(value)


def avoid(
    *patterns: str,
    alphabet: str | None = None,
    k: int | None = None,
    files: Iterable[PathLike] = (),
    column: str | Iterable[str] | None = None,
    sheet: str | Iterable[str] | None = None,
    header: bool = False,
    literal: bool = False,
    family: str | None = None,
    enzymes: Iterable[str] = (),
    complement: bool = False,
    reverse_complement: bool = False,
    max_run: int | None = None,
    dk: tuple[int, int | None] | None = None,
    gc: tuple[float | Fraction, float | Fraction] | None = None,
    window: int | None = None,
    automaton: DFA | PathLike | None = None,
) -> Language:
    """The words that obey all the parts given.

    `alphabet` is `binary`, `dna` or the symbols; binary and DNA are inferred. `k` fills in the
    notation `0^k10` and the `family`. `files` are read as pattern lists; `column`, `sheet`,
    `header` and `literal` settle how, where that is in doubt. `complement` and
    `reverse_complement` extend the patterns, files and family. `enzymes` count on both strands.
    Runs of `max_run` are still allowed. `dk` is the (d, k) constraint, with `None`
    for no upper bound. `gc` bounds the percentage of G and C in each `window`.

    >>> avoid("0^k10", k=3, complement=True).patterns
    ('00010', '11101')
    >>> avoid("GAATTC", max_run=3).count(8)
    61404
    """
    if not all(isinstance(pattern, str) for pattern in patterns):
        raise InputError("each pattern must be a string; spread a list with avoid(*patterns)")
    written = [Written(pattern) for pattern in patterns]
    for path in _several(files):
        from combinat.readers.pattern_files import read_patterns
        from combinat.readers.tables import Choices

        choices = Choices(tuple(map(str, _several(column))), _several(sheet), header, literal)
        written += read_patterns(path, choices, alphabet and named_alphabet(alphabet))
    if automaton is not None and not isinstance(automaton, DFA):
        from combinat.readers.automata import read_automaton

        automaton = read_automaton(automaton)
    constraint = assemble(
        written,
        alphabet=alphabet,
        k=k,
        family=family,
        enzymes=_several(enzymes),
        complement=complement,
        reverse_complement=reverse_complement,
        max_run=max_run,
        dk=dk,
        gc=gc,
        window=window,
        automaton=automaton,
    )
    return Language(constraint)


def family(name: str, k: int) -> Language:
    """One of the paper's sets: `rll`, `baseline`, `H`, `Hprime` or `J`.

    >>> family("Hprime", 3).counts(7)
    [1, 2, 4, 6, 10, 18, 32, 58]
    """
    return avoid(family=name, k=k)
