from __future__ import annotations

import sys
import time
from typing import Any, Callable, NamedTuple

_SECONDS_BETWEEN_DRAWS = 0.2
_BAR = 24


class Progress(NamedTuple):
    stage: str
    fraction: float | None
    """Of the whole run, or None while that cannot be told."""
    seconds: float
    """Running time so far, earlier calls included."""


class Reporter:
    """Hands a run's progress to a callback or, for True, keeps one line up to date in a notebook or a terminal."""

    def __init__(self, progress: bool | Callable[[Progress], object]) -> None:
        self._callback = progress if callable(progress) else None
        # Jupyter paints standard error red.
        in_notebook = type(sys.stdout).__module__.startswith("ipykernel")
        self._stream = sys.stdout if in_notebook else sys.stderr
        self._drawing = progress is True and (in_notebook or (self._stream is not None and self._stream.isatty()))
        self._width = 0
        self._next = 0.0

    def update(self, found: Any) -> None:
        if self._callback:
            self._callback(Progress(found["stage"], found["fraction"], found["seconds"]))
        if self._drawing and (time.monotonic() >= self._next or found["fraction"] == 1):
            self._next = time.monotonic() + _SECONDS_BETWEEN_DRAWS
            line = f"[{'#' * round(_BAR * (found['fraction'] or 0)):.<{_BAR}}] {found['text']}"
            self._width = max(self._width, len(line))
            print(f"\r{line:{self._width}}", end="", file=self._stream, flush=True)

    def finish(self) -> None:
        if self._width:
            print(file=self._stream, flush=True)
