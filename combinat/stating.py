"""Stating a set of words in Python."""

import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from combinat.automata.dfa import DFA
from combinat.language import Language
from combinat.patterns.alphabets import named_alphabet
from combinat.patterns.assembly import Written, assemble
from combinat.support.errors import InputError
from combinat.support.exact import Exact
from combinat.support.files import PathLike

__all__ = ["avoid", "family"]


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
    content: Mapping[str, tuple[Exact, Exact]] | None = None,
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
        content=content or {},
    )
    return Language(constraint)


def family(name: str, k: int) -> Language:
    """One of the paper's sets: `rll`, `baseline`, `H`, `Hprime` or `J`.

    >>> family("Hprime", 3).counts(7)
    [1, 2, 4, 6, 10, 18, 32, 58]
    """
    return avoid(family=name, k=k)
