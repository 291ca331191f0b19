"""Runs a job's shards on this machine's cores, or on a Dask cluster."""

import dataclasses
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import NamedTuple

from proofs_check.certificates.fields import Rejected, TooLarge
from proofs_check.exhaustive.checkpoint import Checkpoint
from proofs_check.exhaustive.job import Job, JobError, JobTooLarge
from proofs_check.exhaustive.shards import Shard, Tally, plan, prepare, run_shard
from proofs_check.exhaustive.witness import counterexample

_LEAST_MEMORY = 2**16
_SECONDS_BETWEEN_SAVES = 0.5


class Outcome(NamedTuple):
    """After a failure, the counts cover the lengths below the counterexample's."""

    words: int
    inputs: int
    outputs: int
    counterexample: tuple[tuple[str, ...], str] | None


class _Pool(NamedTuple):
    submit: Callable[[Job, Shard], Future[Tally]]
    width: Callable[[], int]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _threads(job: Job, workers: int, memory: int) -> Iterator[_Pool]:
    share = memory // workers
    prepare(job, share)
    stop = threading.Event()
    executor = ThreadPoolExecutor(workers)
    try:
        yield _Pool(
            lambda job, shard: executor.submit(run_shard, job, shard, share, stop), lambda: workers
        )
    finally:
        stop.set()
        executor.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str, memory: int) -> Iterator[_Pool]:
    from distributed import Client

    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise JobError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        executor = client.get_executor(pure=False)
        share = memory // max(client.nthreads().values(), default=1)
        yield _Pool(
            lambda job, shard: executor.submit(run_shard, job, shard, share),
            lambda: max(sum(client.nthreads().values()), 1),
        )


def run(
    job: Job,
    *,
    workers: int | None = None,
    memory: int = 2**30,
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    max_words: int = 2**56,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Outcome:
    """`memory` bounds the tables and bitmaps of one process, in bytes."""
    workers = _cores() if workers is None else workers
    if workers < 1 or memory < workers * _LEAST_MEMORY:
        raise JobError("a run needs at least one worker, and 64 KiB of memory for each")
    try:
        totals = [machine.count(job.lengths, max_words) for machine in job.machines()]
    except Rejected as error:
        raise JobError(str(error)) from error
    except TooLarge as error:
        raise JobTooLarge(str(error)) from error
    if max(totals) > max_words:
        raise JobTooLarge(
            f"there are more than 2^{max_words.bit_length() - 1} words to verify; raise the limit "
            "with --max-verify-bits, or use `prove`, which covers all lengths"
        )
    store = None if checkpoint is None else Checkpoint(checkpoint, job)
    remaining, tally = (store and store.load()) or _begin(job, memory // workers)
    with _cluster(scheduler, memory) if scheduler else _threads(job, workers, memory) as pool:
        tally = _work(job, remaining, tally, pool, store, lambda done: progress(done, sum(totals)))

    if tally.failure:
        length, _, symbols = tally.failure
        output = "".join(job.machines()[0].alphabet[symbol] for symbol in symbols)
        words, inputs, *_ = [m.count(range(length), max_words) for m in job.machines()] + [0]
        return Outcome(words, inputs, 0, (counterexample(job, length, output), output))
    if [tally.words, tally.inputs][: len(totals)] != totals:
        raise AssertionError(f"the shards covered {tally[:2]} words, but there are {totals}")
    return Outcome(tally.words, tally.inputs, tally.outputs, None)


def _begin(job: Job, memory: int) -> tuple[list[Shard], Tally]:
    """A false claim usually fails on short words, so try those before planning a long run."""
    short = 24 // max(len(job.machines()[0].alphabet) - 1, 1).bit_length()
    if job.claim != "image" and job.n > short:
        tally = run_shard(dataclasses.replace(job, n=short), Shard(""), memory)
        if tally.failure:
            return [], tally
    return plan(job), Tally()


def _work(
    job: Job,
    shards: list[Shard],
    tally: Tally,
    pool: _Pool,
    store: Checkpoint | None,
    progress: Callable[[int], None],
) -> Tally:
    waiting = shards[::-1]
    running: dict[Future[Tally], Shard] = {}
    saved = 0.0
    try:
        while waiting or running:
            width = pool.width()
            while waiting and len(running) < 4 * width:
                # After a failure, only a counterexample that is no longer matters.
                needed = dataclasses.replace(job, n=tally.failure[0]) if tally.failure else job
                future = pool.submit(needed, waiting[-1])
                running[future] = waiting.pop()
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                found = future.result()
                del running[future]
                tally = tally.plus(found)
            progress(tally.words + tally.inputs)
            if store and time.monotonic() - saved > _SECONDS_BETWEEN_SAVES:
                store.save([*running.values(), *waiting[::-1]], tally)
                saved = time.monotonic()
    finally:
        for future in running:
            future.cancel()
    if store:
        store.save([], tally)
    return tally
