import dataclasses
from typing import Annotated

from typer import Option

from combinat.cli.options import WordSet, describe
from combinat.cli.report import Report, Table, status_of
from combinat.readers.fasta import records
from combinat.support.errors import InputError, warn
from combinat.support.files import lines_of, name_of, reading_text


def run(
    word_set: WordSet,
    sequences: Annotated[
        str, Option("--sequences", metavar="FILE", help="A FASTA file; - is standard input.")
    ],
) -> Report:
    r"""Where the sequences of a FASTA file break the constraint. Exit status 1 if they do.

    Positions count from 1 and include both ends.

    Example: `printf '>a\nTTGAATTCA\n' | combinat scan GGATCC --max-run 3 --sequences -`
    """
    words = word_set.language()
    if sequences == "-" and "-" in (word_set.files or ()):
        raise InputError("standard input can hold the patterns or the sequences, but not both")
    found = []
    total = failing = 0
    with reading_text(sequences) as text:
        for record in records(lines_of(text), name_of(sequences)):
            if not record.sequence:
                warn(f"{name_of(sequences)}, line {record.line}: the sequence is empty")
            violations = words.scan(record.sequence)
            found += [{"sequence": record.name, **dataclasses.asdict(v)} for v in violations]
            total, failing = total + 1, failing + bool(violations)
    if not total:
        raise InputError(f"{name_of(sequences)} holds no sequences")
    columns = ["sequence", "start", "end", "strand", "cause"]
    return Report(
        {"alphabet": words.alphabet, "sequences": total, "failing": failing, "violations": found},
        [("result", f"{failing} of {total} sequences break the constraint"), *describe(words)],
        [Table(columns, [[row[column] for column in columns] for row in found])],
        status=status_of(not found),
    )
