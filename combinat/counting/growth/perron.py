"""The growth rate of the paths in a graph, proved by Collatz–Wielandt inequalities.

For any positive weights on a strongly connected graph, the growth rate lies between the least
and the greatest ratio (sum of the successors' weights) / (own weight). The other modules only
propose weights; the ratios are taken here, in integers.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import fmpz

from combinat.automata.graphs import Table, components
from combinat.counting.growth import elimination, newton
from combinat.counting.growth.newton import Integers
from combinat.support.errors import LimitError
from combinat.support.intervals import decimal

__all__ = ["GrowthProof", "certify_growth"]

_SPARE_BITS = 16
# From here on GMP multiplies much faster than Python, and doubling the digits beats adding 13.
_MANY_BITS = 2000


@dataclass(frozen=True)
class GrowthProof:
    """`lower` <= growth rate <= `upper`, and the weights that show it.

    No edge leads to a higher block. `contenders` are the blocks that may attain the growth rate.
    """

    lower: Fraction
    upper: Fraction
    blocks: tuple[int, ...] = field(repr=False)
    weights: tuple[int, ...] = field(repr=False)
    contenders: tuple[int, ...] = field(repr=False)

    def to_json(self) -> dict[str, Any]:
        return {"blocks": list(self.blocks), "weights": [decimal(w) for w in self.weights]}


class _Ratios(NamedTuple):
    """Vertex s has a ratio within [0, 1) / 2^places above (base + offsets[s]) / 2^places."""

    base: Any
    offsets: Integers
    lower: Fraction
    upper: Fraction


def certify_growth(table: Table, bits: int) -> GrowthProof:
    """Enclose the spectral radius of a graph within 2^-bits.

    >>> proof = certify_growth(np.array([[0, 1], [0, -1]]), 40)
    >>> proof.lower**2 - proof.lower <= 1 <= proof.upper**2 - proof.upper
    True
    """
    blocks = components(table)
    inside = np.where(blocks[table] == blocks[:, None], table, -1)
    order = np.argsort(blocks, kind="stable")
    offsets = np.concatenate([[0], np.cumsum(np.bincount(blocks))])
    degrees = (inside >= 0).sum(axis=1)[order]
    least, most = (pick.reduceat(degrees, offsets[:-1]) for pick in (np.minimum, np.maximum))
    local = np.full(len(table) + 1, -1)
    local[order] = np.arange(len(table)) - offsets[blocks[order]]

    # With all weights 1 the ratios are the degrees, which settles most components exactly.
    weights = np.ones(len(table), dtype=object)
    lower = Fraction(int(least.max()))
    uppers = {int(b): Fraction(int(most[b])) for b in np.flatnonzero(most >= max(int(lower), 1))}
    for block in sorted(uppers, key=lambda block: offsets[block] - offsets[block + 1]):
        if uppers[block] > lower:
            members = order[offsets[block] : offsets[block + 1]]
            weights[members], ratios = _certify_component(local[inside[members]], bits, lower)
            lower, uppers[block] = max(lower, ratios.lower), ratios.upper
    upper = min(max(uppers.values(), default=lower), Fraction(int((table >= 0).sum(axis=1).max())))
    return GrowthProof(
        lower,
        upper,
        tuple(blocks.tolist()),
        tuple(map(int, weights)),
        tuple(block for block, bound in uppers.items() if bound >= lower),
    )


def _ratios(table: Table, weights: Integers, places: int) -> _Ratios:
    sums = np.append(weights, 0)[table].sum(axis=1) << places
    base = sums[0] // weights[0]
    # Dividing only the small remainder keeps this linear in the number of digits.
    offsets = (sums - weights * np.array(base, dtype=object)) // weights
    lower, upper = int(base + offsets.min()), int(base + offsets.max()) + 1
    return _Ratios(base, offsets, Fraction(lower, 1 << places), Fraction(upper, 1 << places))


def _certify_component(table: Table, bits: int, beaten: Fraction) -> tuple[Integers, _Ratios]:
    """Weights whose ratios agree to `bits`, or at least show that the growth is below `beaten`."""
    for weights, ratios in _proposals(table, bits + _SPARE_BITS):
        if ratios.upper - ratios.lower <= Fraction(1, 1 << bits) or ratios.upper < beaten:
            return weights, ratios
    raise LimitError(
        f"the growth rate of a component with {len(table):,} states is undecided: "
        "it is too large for elimination and mixes too slowly for iteration; lower --digits"
    )


def _proposals(table: Table, places: int) -> Iterator[tuple[Integers, _Ratios]]:
    """Better and better weights, from the cheapest method to the most robust."""
    size = len(table)
    if places > _MANY_BITS:
        yield from _by_elimination(table, places, budget=size * places // 400)
    yield from _by_newton(table, places, newton.relax)
    if size <= 100_000:
        yield from _by_elimination(table, places, budget=100_000 + 10 * size)
    yield from _by_newton(table, places, newton.krylov)
    yield from _by_elimination(table, places, budget=20_000_000)


def _by_newton(
    table: Table, places: int, solve: newton.Solver
) -> Iterator[tuple[Integers, _Ratios]]:
    guess = newton.guess(table, solve)
    if guess is None:
        return
    weights = guess.weights(places)
    if places > _MANY_BITS:
        weights = np.array([fmpz(weight) for weight in weights], dtype=object)
    spread = None
    while True:
        ratios = _ratios(table, weights, places)
        yield weights, ratios
        if spread is not None and 16 * (ratios.upper - ratios.lower) > spread:
            return
        spread = ratios.upper - ratios.lower
        corrected = guess.correct(weights, ratios.offsets, float(ratios.lower), places, solve)
        if corrected is None:
            return
        weights = corrected


def _by_elimination(table: Table, places: int, budget: int) -> Iterator[tuple[Integers, _Ratios]]:
    order = elimination.pivot_order(table, budget)
    if order is None:
        return
    weights = np.ones(len(table), dtype=object)
    working = min(places, 128)
    ratios = _ratios(table, weights, working)
    for _ in range(places + 200):
        if ratios.upper - ratios.lower < Fraction(1, 1 << working // 3):
            working = min(places, 2 * working)
        improved = elimination.inverse_step(table, order, weights, ratios.upper, working)
        weights = np.array(improved, dtype=object)
        ratios = _ratios(table, weights, working)
        yield weights, ratios
