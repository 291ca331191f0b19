"""The exceptions and the warning that the library raises on purpose."""

import importlib
import warnings
from collections.abc import Sized
from types import ModuleType

__all__ = [
    "CombinatError",
    "DecodingError",
    "InputError",
    "InputWarning",
    "LimitError",
    "and_more",
    "import_extra",
    "require_at_least",
    "shorten",
    "warn",
]


class CombinatError(Exception):
    """The root of every error that the library raises on purpose."""


class InputError(CombinatError, ValueError):
    """The input is wrong; the message names the cause."""


class LimitError(CombinatError):
    """The work would pass a stated limit."""


class DecodingError(CombinatError):
    """What was received is not something that the code can correct."""


class InputWarning(UserWarning):
    """The input was accepted, but read in a way that its author should know about."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


def require_at_least(name: str, value: int, least: int) -> None:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputError(f"{name} must be an integer, not {value!r}")
    if value < least:
        raise InputError(f"{name} must be at least {least}, not {value}")


def shorten(text: str, width: int = 60) -> str:
    """Quote a user's text for a message, so that it stays one short, harmless line."""
    return repr(text if len(text) <= width else text[: width - 3] + "...")


def and_more(items: Sized) -> str:
    """What follows the first of `items` in a message that names only that one."""
    return f" and {len(items) - 1:,} more" if len(items) > 1 else ""


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"this needs the optional extra '{extra}'. In a clone of combinat, run: "
            f'pip install ".[{extra}]"'
        ) from error
