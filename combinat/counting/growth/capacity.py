"""A certified capacity."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Protocol

from combinat.automata.dfa import DFA
from combinat.counting.growth.perron import GrowthProof
from combinat.patterns.constraint import Constraint
from combinat.support.certificate import Certificate
from combinat.support.intervals import Interval, log2_interval

__all__ = ["Capacity"]


class Evidence(Protocol):
    def to_json(self) -> dict[str, Any]: ...


@dataclass(frozen=True, repr=False)
class Capacity:
    """A proved capacity, from `Language.capacity`.

    Attributes
    ----------
    interval : Interval or None
        In bits per symbol, or per unit of time if there are durations; `None` for a finite set.
    growth : Interval
        2 to that power; 0 for a finite set.
    certificate : Certificate
        For the independent checker.

    Examples
    --------
    >>> from combinat import avoid
    >>> capacity = avoid("11").capacity(digits=5)
    >>> capacity, capacity.growth
    (0.69424… bits per symbol, 1.61803…)
    """

    interval: Interval | None
    growth: Interval
    _constraint: Constraint
    _automaton: DFA
    _proof: Evidence = field(compare=False)
    # The claim's type, and its keys beyond the set and the interval.
    _stated: dict[str, Any] = field(default_factory=lambda: {"type": "capacity"}, hash=False)

    @classmethod
    def proved_by(
        cls, proof: GrowthProof, constraint: Constraint, automaton: DFA, digits: int
    ) -> "Capacity":
        interval = log2_interval(proof.lower, proof.upper, digits=digits) if proof.upper else None
        growth = Interval.enclosing(proof.lower, proof.upper, digits=digits)
        return cls(interval, growth, constraint, automaton, proof)

    @property
    def certificate(self) -> Certificate:
        """The claim and its evidence, which are written out only when they are asked for."""
        claim = {"type": None, **self._constraint.to_json(), "capacity": self.to_json()["capacity"]}
        return Certificate(
            claim | self._stated, {**self._automaton.to_json(), **self._proof.to_json()}
        )

    @property
    def states(self) -> int:
        """The size of the minimal DFA, without any rules on composition."""
        return self._automaton.states

    @property
    def width_met(self) -> bool:
        """Whether the interval is as narrow as was asked. Only a composition can prevent that."""
        return self.interval is None or self.interval.width <= Fraction(1, 10**self.interval.digits)

    def to_json(self) -> dict[str, Any]:
        """The keys `capacity` and `growth`, as the command prints them."""
        return {
            "capacity": self.interval and self.interval.to_json(),
            "growth": self.growth.to_json(),
        }

    @property
    def _unit(self) -> str:
        return "bits per unit of time" if "clock" in self._stated else "bits per symbol"

    def __repr__(self) -> str:
        if self.interval is None:
            return "no capacity: the language is finite"
        return f"{self.interval} {self._unit}"

    def _repr_latex_(self) -> str:
        if self.interval is None:
            return repr(self)
        return f"{self.interval._repr_latex_()} {self._unit}"
