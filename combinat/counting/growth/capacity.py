"""A certified capacity."""

from dataclasses import dataclass, field
from typing import Any

from combinat.automata.dfa import DFA
from combinat.counting.growth.perron import GrowthProof
from combinat.patterns.constraint import Constraint
from combinat.support.certificate import Certificate
from combinat.support.intervals import Interval, log2_interval

__all__ = ["Capacity"]


@dataclass(frozen=True, repr=False)
class Capacity:
    """`interval` holds the capacity in bits per symbol, and is `None` for a finite language.

    `growth` holds the growth rate 2^capacity, which is 0 for a finite language.
    """

    interval: Interval | None
    growth: Interval
    _constraint: Constraint
    _automaton: DFA
    _proof: GrowthProof = field(compare=False)

    @classmethod
    def proved_by(
        cls, proof: GrowthProof, constraint: Constraint, automaton: DFA, digits: int
    ) -> "Capacity":
        interval = log2_interval(proof.lower, proof.upper, digits=digits) if proof.upper else None
        growth = Interval.enclosing(proof.lower, proof.upper, digits=digits)
        return cls(interval, growth, constraint, automaton, proof)

    @property
    def certificate(self) -> Certificate:
        claim = {
            "type": "capacity",
            **self._constraint.to_json(),
            "capacity": self.to_json()["capacity"],
        }
        return Certificate(claim, {**self._automaton.to_json(), **self._proof.to_json()})

    def to_json(self) -> dict[str, Any]:
        return {
            "capacity": self.interval and self.interval.to_json(),
            "growth": self.growth.to_json(),
        }

    def __repr__(self) -> str:
        if self.interval is None:
            return "no capacity: the language is finite"
        return f"{self.interval} bits per symbol"

    def _repr_latex_(self) -> str:
        if self.interval is None:
            return repr(self)
        return f"{self.interval._repr_latex_()} bits per symbol"
