import itertools
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from combinat import ExtremalChannel, Language, avoid, explore, family, limits, prove, verify
from proofs_check import check
from tests.oracles import automata, extremal, pattern_sets, words


@st.composite
def sets(draw):
    """Random sets, and sets near the paper's, where the claims are not plainly false."""
    k = draw(st.integers(1, 3))
    kind = draw(st.sampled_from(["patterns", "automaton", "Hprime", "J", "rll"]))
    if kind == "patterns":
        alphabet, patterns = draw(pattern_sets(longest=6))
        return avoid(*patterns, alphabet=alphabet), k
    if kind == "automaton":
        return Language.from_dfa(draw(automata())), k
    base = family(kind, max(k, 2))
    kept = [p for p in base.patterns if draw(st.integers(0, 9))]
    extra = draw(st.lists(st.text("01", min_size=4, max_size=9), max_size=1))
    rules = base.constraint.rules
    return Language(type(base.constraint)("01", tuple(dict.fromkeys(kept + extra)), rules)), k


@pytest.mark.parametrize("claim", ["injective", "onto"])
@settings(max_examples=150)
@given(case=sets())
@pytest.mark.long
def test_prove_agrees_with_verify(claim, case):
    language, k = case
    proof = prove(claim, language, k=k)
    if proof.holds:
        assert check(proof.certificate.to_json())
        assert verify(claim, language, k=k, n=18 if language.alphabet == "01" else 11)
    else:
        n = max(map(len, proof.counterexample.inputs))
        found = verify(claim, language, k=k, n=n).counterexample
        assert found is not None
        assert claim == "injective" or len(found.inputs[0]) == n


@settings(max_examples=150)
@given(case=sets())
def test_achievable_is_backed_by_a_certificate_or_by_a_pump(case):
    language, k = case
    proof = prove("achievable", language, k=k)
    if proof.holds:
        assert check(proof.certificate.to_json())
        exact = ExtremalChannel(k, language.alphabet).closed_form().capacity()
        assert proof.bound is None or proof.bound.lower <= exact.upper
        return
    assert not prove("injective", language, k=k)
    prefix, first, second, suffix = proof.counterexample.pump
    pumped = {prefix + "".join(c) + suffix for c in itertools.product([first, second], repeat=4)}
    assert len(pumped) == 16
    assert all(word in language for word in pumped)
    assert len({extremal(word, k) for word in pumped}) == 1


@pytest.mark.parametrize("claim", ["injective", "achievable", "onto"])
@settings(max_examples=100)
@given(case=sets())
@pytest.mark.long
def test_the_checker_alone_reaches_the_same_answer(claim, case):
    language, k = case
    from combinat.proofs import proving as proofs

    truth = prove(claim, language, k=k).holds
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proofs, "_settle_collisions", lambda *arguments: None)
        patch.setattr(proofs, "_settle_onto", lambda *arguments: (None, 4))
        credulous = prove(claim, language, k=k)
    assert check(credulous.certificate.to_json()).valid is truth


@pytest.mark.long
def test_both_lemmas_for_every_k_up_to_32():
    for k in range(2, 33):
        for claim, name in (("injective", "Hprime"), ("onto", "J")):
            assert check(prove(claim, family(name, k), k=k).certificate.to_json())


def test_one_cycle_of_deletions_is_only_polynomial_ambiguity():
    alternating = avoid("00", "11")
    assert prove("achievable", alternating, k=1)
    assert not prove("injective", alternating, k=1)
    assert max(Counter(extremal(w, 1) for w in words("01", 9) if w in alternating).values()) == 1


def test_the_budget_gives_undecided():
    with limits(search_states=50):
        proof = prove("onto", family("J", 3), k=3)
    assert (proof.holds, proof.certificate, proof.bound) == (None, None, None)
    assert "search_states=" in str(proof)


@pytest.mark.parametrize(("k", "lower", "upper"), [(2, 0.7939, 0.79507), (3, 0.89295, 0.8949)])
@pytest.mark.long
def test_explore_beats_the_paper(k, lower, upper):
    low, high = (explore(side, k=k, max_length=18).best for side in ("lower", "upper"))
    exact = ExtremalChannel(k).capacity().interval
    assert lower < low.capacity.lower < exact.lower < high.capacity.upper < upper
    assert max(low.longest, high.longest) <= 18
    assert all(check(found.proof.certificate.to_json()) for found in (low, high))


@pytest.mark.parametrize("side", ["lower", "upper"])
@pytest.mark.parametrize(("k", "length"), [(1, 2), (1, 8), (2, 2), (5, 3), (6, 16)])
def test_explore_at_the_edges(side, k, length):
    best = explore(side, k=k, max_length=length).best
    assert best.longest <= length
    assert check(best.proof.certificate.to_json())


def test_explore_keeps_its_best_set_at_the_budget():
    with limits(search_states=2000):
        result = explore("upper", k=2, max_length=40)
    assert "search_states=" in result.stopped
    assert result.best.proof.holds
