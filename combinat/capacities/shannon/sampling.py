"""A stretch of the output that the adversary's chain gives. It only guides the search."""

import numpy as np
from numpy.typing import NDArray

from combinat.automata.graphs import Table
from combinat.capacities.shannon.ascent import Arcs
from combinat.capacities.shannon.beliefs import FORBIDDEN, REVEAL, Beliefs, Effects
from combinat.capacities.shannon.contexts import Floats
from combinat.capacities.shannon.machine import Machine, Steps
from combinat.support.compiled import compiled

__all__ = ["output_of_windows", "sampled_output"]


def sampled_output(
    machine: Machine, effects: Effects, beliefs: Beliefs, law: Floats, length: int
) -> NDArray[np.int32]:
    """At most `length` labels, from as many inputs. `law[b, i]` is the chance of i at belief b."""
    output = np.empty(length, np.int32)
    written = _walk(
        law,
        beliefs.leads,
        beliefs.corners,
        effects.first,
        effects.targets,
        effects.chances,
        machine.steps.starts,
        machine.steps.labels,
        np.random.default_rng(0),
        output,
    )
    return output[:written]


@compiled
def _walk(
    law: Floats,
    leads: Table,
    corners: Table,
    first_step: Table,
    step_targets: Table,
    step_chances: Floats,
    first_label: Table,
    labels: Table,
    generator: np.random.Generator,
    output: NDArray[np.int32],
) -> int:
    symbols = law.shape[1]
    belief = pair = written = 0
    for _ in range(len(output)):
        symbol, left = 0, generator.random() - law[belief, 0]
        while left > 0 and symbol + 1 < symbols:
            symbol += 1
            left -= law[belief, symbol]
        step, end = first_step[pair * symbols + symbol], first_step[pair * symbols + symbol + 1]
        belief = leads[belief, symbol]
        if belief == FORBIDDEN or step == end:
            belief = pair = 0
            continue
        left = generator.random() - step_chances[step]
        while left > 0 and step + 1 < end:
            step += 1
            left -= step_chances[step]
        pair = step_targets[step]
        if belief == REVEAL:
            belief = corners[pair]
        # The effects repeat the machine's steps for each context.
        own = step % (len(first_label) - 1)
        for position in range(first_label[own], first_label[own + 1]):
            if written == len(output):
                return written
            output[written] = labels[position]
            written += 1
    return written


def output_of_windows(
    steps: Steps, arcs: Arcs, law: Floats, node: int, state: int, window: list[int], length: int
) -> NDArray[np.int32]:
    """The chain gives the inputs after the node's window, and the channel acts on them afresh."""
    inputs, generator = np.array(window + [0] * length), np.random.default_rng(0)
    count = _choose(arcs, law.reshape(-1), law.shape[1], node, generator, inputs[len(window) :])
    output = np.empty(length, np.int32)
    return output[: _send(steps, state, inputs[: len(window) + count], generator, output)]


@compiled
def _choose(
    arcs: Arcs, law: Floats, symbols: int, node: int, generator: np.random.Generator, inputs: Table
) -> int:
    for count in range(len(inputs)):
        arc, left = arcs.first[node] - 1, generator.random()
        while left >= 0 and arc + 1 < arcs.first[node + 1]:
            arc += 1
            left -= law[arcs.choices[arc]] * arcs.shares[arc]
        if arc < arcs.first[node]:
            return count
        inputs[count], node = arcs.choices[arc] % symbols, arcs.targets[arc]
    return len(inputs)


@compiled
def _send(
    steps: Steps,
    state: int,
    inputs: Table,
    generator: np.random.Generator,
    output: NDArray[np.int32],
) -> int:
    written = 0
    for symbol in inputs:
        step, left = steps.first[state, symbol] - 1, generator.random()
        while left >= 0 and step + 1 < steps.first[state, symbol + 1]:
            step += 1
            left -= steps.chances[step]
        for position in range(steps.starts[step], steps.starts[step + 1]):
            if written == len(output):
                return written
            output[written], written = steps.labels[position], written + 1
        state = steps.targets[step]
    return written
