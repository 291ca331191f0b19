"""A table that is filled upward and read downward, in the memory of about √n rows."""

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from typing import Any, Generic, TypeVar

__all__ = ["Checkpoints"]

Block = TypeVar("Block", bound=Sequence[Any] | Any)


class Checkpoints(Generic[Block]):
    """Keeps every `stride`-th of the rows 0 to n, and makes the others again when they are needed.

    `fill(row, count)` gives a block: that row and the next `count`. The highest block is kept, so
    with a stride of n nothing is made twice.
    """

    def __init__(self, first: Any, n: int, stride: int, fill: Callable[[Any, int], Block]) -> None:
        self._n, self._stride, self._fill = n, stride, fill
        self._kept = [first]
        self.top = fill(first, min(stride, n))
        for start in range(stride, n, stride):
            self._kept.append(copy(self.top[-1]))
            self.top = fill(self._kept[-1], min(stride, n - start))

    @property
    def is_whole(self) -> bool:
        return self._stride >= self._n

    def downward(self) -> Iterator[Block]:
        """The blocks from the highest down. Each begins with the row that the next ends in."""
        yield self.top
        for row in reversed(self._kept[:-1]):
            yield self._fill(row, self._stride)
