"""Claims about a set of words and the extremal channel, for all lengths."""

from collections.abc import Iterator
from typing import Any

from proofs_check.certificates.automata import closure
from proofs_check.certificates.capacity import confirm_set_capacity, describe_capacity
from proofs_check.certificates.channel import (
    NO_RUN,
    Moves,
    Run,
    channel_step,
    cheapest,
    with_channel,
)
from proofs_check.certificates.fields import integer, record, require
from proofs_check.certificates.growth import GROWTH_KEYS
from proofs_check.certificates.sets import AUTOMATON_KEYS, SET_KEYS, WordSet

_MEANINGS = {
    "injective": "no two of them have the same output",
    "achievable": "only polynomially many of one length share an output",
    "onto": "every input has the output of one of them that is no longer than itself",
}


def check_lemma(claim: dict[str, Any], evidence: Any, max_states: int) -> Iterator[str]:
    record(claim, "the claim", "type", *SET_KEYS, "k", "capacity")
    kind, k, words = claim["type"], integer(claim["k"], "k", 1), WordSet(claim)
    statement = (
        f"{words.description} {describe_capacity(claim['capacity'])}, "
        f"and under the extremal channel with k = {k} {_MEANINGS[kind]}"
    )
    if claim["capacity"] is not None:
        side, end = ("most", "upper") if kind == "onto" else ("least", "lower")
        statement += f"; so the channel's capacity is at {side} {claim['capacity'][end]}"
    yield statement

    extra = ["slack"] if kind == "onto" else []
    record(evidence, "the evidence", *AUTOMATON_KEYS, *GROWTH_KEYS, *extra)
    automaton = words.confirm(evidence, max_states)
    confirm_set_capacity(claim["capacity"], automaton, evidence)
    states, moves = with_channel(automaton.transitions, words.alphabet, k, max_states)
    accepting = [automaton.accepting[state] for state in states]
    if kind == "injective":
        pairs = _parted_pairs(moves, max_states)
        require(not any(accepting[p] and accepting[q] for p, q, _ in pairs), "two words collide")
    elif kind == "achievable":
        # The blocks were shown to be ordered, so a path crosses between them a bounded number of
        # times. Given where it does, its output fixes it, unless two paths rejoin in one block.
        block = [evidence["blocks"][state] for state in states]
        inside = [[m for m in row if block[m[1]] == block[p]] for p, row in enumerate(moves)]
        pairs = _parted_pairs(inside, max_states)
        require(not any(p == q and not held for p, q, held in pairs), "two paths rejoin in a block")
    else:
        slack = integer(evidence["slack"], "slack", 0)
        _confirm_onto(moves, accepting, words.alphabet, k, slack, max_states)


def _parted_pairs(moves: Moves, max_states: int) -> dict[tuple[int, int, bool], int]:
    """Where two different paths from one state can stand when their outputs are equal.

    Where they part, one has a deletion. The other has a different deletion, or else it is held:
    it ends there, or its next symbol is kept.
    """
    deleted = [[target for _, target, kept in row if not kept] for row in moves]
    kept = [{symbol: target for symbol, target, kept in row if kept} for row in moves]

    def successors(pair: tuple[int, int, bool]) -> Iterator[tuple[int, int, bool]]:
        first, second, held = pair
        yield from ((target, second, held) for target in deleted[first])
        if not held:
            yield from ((first, target, False) for target in deleted[second])
        for symbol in kept[first].keys() & kept[second].keys():
            yield kept[first][symbol], kept[second][symbol], False

    partings = []
    for state, targets in enumerate(deleted):
        for index, target in enumerate(targets):
            partings.append((target, state, True))
            partings += [(target, other, False) for other in targets[:index]]
    return closure(partings, successors, max_states)


def _confirm_onto(
    moves: Moves, accepting: list[bool], alphabet: str, k: int, slack: int, max_states: int
) -> None:
    """Follow every input x. For each state, keep an upper bound on |w| - |x| for some word w that
    reaches it with the same output. Forgetting a state, or raising its bound, is always safe.
    """
    Position = tuple[Run, frozenset[tuple[int, int]]]

    def bounded(costs: dict[int, int]) -> frozenset[tuple[int, int]]:
        return frozenset((s, max(cost, -slack)) for s, cost in costs.items() if cost <= slack)

    def successors(position: Position) -> Iterator[Position]:
        run, costs = position
        require(any(accepting[s] and cost <= 0 for s, cost in costs), "an input is not covered")
        for symbol in alphabet:
            after, kept = channel_step(run, symbol, k)
            shifted = {state: cost - 1 for state, cost in costs}
            yield after, bounded(cheapest(shifted, moves, symbol if kept else ""))

    closure([(NO_RUN, bounded(cheapest({0: 0}, moves, "")))], successors, max_states)
