"""Markov sources whose states are contexts of varying length, grown where memory pays."""

from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from combinat.automata.graphs import Table

__all__ = ["Contexts", "Floats", "integer_weights"]

Floats: TypeAlias = NDArray[np.float64]
Word: TypeAlias = tuple[int, ...]

# A context whose own oldest symbol tells nothing may still hide one that does.
_CURIOSITY = 0.1
_RUN_STEP = 3


class Contexts:
    """Words that are closed under prefixes. The state is the longest one that ends the past."""

    def __init__(self, width: int, words: set[Word] | None = None) -> None:
        self.width = width
        self.words = sorted(words or {()}, key=lambda word: (len(word), word))
        self._numbers = {word: number for number, word in enumerate(self.words)}

    def __len__(self) -> int:
        return len(self.words)

    def state_of(self, past: Word) -> int:
        return next(
            self._numbers[past[i:]] for i in range(len(past) + 1) if past[i:] in self._numbers
        )

    @cached_property
    def targets(self) -> Table:
        rows = [
            [self.state_of((*word, symbol)) for symbol in range(self.width)] for word in self.words
        ]
        return np.array(rows, np.int64)

    def grown(self, flows: Floats, size: int) -> "Contexts":
        """About `size` contexts. `flows[c, a]` is how often a follows the context c.

        A context is worth what its oldest symbol tells about the next one. Those worth most get
        longer at both ends.
        """
        shorter = [self.state_of(word[1:]) for word in self.words]
        flows = flows + 1e-30
        for context in range(len(self) - 1, 0, -1):
            flows[shorter[context]] += flows[context]
        laws = flows / flows.sum(axis=1, keepdims=True)
        worth = (flows * np.log(laws / laws[shorter])).sum(axis=1)
        worth += _CURIOSITY * worth[shorter] * flows.sum(axis=1) / flows.sum(axis=1)[shorter]
        words = set(self.words)
        for context in np.argsort(-worth, kind="stable").tolist():
            word = self.words[context]
            for symbol in range(self.width):
                # A run's effects reach far, so it grows by several symbols at once.
                times = _RUN_STEP if set(word) == {symbol} else 1
                for longer in ((symbol, *word), word + (symbol,) * times):
                    words.update(longer[:end] for end in range(len(longer) + 1))
            if len(words) >= size:
                break
        return Contexts(self.width, words)


def integer_weights(laws: Floats, bits: int) -> Table:
    """Whatever is possible stays so."""
    return np.ceil(laws * 2.0**bits).astype(np.int64)
