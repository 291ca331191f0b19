"""Definitions written out plainly, and random inputs. Tests compare the product with these."""

import itertools
import re

from hypothesis import strategies as st

from combinat import DFA


def words(alphabet, n):
    return ["".join(word) for word in itertools.product(alphabet, repeat=n)]


def words_up_to(alphabet, n):
    return [word for length in range(n + 1) for word in words(alphabet, length)]


def avoiding(alphabet, patterns, n):
    return [w for w in words(alphabet, n) if not any(pattern in w for pattern in patterns)]


def runs(word):
    return ["".join(run) for _, run in itertools.groupby(word)]


def obeys_hprime_rule(word, k):
    for run in re.finditer(f"0{{{k},}}|1{{{k},}}", word):
        a, b = ("0", "1") if run[0][0] == "0" else ("1", "0")
        if not word.startswith((b + b, b + a + b * (k - 1) + a), run.end()):
            return False
    return True


@st.composite
def pattern_sets(draw, alphabets=("01", "01", "012"), longest=5, most=5):
    alphabet = draw(st.sampled_from(alphabets))
    pattern = st.text(alphabet, min_size=1, max_size=longest)
    return alphabet, draw(st.lists(pattern, max_size=most))


@st.composite
def automata(draw, alphabet="01", most=7):
    size = draw(st.integers(1, most))
    row = st.lists(st.integers(-1, size - 1), min_size=len(alphabet), max_size=len(alphabet))
    rows = draw(st.lists(row, min_size=size, max_size=size))
    return DFA(alphabet, rows, draw(st.lists(st.booleans(), min_size=size, max_size=size)))


def sites(word, k):
    return [
        i for i in range(k, len(word)) if word[i] != word[i - 1] and len(set(word[i - k : i])) == 1
    ]


def delete(word, positions):
    return "".join(symbol for i, symbol in enumerate(word) if i not in positions)


def extremal(word, k):
    return delete(word, set(sites(word, k)))


def ball(word, k, t=None):
    found = sites(word, k)
    sizes = range(1 + (len(found) if t is None else t))
    return {delete(word, c) for size in sizes for c in itertools.combinations(found, size)}


def outputs_by_shortest_input(channel, alphabet, n):
    seen, counts = set(), []
    for length in range(n + 1):
        new = set(map(channel, words(alphabet, length))) - seen
        seen |= new
        counts.append(len(new))
    return counts
