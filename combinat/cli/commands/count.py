from typing import Annotated

from typer import Option

from combinat.cli.options import WordSet, describe
from combinat.cli.report import Report, Table
from combinat.cli.sweep import sweep
from combinat.support.errors import InputError
from combinat.support.intervals import decimal
from combinat.support.limits import enforce


def run(
    word_set: WordSet,
    n: Annotated[int | None, Option("-n", metavar="N", help="The word length.")] = None,
    up_to: Annotated[
        int | None, Option("--up-to", metavar="N", help="List the lengths 0 to N.")
    ] = None,
    b_file: Annotated[bool, Option("--b-file", help="Print the list as an OEIS b-file.")] = False,
    cyclic: Annotated[
        bool, Option("--cyclic", help="Only words whose endless repetition is allowed.")
    ] = False,
    necklaces: Annotated[bool, Option("--necklaces", help="Those, up to rotation.")] = False,
) -> Report:
    """The exact number of words of a length.

    Example: `combinat count GAATTC --max-run 3 -n 200`
    """
    if (n is None) == (up_to is None):
        raise InputError("give either -n N or --up-to N")
    if b_file and up_to is None:
        raise InputError("--b-file needs --up-to N")
    on_circle = cyclic or necklaces
    kind = [("counted", "necklaces" if necklaces else "cyclic words")] * on_circle

    def report_for(one: WordSet) -> Report:
        words = one.language()
        count = decimal(
            words.count_cyclic(n or 0, necklaces=necklaces) if on_circle else words.count(n or 0)
        )
        facts = [("count", count), ("length", n), *kind, *describe(words)]
        return Report({"count": count, "alphabet": words.alphabet}, facts)

    if up_to is None:
        return sweep([word_set], report_for, ["count"], writes=False)
    words = word_set.language()
    if on_circle:
        enforce("terms", up_to)
        words.count_cyclic(up_to)  # to be refused before anything is printed
    # Only one form is printed, so all of them can draw on one stream.
    counts = map(
        decimal,
        (words.count_cyclic(length, necklaces=necklaces) for length in range(up_to + 1))
        if on_circle
        else words.iter_counts(up_to),
    )
    return Report(
        {"counts": counts, "alphabet": words.alphabet},
        tables=[Table(["n", "count"], enumerate(counts))],
        notes=[f"{name}: {value}" for name, value in [*kind, *describe(words)]],
        verbatim=(f"{length} {count}" for length, count in enumerate(counts)) if b_file else None,
    )
