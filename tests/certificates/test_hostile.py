"""A certificate can neither mislead its reader nor stall the checker."""

import copy
import json
import random
from pathlib import Path

import pytest

from combinat import ExtremalChannel, avoid, family, prove
from proofs_check import check
from tests.certificates.forging import NONSENSE, forged, lookup, paths

FROZEN = {
    path.stem: json.loads(path.read_text())
    for path in sorted((Path(__file__).parent / "format-1").glob("*.json"))
}
ALL_WORDS = avoid().capacity().certificate.to_json()


@pytest.mark.parametrize(
    ("alphabet", "named"),
    [
        ("DNA", "the 3 symbols {'D', 'N', 'A'}"),
        ("01 ", "the 3 symbols {'0', '1', <U+0020>}"),
        ("01\ufe0f", "the 3 symbols {'0', '1', <U+FE0F>}"),
        ("01\u0410", "the 3 symbols {'0', '1', '\u0410' (U+0410)}"),
        ("01\u05d0", "the 3 symbols {'0', '1', <U+05D0>}"),
    ],
)
def test_the_symbols_are_counted_and_named(alphabet, named):
    ternary = ExtremalChannel(2, "012").capacity().certificate.to_json()
    verdict = check(forged(ternary, ["claim", "alphabet"], alphabet))
    assert verdict.valid and named in verdict.claim


def test_a_pattern_cannot_pass_for_notation():
    honest = avoid("012", alphabet="012").capacity().certificate.to_json()
    honest["claim"] |= {"alphabet": "0^3", "patterns": ["0^3"]}
    assert "avoid ('0' '^' '3')" in check(honest).claim


def test_a_bound_names_its_alphabet():
    proof = prove("achievable", avoid(max_run=2, alphabet="dna"), k=3)
    assert "over DNA (ACGT)" in str(proof)
    assert "over these 4 symbols" in check(proof.certificate.to_json()).claim
    assert "over binary (01)" in str(prove("onto", family("J", 2), k=2))


@pytest.mark.parametrize(
    ("honest", "path", "value"),
    [
        (ALL_WORDS, ["claim", "rules"], [{"type": "gc", "window": 10**9, "least": 0, "most": 1}]),
        (ALL_WORDS, ["claim", "rules"], [{"type": "gc", "window": 23, "least": 1, "most": 23}]),
        (ALL_WORDS, ["claim", "rules"], [{"type": "hprime", "k": 10**6}]),
        (ALL_WORDS, ["claim", "patterns"], ["[0]" + "0" * 5000]),
        (ALL_WORDS, ["claim", "patterns"], ["[01]" * 5000]),
        (ALL_WORDS, ["claim", "patterns"], ["01" * 50_000]),
        (ALL_WORDS, ["claim", "capacity", "lower"], "0." + "9" * 300_000),
        (FROZEN["extremal"], ["claim", "k"], 20_000),
        (FROZEN["extremal"], ["claim", "k"], 10**9),
        (FROZEN["extremal"], ["evidence", "cut"], 10**9),
        (FROZEN["onto"], ["evidence", "slack"], 10**9),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_small_file_with_a_huge_demand_ends_within_the_budget(honest, path, value):
    assert check(forged(honest, path, value), max_states=300_000).valid is not True


@pytest.mark.parametrize("name", FROZEN)
def test_fuzzed_certificates_get_a_verdict(name):
    generator = random.Random(name)
    places = list(paths(FROZEN[name]))
    verdicts = set()
    for _ in range(120):
        fuzzed = FROZEN[name]
        place = generator.choice(places)
        values = [
            *NONSENSE,
            0,
            1,
            3,
            10**9,
            "0",
            "[",
            "\ud800",
            lookup(fuzzed, generator.choice(places)),
        ]
        fuzzed = forged(fuzzed, place, copy.deepcopy(generator.choice(values)))
        verdicts.add(check(fuzzed, max_states=20_000).valid)
    assert False in verdicts
