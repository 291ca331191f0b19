"""Reading FASTA."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from combinat.support.errors import InputError
from combinat.support.limits import enforce

__all__ = ["Record", "records"]


class Record(NamedTuple):
    name: str
    sequence: str
    line: int


def records(lines: Iterable[str], source: str) -> Iterator[Record]:
    """The records, with wrapped lines joined. `line` is where a record's sequence starts."""
    name, start, size = None, 0, 0
    parts: list[str] = []
    for number, raw in enumerate(lines, 1):
        line = raw.lstrip("\ufeff").strip()
        if line.startswith(">"):
            if name is not None:
                yield Record(name, "".join(parts), start)
            name, start, size, parts = line[1:].strip(), number, 0, []
        elif line and line[0] not in "#;":
            if name is None:
                raise InputError(f"{source}, line {number}: expected a FASTA name, starting with >")
            if not parts:
                start = number
            parts.append("".join(line.split()))
            size += len(line)
            enforce("symbols", size)
    if name is not None:
        yield Record(name, "".join(parts), start)
