"""Workloads for counting and capacity. Jk is the family J; Dm is m random DNA 8-mers."""

import json
import random
from collections.abc import Iterator
from functools import partial
from typing import Any

from benchmarks import engine_peers as peers
from benchmarks.harness import Job, Workload, command, released


def random_dna(count: int, length: int) -> list[str]:
    numbers = random.Random(count).sample(range(4**length), count)
    return ["".join("ACGT"[n >> 2 * i & 3] for i in range(length)) for n in numbers]


def _on(name: str, side: Any) -> Job:
    """Prepare a side on the named set."""
    if name[0] == "D":
        return side("ACGT", random_dna(int(name[1:]), 8))
    from combinat import family

    return side("01", list(family("J", int(name[1:])).patterns))


def _series_and_capacity(alphabet: str, patterns: list[str]) -> Job:
    from combinat import avoid

    def job() -> tuple[list[int], float]:
        words = avoid(*patterns, alphabet=alphabet)
        return list(words.generating_function().denominator), float(words.capacity().interval)

    return job


def _correlation(alphabet: str, patterns: list[str]) -> Job:
    from combinat import avoid

    return lambda: list(
        avoid(*patterns, alphabet=alphabet).generating_function(method="correlation").denominator
    )


def _minimal_dfa(alphabet: str, patterns: list[str]) -> Job:
    from combinat import avoid

    return lambda: avoid(*patterns, alphabet=alphabet).automaton.states


def _large_capacity(count: int) -> Job:
    from combinat import avoid

    patterns = random_dna(count, 12)
    return lambda: str(avoid(*patterns).capacity(digits=12))


def _large_check(count: int) -> Job:
    from combinat import avoid
    from proofs_check import check

    text = json.dumps(avoid(*random_dna(count, 12)).capacity(digits=12).certificate.to_json())

    def job() -> None:
        assert check(json.loads(text))

    return job


def _count(n: int) -> Job:
    from combinat import family
    from combinat.support.intervals import decimal

    return lambda: decimal(family("J", 5).count(n))


def _count_by_peer(n: int) -> Job:
    from combinat import family

    series = family("J", 5).generating_function()
    return peers.bostan_mori(list(series.numerator), list(series.denominator), n)


def _same_series_and_capacity(ours: Any, theirs: Any) -> bool:
    return ours[0] == theirs[0] and abs(ours[1] - theirs[1]) < 1e-12


def workloads(scale: int) -> Iterator[Workload]:
    for name, target in (
        (f"J{64 * scale}", {"ratio": 10}),
        (f"D{200 * scale}", {"ratio": 10}),
        (f"D{1000 * scale}", {"seconds": 10}),
    ):
        yield Workload(
            f"Generating function and capacity, {name}",
            partial(_on, name, _series_and_capacity),
            {
                "plain script": partial(_on, name, peers.plain_script),
                "Sage": partial(_on, name, peers.sage),
            },
            agree=_same_series_and_capacity,
            **target,
        )
    for k in (20, 40, 64):
        name = f"J{k * scale}"
        yield Workload(
            f"Correlation system, {name}",
            partial(_on, name, _correlation),
            {"SymPy": partial(_on, name, peers.sympy_system)},
            ratio=10 if k < 64 else None,
        )
    name = f"D{1000 * scale}"
    yield Workload(
        f"Minimal DFA, {name}",
        partial(_on, name, _minimal_dfa),
        {"pynini": partial(_on, name, peers.pynini_dfa)},
        ratio=1,
    )
    count = 100_000 * scale
    yield Workload(
        f"Capacity to 12 digits, {count:,} DNA 12-mers",
        partial(_large_capacity, count),
        seconds=20,
        megabytes=2000,
    )
    yield Workload("Checking that certificate", partial(_large_check, count), seconds=60)
    for n in (10**6 * scale, 10**7 * scale):
        yield Workload(
            f"Count for J5 at n = {n:,}, printed",
            partial(_count, n),
            {"Bostan–Mori": partial(_count_by_peer, n)},
            ratio=1,
        )
    start_up = partial(command, "capacity 0010 1101")
    yield Workload(
        "`capacity 0010 1101`",
        start_up,
        {"last release": released(start_up)},
        seconds=0.3,
        agree=lambda ours, theirs: ours["capacity"] == theirs["capacity"],
    )
