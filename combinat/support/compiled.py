"""Numba, for the few modules with hot loops. Importing this takes a third of a second."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

__all__ = ["compiled"]

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the machine code wherever a folder can be written to."""
    try:
        result: Function = numba.njit(cache=True)(function)
    except RuntimeError:
        result = numba.njit(function)
    return result
