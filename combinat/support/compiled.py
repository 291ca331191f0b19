"""Numba, for the few hot loops. Loading it takes a third of a second, so small jobs go without."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

__all__ = ["compiled", "compiled_if"]

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the machine code wherever a folder can be written to."""
    import numba

    try:
        result: Function = numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:
        result = numba.njit(nogil=True)(function)
    return result


_compiled_once = cache(compiled)


def compiled_if(is_large: bool, function: Function) -> Function:
    """The function compiled for a large job, and as it is for a small one.

    It must call no other function of ours.
    """
    return _compiled_once(function) if is_large else function
