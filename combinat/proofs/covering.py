"""Whether every input has a word of the set, no longer than itself, with the same output."""

from collections.abc import Iterator

from combinat.channels.product import Product, shortest_path
from combinat.channels.shortest_inputs import Excesses, OutputReader
from combinat.channels.transducer import Transducer

__all__ = ["Covering"]

# The channel's state on an input x, and for each state of the product the least |w| - |x|
# over the words w that reach it with the same output as x.
_Position = tuple[int, Excesses]


class Covering:
    """`slack` bounds the differences in length that are tracked.

    Greater ones are dropped and lesser ones raised. Either only hides words of the set, so an
    input that is covered at some slack is covered in truth.
    """

    def __init__(self, product: Product, channel: Transducer) -> None:
        self._channel = channel
        self._accepting = product.dfa.accepting.tolist()
        self._reader = OutputReader.of(
            [(target, symbol * kept) for symbol, target, kept in row] for row in product.moves
        )
        self.visited = 0

    def _cut(self, costs: dict[int, int], shift: int, slack: int) -> Excesses:
        return tuple(
            (state, max(cost - shift, -slack))
            for state, cost in sorted(costs.items())
            if cost - shift <= slack
        )

    def _start(self, slack: int) -> _Position:
        return 0, self._cut(self._reader.closed({0: 0}), 0, slack)

    def _step(self, position: _Position, symbol: int, slack: int) -> _Position:
        run, text = self._channel.moves[position[0]][symbol]
        reader, excesses = self._reader, position[1]
        costs = reader.read(excesses, text) if text else reader.closed(dict(excesses))
        return run, self._cut(costs, 1, slack)

    def _is_uncovered(self, position: _Position) -> bool:
        return not any(excess <= 0 and self._accepting[state] for state, excess in position[1])

    def suspect(self, slack: int) -> str | None:
        """A shortest input that is not covered at this slack; `None` proves the claim."""

        def successors(position: _Position) -> Iterator[tuple[str, _Position]]:
            self.visited += 1
            for index, symbol in enumerate(self._channel.alphabet):
                yield symbol, self._step(position, index, slack)

        found = shortest_path(self._start(slack), successors, self._is_uncovered)
        return None if found is None else "".join(found[0])

    def covers(self, word: str) -> bool:
        """The exact answer: no difference that matters can exceed the word's length."""
        position = self._start(len(word))
        for symbol in word:
            position = self._step(position, self._channel.alphabet.index(symbol), len(word))
        return not self._is_uncovered(position)
