"""The extremal channel: it deletes the first symbol after each input run of length at least k."""

from proofs_check.certificates.automata import closure

Moves = list[list[tuple[str, int, bool]]]  # for each state: (symbol, target, is it kept?)
Run = tuple[str, int]  # the last symbol, and the length of its run, counted up to k

NO_RUN: Run = ("", 0)


def channel_step(run: Run, symbol: str, k: int) -> tuple[Run, bool]:
    """The run after `symbol`, and whether `symbol` reaches the output."""
    last, length = run
    if symbol == last:
        return (symbol, min(length + 1, k)), True
    return (symbol, 1), length < k


def cheapest(costs: dict[int, int], moves: Moves, written: str) -> dict[int, int]:
    """The least input length at each state once `written`, one symbol or none, is output."""
    pending = list(costs.items())
    if written:
        pending = [
            (target, cost + 1)
            for state, cost in pending
            for symbol, target, kept in moves[state]
            if kept and symbol == written
        ]
    least: dict[int, int] = {}
    for state, cost in pending:
        if state not in least or cost < least[state]:
            least[state] = cost
            pending += [(target, cost + 1) for _, target, kept in moves[state] if not kept]
    return least


def with_channel(
    rows: list[list[int]], alphabet: str, k: int, max_states: int
) -> tuple[list[int], Moves]:
    """Run a DFA beside the channel: the DFA state of each pair, and the pairs' moves."""

    def steps(pair: tuple[int, Run]) -> list[tuple[str, tuple[int, Run], bool]]:
        return [
            (symbol, (target, run), kept)
            for symbol, target in zip(alphabet, rows[pair[0]], strict=True)
            for run, kept in [channel_step(pair[1], symbol, k)]
            if target >= 0
        ]

    pairs = closure([(0, NO_RUN)], lambda pair: [to for _, to, _ in steps(pair)], max_states)
    moves = [[(symbol, pairs[to], kept) for symbol, to, kept in steps(pair)] for pair in pairs]
    return [state for state, _ in pairs], moves
