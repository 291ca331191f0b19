"""From what a user asks for to a `Constraint`."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from combinat.automata.dfa import DFA
from combinat.patterns.alphabets import (
    BINARY,
    DNA,
    hardly_dna,
    infer_alphabet,
    is_dna,
)
from combinat.patterns.constraint import Constraint
from combinat.patterns.content import Content
from combinat.patterns.enzymes import site_of
from combinat.patterns.families import complemented, named_family
from combinat.patterns.lab_marks import without_marks
from combinat.patterns.notation import bare_symbols, join, parse, positions
from combinat.patterns.powers import PowerFree
from combinat.patterns.regex import Regex, literals_of
from combinat.patterns.rules import DigitalSum, ExplicitAutomaton, GCWindow, Rule
from combinat.support.errors import (
    InputError,
    LimitError,
    and_more,
    require_at_least,
    shorten,
    warn,
)
from combinat.support.exact import Exact
from combinat.support.limits import enforce

__all__ = ["Written", "assemble", "explicit", "parse_all", "reverse_complement_of"]


class Written(NamedTuple):
    """A pattern as it was written, and where, such as "motifs.csv, line 3"."""

    text: str
    place: str = ""

    def __str__(self) -> str:
        return f"{self.place}{': ' if self.place else ''}pattern {shorten(self.text)}"


def assemble(
    written: Sequence[Written],
    *,
    alphabet: str | None,
    k: int | None,
    family: str | None,
    enzymes: Iterable[str],
    complement: bool,
    reverse_complement: bool,
    max_run: int | None,
    dk: tuple[int, int | None] | None,
    gc: tuple[float | Fraction, float | Fraction] | None,
    window: int | None,
    automaton: DFA | None,
    content: Mapping[str, tuple[Exact, Exact]],
    regexes: Sequence[Regex],
    digital_sum: tuple[int, int] | None,
    power_free: Exact | None,
    max_period: int | None,
) -> Constraint:
    """Combine all the parts that were given; `combinat.avoid` explains them."""
    if k is not None:
        require_at_least("k", k, 1)
    sites = [Written(site_of(name), f"enzyme {name}") for name in enzymes]
    needs = {
        "--family": (family is not None, BINARY),
        "--complement": (complement, BINARY),
        "--dk": (dk is not None, BINARY),
        "--digital-sum": (digital_sum is not None, BINARY),
        "--reverse-complement": (reverse_complement, DNA),
        "--gc": (gc is not None, DNA),
        "--enzyme": (bool(sites), DNA),
    }
    if alphabet is None and not (written or any(used for used, _ in needs.values())):
        named = "".join([*content, *(literals_of(regex.text) for regex in regexes)])
        if named and automaton is None:
            alphabet = infer_alphabet(named)
            if alphabet is None or (alphabet == DNA and hardly_dna(named)):
                raise InputError(
                    f"the symbols {shorten(''.join(sorted(set(named))))} are neither binary nor "
                    "plain DNA; give them with --alphabet"
                )
    if alphabet is None and automaton is not None:
        alphabet = automaton.alphabet
    symbols = _alphabet(alphabet, written, {o: a for o, (used, a) in needs.items() if used})
    patterns = _parse_all([*written, *sites], symbols, k)
    rules: list[Rule] = []
    remarks = []
    if family is not None:
        name, members = named_family(family, k)
        patterns += members.patterns
        rules += members.rules
        remarks.append(f"family {name} with k = {k}")
    if complement:
        patterns += [_tidy(complemented(pattern), symbols) for pattern in patterns]
    # An enzyme cuts both strands, whatever was asked for the other patterns.
    two_stranded = patterns if reverse_complement else patterns[len(written) :][: len(sites)]
    mirrored = [reverse_complement_of(pattern, symbols) for pattern in two_stranded]
    other_strand = frozenset(mirrored).difference(patterns)
    patterns += mirrored
    if is_dna(symbols) and patterns:
        if reverse_complement or not written:
            remarks.append("on both strands")
        else:
            enzyme_sites = "enzyme sites on both strands, other patterns " * bool(sites)
            remarks.append(f"{enzyme_sites}on the given strand only")
    if max_run is not None:
        require_at_least("--max-run", max_run, 1)
        enforce("pattern_length", max_run + 1)
        patterns += [symbol * (max_run + 1) for symbol in symbols]
        remarks.append(f"runs of {max_run} are allowed, longer ones are not")
    if dk is not None:
        patterns += _run_length_patterns(*_pair("--dk", dk))
    contents = [
        Content.of(_in_case_of(symbols, held), ends, symbols) for held, ends in content.items()
    ]
    if gc is not None:
        share = Content.of("GC", gc, symbols)
        if window is None:
            contents.insert(0, share)
        else:
            rules.append(_gc_rule(share, window))
    elif window is not None:
        raise InputError("--window needs --gc")
    for share in [*contents, *([Content.of("GC", gc, symbols)] if gc and window else [])]:
        if share.least > 0 and share.most <= 1:
            warn(f"--gc and --content take percentages, so this allows at most 1% {share.symbols}")
    # A share of anything from 0 to 100 percent forbids nothing, and need not cost regularity.
    contents = [share for share in contents if share.least > 0 or share.most < 100]
    rules += [regex.confirmed(symbols) for regex in regexes]
    if digital_sum is not None:
        rules.append(DigitalSum(*_pair("--digital-sum", digital_sum)))
        if dk is not None:
            warn(
                "the digital sum is taken over these very bits. For the (d, k; c) constraint, "
                "state the recorded signal instead, whose runs have d + 1 to k + 1 symbols"
            )
    if (power_free is None) != (max_period is None):
        raise InputError("--power-free and --max-period need each other")
    if power_free is not None and max_period is not None:
        rules.append(PowerFree.of(power_free, max_period))
    if automaton is not None:
        rules.append(explicit(automaton, symbols))
    _enforce_sizes(patterns)
    distinct = tuple(dict.fromkeys(patterns))
    return Constraint(
        symbols, distinct, tuple(rules), tuple(remarks), other_strand, tuple(contents)
    )


def _alphabet(given: str | None, written: Sequence[Written], needs: dict[str, str]) -> str:
    if given is not None:
        symbols = given
    elif needs:
        symbols = next(iter(needs.values()))
    else:
        bare = "".join(w.text if w.text.isdigit() else bare_symbols(w.text) for w in written)
        inferred = infer_alphabet(bare)
        if inferred is None:
            odd = next(w for w in written if set(bare_symbols(w.text).upper()) - set(BINARY + DNA))
            raise InputError(
                f"{odd} is neither binary nor DNA; give its symbols with --alphabet"
                + _regex_hint(odd.text)
            )
        symbols = inferred
        if symbols == DNA and bare.isalpha() and hardly_dna(bare):
            warn(
                f"{written[0]} is read as DNA in IUPAC codes; confirm that with --alphabet dna, or "
                f"give --alphabet {''.join(sorted(set(bare)))} if the letters stand for themselves"
            )
    for option, needed in needs.items():
        if sorted(symbols) != list(needed):
            raise InputError(f"{option} needs the alphabet {needed}, but it is {symbols} here")
    return symbols


def parse_all(texts: Iterable[str], alphabet: str, k: int | None = None) -> list[str]:
    """Patterns that are not forbidden but looked for, with the same notation and warnings."""
    return _parse_all([Written(text) for text in texts], alphabet, k)


def _parse_all(written: Sequence[Written], alphabet: str, k: int | None) -> list[str]:
    patterns = []
    total = 0
    noted: dict[str, list[Written]] = {}
    for item in written:
        if item.text and not item.text.strip(alphabet):
            patterns.append(item.text)
            continue
        try:
            patterns.append(parse(item.text, alphabet, k))
        except (InputError, LimitError) as error:
            raise type(error)(f"{item}: {error}{_regex_hint(item.text)}") from None
        total += len(patterns[-1])
        enforce("symbols", total)
        for note in without_marks(item.text).notes if is_dna(alphabet) else ():
            noted.setdefault(note, []).append(item)
    for note, items in noted.items():
        warn(f"{items[0]}{and_more(items)}: {note}")
    return patterns


def _regex_hint(text: str) -> str:
    is_likely = set(text) & set("*+?|.$") or re.search(r"\{\d*,", text)
    return "; for a regular expression, use --avoid-regex" if is_likely else ""


def _enforce_sizes(patterns: list[str]) -> None:
    lengths = [len(positions(p)) if "[" in p else len(p) for p in patterns]
    enforce("pattern_length", max(lengths, default=0))
    enforce("symbols", sum(lengths))


def _tidy(pattern: str, alphabet: str) -> str:
    return join(positions(pattern), alphabet) if "[" in pattern else pattern


def reverse_complement_of(pattern: str, alphabet: str) -> str:
    return _tidy(pattern[::-1].translate(str.maketrans("ACGT[]", "TGCA][")), alphabet)


def _pair(flag: str, value: Any) -> tuple[Any, Any]:
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise InputError(f"{flag} takes a pair of numbers, not {value!r}")
    return value[0], value[1]


def _run_length_patterns(d: int, k: int | None) -> list[str]:
    require_at_least("D in --dk", d, 0)
    enforce("pattern_length", d + 1)
    patterns = ["1" + "0" * zeros + "1" for zeros in range(d)]
    if k is not None and k != math.inf:
        require_at_least("K in --dk", k, d)
        enforce("pattern_length", k + 1)
        patterns.append("0" * (k + 1))
    return patterns


def explicit(dfa: DFA, alphabet: str) -> ExplicitAutomaton:
    if sorted(dfa.alphabet) != sorted(alphabet):
        raise InputError(f"the automaton reads {dfa.alphabet}, but the alphabet is {alphabet}")
    columns = [dfa.alphabet.index(symbol) for symbol in alphabet]
    return ExplicitAutomaton(DFA(alphabet, dfa.transitions[:, columns], dfa.accepting))


def _in_case_of(alphabet: str, symbols: str) -> str:
    return symbols.upper() if is_dna(alphabet) and isinstance(symbols, str) else symbols


def _gc_rule(share: Content, window: int) -> Rule:
    require_at_least("--window", window, 1)
    if not (counts := share.counts(window)):
        raise InputError(
            f"no window of {window} symbols has from {float(share.least):g} to "
            f"{float(share.most):g} percent G and C; widen --gc or change --window"
        )
    return GCWindow(window, counts[0], counts[-1])
