"""Workloads for ranking and for the codes."""

import filecmp
import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.harness import Job, Workload, command, warmed

# From the length, to functions that unrank and rank a batch.
Ranker = Callable[[int], tuple[Callable[[list[int]], Any], Callable[[Any], list[int]]]]


def _our_ranker(n: int) -> Any:
    from combinat import family

    ranking = family("J", 3).ranking(n)
    return ranking.unrank_many, ranking.rank_many


def _fte_ranker(n: int) -> Any:
    from fte.formats.regex.dfa import DFA

    from combinat import family

    rows = family("J", 3).automaton.transitions.tolist()
    lines = [
        f"{state}\t{target}\t{symbol}\t{symbol}"
        for state, row in enumerate(rows)
        for symbol, target in zip(b"01", row, strict=True)
        if target >= 0
    ]
    dfa = DFA("\n".join([*lines, *map(str, range(len(rows)))]), n)
    return lambda batch: [dfa.unrank(i, n) for i in batch], lambda batch: [*map(dfa.rank, batch)]


def _ranking(ranker: Ranker, direction: str, n: int, count: int) -> Job:
    from combinat import family

    generator, size = random.Random(n), family("J", 3).count(n)
    indices = [generator.randrange(size) for _ in range(count)]
    unrank, rank = ranker(n)
    return warmed(
        partial(unrank, indices) if direction == "unrank" else partial(rank, unrank(indices))
    )


def _same_batch(ours: list[Any], theirs: list[Any]) -> bool:
    return ours == [item.decode() if isinstance(item, bytes) else item for item in theirs]


def _file(direction: str, name: str, k: int, megabytes: int) -> Job:
    generator = random.Random(0)
    with Path("data").open("wb") as data:
        data.writelines(generator.randbytes(10**6) for _ in range(megabytes))
    encode = warmed(command(f"encode data -o sent -n 1024 -k {k} --code {name}"))
    if direction == "encode":
        return encode
    command(f"transmit sent -o got -k {k} -p 1")()
    decode = command("decode got -o back")

    def job() -> None:
        decode()
        assert filecmp.cmp("data", "back", shallow=False)

    return job


def _one_codeword(direction: str, name: str, **settings: int) -> Job:
    from combinat import ContextualChannel, make_code

    code = make_code(name, **settings)
    message = random.Random(0).getrandbits(code.message_bits)
    received = ContextualChannel(code.k).transmit(code.encode(message), t=code.t or 10**9, seed=0)
    assert code.decode(received) == message
    return (
        partial(code.encode, message) if direction == "encode" else partial(code.decode, received)
    )


def workloads(scale: int) -> Iterator[Workload]:
    for direction in ("unrank", "rank"):
        for n, count in ((256, 20_000 * scale), (4096, 500 * scale)):
            yield Workload(
                f"Batch {direction}, J3, n = {n}, {count:,} words",
                partial(_ranking, _our_ranker, direction, n, count),
                {"fte": partial(_ranking, _fte_ranker, direction, n, count)},
                ratio=10,
                agree=_same_batch,
            )
    line = f"sample --family J -k 3 -n {65_536 * scale}"
    yield Workload(f"`{line}`", partial(command, line), megabytes=500)
    for direction in ("encode", "decode"):
        for name, k, size in (
            ("extremal", 2, 2),
            ("extremal", 2, 20),
            ("even-follower", 3, 20),
            ("zero-error", 2, 40),
        ):
            yield Workload(
                f"`{direction}`, {size * scale} MB, {name}, n = 1024, k = {k}",
                partial(_file, direction, name, k, size * scale),
                seconds=size if size >= 20 else None,
            )
        # A codeword can have at most 2^22 symbols.
        n = 2**20 * min(scale, 4)
        yield Workload(
            f"One codeword, {direction}: paper-poly, n = {n:,}, k = 10, t = 8",
            partial(_one_codeword, direction, "paper-poly", n=n, k=10, t=8),
            seconds=3,
        )
