"""Deterministic transducers: channels that read one symbol at a time."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TypeVar

from combinat.automata.dfa import Numbering, symbol_indices
from combinat.support.errors import InputError, shorten

__all__ = ["Transducer"]

State = TypeVar("State", bound=Hashable)


@dataclass(frozen=True, repr=False)
class Transducer:
    """`moves[s][i]` is the next state and the text written on reading `alphabet[i]` in state `s`.

    The start state is 0, and every input is allowed.

    >>> squeeze = Transducer.from_function("ab", "", lambda last, s: (s, "" if s == last else s))
    >>> squeeze("aabbba")
    'aba'
    """

    alphabet: str
    moves: tuple[tuple[tuple[int, str], ...], ...]

    @classmethod
    def from_function(
        cls, alphabet: str, start: State, step: Callable[[State, str], tuple[State, str]]
    ) -> "Transducer":
        """`step(state, symbol)` gives the next state and the output, a string of any length."""
        if not alphabet or len(set(alphabet)) != len(alphabet):
            raise InputError(f"an alphabet needs distinct symbols, not {shorten(alphabet)}")
        number = Numbering(start)

        def move(state: State, symbol: str) -> tuple[int, str]:
            result = step(state, symbol)
            if not (isinstance(result, tuple) and len(result) == 2 and isinstance(result[1], str)):
                raise InputError(
                    f"step({state!r}, {symbol!r}) must return (next state, output string)"
                )
            return number(result[0]), result[1]

        rows = [tuple(move(state, symbol) for symbol in alphabet) for state in number.states]
        return cls(alphabet, tuple(rows))

    def __call__(self, word: str) -> str:
        state, parts = 0, []
        for symbol in symbol_indices(self.alphabet, word):
            state, text = self.moves[state][symbol]
            parts.append(text)
        return "".join(parts)

    def __repr__(self) -> str:
        return f"<transducer over {self.alphabet} with {len(self.moves)} states>"
