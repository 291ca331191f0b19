"""Turns a failing output into a counterexample, and replays it through the plain definitions."""

import itertools
import json
import re
from functools import reduce

from proofs_check.certificates.sets import WordSet
from proofs_check.exhaustive.job import Job, Machine


def extremal_output(word: str, k: int) -> str:
    """The definition: each run that follows one of length at least k loses its first symbol."""
    runs = ["".join(run) for _, run in itertools.groupby(word)]
    pairs = itertools.pairwise(["", *runs])
    return "".join(run[1:] if len(before) >= k else run for before, run in pairs)


def _is_member(word: str, job: Job) -> bool:
    statement = json.loads(job.words)
    for pattern in statement["patterns"]:
        positions = re.findall(r"\[(.*?)\]|(.)", pattern)
        if re.search("".join(f"[{re.escape(many or one)}]" for many, one in positions), word):
            return False
    rules = WordSet({**statement, "patterns": []})
    start: tuple[object, ...] | None = rules.start
    return rules.accepts(reduce(rules.step, word, start))


def _preimages(machine: Machine, output: str, lengths: range) -> list[str]:
    """The two shortest words with this output and one of these lengths, or as many as exist."""
    found: list[str] = []
    level = {(0, 0): [""]}
    for length in range(lengths.stop):
        longer: dict[tuple[int, int], list[str]] = {}
        for (state, done), words in level.items():
            if done == len(output) and machine.accepting[state] and length in lengths:
                found += words
            for index, target, kept in machine.moves[state]:
                symbol = machine.alphabet[index]
                if not kept or output.startswith(symbol, done):
                    grown = longer.setdefault((target, done + kept), [])
                    grown += [word + symbol for word in words][: 2 - len(grown)]
        level = longer
    return found[:2]


def counterexample(job: Job, length: int, output: str) -> tuple[str, ...]:
    """Two words of the set that give `output`; or for onto, an input that none covers."""
    lengths = range(length if job.same_length else 0, length + 1)
    members = _preimages(job.machines()[0], output, lengths)
    if job.claim == "injective":
        inputs = members
        confirmed = len(set(inputs)) == 2 and all(_is_member(word, job) for word in inputs)
    else:
        inputs = _preimages(job.machines()[1], output, range(length, length + 1))[:1]
        confirmed = bool(inputs) and not members and not _is_member(inputs[0], job)
    if not confirmed or any(extremal_output(word, job.k) != output for word in inputs):
        raise AssertionError(f"the kernel's counterexample {inputs} for {output!r} does not replay")
    return tuple(inputs)
