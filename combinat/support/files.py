"""Reading files as people save them."""

import codecs
import io
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any, TextIO, TypeAlias

from combinat.support.errors import InputError
from combinat.support.limits import enforce, limit

__all__ = [
    "PathLike",
    "as_text",
    "is_workbook",
    "lines_of",
    "name_of",
    "reading",
    "reading_text",
    "reading_unpacked",
    "whole_text",
]

PathLike: TypeAlias = str | os.PathLike[str]

# UTF-32's little-endian mark begins with UTF-16's, so it must be tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GZIP, _BZIP2, _XZ = b"\x1f\x8b", b"BZh91AY", b"\xfd7zXZ"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_HEAD_BYTES = 512
_BUFFER_BYTES = 1 << 16


def name_of(path: PathLike) -> str:
    return "standard input" if path == "-" else os.fspath(path)


class _Source(io.RawIOBase):
    """Names the file when reading fails, and fills each request, so that a pipe can be peeked."""

    def __init__(self, stream: IO[bytes], name: str, faults: tuple[type[Exception], ...]) -> None:
        self._stream, self._name, self._faults = stream, name, faults

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._stream.read(len(buffer))
        except self._faults as error:
            cause = getattr(error, "strerror", None) or f"it is cut or damaged ({error})"
            raise InputError(f"cannot read {self._name}: {cause}") from error
        buffer[: len(data)] = data
        return len(data)


@contextmanager
def reading(path: PathLike) -> Iterator[io.BufferedReader]:
    """Open a file, or standard input for `-`."""
    with ExitStack() as stack:
        if path == "-" and sys.stdin is None:
            raise InputError("cannot read standard input: it is closed")
        try:
            stream = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        except OSError as error:
            raise InputError(f"cannot read {name_of(path)}: {error.strerror}") from error
        yield io.BufferedReader(_Source(stream, name_of(path), (OSError,)), _BUFFER_BYTES)


@contextmanager
def reading_unpacked(path: PathLike) -> Iterator[io.BufferedReader]:
    """The same, but what gzip, bzip2 or xz has packed is unpacked on the way."""
    with reading(path) as stream:
        if not stream.peek(_HEAD_BYTES).startswith((_GZIP, _BZIP2, _XZ)):
            yield stream
            return
        import lzma

        from xopen import xopen

        faults: tuple[type[Exception], ...] = (OSError, EOFError, zlib.error, lzma.LZMAError)
        if isal := sys.modules.get("isal.isal_zlib"):
            faults += (isal.error,)
        with xopen(stream, "rb", threads=0) as unpacked:
            yield io.BufferedReader(_Source(unpacked, name_of(path), faults), _BUFFER_BYTES)


def is_workbook(stream: io.BufferedReader) -> bool:
    return stream.peek(_HEAD_BYTES).startswith(_WORKBOOKS)


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head.startswith(_WORKBOOKS):
        raise InputError("it is a spreadsheet or an archive; save it as plain text")
    # Without a mark, UTF-16 shows as a zero in every other byte.
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) // 4:
            return encoding
    if 0 in head:
        raise InputError("it is not a text file")
    return "utf-8-sig"


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("combinat-windows", _as_windows_text)


def as_text(stream: io.BufferedReader, source: str) -> TextIO:
    """Text in UTF-8, UTF-16 or UTF-32, with any line ending.

    Bytes that are not UTF-8 are read as Windows-1252. A wrong guess there can spoil only
    a comment or a name: in a word it is a foreign symbol, which is refused.
    """
    try:
        encoding = _encoding(stream.peek(_HEAD_BYTES)[:_HEAD_BYTES])
    except InputError as error:
        raise InputError(f"cannot read {source}: {error}") from None
    errors = "combinat-windows" if encoding == "utf-8-sig" else "replace"
    return io.TextIOWrapper(stream, encoding=encoding, errors=errors)


@contextmanager
def reading_text(path: PathLike) -> Iterator[TextIO]:
    """Open a text file, which may be packed."""
    with reading_unpacked(path) as stream:
        yield as_text(stream, name_of(path))


def whole_text(stream: TextIO) -> str:
    """All of a stream, refusing one that would fill the memory."""
    # Names and punctuation take room too, so a file may be a few times as long as its symbols.
    room = 4
    text = stream.read(room * limit("symbols") + 1)
    enforce("symbols", -(-len(text) // room), estimated=True)
    return text


def lines_of(stream: TextIO) -> Iterator[str]:
    """The lines of a stream, refusing one that would fill the memory."""
    most = limit("symbols")
    while line := stream.readline(most + 1):
        if len(line) > most:
            enforce("symbols", len(line))
        yield line
