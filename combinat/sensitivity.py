"""What each pattern of a set costs in capacity."""

import dataclasses
from dataclasses import dataclass
from fractions import Fraction

from combinat.language import Language
from combinat.support.intervals import Interval
from combinat.support.limits import enforce

__all__ = ["PatternCost", "pattern_costs"]


@dataclass(frozen=True)
class PatternCost:
    """`cost` is the capacity gained by allowing this pattern alone; `None` if the set is finite.

    `redundant` means that allowing it would admit no new word.
    """

    pattern: str
    redundant: bool
    cost: Interval | None
    capacity_without: Interval | None


def pattern_costs(words: Language, *, digits: int = 20) -> list[PatternCost]:
    """Leave out each pattern in turn.

    >>> from combinat import avoid
    >>> for entry in pattern_costs(avoid("11", "110"), digits=5):
    ...     print(entry.pattern, entry.redundant, entry.cost)
    11 False 0.00000…
    110 True 0
    """
    # One automaton is built for each pattern.
    enforce("states", len(words.patterns) * words.automaton.states // 10)
    whole = words.capacity(digits=digits).interval
    zero = Fraction(0)
    costs = []
    for pattern in words.patterns:
        others = tuple(other for other in words.patterns if other != pattern)
        relaxed = Language(dataclasses.replace(words.constraint, patterns=others))
        redundant = relaxed.automaton == words.automaton
        without = whole if redundant else relaxed.capacity(digits=digits).interval
        cost = None
        if redundant:
            cost = Interval(zero, zero, digits)
        elif whole and without:
            cost = Interval(
                max(without.lower - whole.upper, zero), without.upper - whole.lower, digits
            )
        costs.append(PatternCost(pattern, redundant, cost, without))
    return costs
