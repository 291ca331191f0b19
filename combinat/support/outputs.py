"""Writing files whole or not at all."""

import errno
import os
import re
import secrets
import shutil
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from combinat.support.errors import InputError
from combinat.support.files import PathLike

__all__ = [
    "draft_watchers",
    "is_standard_output",
    "refuse_overwriting",
    "require_writable",
    "write_text",
    "writing",
]

# Told of each draft before it is made, so that a process that kills this one can remove it.
draft_watchers: list[Callable[[Path], None]] = []

_STDIN, _STDOUT = 0, 1


def _status(path: PathLike, standard: int) -> os.stat_result | None:
    try:
        return os.fstat(standard) if path == "-" else os.stat(path)
    except (OSError, ValueError):
        return None


def _descriptor(path: PathLike) -> int | None:
    """The open file that a name such as /dev/stdout or /dev/fd/3 stands for."""
    if named := re.fullmatch(r"/dev/(stdout|stderr)|/(?:dev|proc/self)/fd/([0-9]+)", str(path)):
        return int(named[2]) if named[2] else {"stdout": 1, "stderr": 2}[named[1]]
    return None


def is_standard_output(path: PathLike) -> bool:
    """Whether `path` is `-`, or another name for the place where standard output goes."""
    if path == "-" or _descriptor(path) == _STDOUT:
        return True
    named, standard = _status(path, _STDOUT), _status("-", _STDOUT)
    if not named or not standard or stat.S_ISCHR(named.st_mode):
        return False
    return os.path.samestat(named, standard)


def refuse_overwriting(source: PathLike, target: PathLike) -> None:
    """Refuse an output that is the same regular file as an input."""
    read, written = _status(source, _STDIN), _status(target, _STDOUT)
    if read and written and stat.S_ISREG(read.st_mode) and os.path.samestat(read, written):
        raise InputError(f"the output {os.fspath(target)} is the input; choose another name")


@contextmanager
def _naming_faults(path: PathLike) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        name = "standard output" if path == "-" else os.fspath(path)
        raise InputError(f"cannot write {name}: {error.strerror or error}") from error


def require_writable(path: PathLike) -> None:
    """Find the usual reasons why `writing` would fail, before any work is spent."""
    if path == "-":
        return
    with _naming_faults(path):
        if os.path.basename(path) in ("", ".", "..") or os.path.isdir(path):
            raise OSError(errno.EISDIR, "it names a folder; add a file name")
        try:
            os.stat(path)
        except FileNotFoundError:
            os.stat(os.path.dirname(os.path.realpath(path)))


@contextmanager
def writing(path: PathLike) -> Iterator[IO[bytes]]:
    """Give a seekable stream whose bytes reach `path` only if the block ends without error.

    `-` is standard output.
    """
    require_writable(path)
    with _naming_faults(path):
        is_open = is_standard_output(path) or _descriptor(path) is not None
        if is_open or (os.path.exists(path) and not os.path.isfile(path)):
            yield from _spooled(path)
        else:
            yield from _replacing(Path(os.path.realpath(path)))


def _spooled(path: PathLike) -> Iterator[IO[bytes]]:
    """What is open already, or is a pipe or a device, gets the bytes once they are complete."""
    with ExitStack() as stack:
        target: IO[bytes]
        if is_standard_output(path):
            if sys.stdout is None:
                raise OSError(errno.EBADF, "it is closed")
            target = sys.stdout.buffer
        elif (descriptor := _descriptor(path)) is not None:
            target = stack.enter_context(open(descriptor, "wb", closefd=False))
        else:
            target = stack.enter_context(open(path, "wb"))
        spool = stack.enter_context(tempfile.TemporaryFile())
        yield spool
        spool.seek(0)
        shutil.copyfileobj(spool, target)
        target.flush()


def _replacing(target: Path) -> Iterator[IO[bytes]]:
    draft = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.part")
    for watcher in draft_watchers:
        watcher(draft)
    # The draft of a private file must be private from its first byte on.
    mode = 0o600 if target.exists() else 0o666
    try:
        with open(draft, "x+b", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with writing(path) as stream:
        stream.write(text.encode())
