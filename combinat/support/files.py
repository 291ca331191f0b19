"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import io
import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any, TextIO, TypeAlias

from combinat.support.errors import InputError
from combinat.support.limits import enforce, limit

__all__ = ["PathLike", "lines_of", "name_of", "reading", "reading_text", "write_text", "writing"]

PathLike: TypeAlias = str | os.PathLike[str]

# UTF-32's little-endian mark begins with UTF-16's, so it must be tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def name_of(path: PathLike) -> str:
    return "standard input" if path == "-" else os.fspath(path)


@contextmanager
def reading(path: PathLike) -> Iterator[IO[bytes]]:
    """Open a file, or standard input for `-`."""
    with ExitStack() as stack:
        try:
            stream = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        except OSError as error:
            raise InputError(f"cannot read {name_of(path)}: {error.strerror}") from error
        yield stream


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("it is a spreadsheet or an archive; save it as CSV or plain text")
    if head.startswith(b"\x1f\x8b"):
        raise InputError("it is compressed; unpack it first")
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


@contextmanager
def reading_text(path: PathLike) -> Iterator[TextIO]:
    """Open text in UTF-8, UTF-16 or UTF-32, with any line ending.

    Bytes that are not UTF-8 are read as Windows-1252. A wrong guess there can spoil only
    a comment or a name: in a word it is a foreign symbol, which is refused.
    """
    with reading(path) as stream:
        buffered: Any = stream if hasattr(stream, "peek") else io.BufferedReader(stream)
        try:
            encoding = _encoding(buffered.peek(512)[:512])
        except InputError as error:
            raise InputError(f"cannot read {name_of(path)}: {error}") from None
        errors = "combinat-windows" if encoding == "utf-8-sig" else "replace"
        text = io.TextIOWrapper(buffered, encoding=encoding, errors=errors)
        try:
            yield text
        finally:
            text.detach()


@contextmanager
def writing(path: PathLike) -> Iterator[IO[bytes]]:
    """Give a seekable stream whose bytes reach `path` only if the block ends without error.

    `-` is standard output.
    """
    try:
        if path == "-" or (Path(path).exists() and not Path(path).is_file()):
            yield from _spooled(path)
        else:
            yield from _replacing(Path(path).resolve())
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from error


def _spooled(path: PathLike) -> Iterator[IO[bytes]]:
    """A pipe or a device cannot be replaced, so hold the bytes back until they are complete."""
    with ExitStack() as stack:
        target = sys.stdout.buffer if path == "-" else stack.enter_context(open(path, "wb"))
        spool = stack.enter_context(tempfile.TemporaryFile())
        yield spool
        spool.seek(0)
        shutil.copyfileobj(spool, target)
        target.flush()


def _replacing(target: Path) -> Iterator[IO[bytes]]:
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
    try:
        with open(draft, "x+b") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def lines_of(stream: TextIO) -> Iterator[str]:
    """The lines of a stream, refusing one that would fill the memory."""
    while line := stream.readline(limit("symbols") + 1):
        enforce("symbols", len(line))
        yield line


def write_text(path: PathLike, text: str) -> None:
    with writing(path) as stream:
        stream.write(text.encode())
