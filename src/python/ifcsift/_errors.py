"""Errors and warnings."""

from __future__ import annotations

import sys
import warnings
from typing import Literal, get_args

# In the order of ifcsift_error_kind.
Kind = Literal["usage", "input", "system", "memory", "changed", "cancelled"]
KINDS: tuple[Kind, ...] = get_args(Kind)


class Error(Exception):
    """A call has failed. Its text is what the command would print.

    Attributes:
        kind: "usage" for a wrong query, path or option; "input" for a fault in a model, a sheet or
            an IDS; "system" if a file cannot be opened, read or written; "memory"; or "changed" if
            another program has changed the model's file.
        file: The file that is at fault, if there is one.
        line: The line in it, if there is one.
        errno: The system's number for the error, if there is one.
    """

    __module__ = "ifcsift"

    def __init__(
        self,
        message: str,
        kind: Kind = "usage",
        file: str | None = None,
        line: int | None = None,
        errno: int | None = None,
    ) -> None:
        super().__init__(message)
        self.kind, self.file, self.line, self.errno = kind, file, line, errno


class Warning(UserWarning):
    """What the command would print as a warning."""

    __module__ = "ifcsift"


def warn(message: str) -> None:
    """Warns at the line that called this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, Warning, stacklevel=level)
