"""A certified enclosure of the rate at which any deterministic transducer's outputs grow."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from combinat.automata.dfa import DFA
from combinat.channels.shortest_inputs import CostAutomaton, shortest_input_automaton
from combinat.channels.transducer import Transducer
from combinat.counting.growth.perron import GrowthProof, certify_growth
from combinat.support.budget import budget_reached, within_budget
from combinat.support.errors import LimitError
from combinat.support.intervals import Interval, bits_for, check_digits, log2_interval

__all__ = ["Enclosure", "output_capacity"]


@dataclass(frozen=True, repr=False)
class Enclosure:
    """`interval` holds the limit in bits per input symbol, and `growth` holds 2 to that power.

    `cut` is the bound B that was reached. `coincide` says that both sides are the same cost
    function, so a larger B would change nothing. `width_met` is false if the budget ran out.
    """

    interval: Interval
    growth: Interval
    cut: int
    states: int
    coincide: bool
    _sides: tuple[GrowthProof, GrowthProof] = field(compare=False)

    @property
    def width_met(self) -> bool:
        return max(self.interval.width, self.growth.width) <= Fraction(1, 10**self.interval.digits)

    def evidence(self) -> dict[str, Any]:
        dropped, clamped = (side.to_json() for side in self._sides)
        return {"cut": self.cut, "dropped": dropped, "clamped": clamped}

    def __repr__(self) -> str:
        shortfall = "" if self.width_met else " (the state budget allowed no narrower interval)"
        return f"{self.interval} bits per symbol{shortfall}"

    def _repr_latex_(self) -> str:
        return f"{self.interval._repr_latex_()} bits per symbol"


def output_capacity(transducer: Transducer, *, digits: int = 20) -> Enclosure:
    """Enclose lim log2(N(n)) / n, where N(n) counts the outputs of inputs of length at most n.

    B rises until the width is below 10^-digits. At the state budget, the best interval so far
    is returned; see `Enclosure.width_met`.

    >>> halve = Transducer.from_function("012", 0, lambda odd, s: (1 - odd, s * odd))
    >>> output_capacity(halve, digits=6)
    0.792481… bits per symbol
    """
    check_digits(digits)
    bits = bits_for(digits)
    best = None
    cut = 1
    while True:
        try:
            with within_budget():
                automata = [
                    shortest_input_automaton(transducer, cut, clamp=clamp)
                    for clamp in (False, True)
                ]
                graphs = [automaton.unit_graph() for automaton in automata]
        except LimitError:
            if best is None:
                raise LimitError(f"no enclosure was reached: {budget_reached()}") from None
            return best
        dropped, clamped = (certify_growth(graph, bits + 1) for graph in graphs)
        # N(n) is at least 1, so finitely many outputs count as growth 1.
        lower, upper = max(dropped.lower, Fraction(1)), max(clamped.upper, Fraction(1))
        found = Enclosure(
            log2_interval(lower, upper, digits=digits),
            Interval.enclosing(lower, upper, digits=digits),
            cut,
            max(len(automaton.edges) for automaton in automata),
            dropped.upper >= clamped.lower and _same_costs(*automata),
            (dropped, clamped),
        )
        if best is None or found.growth.width <= best.growth.width:
            best = found
        if upper - lower <= Fraction(4, 1 << bits):
            return found
        cut *= 2


def _same_costs(first: CostAutomaton, second: CostAutomaton) -> bool:
    """Whether both read the same outputs at the same costs: compare them as minimal DFAs."""
    labels = sorted({(s, c) for side in (first, second) for row in side.edges for s, _, c in row})
    column = {label: index for index, label in enumerate(labels)}
    alphabet = "".join(map(chr, range(len(labels) + 1)))

    def minimal(automaton: CostAutomaton) -> DFA:
        table = np.full((len(automaton.edges), len(alphabet)), -1)
        for state, row in enumerate(automaton.edges):
            for symbol, target, cost in row:
                table[state, column[symbol, cost]] = target
        return DFA(alphabet, table).minimized()

    return minimal(first) == minimal(second)
