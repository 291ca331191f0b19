from typing import Annotated

from typer import Option

from combinat.cli.formulas import polynomial_cell
from combinat.cli.options import CertificateFile, Digits, WordSet, describe
from combinat.cli.report import Report
from combinat.counting.polynomials import polynomial_json


def run(
    word_set: WordSet,
    digits: Digits = 20,
    polynomial: Annotated[
        bool, Option("--polynomial", help="Also give the growth rate's minimal polynomial.")
    ] = False,
    asymptotics: Annotated[
        bool, Option("--asymptotics", help="Also give the counts' leading term and its error.")
    ] = False,
    certificate: CertificateFile = None,
) -> Report:
    """The capacity of a set of words, with every printed digit proved.

    Example: `combinat capacity --family J -k 3 --digits 50`
    """
    words = word_set.language()
    capacity = words.capacity(digits=digits)
    data = {"alphabet": words.alphabet, "states": words.automaton.states, **capacity.to_json()}
    facts = [("capacity", capacity), ("growth rate", capacity.growth)]
    if polynomial:
        minimal = words.growth_rate().minimal_polynomial
        data["minimal_polynomial"] = polynomial_json(minimal)
        facts.append(("minimal polynomial", polynomial_cell(minimal)))
    if asymptotics:
        leading = words.asymptotics(digits=digits)
        data["asymptotics"] = leading and leading.to_json()
        first, *rest = str(leading or "f(n) = 0 for all large n").split("\n")
        facts += [("asymptotics", first), *(("", line) for line in rest)]
    if certificate:
        capacity.certificate.save(certificate)
    return Report(data, [*facts, ("states", words.automaton.states), *describe(words)])
