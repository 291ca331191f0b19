"""Breadth-first search through states that are made as they are met."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from combinat.automata.dfa import Numbering

__all__ = ["shortest_path"]

Node = TypeVar("Node", bound=Hashable)
Label = TypeVar("Label")


def shortest_path(
    start: Node,
    successors: Callable[[Node], Iterable[tuple[Label, Node]]],
    is_goal: Callable[[Node], bool],
) -> tuple[list[Label], Node] | None:
    """The labels on a shortest path to a goal, and that goal; within the limit on states."""
    number = Numbering(start)
    arrivals: list[tuple[int, Label]] = []
    for index, node in enumerate(number.states):
        if is_goal(node):
            labels = []
            while index:
                index, label = arrivals[index - 1]
                labels.append(label)
            return labels[::-1], node
        for label, target in successors(node):
            if number(target) > len(arrivals):
                arrivals.append((index, label))
    return None
