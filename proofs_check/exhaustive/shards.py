"""Splitting a job by output prefix. Words in different shards cannot share an output."""

import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from proofs_check.exhaustive import kernel
from proofs_check.exhaustive.job import Job, Machine

# How many inputs of each (state, length) have exactly the shard's prefix as their output.
Heads = dict[tuple[int, int], int]

# Larger bitmaps leave the processor's cache and gain nothing.
_LARGEST_BITMAP = 2**28
_FEWEST_SHARDS, _MOST_SHARDS = 32, 8192


class Shard(NamedTuple):
    """The outputs that start with `prefix`; with `exact`, only `prefix` itself."""

    prefix: str
    exact: bool = False


class Tally(NamedTuple):
    """`failure` is the least (input length, output length, output as symbol numbers) that fails."""

    words: int = 0
    inputs: int = 0
    outputs: int = 0
    failure: tuple[int, int, tuple[int, ...]] | None = None

    def plus(self, other: "Tally") -> "Tally":
        failures = [failure for failure in (self.failure, other.failure) if failure]
        return Tally(
            self.words + other.words,
            self.inputs + other.inputs,
            self.outputs + other.outputs,
            min(failures, default=None),
        )


class _Node(NamedTuple):
    prefix: str
    heads: list[Heads]  # one for each of the job's machines

    def symbols_left(self, job: Job) -> int:
        return job.n - min(length for heads in self.heads for _, length in heads)


def _root(job: Job) -> _Node:
    return _Node("", [{(0, 0): 1} for _ in job.machines()])


def _with_deletions(machine: Machine, heads: Heads, n: int) -> Heads:
    """Also the inputs that go on with deleted symbols only."""
    result: Heads = {}
    while heads:
        longer: Heads = {}
        for (state, length), copies in heads.items():
            result[state, length] = result.get((state, length), 0) + copies
            for move in machine.moves[state]:
                if not move.kept and length < n:
                    key = move.target, length + 1
                    longer[key] = longer.get(key, 0) + copies
        heads = longer
    return result


def _children(job: Job, node: _Node) -> Iterator[_Node]:
    machines = job.machines()
    alphabet = machines[0].alphabet
    children: list[list[Heads]] = [[{} for _ in machines] for _ in alphabet]
    for index, (machine, heads) in enumerate(zip(machines, node.heads, strict=True)):
        for (state, length), copies in _with_deletions(machine, heads, job.n).items():
            for move in machine.moves[state]:
                if move.kept and length < job.n:
                    grown, key = children[move.symbol][index], (move.target, length + 1)
                    grown[key] = grown.get(key, 0) + copies
    for symbol, child in zip(alphabet, children, strict=True):
        if any(child):
            yield _Node(node.prefix + symbol, child)


def plan(job: Job) -> list[Shard]:
    """The shards. They depend on the job alone, so a run can resume on any machine."""
    q = len(job.machines()[0].alphabet)
    level = [_root(job)]
    shards: list[Shard] = []
    while level and len(level) * q + len(shards) <= _MOST_SHARDS:
        outputs = q ** max(node.symbols_left(job) for node in level)
        if outputs <= (_LARGEST_BITMAP if len(level) >= _FEWEST_SHARDS else 2**16):
            break
        shards += [Shard(node.prefix, exact=True) for node in level]
        level = [child for node in level for child in _children(job, node)]
    return shards + [Shard(node.prefix) for node in level]


def prepare(job: Job, memory: int) -> list[kernel.Tables]:
    """Half of `memory` is for the bitmap, and half for the tables."""
    machines = job.machines()
    q = max(len(machines[0].alphabet), 2)
    depth = 0
    while depth < job.n and 2 * q ** (depth + 1) <= min(4 * memory, 2 * _LARGEST_BITMAP):
        depth += 1
    return [kernel.tables(machine, depth, memory // 4) for machine in machines]


def run_shard(job: Job, shard: Shard, memory: int, stop: threading.Event | None = None) -> Tally:
    """Check one shard, splitting it further until each part's bitmap fits in `memory` bytes."""
    tables = prepare(job, memory)
    node = _root(job)
    for symbol in shard.prefix:
        children = {child.prefix[-1]: child for child in _children(job, node)}
        if symbol not in children:
            return Tally()  # the job was shortened after a failure
        node = children[symbol]
    if shard.exact:
        return _check_exact(job, node)
    tally, pending = Tally(), [node]
    while pending and not (stop and stop.is_set()):
        node = pending.pop()
        if _suits_a_bitmap(job, node, tables[-1]):
            tally = tally.plus(_check_bitmap(job, node, tables))
        else:
            tally = tally.plus(_check_exact(job, node))
            pending += _children(job, node)
    return tally


def _suits_a_bitmap(job: Job, node: _Node, table: kernel.Tables) -> bool:
    """It must fit in memory, and a large one must not be almost empty."""
    left = node.symbols_left(job)
    if left >= len(table.words):
        return False
    words = sum(int(table.words[job.n - length, state]) for state, length in node.heads[-1])
    return bool(table.targets.shape[1] ** left <= max(2**20, words << 10))


def _failure(job: Job, node: _Node, length: int, rank: int) -> tuple[int, int, tuple[int, ...]]:
    alphabet = job.machines()[0].alphabet
    ending: list[int] = []
    while rank:
        rank, symbol = divmod(rank - 1, len(alphabet))
        ending.insert(0, symbol)
    output = (*map(alphabet.index, node.prefix), *ending)
    return length, len(output), output


def _check_exact(job: Job, node: _Node) -> Tally:
    """The one output that equals the prefix."""
    ending: list[dict[int, int]] = [{}, {}]
    for counts, machine, heads in zip(ending, job.machines(), node.heads, strict=False):
        for (state, length), copies in _with_deletions(machine, heads, job.n).items():
            if machine.accepting[state] and length in job.lengths:
                counts[length] = counts.get(length, 0) + copies
    words, inputs = ending
    seen = 0
    for length in sorted({*words, *inputs}):
        seen = words.get(length, 0) + (0 if job.same_length else seen)
        if (job.claim == "injective" and seen > 1) or (length in inputs and not seen):
            return Tally(failure=_failure(job, node, length, 0))
    return Tally(sum(words.values()), sum(inputs.values()), int(bool(words)))


def _check_bitmap(job: Job, node: _Node, tables: list[kernel.Tables]) -> Tally:
    q, left = len(job.machines()[0].alphabet), node.symbols_left(job)
    cells = sum(q**length for length in range(left + 1)) // 64 + 2
    rows = [
        np.array([(*key, min(copies, 2)) for key, copies in heads.items()], np.int64).reshape(-1, 3)
        for heads in node.heads
    ]
    bitmap = np.zeros(cells, np.uint64)
    counts, outputs = [0, 0], 0
    for length in job.lengths[max(job.n - left - job.lengths.start, 0) :]:
        if job.same_length:
            bitmap[: sum(q**i for i in range(length - job.n + left + 1)) // 64 + 2] = 0
        # The set's words are marked first; for onto, all inputs are then looked up.
        for index, (table, heads) in enumerate(zip(tables, rows, strict=True)):
            visited = np.empty(len(heads), np.int64)
            marks, rank = kernel.sweep(table, heads, length, bitmap, index == 0, visited)
            if rank != kernel.NONE and (index or job.claim == "injective"):
                return Tally(failure=_failure(job, node, length, rank))
            outputs += marks
            copies = node.heads[index].values()
            counts[index] += sum(a * b for a, b in zip(visited.tolist(), copies, strict=True))
    return Tally(counts[0], counts[1], outputs)
