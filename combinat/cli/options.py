"""Options that several commands share."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any

from typer import Argument, Option

from combinat.language import Language
from combinat.patterns.alphabets import DNA, alphabet_name, hardly_dna, infer_alphabet
from combinat.patterns.notation import bare_symbols
from combinat.patterns.regex import literals_of
from combinat.stating import avoid
from combinat.support.errors import InputError, shorten
from combinat.support.exact import exact

__all__ = [
    "Alphabet",
    "CertificateFile",
    "Deletions",
    "Digits",
    "Length",
    "Marks",
    "Picture",
    "Probabilities",
    "Seed",
    "Source",
    "Target",
    "Threshold",
    "WordSet",
    "alphabet_for",
    "assignments",
    "describe",
]

# Stands for an alphabet that is neither binary nor DNA.
_UNKNOWN = ""

Digits = Annotated[int, Option("--digits", metavar="D", help="Prove this many decimal places.")]
Length = Annotated[int, Option("-n", metavar="N", help="The word length.")]
Threshold = Annotated[
    int, Option("-k", metavar="K", help="A run of at least K symbols triggers a deletion.")
]
Alphabet = Annotated[
    str, Option("--alphabet", metavar="A", help="binary, dna, or the symbols, such as 012.")
]
Seed = Annotated[int | None, Option("--seed", metavar="S", help="Makes the result repeatable.")]
Deletions = Annotated[
    int | None,
    Option("-t", metavar="T", help="Deletions to correct in a codeword; by default, any number."),
]
Source = Annotated[str, Argument(metavar="FILE", help="The input; - is standard input.")]
Target = Annotated[
    str, Option("-o", "--output", metavar="OUT", help="The output; - is standard output.")
]
Picture = Annotated[
    str, Option("-o", "--output", metavar="OUT", help="The figure: .png, .svg or .pdf.")
]
Marks = Annotated[
    list[str] | None, Option("--mark", metavar="PATTERN", help="Count its occurrences; repeatable.")
]
Probabilities = Annotated[
    str | None,
    Option("--probabilities", metavar="A=0.3,…", help="Symbols not named share the rest equally."),
]
CertificateFile = Annotated[
    str | None,
    Option("--certificate", metavar="OUT", help="Write a proof that `combinat check` confirms."),
]


def _option(name: str, metavar: str | None, text: str) -> Any:
    return Option(name, metavar=metavar, help=text, rich_help_panel="The set of words")


@dataclass
class WordSet:
    """SET: the options that state a set of words. A command takes it as one parameter."""

    patterns: Annotated[
        list[str] | None,
        Argument(metavar="[PATTERN]...", help="Forbidden patterns: 0010, 0^k10, GAATTC, GANTC."),
    ] = None
    files: Annotated[
        list[str] | None,
        _option("--file", "FILE", "Patterns from a list, table, workbook, FASTA or JSON file."),
    ] = None
    columns: Annotated[
        list[str] | None,
        _option("--column", "NAME", "The heading or number of a column to read; repeatable."),
    ] = None
    sheets: Annotated[
        list[str] | None, _option("--sheet", "NAME", "A sheet of the workbook; repeatable.")
    ] = None
    header: Annotated[bool, _option("--header", None, "The first row is a heading.")] = False
    literal: Annotated[
        bool, _option("--literal", None, "No cell is a heading, a name or a missing value.")
    ] = False
    family: Annotated[
        str | None, _option("--family", "NAME", "The paper's rll, baseline, H, Hprime or J.")
    ] = None
    k: Annotated[
        str | None, _option("-k", "K", "The threshold k, in patterns, families and the channel.")
    ] = None
    alphabet: Annotated[
        str | None, _option("--alphabet", "A", "binary, dna, or the symbols. Usually inferred.")
    ] = None
    enzymes: Annotated[
        list[str] | None, _option("--enzyme", "NAME", "Forbid an enzyme's site on both strands.")
    ] = None
    complement: Annotated[
        bool, _option("--complement", None, "Also forbid each binary pattern's complement.")
    ] = False
    reverse_complement: Annotated[
        bool, _option("--reverse-complement", None, "Forbid each DNA pattern on both strands.")
    ] = False
    max_run: Annotated[
        str | None, _option("--max-run", "R", "Runs of length R are allowed, longer ones are not.")
    ] = None
    dk: Annotated[
        str | None, _option("--dk", "D,K", "D to K zeros between ones; K may be inf.")
    ] = None
    gc: Annotated[
        str | None,
        _option(
            "--gc", "LO:HI", "The percentage of G and C in the whole word, or in each --window."
        ),
    ] = None
    content: Annotated[
        list[str] | None,
        _option("--content", "SYMBOLS=LO:HI", "Their percentage in the whole word; repeatable."),
    ] = None
    automaton: Annotated[
        str | None, _option("--automaton", "FILE", "The words of what `automaton --json` prints.")
    ] = None
    window: Annotated[str | None, _option("--window", "W", "The window length for --gc.")] = None
    regex: Annotated[
        list[str] | None, _option("--regex", "R", "The whole word matches R, in Python's syntax.")
    ] = None
    avoid_regex: Annotated[
        list[str] | None, _option("--avoid-regex", "R", "No substring matches R; repeatable.")
    ] = None
    digital_sum: Annotated[
        str | None, _option("--digital-sum", "LO:HI", "Bounds on the running sum of bits as ±1.")
    ] = None
    power_free: Annotated[
        str | None, _option("--power-free", "B", "No exponent of B or more; B+ allows B itself.")
    ] = None
    max_period: Annotated[
        str | None, _option("--max-period", "M", "The longest period for --power-free.")
    ] = None

    def states_a_set(self) -> bool:
        """Whether anything is given beyond the alphabet and k."""
        return self != WordSet(k=self.k, alphabet=self.alphabet)

    def threshold(self) -> int | None:
        return _integer(self.k, "-k")

    def language(self, fallback_alphabet: str | None = None) -> Language:
        """`fallback_alphabet` is taken if nothing in the set points to one."""
        is_telling = (
            self.patterns
            or self.files
            or self.family
            or self.dk
            or self.complement
            or self.automaton
            or self.gc
            or self.digital_sum
            or any(map(literals_of, (self.regex or []) + (self.avoid_regex or [])))
            or self.content
            or self.enzymes
            or self.reverse_complement
        )
        if fallback_alphabet == _UNKNOWN and not (is_telling or self.alphabet):
            raise InputError("the symbols are neither binary nor plainly DNA; give --alphabet")
        return avoid(
            *self.patterns or (),
            alphabet=self.alphabet or (None if is_telling else fallback_alphabet),
            k=self.threshold(),
            files=self.files or (),
            column=self.columns,
            sheet=self.sheets,
            header=self.header,
            literal=self.literal,
            family=self.family,
            enzymes=self.enzymes or (),
            complement=self.complement,
            reverse_complement=self.reverse_complement,
            max_run=_integer(self.max_run, "--max-run"),
            dk=self._run_lengths(),
            gc=None if self.gc is None else _percentages(self.gc, "--gc"),
            content=self._contents(),
            automaton=self.automaton,
            window=_integer(self.window, "--window"),
            regex=self.regex,
            avoid_regex=self.avoid_regex,
            digital_sum=self._sums(),
            power_free=self.power_free,
            max_period=_integer(self.max_period, "--max-period"),
        )

    def _sums(self) -> tuple[int, int] | None:
        if self.digital_sum is None:
            return None
        try:
            least, most = map(int, self.digital_sum.replace("−", "-").split(":"))
        except ValueError:
            text = shorten(self.digital_sum)
            raise InputError(f"--digital-sum takes LO:HI, as in -3:3; not {text}") from None
        return least, most

    def _run_lengths(self) -> tuple[int, int | None] | None:
        if self.dk is None:
            return None
        try:
            least, most = self.dk.split(",")
            return int(least), None if most.strip().lower() in ("inf", "∞") else int(most)
        except ValueError:
            raise InputError(
                f"--dk takes D,K, as in 2,7 or 1,inf; not {shorten(self.dk)}"
            ) from None

    def _contents(self) -> dict[str, tuple[Fraction, Fraction]]:
        pairs = [text.rpartition("=") for text in self.content or ()]
        if len({symbols for symbols, _, _ in pairs if symbols}) < len(pairs):
            raise InputError("--content takes SYMBOLS=LO:HI, as in 1=45:55, and each SYMBOLS once")
        return {symbols: _percentages(ends, "--content") for symbols, _, ends in pairs}


def _percentages(text: str, flag: str) -> tuple[Fraction, Fraction]:
    try:
        low, high = (exact(end, flag) for end in text.replace("%", "").split(":"))
    except ValueError:
        raise InputError(f"{flag} takes LO:HI, as in 40:60; not {shorten(text)}") from None
    return low, high


def assignments(text: str | None, flag: str) -> dict[str, str] | None:
    """The pairs of an option such as `--duration a=2,b=4`."""
    if text is None:
        return None
    pairs = [part.strip().rpartition("=") for part in text.split(",")]
    if len({symbol for symbol, _, _ in pairs if symbol}) < len(pairs):
        raise InputError(f"{flag} takes SYMBOL=NUMBER,… with each symbol once; not {shorten(text)}")
    return {symbol.strip(): number for symbol, _, number in pairs}


def alphabet_for(*texts: str) -> str | None:
    """What marks or named symbols say about the alphabet, for a set that says nothing."""
    bare = "".join(map(bare_symbols, texts))
    if not bare:
        return None
    inferred = infer_alphabet(bare)
    return _UNKNOWN if inferred is None or (inferred == DNA and hardly_dna(bare)) else inferred


def _integer(text: str | None, flag: str) -> int | None:
    if text is not None and ".." in text:
        raise InputError(f"{flag} {text}: only the capacities, count and extremal take a range")
    try:
        return None if text is None else int(text)
    except ValueError:
        raise InputError(f"{flag} takes an integer, not {shorten(text or '')}") from None


def describe(words: Language) -> list[tuple[str, object]]:
    """The facts that every report about a set ends with."""
    return [("alphabet", alphabet_name(words.alphabet)), ("set", words.constraint.describe())]
