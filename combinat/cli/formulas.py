"""Report cells for polynomials and generating functions."""

from collections.abc import Sequence

from combinat.cli.report import Formula
from combinat.counting.series.generating_function import GeneratingFunction
from combinat.counting.series.polynomials import polynomial_text

__all__ = ["polynomial_cell", "series_cell"]


def polynomial_cell(polynomial: Sequence[int], variable: str = "x") -> Formula:
    return Formula(*(polynomial_text(polynomial, variable, latex=latex) for latex in (False, True)))


def series_cell(series: GeneratingFunction, variable: str = "x") -> Formula:
    return Formula(series.to_text(variable=variable), series.to_latex(variable=variable))
