"""The sets on which a channel is proved to confuse no two words."""

import itertools
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from combinat.automata.dfa import DFA, empty_dfa
from combinat.capacities.ends import Bound
from combinat.capacities.zero_error.even_followers import even_follower_automaton
from combinat.channels.channel import Channel
from combinat.proofs.proving import prove
from combinat.sets.language import Language
from combinat.support.limits import limit, limits

__all__ = [
    "is_injective",
    "known_sets",
    "searched_sets",
    "sets_for_code",
    "small_sets",
    "theorem_threshold",
]

# A set of this many states encodes and decodes at full speed, and is found in seconds.
_CODE_STATES = 400
_ROUNDING = 1e-7
_FILLERS, _LONGEST_FILLER = 8, 64


def is_injective(words: Language, channel: Channel) -> bool:
    # The search has kept its sets' pairs few enough, so the general limit on states will do.
    with limits(search_states=limit("states")):
        return bool(prove("injective", words, channel=channel, digits=1))


def _confirmed(dfa: DFA, channel: Channel) -> Language:
    if not is_injective(words := Language.from_dfa(dfa), channel):
        raise AssertionError("the search proposed a set that is not proved injective")
    return words


def theorem_threshold(channel: Channel, inputs: DFA) -> int | None:
    """k, if the theorem's upper bound is about this channel and these inputs.

    For an odd k, it says that the even-follower code is the best.
    """
    applies = not channel.deterministic and inputs == DFA.universal(channel.alphabet)
    return channel.threshold if applies and channel.threshold != 1 else None


def known_sets(channel: Channel, inputs: DFA) -> list[Language]:
    """The injective sets within `inputs` that need no search."""
    if channel.threshold is None or channel.deterministic:
        return []
    followers = even_follower_automaton(channel.alphabet, channel.threshold)
    return [_confirmed(followers.product(inputs).minimized(), channel)]


def _rated(dfa: DFA, channel: Channel) -> Bound:
    words = Language.from_dfa(dfa)
    rate = words.capacity(digits=8).interval
    return Bound.of(float(rate.lower) if rate else -1.0, _confirmed, dfa, channel)


def _best_so_far(bounds: Iterable[Bound | None], best: Bound | None = None) -> Iterator[Bound]:
    """Of equally good sets the first, which is the smallest."""
    for bound in bounds:
        if bound and (best is None or bound.value > best.value + _ROUNDING):
            best = bound
        if best:
            yield best


def searched_sets(
    channel: Channel, noisy: Channel, inputs: DFA, seed: int, largest: float
) -> Iterator[Bound]:
    """On ever longer contexts. Each proves an injective set within `inputs`. `noisy` guides."""
    from combinat.capacities.zero_error.finishing import finished
    from combinat.capacities.zero_error.search import search

    def proved(cycle: Any, model: Any) -> Language:
        return _confirmed(finished(cycle, model, channel, inputs), channel)

    def found() -> Iterator[Bound]:
        for cycle, model in search(noisy, inputs, seed):
            yield Bound.of(cycle.rate, proved, cycle, model)
            if len(model.source) > largest:
                return

    return _best_so_far(found())


def small_sets(channel: Channel, inputs: DFA, seed: int, largest: int) -> Iterator[Bound]:
    """The best so far, with its true rate, of the sets of up to about so many states.

    Those on contexts, or of a deterministic channel's shortest inputs, come before the simple ones.
    """
    from combinat.capacities.zero_error.shortest import shortest_sets
    from combinat.capacities.zero_error.simple_sets import simple_sets
    from combinat.capacities.zero_error.worst_case import guiding_probabilities

    if channel.deterministic:
        first: Iterable[DFA] = shortest_sets(channel, inputs, largest)
    else:
        guided = searched_sets(channel, guiding_probabilities(channel), inputs, seed, largest)
        first = (bound.prove().automaton for bound in guided)
    best = _rated(empty_dfa(channel.alphabet), channel)
    yield best
    for best in _best_so_far((_rated(dfa, channel) for dfa in first), best):  # noqa: B020
        yield best
    simple = simple_sets(channel, inputs, seed, max(best.value, 0))
    yield from _best_so_far((_rated(dfa, channel) if dfa else None for dfa in simple), best)


def _at_length(words: Language, channel: Channel, inputs: DFA, n: int) -> Iterator[Language]:
    """A periodic set has no words of most lengths. A fixed beginning then makes up the rest."""
    dfa, q = words.automaton, len(words.alphabet)
    if next(words.words(n), None) is not None:
        yield words
        return
    rest = next((r for r in range(1, min(n, _LONGEST_FILLER)) if any(words.words(n - r))), 0)
    for filler in itertools.islice(itertools.product(range(q), repeat=rest), _FILLERS * bool(rest)):
        before = np.where(
            np.arange(q) == np.array(filler)[:, None], np.arange(rest)[:, None] + 1, -1
        )
        table = np.vstack([before, np.where(dfa.transitions < 0, -1, dfa.transitions + rest)])
        longer = DFA(dfa.alphabet, table, np.append(np.zeros(rest, bool), dfa.accepting))
        if is_injective(found := Language.from_dfa(longer.product(inputs).minimized()), channel):
            yield found


@lru_cache(maxsize=4)
def _candidates(channel: Channel, inputs: DFA) -> list[Language]:
    if (theorem_threshold(channel, inputs) or 0) % 2:
        return known_sets(channel, inputs)
    *_, best = small_sets(channel, inputs, 0, _CODE_STATES)
    return [*known_sets(channel, inputs), best.prove()]


def sets_for_code(channel: Channel, inputs: DFA, n: int) -> list[Language]:
    """The search is bounded by size alone, so that a code is the same on every run."""
    found = _candidates(channel, inputs)
    return [own for words in found for own in _at_length(words, channel, inputs, n)] or found
