"""The weighting of outputs that bounds the paper's channel, as evidence for the checker.

docs/zero-error.md has the theorem. With z = 1/ρ, an output weighs z for each symbol and
γ = z / (1 + z) for each site. As a law on outputs, that weighting bounds the capacity at
p* = ρ / (1 + ρ) by the logarithm of ρ.
"""

from fractions import Fraction

import numpy as np
from flint import fmpz_poly

from combinat.automata.dfa import DFA
from combinat.capacities.shannon.belief_graph import BeliefGraph
from combinat.capacities.shannon.contexts import Contexts
from combinat.capacities.shannon.machine import Machine
from combinat.capacities.shannon.narrowing import precision_for
from combinat.capacities.zero_error.worst_case import UpperEnd
from combinat.channels.channel import contextual_table
from combinat.counting.growth.algebraic import AlgebraicNumber, only_root_above
from combinat.support.budget import budget
from combinat.support.intervals import bits_for, log2_interval
from proofs_check.certificates.channels import duality
from proofs_check.certificates.core.logarithm import Logarithm

__all__ = ["theorem_bound", "theorem_root"]

# The weighting is rounded at this many places past the digits that are wanted.
_SPARE_DIGITS = 10


def theorem_root(k: int, q: int) -> AlgebraicNumber:
    """ρ, for k >= 2 and q >= 2."""
    x = fmpz_poly([0, 1])
    polynomial = x**k - (q - 1) * x ** (k - 1) - q * x ** (k - 2) + (q - 1)
    return only_root_above(polynomial, max(Fraction(q - 1), Fraction(3, 2)), q)


def theorem_bound(k: int, alphabet: str, digits: int) -> UpperEnd:
    """A bound just above log2 ρ, for the channel at about p*."""
    q, scale = len(alphabet), 10 ** (digits + _SPARE_DIGITS)
    rho = theorem_root(k, q).bounds(bits_for(digits + _SPARE_DIGITS))[1]
    z, gamma = 1 / rho, 1 / (1 + rho)
    channel = contextual_table(k, alphabet, Fraction(round(rho * gamma * scale), scale))
    machine = Machine.of(channel, DFA.universal(alphabet))
    # In differences, the context 0^j is a run of j + 1. Each has the weight of all that may follow.
    following = [(q - 1) * z * gamma / (1 - z)]
    for _ in range(k - 1):
        following.insert(0, z * following[0] + (q - 1) * z)
    laws = [
        [following[min(j + 1, k - 1)], *[gamma if j == k - 1 else 1] * (q - 1)] for j in range(k)
    ]
    graph = BeliefGraph(machine, Contexts(q, {(0,) * j for j in range(k)}), budget())
    evidence = graph.to_json(np.array([[round(w * scale) for w in law] for law in laws], object))

    precision = precision_for(digits + 2)
    log = Logarithm(precision)
    bound = log2_interval(rho, rho, digits=digits + 2).upper + Fraction(1, 10 ** (digits + 5))
    excesses = [
        (node, reward - int(bound * log.one), target)
        for node, reward, (target,) in duality.choices(machine.rows, q, evidence, log)
    ]
    # No cycle earns the bound, so longest paths exist. Bellman and Ford's method finds them.
    potentials = [0] * len(graph.is_open)
    for _ in range(len(potentials) + 1):
        improved = [
            (n, gain)
            for n, excess, t in excesses
            if (gain := excess + potentials[t]) > potentials[n]
        ]
        if not improved:
            evidence |= {"potentials": potentials, "unit": log.places}
            return UpperEnd.of_shannon(
                bound,
                channel,
                {"machine": machine.to_json(), "precision": precision, "upper": evidence},
            )
        for node, gain in improved:
            potentials[node] = max(potentials[node], gain)
    raise ArithmeticError("some input earns more than the theorem allows")
