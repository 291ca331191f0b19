"""What is to be verified, and the tables for it, built from the definitions."""

import json
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from proofs_check.certificates.automata import Automaton, closure, useful_states
from proofs_check.certificates.channel import with_channel
from proofs_check.certificates.sets import WordSet

CLAIMS = ("injective", "onto", "image")


class JobError(Exception):
    """The job cannot run as it was given."""


class JobTooLarge(Exception):
    """The job is past a limit."""


@dataclass(frozen=True)
class Job:
    """`words` is a set in JSON, as a certificate's claim states it."""

    claim: str
    words: str
    k: int
    n: int
    same_length: bool = False
    max_states: int = 5_000_000

    def __post_init__(self) -> None:
        if self.claim not in CLAIMS:
            raise JobError(f"the claim must be one of {', '.join(CLAIMS)}, not {self.claim!r}")
        if self.k < 1 or self.n < 0:
            raise JobError("k must be at least 1, and n at least 0")

    @property
    def lengths(self) -> range:
        return range(self.n if self.claim == "image" else 0, self.n + 1)

    def machines(self) -> list["Machine"]:
        """The set; and for onto, all inputs as well."""
        sets = [self.words]
        if self.claim == "onto":
            sets.append(json.dumps({**json.loads(self.words), "patterns": [], "rules": []}))
        return [_machine(words, self.k, self.max_states) for words in sets]

    def identity(self) -> dict[str, Any]:
        words = json.loads(self.words)
        words["patterns"].sort()
        return {
            "claim": self.claim,
            "k": self.k,
            "n": self.n,
            "same_length": self.same_length,
            **words,
        }


class Move(NamedTuple):
    symbol: int
    target: int
    kept: bool


@dataclass(frozen=True, eq=False)
class Machine:
    """Reads a word of the set, and tells for each symbol whether the channel keeps it."""

    alphabet: str
    moves: list[list[Move]]
    accepting: list[bool]

    def count(self, lengths: range, most: int) -> int:
        """The number of words with these lengths; or any number above `most`, once it is."""
        paths, total = {0: 1}, 0
        for length in range(lengths.stop):
            if length in lengths:
                total += sum(count for state, count in paths.items() if self.accepting[state])
            if max(total, sum(paths.values()) >> 16) > most:
                return most + 1
            after: dict[int, int] = {}
            for state, count in paths.items():
                for move in self.moves[state]:
                    after[move.target] = after.get(move.target, 0) + count
            paths = after
        return total


@lru_cache(maxsize=4)
def _machine(statement: str, k: int, max_states: int) -> Machine:
    words = WordSet(json.loads(statement))
    alphabet = words.alphabet

    def successors(state: Any) -> list[Any]:
        return [words.step(state, symbol) for symbol in alphabet]

    numbers = closure([words.start], successors, max_states)
    rows = [[numbers[target] for target in successors(state)] for state in numbers]
    accepting = [words.accepts(state) for state in numbers]
    useful = useful_states(Automaton(rows, accepting))
    rows = [[target if target in useful else -1 for target in row] for row in rows]
    states, moves = with_channel(rows, alphabet, k, max_states)
    return Machine(
        alphabet,
        [[Move(alphabet.index(symbol), to, kept) for symbol, to, kept in row] for row in moves],
        [accepting[state] for state in states],
    )
