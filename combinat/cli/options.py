"""Options that several commands share."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, Any

from typer import Argument, Option

from combinat.language import Language, avoid
from combinat.patterns.alphabets import alphabet_name
from combinat.support.errors import InputError, shorten

__all__ = [
    "Alphabet",
    "CertificateFile",
    "Deletions",
    "Digits",
    "Length",
    "Picture",
    "Seed",
    "Source",
    "Target",
    "Threshold",
    "WordSet",
    "describe",
]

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
        str | None, _option("--gc", "LO:HI", "The percentage of G and C in each window.")
    ] = None
    automaton: Annotated[
        str | None, _option("--automaton", "FILE", "The words of what `automaton --json` prints.")
    ] = None
    window: Annotated[str | None, _option("--window", "W", "The window length for --gc.")] = None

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
        )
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
            gc=self._percentages(),
            automaton=self.automaton,
            window=_integer(self.window, "--window"),
        )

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

    def _percentages(self) -> tuple[Fraction, Fraction] | None:
        if self.gc is None:
            return None
        try:
            low, high = (Fraction(str(float(end))) for end in self.gc.replace("%", "").split(":"))
        except ValueError:
            raise InputError(f"--gc takes LO:HI, as in 40:60; not {shorten(self.gc)}") from None
        return low, high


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
