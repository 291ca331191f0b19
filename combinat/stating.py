"""Stating a set of words in Python."""

import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from combinat.automata.dfa import DFA
from combinat.language import Language
from combinat.patterns.alphabets import named_alphabet
from combinat.patterns.assembly import Written, assemble
from combinat.patterns.regex import Regex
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
    alphabet: str | Iterable[str | int] | None = None,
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
    dk: tuple[int, Any] | None = None,
    gc: tuple[float | Fraction, float | Fraction] | None = None,
    window: int | None = None,
    automaton: Any = None,
    content: Mapping[str, tuple[Exact, Exact]] | None = None,
    regex: str | Iterable[str] | None = None,
    avoid_regex: str | Iterable[str] | None = None,
    digital_sum: tuple[int, int] | None = None,
    power_free: Exact | None = None,
    max_period: int | None = None,
) -> Language:
    """The words that obey all the parts given.

    Parameters
    ----------
    *patterns : str
        Forbidden substrings, such as `0010`, `0^k10`, `A[CG]T` or `GANTC`.
    alphabet : str or list, optional
        `binary`, `dna`, or the symbols in their order. Binary and DNA are inferred.
    k : int, optional
        Fills in the notation `0^k10`, and the `family`.
    files : path or paths
        Lists, tables, workbooks, FASTA or JSON with more patterns.
    column, sheet, header, literal
        Settle how the files are read, where that is in doubt.
    family : str, optional
        One of the paper's sets; see `family`.
    enzymes : str or strings
        Forbid their sites on both strands.
    complement, reverse_complement : bool
        Extend the patterns, files and family in that way.
    max_run : int, optional
        The longest run that is still allowed.
    dk : (int, int), optional
        From d to k zeros between ones; k may be `math.inf` or `None`.
    gc : (number, number), optional
        The percentage of G and C in the whole word, or in each `window`.
    window : int, optional
        The number of consecutive symbols to which `gc` applies.
    automaton : DFA, path, or an automaton of automata-lib, optional
        Keep to its words.
    content : mapping, optional
        From some symbols to the least and greatest percentage of them in the whole word.
    regex, avoid_regex : str or strings
        In Python's syntax. The whole word must match the first, and no substring the second.
    digital_sum : (int, int), optional
        Bounds on the running sum, with 1 as +1 and 0 as -1.
    power_free : number or str, optional
        Forbid this exponent and greater ones; with a plus, as in `"7/3+"`, only greater ones.
    max_period : int, optional
        The longest period to which `power_free` applies.

    Returns
    -------
    Language

    Raises
    ------
    InputError
        If a part is malformed, or does not fit the alphabet.
    LimitError
        If the patterns pass a limit.

    Examples
    --------
    >>> from combinat import avoid
    >>> avoid(avoid_regex="10*1").counts(4)
    [1, 2, 3, 4, 5]
    >>> avoid("0^k10", k=3, complement=True).patterns
    ('00010', '11101')
    >>> avoid("GAATTC", max_run=3).count(8)
    61404
    """
    if not all(isinstance(pattern, str) for pattern in patterns):
        raise InputError("each pattern must be a string; spread a list with avoid(*patterns)")
    symbols = None if alphabet is None else named_alphabet(alphabet)
    written = [Written(pattern) for pattern in patterns]
    for path in _several(files):
        from combinat.readers.pattern_files import read_patterns
        from combinat.readers.tables import Choices

        choices = Choices(tuple(map(str, _several(column))), _several(sheet), header, literal)
        written += read_patterns(path, choices, symbols)
    if isinstance(automaton, str | os.PathLike):
        from combinat.readers.automata import read_automaton

        automaton = read_automaton(automaton)
    elif automaton is not None and not isinstance(automaton, DFA):
        automaton = DFA.from_automata_lib(automaton)
    constraint = assemble(
        written,
        alphabet=symbols,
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
        regexes=[Regex(text, avoided=False) for text in _several(regex)]
        + [Regex(text, avoided=True) for text in _several(avoid_regex)],
        digital_sum=digital_sum,
        power_free=power_free,
        max_period=max_period,
    )
    return Language(constraint)


def family(name: str, k: int) -> Language:
    """One of the paper's sets.

    Parameters
    ----------
    name : str
        `rll`, `baseline`, `H`, `Hprime` or `J`.
    k : int
        The threshold, from 2.

    Returns
    -------
    Language

    Examples
    --------
    >>> family("Hprime", 3).counts(7)
    [1, 2, 4, 6, 10, 18, 32, 58]

    References
    ----------
    Chen, Milenkovic, Ribeiro and Sima, arXiv:2602.05072.
    """
    return avoid(family=name, k=k)
