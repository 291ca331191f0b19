"""Many words or integers as one array, which is the form that compiled loops take."""

from collections.abc import Sequence
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

__all__ = ["Limbs", "Symbols", "from_limbs", "from_symbols", "to_limbs", "to_symbols"]

Symbols: TypeAlias = NDArray[np.int16]
Limbs: TypeAlias = NDArray[np.uint64]


@lru_cache(maxsize=8)
def _places(alphabet: str) -> bytes:
    """Kept, since a code reads its headers one at a time."""
    return bytes(alphabet.find(chr(code)) % 256 for code in range(256))


def to_symbols(words: Sequence[str], alphabet: str) -> Symbols:
    """The words end to end, as positions in the alphabet; -1 for a foreign symbol."""
    text = "".join(words)
    if text.isascii() and alphabet.isascii():
        return np.frombuffer(text.encode().translate(_places(alphabet)), np.int8).astype(np.int16)
    lookup = np.full(max(map(ord, alphabet)) + 2, -1, np.int16)
    lookup[list(map(ord, alphabet))] = np.arange(len(alphabet))
    return lookup.take(np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4"), mode="clip")


def from_symbols(rows: Symbols, alphabet: str) -> list[str]:
    if alphabet.isascii():
        text = rows.astype(np.uint8).tobytes().translate(alphabet.encode().ljust(256)).decode()
    else:
        text = (
            np.frombuffer(alphabet.encode("utf-32-le"), "<u4")[rows].tobytes().decode("utf-32-le")
        )
    count, length = rows.shape
    return [text[row * length : (row + 1) * length] for row in range(count)]


def to_limbs(values: Sequence[int], limbs: int, width: int = 8) -> Limbs:
    """One row for each value, with `width` bytes in each limb and the least significant first."""
    data = b"".join([value.to_bytes(width * limbs, "little") for value in values])
    rows = np.zeros((len(values), limbs), "<u8")
    _used_bytes(rows, width)[:] = np.frombuffer(data, f"V{width}").reshape(rows.shape)
    return rows


def _used_bytes(rows: Limbs, width: int) -> NDArray[np.void]:
    return rows.view({"names": ["low"], "formats": [f"V{width}"], "itemsize": 8})["low"]


def from_limbs(rows: Limbs, width: int = 8) -> list[int]:
    data = _used_bytes(rows.astype("<u8", copy=False), width).tobytes()
    size = width * rows.shape[1]
    return [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]
