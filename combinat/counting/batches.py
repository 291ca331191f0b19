"""Many words or integers as one array, which is the form that compiled loops take."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

__all__ = ["Limbs", "Symbols", "from_limbs", "from_symbols", "to_limbs", "to_symbols"]

Symbols: TypeAlias = NDArray[np.int16]
Limbs: TypeAlias = NDArray[np.uint64]


def to_symbols(words: Sequence[str], alphabet: str) -> Symbols:
    """The words end to end, as positions in the alphabet; -1 for a foreign symbol."""
    text = "".join(words)
    lookup = np.full(max(map(ord, alphabet)) + 2, -1, np.int16)
    lookup[list(map(ord, alphabet))] = np.arange(len(alphabet))
    encoding, kind = ("ascii", "u1") if text.isascii() else ("utf-32-le", "<u4")
    return lookup.take(np.frombuffer(text.encode(encoding, "surrogatepass"), kind), mode="clip")


def from_symbols(rows: Symbols, alphabet: str) -> list[str]:
    encoding, kind = ("ascii", "u1") if alphabet.isascii() else ("utf-32-le", "<u4")
    text = np.frombuffer(alphabet.encode(encoding), kind).take(rows).tobytes().decode(encoding)
    count, length = rows.shape
    return [text[row * length : (row + 1) * length] for row in range(count)]


def to_limbs(values: Sequence[int], limbs: int) -> Limbs:
    """One row for each value, least significant 64 bits first."""
    data = bytearray().join([value.to_bytes(8 * limbs, "little") for value in values])
    return np.frombuffer(data, "<u8").reshape(len(values), limbs)


def from_limbs(rows: Limbs) -> list[int]:
    data, size = rows.astype("<u8", copy=False).tobytes(), 8 * rows.shape[1]
    return [int.from_bytes(data[at : at + size], "little") for at in range(0, len(data), size)]
