"""Proofs, exhaustive checks, searches and capacities on random tables, against brute force."""

import itertools
import math
import random
from collections import defaultdict

import pytest

from combinat import (
    Channel,
    ExtremalChannel,
    InputError,
    avoid,
    channel_capacity,
    explore,
    limits,
    prove,
    verify,
)
from combinat.proofs import proving, verification
from proofs_check import check
from proofs_check.exhaustive import shards
from tests.certificates.forging import forged, malformed
from tests.channels.tables import law, random_set, random_table
from tests.oracles import words, words_up_to

N = 6
NANOPORE = Channel.contextual({"A": 3, "T": 3, "C": 4, "G": 4})


def case(seed, choices):
    generator = random.Random(seed)
    table = random_table(generator, choices=choices)
    return table, Channel.from_json(table), random_set(generator)


def first_failure(claim, table, language, same_length=False):
    """The least length at which the claim fails, up to N."""
    senders = defaultdict(set)
    for n in range(N + 1):
        if same_length:
            senders.clear()
        for word in filter(language.__contains__, words("01", n)):
            for output in law(table, word):
                senders[output].add(word)
        if claim == "injective" and any(len(group) > 1 for group in senders.values()):
            return n
        if claim == "onto" and not all(senders[y] for x in words("01", n) for y in law(table, x)):
            return n
    return None


@pytest.mark.parametrize("walk", [0, 2**25], ids=["split in Python", "compiled"])
@pytest.mark.parametrize(("claim", "choices"), [("injective", 0), ("injective", 1), ("onto", 0)])
@pytest.mark.long
def test_verify_finds_the_first_failure(monkeypatch, walk, claim, choices):
    monkeypatch.setattr(shards, "_LARGEST_WALK", walk)
    outcomes = set()
    for seed, same_length in itertools.product(range(60), (False, True)):
        table, channel, language = case(seed, choices)
        result = verify(claim, language, channel=channel, n=N, same_length=same_length)
        length = result.counterexample and max(map(len, result.counterexample.inputs))
        assert length == first_failure(claim, table, language, same_length)
        outcomes.add(result.holds)
    assert outcomes == {True, False}


@pytest.mark.parametrize("choices", [False, True])
def test_image_counts(choices):
    for seed in range(60):
        table, channel, language = case(seed, choices)
        members = [word for word in words("01", N) if word in language]
        result = verify("image", language, channel=channel, n=N)
        assert result.outputs == len({output for word in members for output in law(table, word)})
        assert result.words_checked == len(members)


def test_both_kernels_agree_across_many_shards(tmp_path, monkeypatch):
    special = verify("image", avoid(), k=2, n=24)
    with monkeypatch.context() as patch:
        patch.setattr(verification, "extremal_threshold", lambda channel: None)
        general = verify("image", avoid(), k=2, n=24, checkpoint=tmp_path)
    assert '"channel"' in (tmp_path / "checkpoint.json").read_text()
    assert general.outputs == special.outputs
    # Its checkpoint holds a table, as those of earlier releases do, and is taken up as one.
    resumed = verify("image", avoid(), channel=Channel.contextual(2), n=24, checkpoint=tmp_path)
    assert resumed.outputs == special.outputs
    with pytest.raises(InputError, match="differs in channel"):
        verify("image", avoid(), channel=Channel.contextual(3), n=24, checkpoint=tmp_path)


@pytest.mark.parametrize(
    ("claim", "choices"),
    [("injective", 0), ("injective", 1), ("achievable", 0), ("achievable", 1), ("onto", 0)],
)
@pytest.mark.long
def test_prove_against_brute_force_and_against_the_checker(monkeypatch, claim, choices):
    outcomes = set()
    for seed in range(150):
        table, channel, language = case(seed, choices)
        with limits(search_states=3000):
            proof = prove(claim, language, channel=channel)
        outcomes.add(proof.holds)
        if proof.holds:
            assert check(proof.certificate.to_json())
            assert claim == "achievable" or first_failure(claim, table, language) is None
        elif found := proof.counterexample:
            n = max(map(len, found.inputs))
            if n <= 12:
                assert all(tuple(found.output) in law(table, word) for word in found.inputs)
                assert not verify(
                    "onto" if claim == "onto" else "injective", language, channel=channel, n=n
                )
            if found.pump:
                prefix, *loops, suffix = found.pump
                pumped = {prefix + "".join(c) + suffix for c in itertools.product(loops, repeat=3)}
                assert len(pumped) == 8 and all(word in language for word in pumped)
            with monkeypatch.context() as credulous:
                credulous.setattr(proving, "_settle_collisions", lambda *arguments: None)
                credulous.setattr(proving, "_settle_onto", lambda *arguments: (None, 2))
                assert not check(prove(claim, language, channel=channel).certificate.to_json())
    assert {True, False} <= outcomes


def test_what_is_written_matters():
    assert not prove("injective", avoid(), channel=Channel.memoryless({"0": "0", "1": "0"}))
    labels = Channel.memoryless({"0": {("11",): 1}, "1": {("1", "1"): 1}})
    assert prove("injective", avoid(), channel=labels)
    assert not prove("injective", avoid(), channel=Channel.memoryless({"0": "1", "1": "11"}))


def test_onto_is_refused_where_there_are_choices(cli):
    for command in ("prove onto", "verify onto -n 4", "explore lower --max-length 4"):
        assert cli(f"{command} -k 2 -p 0.5").status == 2


@pytest.mark.parametrize(("window", "step"), [(3, 2), (4, 3), (5, 3), (5, 4), (7, 4)])
def test_the_published_capacity_of_the_weighted_read_channel(window, step):
    """Yerushalmi, Etzion and Yaakobi, arXiv:2401.15368."""
    gap = window - step
    root = (window + 1 + math.sqrt((window + 1) ** 2 - 4 * gap * (gap + 1))) / 2
    result = channel_capacity(Channel.weighted_read(window, step))
    assert result.width_met and float(result) == pytest.approx(math.log2(root) / step, abs=1e-13)
    assert check(result.certificate.to_json())


@pytest.mark.long
def test_capacities_are_certified_and_bracketed_by_the_search():
    widths = set()
    for seed in range(40):
        _, channel, language = case(seed, False)
        with limits(search_states=1500):
            whole = channel_capacity(channel, digits=6)
        with limits(search_states=4):
            rough = channel_capacity(channel, digits=6)
        assert rough.interval.overlaps(whole.interval)
        widths.add(rough.width_met)
        results = [whole, rough]
        if any(word in language for word in words_up_to("01", 4)):
            with limits(search_states=300):
                results.append(channel_capacity(channel, language, digits=6))
            assert results[-1].interval.lower <= whole.interval.upper
        assert all(check(result.certificate.to_json()) for result in results)
        with limits(search_states=5000):
            assert (
                explore("upper", channel=channel, max_length=5).best.capacity.upper
                >= whole.interval.lower
            )
            if whole.interval.lower > 0.5:
                assert (
                    explore("lower", channel=channel, max_length=5).best.capacity.lower
                    <= whole.interval.upper
                )
    assert widths == {True, False}


def test_a_set_of_inputs_on_which_nothing_is_lost_keeps_its_capacity():
    short_runs = avoid(max_run=2, alphabet="dna")
    assert channel_capacity(NANOPORE, short_runs).interval.overlaps(short_runs.capacity().interval)
    exact = ExtremalChannel(2).closed_form().capacity()
    assert channel_capacity(Channel.contextual(2)).interval.overlaps(exact)


def test_explore_on_dna():
    exact = ExtremalChannel(2, "dna").closed_form().capacity()
    low, high = (explore(s, k=2, alphabet="dna", max_length=6).best for s in ("lower", "upper"))
    assert exact.lower - 0.01 < low.capacity.lower <= high.capacity.upper < exact.upper + 0.01


OUTPUTS = channel_capacity(Channel.contextual(2), avoid("00000"), digits=6).certificate.to_json()
LEMMA = prove(
    "injective", avoid(max_run=2), channel=Channel.contextual(3, p=0.5)
).certificate.to_json()


@pytest.mark.parametrize("honest", [OUTPUTS, LEMMA])
@pytest.mark.long
def test_every_malformed_copy_is_rejected(honest):
    verdict = check(honest)
    assert verdict.valid and "in 'start', on '0': go to '0x1', write '0'" in verdict.claim
    assert all(check(copy).valid is False for copy in malformed(honest))


def each_move(**fields):
    return lambda moves: [move | fields for move in moves]


@pytest.mark.parametrize(
    ("honest", "path", "change", "reason"),
    [
        (LEMMA, ["claim", "channel", "moves", 1, "write"], ["0"], "collide"),
        (LEMMA, ["claim", "channel", "moves", 1, "to"], "1x3", "collide"),
        (LEMMA, ["claim", "channel", "moves", 1, "read"], "0", "lacks a move"),
        (LEMMA, ["claim", "channel", "moves", 1, "probability"], "1/2", "add up"),
        (LEMMA, ["claim", "channel", "start"], "0x3", "collide"),
        (
            LEMMA,
            ["claim", "channel", "endings"],
            [{"from": "start", "write": ["0"], "probability": "1"}],
            "collide",
        ),
        (LEMMA, ["claim", "type"], "onto", "no meaning"),
        (OUTPUTS, ["claim", "channel", "moves"], each_move(write=["0"]), "understates"),
        (OUTPUTS, ["claim", "patterns"], [], "claimed set"),
        (OUTPUTS, ["claim", "capacity"], lambda c: {**c, "lower": c["upper"]}, "lower end"),
        (OUTPUTS, ["claim", "capacity"], lambda c: {**c, "upper": c["lower"]}, "upper end"),
        (OUTPUTS, ["evidence", "below"], OUTPUTS["evidence"]["above"], "understates"),
        (OUTPUTS, ["evidence", "above"], OUTPUTS["evidence"]["below"], "overstates"),
        (OUTPUTS, ["evidence", "above", "vectors", 0], [1, 0], "start"),
        (OUTPUTS, ["evidence", "above", "steps", 3], lambda row: row[1:], "misses a label"),
        (OUTPUTS, ["evidence", "above", "steps", 3, 0, 2], 5, "overstates"),
        (OUTPUTS, ["evidence", "below", "steps", 3, 0, 2], 0, "understates"),
        (OUTPUTS, ["evidence", "below", "steps", 3], lambda row: row * 2, "twice"),
        (OUTPUTS, ["evidence", "below", "vectors", 3], [], "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_forged_field_is_rejected(honest, path, change, reason):
    verdict = check(forged(honest, path, change))
    assert verdict.valid is False and reason in verdict.reason
