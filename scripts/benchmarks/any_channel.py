"""Workloads for channels that are given as tables."""

import itertools
import random
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Job, Workload, command, warmed


def _on_pore(line: str) -> Job:
    from combinat import Channel

    Channel.contextual({"A": 3, "T": 3, "C": 4, "G": 4}).save("pore.json")
    return warmed(command(line))


def _levels(budget: int) -> Job:
    from combinat import Channel

    generator, kmers = random.Random(0), map("".join, itertools.product("ACGT", repeat=4))
    Channel.kmer_levels({kmer: generator.randrange(4) for kmer in kmers}).save("levels.json")
    line = f"channel capacity --channel levels.json --max-search-states {budget}"
    return command(line, undecided=True)


def _transmit(megabytes: int) -> Job:
    generator = random.Random(0)
    with Path("sent").open("w") as sent:
        sent.writelines(f"{generator.getrandbits(999):0999b}\n" for _ in range(1000 * megabytes))
    return warmed(command("transmit sent -o got -k 2 -p 0.5"))


def workloads(scale: int) -> Iterator[Workload]:
    n = 15 + (scale - 1).bit_length() // 2
    line = f"verify image --channel pore.json -n {n}"
    yield Workload(
        f"`{line}`, {4**n:,} inputs", partial(_on_pore, line), seconds=round(4**n / 20e6)
    )
    yield Workload(
        f"`channel capacity`, DNA 4-mers to four random levels, {400_000 * scale:,} states",
        partial(_levels, 400_000 * scale),
        seconds=30,
    )
    yield Workload(f"`transmit`, {50 * scale} MB", partial(_transmit, 50 * scale), seconds=5)
    for options, seconds in (("-k 2 -p 0.6", 60), ("-k 3 -p 0.6 --digits 4", 300)):
        line = f"channel capacity {options}" + " --digits 5" * (scale > 1)
        yield Workload(f"`{line}`", partial(command, line, undecided=scale > 1), seconds=seconds)
    for options in ("deletion:0.1", "ids:0.01,0.01,0.01 --alphabet dna"):
        line = f"channel capacity --model {options} --effort {30_000 * scale}"
        yield Workload(
            f"`{line}`", partial(command, line, undecided=True), seconds=300, megabytes=8000
        )
    line = f"channel zero-error -k 2 --effort {40_000 * scale}"
    yield Workload(f"`{line}`", partial(command, line), seconds=120)
    if scale == 1:
        line = "channel optimum --model deletion:0.1 -t 1 -n 8"
        yield Workload(f"`{line}`", partial(command, line), seconds=120)
