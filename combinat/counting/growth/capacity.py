"""A certified capacity."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Real
from typing import Any, Protocol

from combinat.automata.dfa import DFA
from combinat.counting.growth.perron import GrowthProof, LumpedProof
from combinat.patterns.constraint import Constraint
from combinat.support.certificate import Certificate
from combinat.support.comparing import Compared
from combinat.support.errors import InputError
from combinat.support.intervals import Interval, log2_interval

__all__ = ["Capacity"]

_DIGITS_TO_COMPARE, _FLOAT_DIGITS = 300, 17


class Evidence(Protocol):
    def to_json(self) -> dict[str, Any]: ...


@dataclass(frozen=True, repr=False, eq=False)
class Capacity(Compared):
    """A proved capacity, from `Language.capacity`.

    Attributes
    ----------
    interval : Interval or None
        In bits per symbol, or per unit of time if there are durations; `None` for a finite set.
    growth : Interval
        2 to that power; 0 for a finite set.
    exact : Fraction or None
        The capacity, if it is proved to be rational.
    certificate : Certificate
        For the independent checker.

    Examples
    --------
    >>> from combinat import avoid
    >>> capacity = avoid("11").capacity(digits=5)
    >>> capacity, capacity.growth
    (0.69424… bits per symbol, 1.61803…)

    A comparison computes more digits if it needs them, and raises `LimitError` if 300 do not do.

    >>> 0.6942419136306 < capacity < 0.6942419136307, round(float(capacity), 3)
    (True, 0.694)
    """

    interval: Interval | None
    growth: Interval
    _constraint: Constraint
    _automaton: DFA
    _proof: Evidence = field(compare=False)
    # The claim's type, and its keys beyond the set and the interval.
    _stated: dict[str, Any] = field(default_factory=lambda: {"type": "capacity"}, hash=False)
    # Computes the same capacity to a given number of digits.
    _refine: "Callable[..., Capacity] | None" = field(default=None, compare=False)
    _rational: Fraction | None = None

    @property
    def exact(self) -> Fraction | None:
        """The capacity, if it is proved to be rational."""
        if self.interval and not self.interval.width:
            return self.interval.lower
        return self._rational

    def _enclosure(self) -> tuple[Fraction, Fraction]:
        if self.interval is None:
            raise InputError("a finite set has no capacity to compare")
        if self.exact is not None:
            return self.exact, self.exact
        return self.interval.lower, self.interval.upper

    def _finer(self) -> "Capacity | None":
        digits = self.growth.digits
        if self._refine is None or self.exact is not None or digits >= _DIGITS_TO_COMPARE:
            return None
        return self._refine(digits=min(2 * digits + 10, _DIGITS_TO_COMPARE))

    def __float__(self) -> float:
        finer = self._finer() if self.growth.digits < _FLOAT_DIGITS else None
        return super().__float__() if finer is None else float(finer)

    def __eq__(self, other: object) -> bool:
        """With a number, by value. Two capacities are equal if they are the same result."""
        if isinstance(other, Real):
            return self.interval is not None and bool(self <= other and self >= other)
        return isinstance(other, Capacity) and self._key() == other._key()

    def _key(self) -> tuple[object, ...]:
        return self.interval, self.growth, self._constraint, self._stated

    def __hash__(self) -> int:
        return hash(self.interval if self.exact is None else self.exact)

    @classmethod
    def proved_by(
        cls,
        evidence: GrowthProof | LumpedProof,
        constraint: Constraint,
        automaton: DFA,
        digits: int,
    ) -> "Capacity":
        """For the engine: round a proof of the growth rate outward. Use `Language.capacity`."""
        proof = evidence.proof if isinstance(evidence, LumpedProof) else evidence
        interval = log2_interval(proof.lower, proof.upper, digits=digits) if proof.upper else None
        growth = Interval.enclosing(proof.lower, proof.upper, digits=digits)
        return cls(interval, growth, constraint, automaton, evidence)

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
        """The keys `capacity`, `growth` and perhaps `exact`, as the command prints them."""
        data = {
            "capacity": self.interval and self.interval.to_json(),
            "growth": self.growth.to_json(),
        }
        return data if self.exact is None else {**data, "exact": str(self.exact)}

    @property
    def _unit(self) -> str:
        return "bits per unit of time" if "clock" in self._stated else "bits per symbol"

    def __repr__(self) -> str:
        if self.interval is None:
            return "no capacity: the language is finite"
        return f"{self._rational or self.interval} {self._unit}"

    def _repr_latex_(self) -> str:
        if self.interval is None or self._rational:
            return repr(self)
        return f"{self.interval._repr_latex_()} {self._unit}"
