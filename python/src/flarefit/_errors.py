from __future__ import annotations

import inspect
import os
import warnings


class FlarefitError(Exception):
    """The base of every error that flarefit raises."""


class InputError(FlarefitError, ValueError):
    """A fault in a project, its data or a request. `file` and `line` are None where they are not known."""

    def __init__(self, problem: str, remedy: str, file: str | None = None, line: int | None = None) -> None:
        # An exception is pickled as its arguments, and must come whole out of a process pool.
        super().__init__(problem, remedy, file, line)
        self.problem = problem
        self.remedy = remedy
        self.file = file
        self.line = line

    def __str__(self) -> str:
        in_table = self.file is not None and self.file.startswith("<table ")
        place = (", row " if in_table else ":").join(str(part) for part in (self.file, self.line) if part is not None)
        return f"{place}{': ' if place else ''}{self.problem}\n  {self.remedy}"


class NodeError(FlarefitError):
    """Node is missing, too old, or could not be started."""


class ServerError(FlarefitError):
    """The Node process failed or died. The next call goes to a new one if need be."""


class FlarefitWarning(UserWarning):
    """A doubt about the data or a result."""


def warn(message: str) -> None:
    """Warns from the user's own line, however deep in this package the doubt arose."""
    frame, level = inspect.currentframe(), 1
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, FlarefitWarning, stacklevel=level)
