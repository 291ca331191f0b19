"""The words with no power of any period."""

import itertools
from fractions import Fraction
from pathlib import Path

import pytest

from combinat import InputError, avoid, limits
from tests import oracles

pytestmark = pytest.mark.xdist_group("orbits")


def is_free(word, exponent, plus):
    return not any(
        word[a : b - p] == word[a + p : b]
        and (b - a > exponent * p if plus else b - a >= exponent * p)
        for a, b in itertools.combinations(range(len(word) + 1), 2)
        for p in range(1, b - a)
    )


@pytest.mark.parametrize(
    ("alphabet", "text", "n"),
    [("012", "2", 7), ("01", "3", 10), ("01", "2+", 10), ("01", "7/3+", 10), ("0123", "3/2", 5)],
)
def test_counts_and_words_by_the_definition(alphabet, text, n):
    words = avoid(alphabet=alphabet, power_free=text)
    rule = Fraction(text.rstrip("+")), text.endswith("+")
    free = [word for word in oracles.words(alphabet, n) if is_free(word, *rule)]
    assert list(words.words(n)) == free == [w for w in oracles.words(alphabet, n) if w in words]
    assert words.count(n) == words.counts(n + 2)[n] == len(free)
    assert set(words.sample(n, count=20, seed=0)) <= set(free)
    assert (words & avoid("010", alphabet=alphabet)).count(n) == sum("010" not in w for w in free)


def test_the_squares_against_the_oeis():
    """A006156."""
    assert avoid(alphabet="012", power_free=2).count(30) == 34422


@pytest.mark.parametrize(
    ("alphabet", "exponent", "published"),
    [
        ("012", 2, ("1.3017597", "1.3017619")),
        ("01", 3, ("1.4575732", "1.4575773")),
        ("01", "7/3+", ("1.2206318", "1.2206449")),
    ],
)
@pytest.mark.long
def test_the_enclosure_meets_shurs(alphabet, exponent, published):
    found = avoid(alphabet=alphabet, power_free=exponent).capacity(digits=2)
    lower, upper = map(Fraction, published)
    assert found.width_met and found.growth.lower < upper and lower < found.growth.upper
    assert found.certificate.check()


@pytest.mark.parametrize(
    ("alphabet", "exponent"), [("01", 3), ("01", 4), ("0123", 2), ("012", "5/2+")]
)
@pytest.mark.long
def test_no_lower_bound_passes_a_later_upper_bound(alphabet, exponent):
    words = avoid(alphabet=alphabet, power_free=exponent)
    finest = words.capacity(digits=3)
    for effort in range(5):
        found = words.capacity(digits=3, effort=effort)
        assert (
            found.growth.lower <= finest.growth.lower <= finest.growth.upper <= found.growth.upper
        )
        assert found.certificate.check()
    assert words.capacity(digits=3, effort=finest.effort) == finest


@pytest.mark.long
def test_where_there_is_no_lower_bound(cli):
    run = cli("capacity --alphabet 0123 --power-free 7/4+ --effort 20 --certificate c")
    assert run.status == 3 and "at most" in run.out and "below 2" in run.out
    assert "finitely many, or" in cli("check c").out
    assert cli("capacity --power-free 2 --certificate c --json").json["capacity"] is None
    assert "finitely many" in cli("check c").out
    overlaps = cli("capacity --power-free 2+ --effort 50 --json").json
    assert overlaps["capacity"]["lower"] == "0" and not overlaps["width_met"]


@pytest.mark.long
def test_the_budget_chooses_the_period():
    with limits(states=3000):
        found = avoid(alphabet="012", power_free=2).capacity(digits=9)
    assert 1500 < found.orbits <= 3000 and not found.width_met and "states" in found.notes[-1]


def test_what_needs_a_greatest_period_says_so(cli):
    Path("word").write_text("0110\n")
    for line in (
        "gf",
        "automaton",
        "capacity 010",
        "capacity --polynomial",
        "scan --sequences word",
    ):
        run = cli(f"{line} --power-free 3")
        assert run.status == 2 and "--max-period" in run.err
    assert "--effort" in cli("capacity 11 --effort 5").err
    with pytest.raises(InputError, match="max_period"):
        avoid(power_free=3).count_cyclic(5)
