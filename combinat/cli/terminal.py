"""Writing to a stream whose encoding may lack our signs, or the user's symbols."""

import codecs
import contextlib
import io
import sys
from collections.abc import Iterable
from typing import TextIO

from combinat.support.markup import printable

__all__ = ["prepare_streams", "say", "show"]

# fmt: off
_SPELLED = {
    "…": "...", "′": "'", "·": "*", "×": "x", "–": "-", "−": "-", "≤": "<=", "≥": ">=", "→": "->",
    "⌈": "ceil(", "⌉": ")", "Σ": "sum", "ℓ": "l", "å": "a", "α": "alpha", "δ": "delta",
    "ε": "eps", "ν": "nu", "ξ": "xi", "ρ": "rho",
}
# fmt: on


def _spell_or_keep(error: UnicodeError) -> tuple[bytes, int]:
    """For text that bypasses `show`, such as the help. What is not ours goes out as UTF-8."""
    assert isinstance(error, UnicodeEncodeError)
    text = "".join(_SPELLED.get(sign, sign) for sign in error.object[error.start : error.end])
    return text.encode("utf-8", "backslashreplace"), error.end


codecs.register_error("combinat-terminal", _spell_or_keep)


def prepare_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="combinat-terminal")


def show(pieces: Iterable[str], stream: TextIO, users_text: str = "") -> None:
    """Write the pieces. Where the encoding is narrow, our own signs are spelled in ASCII.

    A symbol of `users_text` is never spelled or escaped. If the encoding lacks it, all is UTF-8.
    """
    spelling: dict[int, str] = {}
    encoding = codecs.lookup(stream.encoding or "utf-8").name
    if not encoding.startswith("utf"):
        spelling = {ord(sign): word for sign, word in _SPELLED.items() if sign not in users_text}
        try:
            users_text.encode(encoding)
        except UnicodeEncodeError:
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="combinat-terminal")
    for piece in pieces:
        stream.write(piece.translate(spelling) if spelling else piece)
    stream.flush()


def say(message: str, users_text: str = "") -> None:
    """One line on standard error. If that cannot be written, there is nobody to tell."""
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            show([printable(message), "\n"], sys.stderr, users_text)
