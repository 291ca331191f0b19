"""Random tables of moves, and their meaning written out plainly."""

import itertools
from collections import Counter
from fractions import Fraction

from combinat import DFA, Language, avoid
from tests.oracles import runs

LABELS = ["0", "1", "11"]


def random_table(generator, *, choices=False, alphabet="01"):
    states = "abc"[: generator.randint(1, 3)]

    def write():
        return generator.choices(LABELS, k=generator.choice([0, 1, 1, 1, 1, 2]))

    moves = [
        {"from": state, "read": symbol, "write": write(), "to": generator.choice(states)}
        for state in states
        for symbol in alphabet
        for _ in range(generator.choice([1, 1, 2]) if choices else 1)
    ]
    end = {state: write() for state in states if generator.random() < 0.3}
    return {"format": 1, "alphabet": alphabet, "start": "a", "moves": moves, "end": end}


def with_probabilities(generator, table):
    moves = []
    for _, group in itertools.groupby(table["moves"], lambda move: (move["from"], move["read"])):
        weighed = [(move, generator.randint(1, 9)) for move in group]
        total = sum(weight for _, weight in weighed)
        moves += [{**move, "probability": f"{weight}/{total}"} for move, weight in weighed]
    return {**table, "moves": moves}


def random_set(generator, alphabet="01"):
    if generator.random() < 0.4:
        size = generator.randint(1, 4)
        rows = [[generator.randint(-1, size - 1) for _ in alphabet] for _ in range(size)]
        return Language.from_dfa(DFA(alphabet, rows, [generator.random() < 0.7 for _ in rows]))
    sizes = [generator.randint(2, 4) for _ in range(generator.randint(0, 3))]
    return avoid(*("".join(generator.choices(alphabet, k=n)) for n in sizes), alphabet=alphabet)


def law(table, word):
    """Each output's probability, or some positive number if the table has none."""
    paths = [(table["start"], (), Fraction(1))]
    for symbol in word:
        paths = [
            (
                move["to"],
                output + tuple(move["write"]),
                chance * Fraction(move.get("probability", 1)),
            )
            for state, output, chance in paths
            for move in table["moves"]
            if (move["from"], move["read"]) == (state, symbol)
        ]
    result = Counter()
    for state, output, chance in paths:
        endings = [ending for ending in table.get("endings", []) if ending["from"] == state]
        for ending in endings or [{"write": table.get("end", {}).get(state, "")}]:
            result[output + tuple(ending["write"])] += chance * Fraction(
                ending.get("probability", 1)
            )
    return result


def law_of_runs(rows, word):
    """The definition of a table of runs."""

    def row_for(run):
        fitting = [row for row in rows if row[0] in (run[:1], "*") and row[1] <= len(run)]
        return max(fitting, key=lambda row: (row[1], row[0] != "*"), default=(0, 0, 0, 0))

    result = Counter({"": Fraction(1)})
    for before, run in itertools.pairwise(["", *runs(word)]):
        first, own, longer = row_for(before)[3], row_for(run)[2], Counter()
        for (output, chance), a, b in itertools.product(result.items(), (0, 1), (0, 1)):
            chance *= (first if a else 1 - first) * (own if b else 1 - own)
            longer[output + run[a + b :]] += chance
        result = +longer
    return Counter({tuple(output): chance for output, chance in result.items()})
