import json
import tracemalloc
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from combinat import avoid, family, verify
from proofs_check.exhaustive import Job, kernel, shards
from tests.channels.test_proofs import sets
from tests.oracles import extremal, words


def first_failure(claim, language, k, n, same_length):
    seen = Counter()
    for length in range(n + 1):
        everything = words(language.alphabet, length)
        seen = Counter() if same_length else seen
        seen.update(extremal(word, k) for word in everything if word in language)
        if claim == "injective":
            failing = [output for output, count in seen.items() if count > 1]
        else:
            failing = [output for word in everything if (output := extremal(word, k)) not in seen]
        if failing:
            return length, min(failing, key=lambda output: (len(output), output))
    return None


@pytest.mark.parametrize("claim", ["injective", "onto", "image"])
@settings(max_examples=80)
@given(case=sets(), same_length=st.booleans(), tiny=st.booleans())
def test_against_brute_force(claim, case, same_length, tiny):
    language, k = case
    n = 10 if language.alphabet == "01" else 6
    with pytest.MonkeyPatch.context() as patch:
        if tiny:  # so that shards split, and heads are walked, even at this length
            patch.setattr(shards, "_LARGEST_BITMAP", 2**6)
            patch.setattr(kernel, "_MOST_TAILS", 4)
        kernel.tables.cache_clear()
        result = verify(claim, language, k=k, n=n, same_length=same_length)
    if claim == "image":
        members = [word for word in words(language.alphabet, n) if word in language]
        assert result.outputs == len({extremal(word, k) for word in members})
        assert result.words_checked == len(members)
    elif found := result.counterexample:
        expected = first_failure(claim, language, k, n, same_length)
        assert (max(map(len, found.inputs)), found.output) == expected
    else:
        assert first_failure(claim, language, k, n, same_length) is None
        assert result.words_checked == sum(language.counts(n))


@pytest.mark.parametrize(("k", "outputs"), [(2, 106830690), (3, 693557400)])
def test_reference_images(k, outputs):
    assert verify("image", avoid(), k=k, n=32).outputs == outputs


@pytest.mark.parametrize("k", [2, 3, 4])
def test_the_lemmas_and_the_engines_counts(k):
    for claim, name in (("injective", "Hprime"), ("onto", "J")):
        result = verify(claim, family(name, k), k=k, n=28)
        assert result.holds
        assert result.words_checked == sum(family(name, k).counts(28))


@pytest.mark.parametrize("k", [2, 3, 4])
def test_dropping_any_pattern_of_hprime_that_matters_is_caught(k):
    whole = family("Hprime", k)
    caught = 0
    for pattern in whole.patterns:
        others = tuple(p for p in whole.patterns if p != pattern)
        relaxed = type(whole)(type(whole.constraint)("01", others, whole.constraint.rules))
        if relaxed.automaton != whole.automaton:
            assert not verify("injective", relaxed, k=k, n=20)
            caught += 1
    assert caught == 2  # the rule on followers already rules out the patterns of E


@pytest.mark.parametrize("k", [2, 3])
def test_forbidding_more_than_j_is_caught(k):
    assert not verify("onto", family("J", k) & avoid("0^{k+1}1^k00", k=k), k=k, n=20)


@pytest.mark.long
def test_a_failure_past_the_first_short_pass_is_the_shortest_at_any_memory():
    language = family("H", 6)
    results = {
        verify("onto", language, k=6, n=32, memory=m, workers=w)
        for m, w in [(2**30, 2), (2**25, 1)]
    }
    (result,) = results
    length = len(result.counterexample.inputs[0])
    assert length > 24
    assert verify("onto", language, k=6, n=length - 1)


def test_only_the_sets_words_are_enumerated():
    sparse = avoid(dk=(9, 10))
    assert verify("injective", sparse, k=11, n=70).words_checked == sum(sparse.counts(70))


def test_a_shard_stays_within_its_memory():
    job = Job("image", json.dumps(avoid().constraint.to_json()), 2, 28)
    shards.run_shard(job, shards.Shard("0101010101010101"), 2**21)
    kernel.tables.cache_clear()
    tracemalloc.start()
    tally = shards.run_shard(job, shards.Shard(""), 2**21)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**21
    assert tally.outputs == verify("image", avoid(), k=2, n=28).outputs
