"""Finding finite binary pattern sets that bound the extremal channel's capacity.

The search only proposes sets. Each one that is reported has been proved by `prove`.
"""

from dataclasses import dataclass
from itertools import pairwise

from combinat.channels.contextual import ContextualChannel
from combinat.channels.product import Product
from combinat.channels.transducer import Transducer
from combinat.language import Language, avoid
from combinat.patterns.constraint import reduce_words
from combinat.patterns.families import complemented
from combinat.proofs.collisions import find_ambiguity
from combinat.proofs.proving import Proof, prove
from combinat.support.budget import budget, budget_reached, within_budget
from combinat.support.errors import InputError, LimitError, require_at_least
from combinat.support.files import PathLike
from combinat.support.intervals import Interval, check_digits
from combinat.support.limits import enforce
from combinat.support.outputs import write_text

__all__ = ["Exploration", "Finding", "explore"]


@dataclass(frozen=True)
class Finding:
    """A set that is proved achievable or onto, with its capacity."""

    patterns: tuple[str, ...]
    capacity: Interval
    proof: Proof

    @property
    def longest(self) -> int:
        return max(map(len, self.patterns), default=0)

    def save(self, path: PathLike) -> None:
        """Write a pattern file, which `--file` reads."""
        write_text(path, "\n".join([f"# {self.proof}", *self.patterns, ""]))


@dataclass(frozen=True, repr=False)
class Exploration:
    """`findings` holds each set that beat all those with shorter patterns.

    `stopped` says why the search ended before the length that was asked for, if it did.
    """

    findings: tuple[Finding, ...]
    stopped: str | None

    @property
    def best(self) -> Finding:
        return self.findings[-1]

    def __repr__(self) -> str:
        best = self.best
        return (
            f"{best.proof.consequence} by {len(best.patterns)} patterns of length <= {best.longest}"
        )

    def _repr_latex_(self) -> str | None:
        return self.best.proof._repr_latex_()


def explore(side: str, *, k: int, max_length: int, digits: int = 20) -> Exploration:
    """Search for the best `lower` or `upper` bound from patterns of at most `max_length` bits.

    >>> explore("upper", k=2, max_length=8, digits=4)
    C_2 <= 0.8128328 by 6 patterns of length <= 8
    """
    if side not in ("lower", "upper"):
        raise InputError(f"the side must be lower or upper, not {side!r}")
    require_at_least("--max-length", max_length, 2)
    enforce("pattern_length", max_length)
    check_digits(digits)
    channel = ContextualChannel(k)
    rules = _Rules(channel)
    findings: list[Finding] = []
    best: Interval | None = None
    for length in range(min(k + 1, max_length), max_length + 1):
        try:
            words = avoid(*rules.up_to(length))
            if side == "lower":
                words = _made_achievable(words, channel.transducer, k, length)
        except LimitError:
            return _stopped(findings, length)
        # Rank at a precision of its own, so that the result does not depend on `digits`.
        capacity = words.capacity(digits=12 + min(length, 200) // 3).interval
        if capacity is None or (best and not _beats(side, capacity, best)):
            continue
        proof = prove("achievable" if side == "lower" else "onto", words, k=k, digits=digits)
        if proof.holds is None:
            return _stopped(findings, length)
        if proof.bound is None:
            raise AssertionError(f"the search proposed a set that fails: {proof}")
        best = capacity
        findings.append(Finding(words.patterns, proof.bound, proof))
    return Exploration(tuple(findings), None)


def _beats(side: str, new: Interval, old: Interval) -> bool:
    return new.lower > old.upper if side == "lower" else new.upper < old.lower


def _stopped(findings: list[Finding], length: int) -> Exploration:
    reason = f"stopped at length {length}: {budget_reached()}"
    if not findings:
        raise LimitError(reason)
    return Exploration(tuple(findings), reason)


def _order(word: str) -> tuple[int, list[bool]]:
    """Shorter first, then staying in a run before leaving it. Blind to complementing."""
    return len(word), [a != b for a, b in pairwise(word)]


class _Rules:
    """The minimal words that can be replaced, in any context, by an earlier word.

    Forbidding them keeps the earliest input of every output, so what remains is onto. Two such
    words part after a long run, so a minimal one begins with 0^k or its complement.
    """

    def __init__(self, channel: ContextualChannel) -> None:
        self._moves = channel.transducer.moves
        state = 0
        for _ in range(channel.k):
            state = self._moves[state][0][0]
        self._length = channel.k
        self._level = [("0" * channel.k, state, "")]
        self._seen = {(state, "")}
        self._found: tuple[str, ...] = ()

    def up_to(self, length: int) -> tuple[str, ...]:
        while self._length < length:
            longer = []
            for word, state, output in self._level:
                for bit in word[-1], complemented(word[-1]):
                    if (word + bit).endswith(self._found):
                        continue
                    target, text = self._moves[state][int(bit)]
                    if (target, output + text) in self._seen:
                        self._found += (word + bit, complemented(word + bit))
                    else:
                        self._seen.add((target, output + text))
                        longer.append((word + bit, target, output + text))
                if len(self._seen) > budget():
                    raise LimitError(budget_reached())
            self._level, self._length = longer, self._length + 1
        return self._found


def _made_achievable(words: Language, channel: Transducer, k: int, length: int) -> Language:
    """While two paths part and rejoin, forbid the start of the later one.

    That pattern is the prefix of a rule that is longer than `length`.
    """
    while True:
        with within_budget():
            found = find_ambiguity(Product.of(words.automaton, channel))
        if found is None:
            return avoid(*reduce_words("01", words.patterns))
        run = found.prefix[-k:]
        sides = zip(found.loops, found.parted, strict=True)
        loop = max(sides, key=lambda side: _order(run + side[0][: side[1]]))[0]
        words &= avoid((run + loop * length)[:length], complement=True)
