"""Whether every input has the output of a word of the set that is no longer than itself."""

from collections.abc import Hashable, Iterator

from proofs_check.certificates.automata import closure
from proofs_check.certificates.channel import Channel
from proofs_check.certificates.fields import require
from proofs_check.certificates.paths import END, Costs, Paths

Position = tuple[Hashable, frozenset[tuple[int, int]]]


def confirm_onto(paths: Paths, alphabet: str, channel: Channel, slack: int) -> None:
    """Follow every input x. For each vertex, keep an upper bound on |w| - |x| for some word w that
    reaches it with the same output. Forgetting a vertex, or raising its bound, is always safe.
    """

    def bounded(costs: Costs) -> frozenset[tuple[int, int]]:
        return frozenset((v, max(cost, -slack)) for v, cost in costs.items() if cost <= slack)

    def written(costs: Costs, labels: tuple[str, ...]) -> Costs:
        for label in labels or (None,):
            costs = paths.cheapest(costs, label)
        return costs

    def successors(position: Position) -> Iterator[Position]:
        state, costs = position
        ended = written(dict(costs), (*channel.endings(state)[0].write, END))
        require(any(cost <= 0 for cost in ended.values()), "an input is not covered")
        shifted = {vertex: cost - 1 for vertex, cost in costs}
        for symbol in alphabet:
            (move,) = channel.moves(state, symbol)
            yield move.target, bounded(written(shifted, move.write))

    start = channel.start, bounded(paths.cheapest({0: 0}, None))
    closure([start], successors, lambda position: (4 + len(position[1])) * len(alphabet) // 2)
