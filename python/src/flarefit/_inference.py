"""Fits and posteriors. They work in the command's run folders, and so resume as it does."""

from __future__ import annotations

import functools
import os
import tempfile
from typing import Any, Callable, Literal

from ._connection import call
from ._errors import warn
from ._plain import plain, request
from ._progress import Progress, Reporter
from ._project import PathLike, ProjectLike, absolute, as_project
from ._results import FitResult, Result, SampleResult
from ._simulation import Accuracy


@functools.lru_cache(maxsize=None)
def _scratch(process: int) -> tempfile.TemporaryDirectory[str]:
    """Where runs without `out` are kept until Python exits. Forked processes would contend for one shared folder."""
    return tempfile.TemporaryDirectory(prefix="flarefit-")


def _infer(
    kind: str,
    project: ProjectLike,
    out: PathLike | None,
    progress: bool | Callable[[Progress], object],
    seconds: object,
    options: dict[str, Any],
    **settings: object,
) -> Any:
    text = as_project(project)._text
    folder = os.path.join(_scratch(os.getpid()).name, kind) if out is None else absolute(out)
    limit = None if seconds == float("inf") else plain(seconds, "seconds", "s")
    reporter = Reporter(progress)
    try:
        return call(
            "run.infer",
            reporter.update,
            kind=kind,
            project=text,
            folder=folder,
            scratch=out is None,
            seconds=limit,
            options=options,
            **request(**settings),
        )
    finally:
        reporter.finish()


def _voice_doubts(result: Result) -> None:
    if not result.converged:
        warn(result.verdict)


def fit(
    project: ProjectLike,
    *,
    out: PathLike | None = None,
    seed: int = 1,
    starts: int | None = None,
    accuracy: Accuracy | None = None,
    workers: int | None = None,
    seconds: object = None,
    progress: bool | Callable[[Progress], object] = True,
) -> FitResult:
    """The best fit, by Levenberg-Marquardt from many starts.

    After Ctrl-C, or once `seconds` have passed, the same call goes on from where it stopped. `out` names a run folder,
    which gets the command's tables and report. Without it the work is kept until Python exits.
    """
    options = request(seed=seed, starts=starts)
    result = FitResult(_infer("fit", project, out, progress, seconds, options, accuracy=accuracy, workers=workers))
    _voice_doubts(result)
    return result


def sample(
    project: ProjectLike,
    *,
    out: PathLike | None = None,
    seed: int = 1,
    sampler: Literal["auto", "smc", "ensemble", "nuts-only"] | None = None,
    chains: int | None = None,
    ess: int | None = None,
    max_evaluations: int | None = None,
    starts: int | None = None,
    accuracy: Accuracy | None = None,
    workers: int | None = None,
    seconds: object = None,
    progress: bool | Callable[[Progress], object] = True,
) -> SampleResult:
    """Draws from the posterior until `chains` (default 4) agree and are worth `ess` (default 400) independent draws.

    It stops, resumes and stores its work as `fit` does.
    """
    options = request(seed=seed, sampler=sampler, chains=chains, ess=ess, maxEvaluations=max_evaluations, starts=starts)
    found = _infer("sample", project, out, progress, seconds, options, accuracy=accuracy, workers=workers)
    result = SampleResult(found)
    _voice_doubts(result)
    return result


def read_run(folder: PathLike) -> FitResult | SampleResult:
    """What a run folder holds so far, whether the command or Python wrote it."""
    found = call("run.read", folder=absolute(folder))
    return FitResult(found) if found["kind"] == "fit" else SampleResult(found)
