import random
from fractions import Fraction

import flint
import mpmath
import pytest
from hypothesis import given

from combinat import DFA, Interval, Language, avoid, family
from combinat.counting.growth import newton, perron
from proofs_check import check
from tests.oracles import automata, pattern_sets


def real(fraction):
    return mpmath.mpf(fraction.numerator) / fraction.denominator


def assert_certified(language, digits=20):
    capacity = language.capacity(digits=digits)
    assert capacity.growth.width <= Fraction(1, 10**digits)
    assert capacity.interval is None or capacity.interval.width <= Fraction(1, 10**digits)
    assert check(capacity.certificate.to_json())
    return capacity


def assert_matches_all_roots(language):
    capacity = assert_certified(language, 30)
    denominator = flint.fmpz_poly(list(language.generating_function().denominator[::-1]))
    with flint.ctx.workprec(200), mpmath.workdps(70):
        moduli = [mpmath.mpf(abs(root).mid()) for root, _ in denominator.complex_roots()]
        assert (capacity.interval is None) == (not moduli)
        if moduli:
            slack = mpmath.mpf(10) ** -50
            bits = mpmath.log(max(moduli), 2)
            assert real(capacity.interval.lower) - slack <= bits
            assert bits <= real(capacity.interval.upper) + slack
    assert language.growth_rate().interval(digits=60).overlaps(capacity.growth)


@given(pattern_sets(longest=6))
def test_random_sets(case):
    assert_matches_all_roots(avoid(*case[1], alphabet=case[0]))


@given(automata("012", most=9))
def test_random_automata(dfa):
    assert_matches_all_roots(Language.from_dfa(dfa))


def test_exact_cases():
    assert avoid("0", "11").capacity().interval is None
    assert Language.from_dfa(DFA("01", [[0, 0]], [False])).capacity().interval is None
    for language, bits in [(avoid(), 1), (avoid(alphabet="dna"), 2), (avoid("10"), 0)]:
        interval = assert_certified(language).interval
        assert interval.lower == interval.upper == bits


def test_j64_is_told_apart_from_one():
    assert str(assert_certified(family("J", 64), 23).interval) == "0.99999999999999999996089…"
    assert assert_certified(family("J", 100)).interval.upper == 1


def test_more_digits_than_python_prints():
    interval = assert_certified(avoid("11"), 5000).interval
    with mpmath.workdps(5100):
        assert real(interval.lower) < mpmath.log(mpmath.phi, 2) < real(interval.upper)
    assert len(str(interval)) == 5003


def two_rooms(corridor):
    """Two equally fast parts, joined only by long corridors: a spectral gap near 2^-corridor."""

    def step(state, symbol):
        room, walked = state
        if walked:
            return (
                None
                if symbol != "2"
                else (room, walked + 1)
                if walked < corridor + room
                else (1 - room, 0)
            )
        return (room, int(symbol == "2"))

    return Language.from_dfa(DFA.from_function("012", (0, 0), step))


@pytest.mark.parametrize(
    "language",
    [
        two_rooms(70),
        pytest.param(two_rooms(1500), marks=pytest.mark.long),
        avoid(dk=(400, 401)),
        avoid(dk=(700, None)),
    ],
)
def test_graphs_that_defeat_floating_point(language):
    assert assert_certified(language, 60).interval.lower > 0


@pytest.mark.parametrize("method", ["relax", "krylov", "elimination"])
def test_each_method_reaches_the_same_value_alone(monkeypatch, method):
    generator = random.Random(3)
    language = avoid(*("".join(generator.choices("ACGT", k=4)) for _ in range(40)))
    expected = language.growth_rate().interval(digits=80)

    def proposals(table, places):
        if method == "elimination":
            return perron._by_elimination(table, places, 10**6)
        return perron._by_newton(table, places, getattr(newton, method))

    monkeypatch.setattr(perron, "_proposals", proposals)
    assert assert_certified(language, 80).growth.overlaps(expected)


def test_global_precision_is_left_alone():
    before = flint.ctx.prec
    avoid("11").asymptotics(digits=200)
    assert flint.ctx.prec == before


def test_text_never_shows_a_digit_that_the_ends_do_not_share():
    straddling = Interval.enclosing(Fraction(49999999, 10**8), Fraction(50000001, 10**8), digits=4)
    assert str(straddling) == "[0.4999999, 0.5000001]"
    assert Interval.enclosing(Fraction(10), Fraction(10), digits=3).to_json()["lower"] == "10"
