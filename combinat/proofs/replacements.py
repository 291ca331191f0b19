"""The words that can be replaced, in any context, by an earlier word with the same effect.

Words are ordered by length, and then by the `rank` of each symbol in the channel's state. If two
words lead from one state to one state with one output, the earlier can replace the later, and the
whole input becomes earlier. So the earliest input of each output holds no word that is replaceable
from every state, and forbidding those words leaves a set that is onto.
"""

from functools import cache
from typing import NamedTuple

from combinat.automata.dfa import DFA
from combinat.channels.channel import Channel
from combinat.channels.product import Product
from combinat.support.budget import budget, budget_reached
from combinat.support.errors import LimitError

__all__ = ["Order", "Replaceable"]


class Order:
    """In each state, the symbol that first led there ranks first: staying in a run is preferred."""

    def __init__(self, channel: Channel) -> None:
        self.channel, self._q = channel, len(channel.alphabet)
        self._first = {0: 0}
        for row in channel.moves:
            for symbol, (move,) in enumerate(row):
                self._first.setdefault(move.target, symbol)

    def rank(self, state: int, symbol: str) -> int:
        return (self.channel.alphabet.index(symbol) - self._first[state]) % self._q

    def after(self, state: int, symbol: str) -> int:
        return self.channel.moves[state][self.channel.alphabet.index(symbol)][0].target

    def key(self, state: int, word: str) -> tuple[int, list[int]]:
        ranks = []
        for symbol in word:
            ranks.append(self.rank(state, symbol))
            state = self.after(state, symbol)
        return len(word), ranks


# A rival is another word that has written the same so far. It stands at a vertex of the product
# (`None`), or is about to write a label and get there. Its score is twice its excess in length,
# plus 1 unless it parted to an earlier symbol; so it is the earlier word if the score is at most 0.
_Rivals = dict[tuple[str | None, int], int]
_SYMBOL, _ITSELF = 2, 1


class _Reading(NamedTuple):
    """A word as read from one state: where it has led, and its best rivals."""

    state: int
    rivals: frozenset[tuple[tuple[str | None, int], int]]


_Readings = frozenset[_Reading]


class Replaceable:
    def __init__(self, order: Order) -> None:
        self._order, self._channel = order, order.channel
        alphabet = self._channel.alphabet
        product = Product(DFA.universal(alphabet), self._channel, ends=False)
        self._edges = product.edges
        self._vertex = {
            state: vertex
            for vertex, state in enumerate(product.channel_states)
            if product.is_whole[vertex]
        }
        self._read, self._extend = cache(self._read_once), cache(self._extend_once)
        fresh = frozenset(
            _Reading(state, frozenset(self._closed({(None, vertex): _ITSELF}).items()))
            for state, vertex in self._vertex.items()
        )
        # Each word that may begin a minimal one, with its readings and those of its tail.
        self._level = [(symbol, self._extend(fresh, symbol), fresh) for symbol in alphabet]
        self._found = [word for word, readings, _ in self._level if not readings]
        self._length, self._spent = 1, 0

    def up_to(self, length: int) -> tuple[str, ...]:
        """The minimal words that are replaceable from every state."""
        while self._length < length:
            longer = []
            for word, readings, tail in self._level:
                # If the first symbol no longer matters, no continuation is minimal.
                for symbol in self._channel.alphabet if readings and readings != tail else "":
                    after, shorter = self._extend(readings, symbol), self._extend(tail, symbol)
                    if after:
                        longer.append((word + symbol, after, shorter))
                    elif shorter:
                        self._found.append(word + symbol)
                if self._spent + len(longer) > budget():
                    raise LimitError(budget_reached())
            self._level, self._length = longer, self._length + 1
            self._spent += len(longer)
        return tuple(self._found)

    def _extend_once(self, readings: _Readings, symbol: str) -> _Readings:
        return frozenset(filter(None, (self._read(reading, symbol) for reading in readings)))

    def _read_once(self, reading: _Reading, symbol: str) -> _Reading | None:
        """`None` if an earlier rival has rejoined the word."""
        state, rank = reading.state, self._order.rank
        (move,) = self._channel.moves[state][self._channel.alphabet.index(symbol)]
        rivals = {place: score - _SYMBOL for place, score in reading.rivals}
        for read, write, target in self._edges[self._vertex[state]]:
            if rank(state, read) < rank(state, symbol):
                rivals[write, target] = min(rivals[write, target], 0)
        rivals = self._closed(rivals)
        for label in move.write:
            rivals = self._closed(
                {(None, to): score for (write, to), score in rivals.items() if write == label}
            )
        if rivals[None, self._vertex[move.target]] <= 0:
            return None
        return _Reading(move.target, frozenset(rivals.items()))

    def _closed(self, rivals: _Rivals) -> _Rivals:
        """Add, in place, the next edge of each rival that stands at a vertex."""
        pending = [vertex for write, vertex in rivals if write is None]
        for vertex in pending:
            for read, write, target in self._edges[vertex]:
                score = rivals[None, vertex] + _SYMBOL * len(read)
                if score < rivals.get((write, target), score + 1):
                    rivals[write, target] = score
                    pending += [target] * (write is None)
        return rivals
