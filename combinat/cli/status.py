"""The exit statuses."""

from enum import IntEnum

__all__ = ["Status"]


class Status(IntEnum):
    DONE = 0
    FALSE = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERNAL = 4
    SIGNALLED = 128  # plus the signal's number, as in a shell
