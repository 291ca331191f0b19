"""Each part of the paper's codes, alone. The audit's tests add exhaustive checks of the lemmas."""

import itertools
import random
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from combinat import DecodingError
from combinat.codes.constructions.clusters import Cluster, ClusterHash
from combinat.codes.constructions.double import restore_from_sketch, sketch
from combinat.codes.constructions.mask import powering_bits, seeded_mask
from combinat.codes.constructions.multi import (
    compressed_syndrome,
    largest_modulus,
    restore_from_syndrome,
)
from combinat.codes.constructions.run_limiting import limit_runs, unlimit_runs
from combinat.codes.constructions.single import marker, restore_payload, tail_code, vt_hash
from combinat.codes.constructions.sparse_syndrome import correct, prime_above, syndrome
from combinat.codes.constructions.structured import (
    CEpsilon,
    capped_automaton,
    is_regular,
    regular_automaton,
)
from combinat.codes.constructions.subsequence import recover, subsequence
from combinat.paper import printed
from tests import oracles

run_heavy = st.lists(st.integers(1, 9), min_size=1, max_size=25).map(
    lambda lengths: "".join("01"[i % 2] * length for i, length in enumerate(lengths))
)


def any_deletions(word, t):
    return {oracles.delete(word, c) for c in itertools.combinations(range(len(word)), t)}


def plain_subsequence(word, k, ell):
    """The paper's "more precise definition", with its indices i and j."""
    runs = oracles.runs(word)
    starts = [i for i, run in enumerate(runs) if len(run) >= k]
    pieces = []
    for i, following in itertools.pairwise([*starts, len(runs)]):
        stops = (j for j in range(i + 1, following, 2) if len(runs[j]) >= ell)
        pieces += runs[i : next(stops, following - 1) + 1]
    return "".join(pieces)


@given(st.lists(st.integers(1, 60), min_size=1, max_size=12))
def test_one_bit_limits_the_runs(lengths):
    word = "".join("01"[i % 2] * length for i, length in enumerate(lengths))
    encoded = limit_runs(word)
    assert len(encoded) == len(word) + 1
    assert max(map(len, oracles.runs(encoded))) <= (len(word) - 1).bit_length() + 3
    assert unlimit_runs(encoded) == word


@given(run_heavy, st.sampled_from([(3, 2), (5, 2), (5, 3), (7, 6)]))
def test_subsequence_follows_the_definition(word, setting):
    assert subsequence(word, *setting) == plain_subsequence(word, *setting)


def test_the_worked_examples_of_f():
    for word, expected in (printed.FIRST_F, printed.SECOND_F):
        assert subsequence(word, 5, 3) == expected
    assert len(oracles.runs(printed.FIRST_F[0])) == 17
    received = "10000000000111101011111011111010001"
    assert received in oracles.ball(printed.SECOND_F[0], 5, 2)
    assert recover(received, printed.SECOND_F[1], 5, 3) == printed.SECOND_F[0]


def test_recovery_goes_past_ell_deletions():
    word = "000100010001011"
    assert recover("000000000011", subsequence(word, 3, 2), 3, 2) == word


@pytest.mark.parametrize(("k", "ell", "cap"), [(3, 2, 6), (4, 3, 9), (4, 2, None), (5, 2, 4)])
def test_the_small_automaton_caps_f(k, ell, cap):
    dfa = capped_automaton(k, ell, cap)
    for word in oracles.words_up_to("01", 12):
        allowed = "0" * k + "1" * ell not in word and "1" * k + "0" * ell not in word
        assert dfa.accepts(word) == (
            allowed and len(plain_subsequence(word, k, ell)) <= (cap or 99)
        )


def test_each_property_of_c_epsilon():
    words = CEpsilon(k=4, ell=3, most_long_runs=1, run_cap=6, window=12)
    outsiders = ["000010000", "000000", "0000111", "000101010101"]
    for word in ["0000", "00000110111", *outsiders]:
        assert (word in words) == words.automaton().accepts(word) == (word not in outsiders)


@pytest.mark.parametrize("window", [4, 5, 7])
def test_regularity(window):
    dfa = regular_automaton(window)
    for word in oracles.words_up_to("01", 11):
        parts = [word[i : i + window] for i in range(len(word) - window + 1)]
        expected = all("00" in part and "11" in part for part in parts)
        assert is_regular(word, window) == dfa.accepts(word) == expected


def test_the_vt_type_code_marker_and_tail():
    for word in filter(capped_automaton(3, 2, 12).accepts, oracles.words("01", 12)):
        for received in oracles.ball(word, 3, 1) - {word}:
            assert restore_payload(received, vt_hash(word, 3, 2, 12), 3, 2, 12) == word
    assert (marker("10"), marker("01")) == ("110", "001")
    assert [tail_code(cap).length for cap in (15, 255, 4095)] == [7, 12, 17]


def test_the_sketch_undoes_any_two_deletions():
    for word in oracles.words("01", 11):
        if is_regular(word, 7):
            stored = sketch(word, 14, 7)
            for lost in (0, 1, 2):
                for received in any_deletions(word, lost):
                    assert restore_from_sketch(received, lost, stored, 14, 7) == word


def test_the_global_sketch_needs_the_local_one():
    first, second = "1000010100", "0101000010"
    assert any_deletions(first, 2) & any_deletions(second, 2)
    assert sketch(first, 10, 10)[:5] == sketch(second, 10, 10)[:5]
    assert sketch(first, 10, 10) != sketch(second, 10, 10)


@pytest.mark.parametrize(("n", "t"), [(8, 1), (8, 2), (7, 3), (2, 3)])
def test_syndrome_compression_takes_the_least_modulus(n, t):
    balls = {word: any_deletions(word, min(t, n)) for word in oracles.words("01", n)}
    for word, ball in balls.items():
        gaps = {abs(int(word, 2) - int(other, 2)) for other in balls if ball & balls[other]} - {0}
        modulus, residue = compressed_syndrome(word, t)
        assert modulus == next(a for a in itertools.count(1) if all(gap % a for gap in gaps))
        assert modulus <= largest_modulus(n, t)
        assert {restore_from_syndrome(y, min(t, n), modulus, residue) for y in ball} == {word}


def test_the_worked_example_of_clusters():
    hashing, (sent, received) = ClusterHash.as_in_paper(64, 4), printed.CLUSTER_EXAMPLE
    assert hashing == ClusterHash(k=4, width=6, most_runs=5, run_cap=12)
    assert hashing.alphabet_size == (168**5 + 1) * 65
    assert len(sent) == 64 and received in oracles.ball(sent, 4, 2)
    assert hashing.is_in_s_k(sent)
    assert hashing.clusters(sent)[0] == Cluster(((6, 0, 0), (4, 1, 0), (7, 1, 1)), "010101")
    assert hashing.recover(received, hashing.entries(sent), 64) == sent


def test_s_k_lies_within_the_accepted_set():
    hashing = ClusterHash(k=4, width=4, most_runs=2, run_cap=6)
    inside = list(filter(hashing.is_in_s_k, oracles.words("01", 13)))
    assert any(re.search("0000.*1111", word) for word in inside)
    assert all(map(hashing.accepts, inside))
    assert hashing.accepts("0001010100010101") and not hashing.is_in_s_k("0001010100010101")


@given(run_heavy, st.integers(3, 6), st.integers(1, 12), st.randoms(use_true_random=True))
def test_recovery_from_the_hash_for_any_number_of_deletions(word, k, width, generator):
    hashing = ClusterHash(k, width, most_runs=25, run_cap=10)
    lost = {site for site in oracles.sites(word, k) if generator.random() < 0.6}
    received, entries = oracles.delete(word, lost), hashing.entries(word)
    changed = {key for key, _ in entries.items() ^ hashing.entries(received).items()}
    assert len(changed) <= 3 * len(lost)
    if hashing.accepts(word):
        assert hashing.recover(received, entries, len(word)) == word


@pytest.mark.parametrize("prime", [101, prime_above(2**130)])
def test_the_sparse_syndrome_corrects_half_its_size(prime):
    generator = random.Random(2)
    for wrong in range(8):
        entries = {x: generator.randrange(1, prime) for x in generator.sample(range(1, 100), 30)}
        received = dict(entries)
        for x in generator.sample(range(1, 100), wrong):
            received[x] = (received.get(x, 0) + generator.randrange(1, prime)) % prime
        received = {x: value for x, value in received.items() if value}
        if wrong <= 6:
            assert correct(received, syndrome(entries, 12, prime), prime) == entries
        else:
            with pytest.raises(DecodingError):
                correct(received, syndrome(entries, 12, prime), prime)


def test_the_mask_has_small_bias():
    n, degree = 9, 5
    masks = np.array([powering_bits(a, b, n, 0b100101) for a in range(32) for b in range(32)])
    subsets = np.array(list(itertools.product((0, 1), repeat=n))[1:])
    bias = np.abs((1 - 2 * (subsets @ masks.T.astype(int) % 2)).sum(axis=1)).max()
    assert 0 < bias * 2**degree <= (n - 1) * len(masks)


def test_the_mask_is_the_powering_generator():
    a, b, power, expected = 0xDEADBEEFCAFEF00D, 0x0123456789ABCDEF, 1, []
    for _ in range(100):
        expected.append((power & b).bit_count() % 2)
        product = 0
        for bit in reversed(range(64)):
            product = product << 1 ^ (2**64 + 27) * (product >> 63) ^ a * (power >> bit & 1)
        power = product
    assert powering_bits(a, b, 100).tolist() == expected
    assert seeded_mask(0, 100).tolist() != seeded_mask(1, 100).tolist()
