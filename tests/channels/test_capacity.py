import itertools
import math
import pickle

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from combinat import DFA, ExtremalChannel, Transducer, limits, output_capacity
from combinat.capacities.outputs.shortest_inputs import shortest_input_automaton
from combinat.channels.product import Product
from proofs_check import check
from tests.counting.test_capacity import real
from tests.oracles import delete, extremal, outputs_by_shortest_input, runs, words_up_to


def product_of(transducer):
    return Product(DFA.universal(transducer.alphabet), transducer.channel, ends=False)


def automaton_of(transducer, cut, clamp):
    product, labels = product_of(transducer), transducer.channel.labels
    return shortest_input_automaton(product, labels, cut, above=clamp, budget=10**6).weighted


def counts_by_cost(automaton, n):
    """How many outputs have each cost up to n."""
    counts, level = [0] * (n + 1), {(0, 0): 1}
    while level:
        after = {}
        for (state, cost), ways in level.items():
            counts[cost] += ways
            for target, extra in zip(
                automaton.transitions[state].tolist(),
                automaton.weights[state].tolist(),
                strict=True,
            ):
                if target >= 0 and cost + extra <= n:
                    after[target, cost + extra] = after.get((target, cost + extra), 0) + ways
        level = after
    return counts


def test_the_headline():
    assert (
        str(ExtremalChannel(2).capacity(digits=30).interval) == "0.794355109393550564484884564103…"
    )
    assert (
        str(ExtremalChannel(3, "dna").capacity(digits=24).interval) == "1.944928567744309552880310…"
    )
    assert ExtremalChannel(2).closed_form().growth.minimal_polynomial == (-2, 3, -2, 1, -2, 1)
    assert ExtremalChannel(1).closed_form().growth.minimal_polynomial == (-1, -1, 1)


@pytest.mark.parametrize("k", [1, 2, 3, 4])
@pytest.mark.parametrize(("alphabet", "n"), [("01", 13), ("012", 8), ("ACGT", 6)])
def test_closed_form_and_automaton_count_as_brute_force_does(k, alphabet, n):
    channel = ExtremalChannel(k, alphabet)
    expected = outputs_by_shortest_input(lambda word: extremal(word, k), alphabet, n)
    series = channel.closed_form().series
    assert series.series(n + 1) == expected
    automaton = automaton_of(channel.transducer, 61, clamp=False)
    assert counts_by_cost(automaton, 60) == series.series(61)


@pytest.mark.parametrize("alphabet", ["01", "012", "ACGT", "01234"])
@pytest.mark.parametrize("k", [1, 2, 3, 5, 8, 16])
def test_the_two_routes_agree_and_the_checker_confirms(alphabet, k):
    channel = ExtremalChannel(k, alphabet)
    result = channel.capacity(digits=50)
    assert result.width_met
    assert result.coincide == (len(alphabet) > 2 or k == 1)
    assert result.interval.overlaps(channel.closed_form().capacity(digits=70))
    assert check(result.certificate.to_json())
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.long
def test_the_closed_form_isolates_the_largest_root_for_many_k():
    for k, alphabet in itertools.product(range(1, 65), ("01", "ACGT")):
        growth = ExtremalChannel(k, alphabet).closed_form().growth
        roots = np.roots(growth.minimal_polynomial[::-1])
        assert float(growth.interval()) == pytest.approx(max(abs(roots)), rel=1e-9)
    with mpmath.workdps(1050):
        k = 64
        root = mpmath.findroot(
            lambda x: x**k - (x**k - 1) / (x - 1) + (1 - x + 1 / x - 2 / x**k) / x**k, 2
        )
        interval = ExtremalChannel(k).closed_form().capacity(digits=1000)
        assert real(interval.lower) < mpmath.log(root, 2) < real(interval.upper)


def test_the_four_equations_give_the_closed_form_for_every_k():
    z, big_k, plus, minus, zero, c = sympy.symbols("z K plus minus zero c")  # K stands for z^k
    short, long = (z - big_k / z) / (1 - z), big_k * z**2 / (1 - z)
    shared = short * plus + long * zero
    equations = [
        1 + shared + big_k / z * plus + big_k * z * minus - plus,
        1 / z + shared + big_k * minus + big_k * z * zero - minus,
        1 / z + shared + big_k / z * (plus + c * big_k) + big_k * z * zero - zero,
        big_k**2 / z * c + big_k * z * (zero - minus) - c,
    ]
    (solution,) = sympy.linsolve(equations, [plus, minus, zero, c])
    top = 1 - big_k * z - big_k**2 / z + big_k**2 * z**2
    bottom = 1 - 2 * z + big_k * z + big_k**2 * (2 - 1 / z - z**2) + 2 * big_k**3 * (z - 1)
    assert sympy.cancel(2 * solution[0] - 1 - top / bottom) == 0
    # The polynomial of the theorem, at x = 1/z.
    theorem = (
        1 / big_k**3 - (1 / big_k**3 - 1 / big_k**2) / (1 / z - 1) + (1 + z - 1 / z) / big_k - 2
    )
    assert sympy.cancel(bottom - (1 - z) * big_k**3 * theorem) == 0
    for k in (2, 3, 7):
        ours = ExtremalChannel(k).closed_form().series.to_sympy().subs("x", z)
        assert sympy.cancel(ours - (top / bottom).subs(big_k, z**k)) == 0


@pytest.mark.parametrize("k", [2, 3, 4])
def test_the_run_table_gives_the_transducers_shortest_inputs(k):
    reader = product_of(ExtremalChannel(k).transducer)
    for output in words_up_to("01", 12)[1:]:
        costs = {0: 0}
        for symbol in output:
            costs = reader.cheapest(costs.items(), symbol)
        u, v = 0, math.inf
        for a in map(len, runs(output)):
            m = min(u, v)
            table = {k - 1: (u, v + 1), k: (v + 1, m + 1)}
            u, v = table.get(a, (m, math.inf) if a < k else (m + 1, m + 1))
        assert min(costs.values()) == len(output) + min(u, v - 1)


def with_thresholds(thresholds):
    def step(state, symbol):
        last, run = state
        if symbol == last:
            return (symbol, min(run + 1, thresholds.get(symbol, 1))), symbol
        return (symbol, 1), "" if run == thresholds.get(last) else symbol

    return step


@pytest.mark.parametrize(
    ("alphabet", "thresholds", "n"),
    [
        ("ACGT", {"A": 2, "T": 2}, 7),
        ("01", {"0": 2}, 14),
        ("ACGT", {"A": 2, "C": 3, "G": 1, "T": 3}, 7),
        ("01", {"0": 2, "1": 3}, 14),
    ],
    ids=["chosen bases", "chosen bit", "threshold by base", "threshold by bit"],
)
def test_other_channels_against_brute_force(alphabet, thresholds, n):
    def by_definition(word):
        ends = itertools.accumulate(map(len, runs(word)))
        pairs = zip(runs(word), ends, strict=True)
        return delete(word, {end for run, end in pairs if len(run) >= thresholds.get(run[0], 99)})

    transducer = Transducer.from_function(alphabet, ("", 0), with_thresholds(thresholds))
    automaton = automaton_of(transducer, 20, clamp=False)
    counts = counts_by_cost(automaton, 80)
    assert counts[: n + 1] == outputs_by_shortest_input(by_definition, alphabet, n)
    assert float(output_capacity(transducer).growth) == pytest.approx(counts[80] / counts[79], 1e-9)


@st.composite
def transducers(draw):
    size = draw(st.integers(1, 3))
    move = st.tuples(st.integers(0, size - 1), st.text("ab", max_size=2))
    return Transducer("01", tuple(draw(st.tuples(move, move)) for _ in range(size)))


@given(transducers(), st.integers(1, 3))
def test_dropping_and_clamping_bracket_any_transducer(transducer, cut):
    n = 6
    outputs = set(map(transducer, words_up_to("01", n)))
    prefixes = {output[:i] for output in outputs for i in range(len(output) + 1)}
    low, exact, high = (
        sum(counts_by_cost(automaton_of(transducer, bound, clamp=clamp), n))
        for bound, clamp in ((cut, False), (n + 1, False), (cut, True))
    )
    assert low <= exact == len(prefixes) <= high


@pytest.mark.parametrize(
    ("step", "bits"),
    [
        (lambda state, symbol: (0, ""), "0"),
        (lambda state, symbol: (0, symbol * 3), "1"),
        (lambda state, symbol: (0, "xy"), "0"),
        (lambda state, symbol: (0, "0" if symbol == "0" else "01"), "1"),
        (lambda last, symbol: (symbol, "" if symbol == last else symbol), "0"),
    ],
)
def test_transducers_with_known_answers(step, bits):
    result = output_capacity(Transducer.from_function("01", 0, step))
    assert result.width_met
    assert int(bits) in result.interval


def test_the_budget_leaves_the_best_interval():
    with limits(search_states=120):
        result = ExtremalChannel(2).capacity(digits=50)
    assert not result.width_met
    assert 0 < result.interval.width < 1e-6
    assert check(result.certificate.to_json())
