"""Workloads for the channel: exhaustive checks, proofs, the exact capacity and the search."""

import os
import shutil
import subprocess
import tempfile
import timeit
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.harness import Job, Side, Skipped, Workload, command, released, warmed


def _c_loop(n: int) -> Job:
    """Built with `pext` and without it; the one that is faster on this processor is timed."""
    if not shutil.which("cc"):
        raise Skipped("there is no C compiler")
    build = ["cc", "-O3", "-march=native", Path(__file__).with_name("image.c"), "-o"]
    programs = [
        name
        for name, flags in (("./with-pext", ["-DUSE_PEXT"]), ("./with-shifts", []))
        if subprocess.run([*build, name, *flags], capture_output=True).returncode == 0
    ]
    if not programs:
        raise Skipped("the C loop did not compile")

    def run(program: str, length: int) -> int:
        return int(subprocess.check_output([program, "2", str(length)]))

    best = min(programs, key=lambda name: timeit.timeit(partial(run, name, 26), number=1))
    return partial(run, best, n)


def _uncached(line: str) -> Job:
    def job() -> object:
        os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp(dir=os.getcwd())
        return command(line)()

    Path("data").write_bytes(b"data")
    return job


def _lemmas(last: int) -> Job:
    from combinat import family, prove
    from proofs_check import check

    def job() -> None:
        for k in range(2, last + 1):
            for claim, name in (("injective", "Hprime"), ("onto", "J")):
                assert check(prove(claim, family(name, k), k=k).certificate.to_json())

    return job


def _beside_release(name: str, side: Side, **targets: float) -> Workload:
    """Making the channel general may cost the paper's channel a tenth, at most."""
    peers = {"last release": released(side)}
    return Workload(name, side, peers, ratio=1 / 1.1, agree=_keeps_keys, **targets)


def _keeps_keys(ours: Any, theirs: Any) -> bool:
    """Equally good pattern sets may be listed in another order."""
    keys = set(theirs or ()) - {"patterns", "trade_off"}
    return all(ours[key] == theirs[key] for key in keys)


def _timed(line: str, **targets: float) -> Workload:
    return _beside_release(f"`{line}`", lambda: warmed(command(line)), **targets)


def workloads(scale: int) -> Iterator[Workload]:
    # Each further bit doubles the number of words.
    more = (scale - 1).bit_length()
    line = f"verify image -k 2 -n {32 + more}"
    yield Workload(
        f"`{line}`",
        lambda: warmed(command(line)),
        {"one thread of C": partial(_c_loop, 32 + more)},
        ratio=2,
        agree=lambda ours, theirs: int(ours["outputs"]) == theirs,
    )
    yield _timed(f"verify image -k 2 -n {36 + more}", megabytes=1000)
    for k in (2, 3, 4):
        yield _timed(f"verify injective --family Hprime -k {k} -n {32 + more}", seconds=30)
        yield _timed(f"verify onto --family J -k {k} -n {30 + more}", seconds=30)
    last = 32 * scale
    yield _beside_release(
        f"Both lemmas proved and checked, k = 2 to {last}", partial(_lemmas, last), seconds=60
    )
    for options in ("-k 2", "-k 16", "-k 16 --alphabet dna"):
        yield _timed(f"extremal {options} --digits {50 * scale}", seconds=2)
    yield _timed(f"extremal -k 64 --digits {1000 * scale}", seconds=1)
    for side in ("lower", "upper"):
        yield _timed(f"explore {side} -k 2 --max-length {18 + more}", seconds=60)
    for k in (2, 8):
        yield _timed(f"bounds -n {2**16 * scale} -k {k} -t 2", seconds=10)
    yield Workload("`paper audit`", partial(command, "paper audit"), seconds=120)
    for first in ("verify image -k 2 -n 8", "encode data -o sent --code extremal -n 64 -k 2"):
        yield Workload(f"First use, with compiling: `{first}`", partial(_uncached, first))
