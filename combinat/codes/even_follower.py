"""The even-follower code: the run after each long run has even length. See docs/codes.md."""

from combinat.automata.dfa import DFA
from combinat.codes.base import Request
from combinat.codes.completion import complete
from combinat.codes.enumerative import EnumerativeCode

__all__ = ["EvenFollowerCode", "even_follower_step"]

# The last symbol, its run's length up to k, and that length's parity if the run is a follower.
State = tuple[str, int, int | None]


def even_follower_step(state: State, symbol: str, k: int) -> State | None:
    last, run, parity = state
    if symbol == last:
        return symbol, min(run + 1, k), None if parity is None else 1 - parity
    return None if parity else (symbol, 1, 1 if run == k else None)


class EvenFollowerCode(EnumerativeCode):
    name = "even-follower"
    guarantee = "any number of contextual deletions"

    def __init__(self, request: Request) -> None:
        k = request.threshold()
        start: State = ("", 0, None)
        dfa = DFA.from_function(
            request.alphabet,
            start,
            lambda state, symbol: even_follower_step(state, symbol, k),
            lambda state: not state[2],
        )
        super().__init__(request, dfa)

    def _decode(self, received: list[str]) -> list[int | None]:
        # An odd follower can only go on, so completing the word lengthens exactly those.
        return self._book.rank(complete(self._book.dfa, received, self.length))
