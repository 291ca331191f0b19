import mpmath
import pytest
from hypothesis import given

from combinat import DFA, Language, avoid, family
from tests.counting.test_capacity import real
from tests.oracles import automata, pattern_sets


def assert_describes_the_counts(language):
    found = language.asymptotics(digits=120)
    if found is None:
        assert language.count(language.automaton.states) == 0
        return
    with mpmath.workdps(150):
        growth = real(found.growth.lower)
        for n in range(100_000, 100_000 + found.period):
            scaled = language.count(n) / (growth**n * n ** (found.multiplicity - 1))
            assert abs(scaled - real(found.constants[n % found.period].lower)) < 0.01
        assert max(constant.lower for constant in found.constants) > 0
        assert (found.error is not None) == (found.multiplicity == found.period == 1)
        if found.error:
            assert found.error.radius < found.growth.lower
            for n, count in list(enumerate(language.counts(60)))[found.error.start :]:
                error = abs(count - real(found.constants[0].lower) * growth**n)
                assert error <= real(found.error.constant * found.error.radius**n) + 1e-80


@given(pattern_sets())
def test_random_sets(case):
    assert_describes_the_counts(avoid(*case[1], alphabet=case[0]))


@given(automata())
def test_random_automata(dfa):
    assert_describes_the_counts(Language.from_dfa(dfa))


def accepted_by(*arguments):
    return Language.from_dfa(DFA(*arguments))


@pytest.mark.parametrize(
    ("language", "multiplicity", "period"),
    [
        (family("J", 3), 1, 1),
        (avoid("10"), 2, 1),
        (avoid("10", "20", "21", alphabet="012"), 3, 1),
        # Two copies of the full shift, one after the other.
        (avoid("20", "21", "30", "31", alphabet="0123"), 2, 1),
        # Period 2 with growth √2, and with growth 2.
        (accepted_by("01", [[1, 1], [0, -1]]), 1, 2),
        (accepted_by("01", [[1, 1], [0, 0]], [True, False]), 1, 2),
        # A periodic automaton whose counts do not oscillate.
        (avoid("00", "11"), 1, 1),
        # Cycles of lengths 2 and 3 side by side.
        (
            accepted_by(
                "01", [[1, 3], [2, -1], [1, -1], [4, -1], [5, -1], [3, -1]], [0, 1, 0, 1, 0, 0]
            ),
            1,
            6,
        ),
        # The golden mean shift at even lengths only.
        (avoid("11") & accepted_by("01", [[1, 1], [0, 0]], [True, False]), 1, 2),
        # A repeated pole below the dominant one.
        (accepted_by("012", [[0, 0, 1], [1, 2, -1], [2, -1, -1]]), 1, 1),
    ],
)
def test_multiplicity_and_period(language, multiplicity, period):
    found = language.asymptotics()
    assert (found.multiplicity, found.period) == (multiplicity, period)
    assert_describes_the_counts(language)
