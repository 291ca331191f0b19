"""The claim that the extremal channel has a certain capacity. No closed form is used.

The capacity is the growth rate of the number of outputs whose shortest input has length n.
Reading an output, track for each channel state how much longer than the shortest its input is.
Forgetting excesses above `cut` can only lengthen inputs, which gives a lower bound; lowering
them to `cut` can only shorten inputs, which gives an upper bound.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from proofs_check.certificates.automata import closure
from proofs_check.certificates.channel import Moves, cheapest, with_channel
from proofs_check.certificates.fields import integer, record
from proofs_check.certificates.growth import (
    GROWTH_KEYS,
    confirm_capacity,
    growth_bounds,
    read_interval,
)
from proofs_check.certificates.sets import read_alphabet

# Excesses by channel state, and the cost that is still to be paid before the next output symbol.
Vertex = tuple[frozenset[tuple[int, int]], int]


def check_extremal(claim: dict[str, Any], evidence: Any, max_states: int) -> Iterator[str]:
    record(claim, "the claim", "type", "alphabet", "k", "capacity")
    alphabet, k = read_alphabet(claim["alphabet"]), integer(claim["k"], "k", 1)
    yield (
        f"the extremal channel over {alphabet} with k = {k} has a capacity in "
        f"{read_interval(claim['capacity'])[2]} bits per symbol"
    )
    record(evidence, "the evidence", "cut", "dropped", "clamped")
    cut = integer(evidence["cut"], "cut", 1)
    moves = with_channel([[0] * len(alphabet)], alphabet, k, max_states)[1]

    def bounds(name: str) -> tuple[Fraction, Fraction]:
        weights = record(evidence[name], name, *GROWTH_KEYS)
        rows = _graph(moves, alphabet, cut, name == "clamped", max_states)
        return growth_bounds(rows, weights)

    confirm_capacity(claim["capacity"], bounds("dropped")[0], bounds("clamped")[1])


def _graph(moves: Moves, alphabet: str, cut: int, clamp: bool, max_states: int) -> list[list[int]]:
    """One edge for each unit of input length, with the vertices in breadth-first order."""

    def vertex(costs: dict[int, int], least: int) -> Vertex:
        excesses = {state: cost - least for state, cost in costs.items()}
        kept = frozenset((s, min(e, cut)) for s, e in excesses.items() if clamp or e <= cut)
        return kept, max(least - 1, 0)

    def successors(source: Vertex) -> list[Vertex]:
        excesses, unpaid = source
        if unpaid:
            return [(excesses, unpaid - 1)]
        options = [cheapest(dict(excesses), moves, symbol) for symbol in alphabet]
        return [vertex(costs, min(costs.values())) for costs in options if costs]

    numbers = closure([vertex(cheapest({0: 0}, moves, ""), 0)], successors, max_states)
    return [[numbers[target] for target in successors(source)] for source in numbers]
