"""Workloads on sequence files."""

import random
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Job, Workload, warmed


def _scan(megabases: int, length: int) -> Job:
    import numpy as np

    generator, letters = np.random.default_rng(0), np.frombuffer(b"ACGT", np.uint8)
    with Path("genome.fa").open("wb") as genome:
        genome.write(b">chromosome\n")
        for megabase in range(megabases):
            lines = letters[generator.integers(0, 4, (12_500, 81), np.uint8)]
            lines[: 1000 * (megabase % 10 == 0)] = ord("N")
            lines[:, -1] = ord("\n")
            genome.write(lines.tobytes())
    choices = random.Random(0).choices
    Path("motifs").write_text("\n".join("".join(choices("ACGT", k=length)) for _ in range(1000)))
    line = [
        sys.executable,
        *["-m", "combinat", "scan", "--file", "motifs", "--sequences", "genome.fa"],
    ]

    def job() -> None:
        done = subprocess.run(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        assert done.returncode == 1

    return warmed(job)


def workloads(scale: int) -> Iterator[Workload]:
    for length in (8, 12):
        yield Workload(
            f"`scan`, {100 * scale} Mb against 1,000 motifs of {length} bases",
            partial(_scan, 100 * scale, length),
            seconds=15,
            megabytes=500,
        )
