"""The same engine jobs with other tools. Each function is a side; see `harness.Side`."""

import math
from typing import Any

from benchmarks.harness import Job


def _automata_lib_table(alphabet: str, patterns: list[str]) -> tuple[Any, dict[Any, list[Any]]]:
    from automata.fa.dfa import DFA

    dfa = DFA.from_substrings(set(alphabet), set(patterns), contains=False).minify()
    live = dfa.final_states
    rows = {state: [t for t in dfa.transitions[state].values() if t in live] for state in live}
    return dfa.initial_state, rows


def _series(start: Any, rows: dict[Any, list[Any]], terms: int) -> list[int]:
    counts, values = dict.fromkeys(rows, 1), []
    for _ in range(terms):
        values.append(counts[start])
        counts = {state: sum([counts[t] for t in targets]) for state, targets in rows.items()}
    return values


def plain_script(alphabet: str, patterns: list[str]) -> Job:
    """automata-lib's DFA, a series in Python integers, python-flint's minpoly and complex_roots."""
    import automata.fa.dfa  # noqa: F401
    import flint

    def job() -> tuple[list[int], float]:
        start, rows = _automata_lib_table(alphabet, patterns)
        series = _series(start, rows, 2 * len(rows) + 2)
        prime = 2**521 - 1
        residues = flint.fmpz_mod_poly_ctx(prime).minpoly(series).coeffs()
        lifted = [(int(c) + prime // 2) % prime - prime // 2 for c in residues]
        with flint.ctx.workprec(80):
            growth = max(abs(root).mid() for root, _ in flint.fmpz_poly(lifted).complex_roots())
        return [int(c) for c in flint.fmpz_poly(lifted[::-1]).coeffs()], math.log2(float(growth))

    return job


def sage(alphabet: str, patterns: list[str]) -> Job:
    """automata-lib's DFA, then Sage's characteristic polynomial and real roots."""
    import automata.fa.dfa  # noqa: F401
    import sage.all__sagemath_flint as algebra
    import sage.all__sagemath_modules as modules

    def job() -> tuple[list[int], float]:
        start, rows = _automata_lib_table(alphabet, patterns)
        index = {state: number for number, state in enumerate(rows)}
        matrix = modules.matrix(modules.ZZ, len(rows))
        for state, targets in rows.items():
            for target in targets:
                matrix[index[state], index[target]] += 1
        bottom = matrix.charpoly().reverse()
        top = (bottom * bottom.parent()(_series(start, rows, len(rows)))).truncate(len(rows))
        bottom //= bottom.gcd(top)
        growth = max(bottom.reverse().roots(algebra.RealIntervalField(80), multiplicities=False))
        return [int(c * bottom[0]) for c in bottom], math.log2(float(growth.center()))

    return job


def sympy_system(alphabet: str, patterns: list[str]) -> Job:
    import sympy

    def job() -> list[int]:
        z, f = sympy.symbols("z F")
        unknowns = sympy.symbols(f"F0:{len(patterns)}")
        equations = [(z - len(alphabet)) * f + z * sum(unknowns) - z]
        for y in patterns:
            overlaps = (
                z**r * unknown
                for x, unknown in zip(patterns, unknowns, strict=True)
                for r in range(1, len(y) + 1)
                if x.endswith(y[:r])
            )
            equations.append(f - sympy.Add(*overlaps))
        (solution,) = sympy.linsolve(equations, [f, *unknowns])
        bottom = sympy.Poly(sympy.denom(sympy.cancel(solution[0])), z).monic()
        return [int(c) for c in bottom.all_coeffs()]

    return job


def pynini_dfa(alphabet: str, patterns: list[str]) -> Job:
    import pynini

    def job() -> int:
        anything = pynini.union(*alphabet).closure().optimize()
        containing = (anything + pynini.string_map(patterns) + anything).optimize()
        return pynini.difference(anything, containing).optimize().num_states()

    return job


def bostan_mori(numerator: list[int], denominator: list[int], length: int) -> Job:
    """The textbook loop on `fmpz_poly`, given the generating function."""
    from flint import fmpz_poly

    def job() -> str:
        top, bottom, n = fmpz_poly(numerator), fmpz_poly(denominator), length
        while n:
            mirrored = fmpz_poly([-c if i % 2 else c for i, c in enumerate(bottom.coeffs())])
            top = fmpz_poly((top * mirrored).coeffs()[n % 2 :: 2])
            bottom = fmpz_poly((bottom * mirrored).coeffs()[::2])
            n //= 2
        return str(top[0])

    return job
