from __future__ import annotations

import multiprocessing
from typing import Any, Mapping

import numpy as np

from ._connection import Remote
from ._errors import InputError
from ._optional import is_a
from ._plain import request
from ._project import ProjectLike, as_project
from ._quantities import Array, number, numbers
from ._simulation import Accuracy


class Posterior:
    """A project's posterior, for samplers and optimisers of your own.

    `log_density` and `gradient` work in unbounded coordinates, in which every prior is the standard normal.
    `log_likelihood` and `prior_transform` work in the parameters' own units, for nested samplers.

    Each takes a point, of shape (ndim,), or a batch, of shape (..., ndim). A batch is spread over `workers` threads: by
    default one for each core, but one alone inside a process pool. `log_likelihood` gives no less than `floor`, for
    samplers that refuse −inf. The object can be pickled.
    """

    names: list[str]
    """The free parameters, in the order of a point's coordinates."""
    ndim: int
    start: Array
    """Their starting values, in unbounded coordinates."""

    def __init__(
        self,
        project: ProjectLike,
        *,
        accuracy: Accuracy | None = None,
        workers: int | None = None,
        floor: float = -np.inf,
    ) -> None:
        loaded = as_project(project)
        self._remote = Remote(project=loaded._text, **request(accuracy=accuracy))
        self._workers = request(workers=workers).get("workers")
        self._floor = -np.inf if floor == -np.inf else number(floor, "", "floor")
        found = self._remote.call("posterior", workers=self._workers)
        self.names, self.start = found["names"], found["start"]
        self.ndim = len(self.names)
        self._units = {name: loaded.units[name] for name in self.names}
        self._starts = {name: loaded.parameters[name] for name in self.names}

    def _evaluate(self, function: str, given: object, width: int) -> Array:
        """`width` numbers for each point, along the last axis."""
        # Samplers pass plain arrays, a million times over, and those need no search for units.
        is_plain = type(given) is np.ndarray and given.dtype == np.float64
        points: Any = given if is_plain else numbers(given, "", "the point")
        if points.shape[-1:] != (self.ndim,):
            raise InputError(
                f"The points have the shape {points.shape}, not ({self.ndim},) or (n, {self.ndim}).",
                f"Give one coordinate for each of {', '.join(self.names)}, along the last axis.",
            )
        workers = self._workers or (1 if multiprocessing.parent_process() else None)
        found: Array = self._remote.call("evaluate", name=function, points=points, workers=workers)
        return found.reshape(*points.shape[:-1], width)

    def _by_name(self, values: Any, defaults: Mapping[str, float]) -> object:
        """Values by name as an array. Anything else is taken to be one already."""
        if is_a(values, "astropy.table", "Table"):
            values = dict(values.columns)
        if not hasattr(values, "keys"):
            return values
        given = {name: values[name] for name in values.keys()}
        faults = [f"{name} is not a free parameter." for name in given if name not in self._units]
        faults += [f"{name} is missing." for name in self.names if name not in given and name not in defaults]
        if faults:
            raise InputError(faults[0], f"The free ones are {', '.join(self.names)}.")
        columns = [numbers({**defaults, **given}[name], unit, name) for name, unit in self._units.items()]
        try:
            return np.stack(np.broadcast_arrays(*columns), axis=-1)
        except ValueError:
            raise InputError("The parameters have different lengths.", "Give as many values of each.") from None

    def log_density(self, x: object) -> Any:
        """ln(likelihood × prior) at unbounded coordinates: a float, or an array for a batch. Never NaN."""
        return _scalars(self._evaluate("logDensity", x, 1)[..., 0])

    def gradient(self, x: object) -> tuple[Any, Array]:
        """`log_density` and its exact gradient. Where the first is −inf the second is zero."""
        found = self._evaluate("gradient", x, 1 + self.ndim)
        return _scalars(found[..., 0]), found[..., 1:]

    def log_likelihood(self, values: object) -> Any:
        """ln L, with its normalisation and no prior, at values in the order of `names` or in a dict by name."""
        found = self._evaluate("logLikelihood", self._by_name(values, {}), 1)
        return _scalars(np.maximum(found, self._floor)[..., 0])

    def prior_transform(self, cube: object) -> Array:
        """The values at a point of the unit cube: each prior's quantile."""
        return self._evaluate("priorTransform", cube, self.ndim)

    def to_parameters(self, x: object) -> dict[str, Any]:
        """The values at unbounded coordinates, by name: floats, or arrays for a batch such as a whole chain."""
        found = self._evaluate("toParameters", x, self.ndim)
        return {name: _scalars(found[..., k]) for k, name in enumerate(self.names)}

    def from_parameters(self, values: object) -> Array:
        """The inverse of `to_parameters`. Parameters that are left out keep their starting values."""
        return self._evaluate("fromParameters", self._by_name(values, self._starts), self.ndim)

    def __repr__(self) -> str:
        return f"<Posterior of {', '.join(self.names)}>"


def _scalars(values: Array) -> Any:
    return float(values) if values.ndim == 0 else values
