from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from combinat import Violation, avoid, family
from tests import oracles


@given(oracles.pattern_sets(), st.data())
def test_every_occurrence_is_reported(case, data):
    alphabet, patterns = case
    word = data.draw(st.text(alphabet, max_size=14))
    expected = {(i + 1, i + len(p)) for p in patterns for i in range(14) if word.startswith(p, i)}
    found = avoid(*patterns, alphabet=alphabet).scan(word)
    assert [(violation.start, violation.end) for violation in found] == sorted(expected)


def test_a_word_is_clean_exactly_if_it_is_in_the_set():
    dna = avoid("GNC", "AT", reverse_complement=True, max_run=2, gc=(25, 75), window=4)
    for words, n in ((dna, 6), (family("Hprime", 2), 10)):
        for word in oracles.words_up_to(words.alphabet, n):
            assert (not words.scan(word)) == (word in words)


def test_strands_windows_and_foreign_symbols():
    words = avoid("GGTCTC", reverse_complement=True, gc=(25, 100), window=4)
    assert words.scan("gagaccAAAAAGNNG") == [
        Violation(1, 6, "pattern GGTCTC", "-"),
        Violation(7, 11, "fewer than 1 G or C in each window of 4"),
        Violation(13, 14, "'N' is not in the alphabet"),
    ]


def test_the_command(cli):
    Path("s.fa").write_bytes(b">=one\r\nTTGAA\r\nttcA\r\n\r\n>two\r\nACGT\r\n")
    run = cli("scan GAATTC --sequences s.fa --json")
    assert (run.status, run.json["sequences"], run.json["failing"]) == (1, 2, 1)
    assert run.json["violations"] == [
        {"sequence": "=one", "start": 3, "end": 8, "cause": "pattern GAATTC", "strand": "+"}
    ]
    assert cli("scan GAATTC --sequences s.fa --format csv").out.splitlines()[1].startswith("'=one,")
    assert cli("scan GGATCC --sequences s.fa").status == 0
    Path("s.fa").write_text("ACGT\n")
    assert "s.fa, line 1" in cli("scan GAATTC --sequences s.fa").err
