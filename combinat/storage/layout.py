"""How codewords and their checks stand in a file: FASTA for DNA, and otherwise one to a line."""

import itertools
import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from combinat.patterns.alphabets import is_dna
from combinat.readers.fasta import records

__all__ = ["Entry", "Placed", "check_of", "entries", "layout", "opening", "placed", "restore_case"]

_CHECKS_PER_LINE = 64


def check_of(message: int) -> str:
    """16 bits that locate damage. Only the SHA-256 decides whether the data is right."""
    return f"{zlib.crc32(message.to_bytes(-(-message.bit_length() // 8), 'big')) & 0xFFFF:04x}"


def opening(alphabet: str) -> str:
    """What stands before the manifest on the first line."""
    return ">cw1 " if is_dna(alphabet) else "# "


def layout(alphabet: str, first: int, words: Sequence[str], checks: Sequence[str]) -> str:
    """Codewords from number `first` on. Codeword 1 continues the manifest's line, and ends it."""
    lines = []
    for offset, word in enumerate(words):
        number = first + offset
        if is_dna(alphabet):
            lines.append(f"{'' if number == 1 else f'>cw{number}'} crc:{checks[offset]}")
        elif offset % _CHECKS_PER_LINE == 0:
            lines += [""] * (number == 1)
            lines.append(f"# cw{number} crc:{''.join(checks[offset : offset + _CHECKS_PER_LINE])}")
        lines.append(word)
    return "\n".join([*lines, ""])


class Entry(NamedTuple):
    """A FASTA record has a `remark`, its name line, and a `word`. Any other line has just one."""

    remark: str | None
    word: str | None
    line: int


def entries(lines: Iterable[str], source: str) -> Iterator[Entry]:
    lines = iter(lines)
    # Blank lines and comments may come first in either form.
    top = []
    for line in lines:
        top.append(line)
        if line.strip() and (line.lstrip()[0] not in "#;" or "format=" in line.lower()):
            break
    lines = itertools.chain(top, lines)
    if top and top[-1].lstrip().startswith(">"):
        for record in records(lines, source):
            yield Entry(">" + record.name, record.sequence, record.line)
        return
    for number, line in enumerate(lines, 1):
        if text := line.strip():
            yield Entry(text, None, number) if text[0] == "#" else Entry(None, text, number)


class Placed(NamedTuple):
    """A received word, with its place in the file and what the file says should be there."""

    number: int
    word: str
    line: int
    label: int | None
    check: str | None


def placed(found: Iterable[Entry]) -> Iterator[Placed]:
    number = 0
    label: int | None = None
    checks = ""
    for remark, word, line in found:
        if remark and (mark := re.match(r"[>#]\s*cw([0-9]{1,20})\b.*\bcrc:(\w+)", remark.lower())):
            label, checks = int(mark[1]), mark[2]
        if word is not None:
            number += 1
            yield Placed(number, word, line, label, checks[:4] or None)
            label, checks = None, checks[4:]


def restore_case(alphabet: str) -> dict[int, str]:
    """A table for `str.translate` that undoes a change of case, where the alphabet allows it."""
    others = {s.swapcase(): s for s in alphabet if s.swapcase() not in alphabet}
    return {ord(other): symbol for other, symbol in others.items() if len(other) == 1}
