"""Section III and Appendix B: the sets that payloads come from, and their automata."""

import re
from dataclasses import dataclass

import numpy as np

from combinat.automata.dfa import DFA, Numbering
from combinat.automata.graphs import Table
from combinat.automata.weighted import Weighted
from combinat.codes.framing import long_runs
from combinat.support.errors import InputError, require_at_least
from combinat.support.limits import enforce

__all__ = ["CEpsilon", "capped_automaton", "is_regular", "regular_automaton"]


@dataclass(frozen=True)
class CEpsilon:
    """The paper's C_ε with integer parameters.

    A word has at most `most_long_runs` long runs; no run of length `run_cap`; neither 0^k 1^ℓ
    nor 1^k 0^ℓ; and both 0^ℓ and 1^ℓ in every `window` bits.
    """

    k: int
    ell: int
    most_long_runs: int
    run_cap: int
    window: int

    def __post_init__(self) -> None:
        _check_ell(self.k, self.ell)
        require_at_least("run_cap", self.run_cap, 2)
        require_at_least("window", self.window, 2)

    @property
    def longest_subsequence(self) -> int:
        """The paper's bound on the length of f."""
        return self.most_long_runs * (self.run_cap + self.window + self.k - self.ell)

    def __contains__(self, word: str) -> bool:
        zeros, ones = "0" * self.ell, "1" * self.ell
        windows = (word[i : i + self.window] for i in range(len(word) - self.window + 1))
        return (
            len(long_runs(word, self.k)) <= self.most_long_runs
            and not long_runs(word, self.run_cap)
            and "0" * self.k + ones not in word
            and "1" * self.k + zeros not in word
            and all(zeros in window and ones in window for window in windows)
        )

    def automaton(self) -> DFA:
        """The appendix's six registers. Its size makes it usable only for short words."""
        k, ell = self.k, self.ell
        Registers = tuple[int, int, int, int, int, str]

        def step(state: Registers, bit: str) -> Registers | None:
            count, run, previous, no_zeros, no_ones, last = state
            run, previous = (run + 1, previous) if bit == last else (1, min(run, k))
            count += run == k
            no_zeros = ell - 1 if run >= ell and bit == "0" else no_zeros + 1
            no_ones = ell - 1 if run >= ell and bit == "1" else no_ones + 1
            # The appendix rejects at count == cap, which the set allows.
            if count > self.most_long_runs or run == self.run_cap or (run, previous) == (ell, k):
                return None
            if self.window in (no_zeros, no_ones):
                return None
            return count, run, previous, no_zeros, no_ones, bit

        return DFA.from_function("01", (0, 0, 0, 0, 0, ""), step)


def _check_ell(k: int, ell: int) -> None:
    if not 2 <= ell < k:
        raise InputError(f"ell must be from 2 to k - 1, so k >= 3; here k = {k} and ell = {ell}")


def growth_of_subsequence(k: int, ell: int) -> tuple[Table, Table]:
    """The automaton that forbids 0^k 1^ℓ and 1^k 0^ℓ, and how much each move adds to |f|."""
    _check_ell(k, ell)
    # The last bit, its run, whether the run before was long, and the long run being followed.
    number = Numbering(("", 0, False, ""))
    targets, gains = [], []
    for last, run, after_long, following in number.states:
        for bit in "01":
            if bit == last:
                new = bit, min(run + 1, k), after_long, following
            else:
                stops = ell <= run < k and last != following
                new = bit, 1, run == k, "" if stops else following
            gains.append(1 if new[3] else k * (new[1] == k))
            if new[2] and new[1] == ell:
                targets.append(-1)
            else:
                targets.append(number((bit, k, False, bit) if new[1] == k else new))
    return np.array(targets).reshape(-1, 2), np.array(gains).reshape(-1, 2)


def capped_automaton(k: int, ell: int, cap: int | None) -> DFA:
    """Words without 0^k 1^ℓ or 1^k 0^ℓ whose f has at most `cap` bits.

    That is all that the codes need of C_ε, and it takes far fewer states.
    """
    targets, gains = growth_of_subsequence(k, ell)
    if cap is None:
        return DFA("01", targets)
    require_at_least("cap", cap, 0)
    lengths = Weighted(targets, gains, np.ones(len(targets), bool))
    return DFA("01", *lengths.bounded(0, cap)).trimmed()


def is_regular(word: str, window: int) -> bool:
    """Whether every `window` bits hold both 00 and 11."""
    return not any(re.search(f"(?:(?!{pair}).){{{window - 1}}}.", word) for pair in ("00", "11"))


def regular_automaton(window: int) -> DFA:
    """Two more registers: the longest ends of the word without 00, and without 11."""
    require_at_least("window", window, 4)
    enforce("states", window * window, estimated=True)

    def step(state: tuple[str, int, int], bit: str) -> tuple[str, int, int] | None:
        last, no_zeros, no_ones = state
        no_zeros = 1 if last + bit == "00" else no_zeros + 1
        no_ones = 1 if last + bit == "11" else no_ones + 1
        return None if window in (no_zeros, no_ones) else (bit, no_zeros, no_ones)

    return DFA.from_function("01", ("", 0, 0), step)
