"""Streaming sequences from FASTA, FASTQ, GenBank, or a file with one to a line."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import Any, TextIO

from combinat.patterns.alphabets import IUPAC
from combinat.patterns.scanning.blocks import Piece
from combinat.support.errors import InputError, import_extra, warn
from combinat.support.files import PathLike, lines_of, name_of, reading_text
from combinat.support.limits import enforce

__all__ = ["looks_like_dna", "read_pieces", "read_sequences"]

_CHUNK = 1 << 18
_SPACE = str.maketrans("", "", " \t\n\r\v\f\xa0\ufeff\x1a")
_NOT_SEQUENCE = re.compile(r"\n[ \t\ufeff]*[>#;]")
_WRAPPING_WIDTHS = (50, 60, 70, 80)


def looks_like_dna(sequence: str) -> bool:
    sample = sequence[:10_000].upper()
    return 2 * sum(map(sample.count, "ACGTUN")) > len(sample) - sample.count("-") or (
        bool(sample) and set(sample) <= set(IUPAC) and len(set(sample) & set("ACGT")) > 2
    )


def read_pieces(path: PathLike, alphabet: str = "") -> Iterator[Piece]:
    """The records in pieces of bounded size. A symbol of `alphabet` is never taken for markup."""
    source = name_of(path)
    with reading_text(path) as text:
        number, top = 0, ""
        while not top.strip() or top.lstrip()[0] in "#;":
            number, top = number + 1, text.readline(_CHUNK)
            if not top:
                return
        opening = top.lstrip()
        if opening[0] == ">" and ">" not in alphabet:
            yield from _fasta(opening, text)
        elif opening[0] == "@" and "@" not in alphabet:
            yield from _fastq(_Resumed(opening, text), source)
        elif re.match(r"LOCUS\s", opening):
            yield from _genbank(_Resumed(opening, text), source)
        else:
            yield from _one_to_a_line(_Resumed(top, text), source, number)


def read_sequences(path: PathLike) -> Iterator[tuple[str, str]]:
    """Each record's name and whole sequence."""
    parts: list[str] = []
    for name, text, is_last, _ in read_pieces(path):
        if is_last and not parts:
            yield name, text
            continue
        parts.append(text)
        enforce("symbols", sum(map(len, parts)))
        if is_last:
            yield name, "".join(parts)
            parts = []


class _Resumed(io.TextIOBase):
    """A stream with its first line put back."""

    def __init__(self, top: str, rest: TextIO) -> None:
        self._top, self._rest = top, rest

    def read(self, size: int | None = -1) -> str:
        size = -1 if size is None else size
        if not self._top or not size:
            return self._rest.read(size)
        taken = self._top if size < 0 else self._top[:size]
        self._top = self._top[len(taken) :]
        return taken + (self._rest.read() if size < 0 else "")

    def readline(self, size: int = -1) -> str:  # type: ignore[override]
        top, self._top = self._top, ""
        return top if top.endswith("\n") else top + self._rest.readline(size)


def _fasta(opening: str, text: TextIO) -> Iterator[Piece]:
    """dnaio would hold a chromosome whole, and several times over, so this reads in chunks."""
    name: str | None = None
    # Each chunk ends with its line, unless that is a long one, so no name is ever cut.
    chunk, at_line_start = opening, True
    while chunk:
        chunk += "" if chunk.endswith("\n") else text.readline(_CHUNK)
        chunk = "\n" * at_line_start + chunk
        position, parts = 0, []
        while mark := _NOT_SEQUENCE.search(chunk, position):
            parts.append(chunk[position : mark.start()])
            position = chunk.find("\n", mark.end())
            if position < 0:
                chunk += next(lines_of(text), "") + "\n"
                position = chunk.find("\n", mark.end())
            if mark[0].endswith(">"):
                if name is not None:
                    yield Piece(name, "".join(parts).translate(_SPACE))
                name, parts = chunk[mark.end() : position].strip(), []
        parts.append(chunk[position:])
        if rest := "".join(parts).translate(_SPACE):
            yield Piece(name or "", rest, is_last=False)
        at_line_start, chunk = chunk.endswith("\n"), text.read(_CHUNK)
    yield Piece(name or "", "")


class _Tidied(io.RawIOBase):
    """Text as the bytes that dnaio takes: ASCII, and without blank lines at the end."""

    def __init__(self, text: _Resumed) -> None:
        self._text, self._ready, self._breaks = text, b"", b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._ready:
            chunk = self._text.read(_CHUNK).encode("ascii", "replace")
            if not chunk:
                self._ready, self._breaks = self._breaks[:1], b""
                break
            chunk = self._breaks + chunk
            self._ready = chunk.rstrip(b"\n \x1a")
            self._breaks = chunk[len(self._ready) :][:_CHUNK]
        size = min(len(buffer), len(self._ready))
        buffer[:size], self._ready = self._ready[:size], self._ready[size:]
        return size


def _fastq(text: _Resumed, source: str) -> Iterator[Piece]:
    import dnaio

    try:
        with dnaio.FastqReader(io.BufferedReader(_Tidied(text))) as reads:
            for read in reads:
                yield Piece(read.name, read.sequence)
    except dnaio.FileFormatError as error:
        line = "" if error.line is None else f", line {error.line + 1}"
        raise InputError(f"{source}{line}: not valid FASTQ ({error.message})") from None


def _genbank(text: _Resumed, source: str) -> Iterator[Piece]:
    records = import_extra("Bio.SeqIO", "bio").parse(text, "genbank")
    while True:
        try:
            # Biopython warns of each oddity in the annotations, which we do not use.
            with warnings.catch_warnings(record=True, action="always") as caught:
                record = next(records, None)
                sequence = "" if record is None else str(record.seq)
        except InputError:
            raise
        except (ValueError, AssertionError, LookupError, AttributeError) as error:
            raise InputError(f"{source}: not valid GenBank with a sequence ({error})") from None
        for oddity in caught:
            if re.search("sequence length|Premature end", str(oddity.message)):
                warn(f"{source} may be cut: {oddity.message}")
        if record is None:
            return
        yield Piece(record.name, sequence, True, record.annotations.get("topology") == "circular")


def _one_to_a_line(text: Any, source: str, first_number: int) -> Iterator[Piece]:
    widths, last = set(), 0
    for number, line in enumerate(lines_of(text), first_number):
        line = line.strip()
        if line and line[0] not in "#;":
            if re.search("[\t,;>]", line) and looks_like_dna(line):
                raise InputError(
                    f"{source}, line {number}: it holds more than a sequence; "
                    "give FASTA, FASTQ, GenBank, or one sequence to a line"
                )
            widths.add(last)
            last = len(line)
            yield Piece(f"line {number}", line.translate(_SPACE))
    if len(widths) == 2 and last < max(widths) in _WRAPPING_WIDTHS:
        warn(f"{source}: each line is a sequence; if they are one, put a line >name above them")
