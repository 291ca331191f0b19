"""Splitting a job by output prefix. Words in different shards cannot share an output."""

import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from proofs_check.exhaustive import kernel, trie_kernel
from proofs_check.exhaustive.job import NOTHING, Job, Machine, Move
from proofs_check.exhaustive.trie_kernel import MANY

# Larger bitmaps leave the processor's cache and gain nothing.
_LARGEST_BITMAP = 2**28
# The trie kernel cannot be stopped, so it gets about a second's work at a time.
_LARGEST_WALK = 2**25
_FEWEST_SHARDS, _MOST_SHARDS = 32, 8192


class Shard(NamedTuple):
    """The outputs that start with `prefix`; with `exact`, only `prefix` itself."""

    prefix: str
    exact: bool = False


class Tally(NamedTuple):
    """`words` and `inputs` count paths, of which a word has several if there are choices.

    `failure` is the least (input length, output length, output as label numbers) that fails.
    """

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


class _Paths(NamedTuple):
    """A number of paths, and their input as a number, or `MANY`."""

    copies: int
    word: int


# The paths, by state and input length, that have exactly the shard's prefix as their output.
Heads = dict[tuple[int, int], _Paths]


class _Node(NamedTuple):
    prefix: str
    heads: list[Heads]  # one for each of the job's machines

    def symbols_left(self, job: Job) -> int:
        return job.n - min(length for heads in self.heads for _, length in heads)


def _root(job: Job) -> _Node:
    return _Node("", [{(0, 0): _Paths(1, 0)} for _ in job.machines()])


def _base(machine: Machine) -> int:
    """Without choices, different paths have different inputs, and there is no need to note them."""
    return 0 if machine.channel.deterministic else len(machine.alphabet)


def _add(machine: Machine, heads: Heads, key: tuple[int, int], paths: _Paths) -> None:
    if old := heads.get(key):
        is_same = _base(machine) and old.word == paths.word
        paths = _Paths(old.copies + paths.copies, paths.word if is_same else MANY)
    heads[key] = paths


def _take(machine: Machine, heads: Heads, move: Move, length: int, paths: _Paths, n: int) -> None:
    if move.symbol != NOTHING:
        length += 1
        if paths.word != MANY and _base(machine):
            paths = _Paths(paths.copies, paths.word * _base(machine) + move.symbol)
    if length <= n:
        _add(machine, heads, (move.target, length), paths)


def _with_silent_moves(machine: Machine, heads: Heads, n: int) -> Heads:
    result: Heads = {}
    while heads:
        longer: Heads = {}
        for (state, length), paths in heads.items():
            _add(machine, result, (state, length), paths)
            for move in machine.moves[state]:
                if move.label == NOTHING:
                    _take(machine, longer, move, length, paths, n)
        heads = longer
    return result


def _children(job: Job, node: _Node) -> Iterator[_Node]:
    machines = job.machines()
    letters = machines[0].letters
    children: list[list[Heads]] = [[{} for _ in machines] for _ in letters]
    for index, (machine, heads) in enumerate(zip(machines, node.heads, strict=True)):
        for (state, length), paths in _with_silent_moves(machine, heads, job.n).items():
            for move in machine.moves[state]:
                if move.label != NOTHING:
                    _take(machine, children[move.label][index], move, length, paths, job.n)
    for letter, child in zip(letters, children, strict=True):
        if any(child):
            yield _Node(node.prefix + letter, child)


def plan(job: Job) -> list[Shard]:
    """The shards. They depend on the job alone, so a run can resume on any machine."""
    machine = job.machines()[-1]
    level = [_root(job)]
    shards: list[Shard] = []
    while level and len(level) * len(machine.letters) + len(shards) <= _MOST_SHARDS:
        work = machine.branching ** max(node.symbols_left(job) for node in level)
        if work <= (_LARGEST_BITMAP if len(level) >= _FEWEST_SHARDS else 2**16):
            break
        shards += [Shard(node.prefix, exact=True) for node in level]
        level = [child for node in level for child in _children(job, node)]
    return shards + [Shard(node.prefix) for node in level]


def prepare(job: Job, memory: int) -> list[kernel.Tables]:
    """The bitmap kernel's tables, which take half of `memory`; none if it does not apply."""
    machines = job.machines()
    if job.channel is not None:
        return []
    q = max(len(machines[0].alphabet), 2)
    depth = 0
    while depth < job.n and 2 * q ** (depth + 1) <= min(4 * memory, 2 * _LARGEST_BITMAP):
        depth += 1
    return [kernel.tables(machine, depth, memory // 4) for machine in machines]


def run_shard(job: Job, shard: Shard, memory: int, stop: threading.Event | None = None) -> Tally:
    """Check one shard, splitting it further until each part suits its kernel."""
    tables = prepare(job, memory)
    node = _root(job)
    for letter in shard.prefix:
        children = {child.prefix[-1]: child for child in _children(job, node)}
        if letter not in children:
            return Tally()  # the job was shortened after a failure
        node = children[letter]
    if shard.exact:
        return _check_exact(job, node)
    tally, pending = Tally(), [node]
    while pending and not (stop and stop.is_set()):
        node = pending.pop()
        if tables and _suits_a_bitmap(job, node, tables[-1]):
            tally = tally.plus(_check_bitmap(job, node, tables))
        elif not tables and _suits_a_walk(job, node):
            tally = tally.plus(_check_trie(job, node))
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


def _suits_a_walk(job: Job, node: _Node) -> bool:
    """Judged by the inputs that are left, which for a sparse set are far fewer than q^left."""
    machine, heads = job.machines()[-1], node.heads[-1]
    lengths = range(node.symbols_left(job) + 1)
    starts = {state: 1 for state, _ in heads}
    return machine.count_paths(lengths, _LARGEST_WALK, starts) <= _LARGEST_WALK


def _failure(job: Job, node: _Node, length: int, ending: list[int]) -> Tally:
    output = (*map(job.machines()[0].letters.index, node.prefix), *ending)
    return Tally(failure=(length, len(output), output))


def _check_exact(job: Job, node: _Node) -> Tally:
    """The one output that equals the prefix."""
    words: Heads = {}
    inputs: Heads = {}
    for ended, machine, heads in zip((words, inputs), job.machines(), node.heads, strict=False):
        for (state, length), paths in _with_silent_moves(machine, heads, job.n).items():
            if machine.accepting[state] and length in job.lengths:
                _add(machine, ended, (0, length), paths)
    seen = 0
    for key in sorted({*words, *inputs}):
        seen = 0 if job.same_length else seen
        seen += 0 if key not in words else 2 if words[key].word == MANY else 1
        if (job.claim == "injective" and seen > 1) or (key in inputs and not seen):
            return _failure(job, node, key[1], [])
    totals = (sum(paths.copies for paths in ended.values()) for ended in (words, inputs))
    return Tally(next(totals), next(totals), int(bool(words)))


def _check_trie(job: Job, node: _Node) -> Tally:
    machines = job.machines()
    table = trie_kernel.tables(tuple(machines))
    rows = [
        (offset + state, length, *paths)
        for offset, heads in zip(table.offsets.tolist(), node.heads, strict=False)
        for (state, length), paths in heads.items()
    ]
    claim = getattr(trie_kernel, job.claim.upper())
    settings = np.array(rows, np.int64), claim, job.n, job.same_length, _base(machines[0])
    totals, room = np.zeros(3, np.int64), 4096
    while (result := trie_kernel.walk(table, *settings, room, totals))[0] < 0:
        room *= 8
    length, ending = result
    if length != kernel.NONE:
        return _failure(job, node, length, ending.tolist())
    words, inputs, outputs = totals.tolist()
    return Tally(words, inputs, outputs)


def _spelled(rank: int, q: int) -> list[int]:
    """The word with this rank by length and then alphabet."""
    ending: list[int] = []
    while rank:
        rank, symbol = divmod(rank - 1, q)
        ending.insert(0, symbol)
    return ending


def _check_bitmap(job: Job, node: _Node, tables: list[kernel.Tables]) -> Tally:
    q, left = len(job.machines()[0].alphabet), node.symbols_left(job)
    cells = sum(q**length for length in range(left + 1)) // 64 + 2
    rows = [
        np.array([(*key, min(p.copies, 2)) for key, p in heads.items()], np.int64).reshape(-1, 3)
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
                return _failure(job, node, length, _spelled(rank, q))
            outputs += marks
            paths = node.heads[index].values()
            counts[index] += sum(a * b.copies for a, b in zip(visited.tolist(), paths, strict=True))
    return Tally(counts[0], counts[1], outputs)
