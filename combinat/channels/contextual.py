"""Contextual deletion: the first symbol after a run of length at least k may be lost.

Run lengths are those of the input, so deletions do not cascade.
"""

import itertools
import math
import random
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from combinat.automata.dfa import symbol_indices
from combinat.channels.transducer import Transducer
from combinat.patterns.alphabets import named_alphabet
from combinat.support.errors import InputError, require_at_least
from combinat.support.limits import enforce

__all__ = ["ContextualChannel", "without"]


def without(word: str, positions: Iterable[int]) -> str:
    """The word less the symbols at these increasing positions."""
    cuts = [-1, *positions, len(word)]
    return "".join([word[start + 1 : end] for start, end in itertools.pairwise(cuts)])


@dataclass(frozen=True)
class ContextualChannel:
    """The channel with threshold `k`. `alphabet` is `binary`, `dna` or the symbols.

    >>> channel = ContextualChannel(k=2)
    >>> channel.sites("0011010"), channel.transmit("0011010", p=1)
    ([2, 4], '00110')
    >>> sorted(channel.ball("0011010", t=1))
    ['001010', '0011010', '001110']
    >>> channel.preimages("000", n=4)
    ['0001', '0010']
    """

    k: int
    alphabet: str = "01"

    def __post_init__(self) -> None:
        require_at_least("k", self.k, 1)
        enforce("pattern_length", self.k)
        object.__setattr__(self, "alphabet", named_alphabet(self.alphabet))

    def sites(self, word: str) -> list[int]:
        """The positions, from 0, at which a deletion can happen."""
        if not set(word) <= set(self.alphabet):
            symbol_indices(self.alphabet, word)
        return [run.end() for run in self._long_run.finditer(word) if run.end() < len(word)]

    @cached_property
    def _long_run(self) -> re.Pattern[str]:
        # Looking behind keeps a run that is too short from being scanned again and again.
        symbols = map(re.escape, self.alphabet)
        return re.compile("|".join(f"{s}(?<!{s}{s}){s}{{{self.k - 1},}}" for s in symbols))

    @cached_property
    def transducer(self) -> Transducer:
        """Deletes at every site. Its state is the last symbol and its run's length, up to k."""

        def step(state: tuple[str, int], symbol: str) -> tuple[tuple[str, int], str]:
            last, run = state
            if symbol == last:
                return (symbol, min(run + 1, self.k)), symbol
            return (symbol, 1), "" if run == self.k else symbol

        return Transducer.from_function(self.alphabet, ("", 0), step)

    def transmit(
        self,
        word: str,
        *,
        p: float | None = None,
        t: int | None = None,
        seed: int | random.Random | None = None,
    ) -> str:
        """Delete at each site with probability `p`; or at `t` random sites, or all if fewer."""
        generator = seed if isinstance(seed, random.Random) else random.Random(seed)
        sites = self.sites(word)
        if t is not None and p is None:
            require_at_least("t", t, 0)
            return without(word, sorted(generator.sample(sites, min(t, len(sites)))))
        if p is None or t is not None:
            raise InputError("give either a probability p (-p) or a number of deletions t (-t)")
        if not 0 <= p <= 1:
            raise InputError(f"p must be from 0 to 1, not {p}")
        return without(word, [site for site in sites if generator.random() < p])

    def ball(self, word: str, *, t: int | None = None) -> set[str]:
        """All that `word` can become by at most `t` deletions, or by any number."""
        sites = self.sites(word)
        if t is not None:
            require_at_least("t", t, 0)
        sizes = range(1 + (len(sites) if t is None else min(t, len(sites))))
        for total in itertools.accumulate(math.comb(len(sites), size) for size in sizes):
            enforce("terms", total)
        choices = (chosen for size in sizes for chosen in itertools.combinations(sites, size))
        return {without(word, chosen) for chosen in choices}

    def preimages(self, output: str, *, n: int) -> list[str]:
        """The inputs of length `n` that can give `output`, in lexicographic order."""
        return self._preimages(output, n, forced=False)

    def _preimages(self, output: str, n: int, *, forced: bool) -> list[str]:
        require_at_least("n", n, 0)
        symbol_indices(self.alphabet, output)
        partial = {("", 0, 0): None}  # an input so far, its state, and its output's length
        for left in reversed(range(n)):
            grown: dict[tuple[str, int, int], None] = {}
            for word, state, done in partial:
                for symbol, (target, text) in zip(
                    self.alphabet, self.transducer.moves[state], strict=True
                ):
                    for written in (text,) if forced else (text, symbol):
                        end = done + len(written)
                        if output.startswith(written, done) and len(output) - end <= left:
                            grown[word + symbol, target, end] = None
            enforce("terms", len(grown))
            partial = grown
        found = {word for word, _, done in partial if done == len(output)}
        return sorted(found, key=lambda word: symbol_indices(self.alphabet, word))
