from typing import Annotated

from typer import Option

from combinat.cli.options import WordSet, describe
from combinat.cli.report import Report, Table
from combinat.support.errors import InputError
from combinat.support.intervals import decimal


def run(
    word_set: WordSet,
    n: Annotated[int | None, Option("-n", metavar="N", help="The word length.")] = None,
    up_to: Annotated[
        int | None, Option("--up-to", metavar="N", help="List the lengths 0 to N.")
    ] = None,
    b_file: Annotated[bool, Option("--b-file", help="Print the list as an OEIS b-file.")] = False,
) -> Report:
    """The exact number of words of a length.

    Example: `combinat count GAATTC --max-run 3 -n 200`
    """
    if (n is None) == (up_to is None):
        raise InputError("give either -n N or --up-to N")
    if b_file and up_to is None:
        raise InputError("--b-file needs --up-to N")
    words = word_set.language()
    if n is not None:
        count = decimal(words.count(n))
        facts = [("count", count), ("length", n), *describe(words)]
        return Report({"count": count, "alphabet": words.alphabet}, facts)
    # Only one form is printed, so all of them can draw on one stream.
    counts = map(decimal, words.iter_counts(up_to or 0))
    return Report(
        {"counts": counts, "alphabet": words.alphabet},
        tables=[Table(["n", "count"], enumerate(counts))],
        notes=[f"{name}: {value}" for name, value in describe(words)],
        verbatim=(f"{length} {count}" for length, count in enumerate(counts)) if b_file else None,
    )
