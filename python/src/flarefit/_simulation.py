from __future__ import annotations

from typing import Any, Literal, Mapping, NamedTuple

from ._columns import Columns, Electrons, History, LightCurve, Records, Sed
from ._connection import Remote, call
from ._errors import InputError
from ._plain import dates_in, request, seconds_after
from ._project import PathLike, ProjectLike, absolute, as_project, floats
from ._quantities import parameter_values

Accuracy = Literal["fast", "default", "high"]
Zone = Literal["radiator", "accelerator"]


class Outputs(NamedTuple):
    """What a project's `outputs` ask for, by name."""

    lightcurves: dict[str, LightCurve]
    seds: dict[str, Sed]
    electrons: dict[str, Electrons]


class Simulation:
    """One evolution of a project's model, from `simulate` or `load_simulation`.

    Requests take the keys of a project file's `outputs`. Times are seconds after t0, quantities or dates. Light curves
    and SEDs also take `exposure`, `crossing`, `frame`, `zone`, `component` and `deabsorbed`.
    """

    parameters: dict[str, float]
    """Every parameter's value, ties evaluated."""
    units: dict[str, str]

    def __init__(self, remote: Remote) -> None:
        self._remote = remote
        found = remote.call("simulate")
        self.parameters, self.units = floats(found["parameters"]), found["units"]
        self._t0: float | None = found["t0"]

    def _observe(self, method: str, **keys: object) -> tuple[Any, Any]:
        """The server's columns, and the MJDs if dates were asked for."""
        key, mjd = dates_in(keys)
        if key:
            if self._t0 is None:
                raise InputError(f"{key}: this model has no date", "Set the parameter t0, or give seconds.")
            keys[key] = seconds_after(mjd, self._t0)
        return self._remote.call(method, request=request(**keys)), mjd if key == "times" else None

    def lightcurve(self, *, times: object, band: object = None, at: object = None, **view: object) -> LightCurve:
        """The flux in a `band` (erg/cm²/s, or 1/cm²/s with `quantity="photon_flux"`), or F_ν `at` one frequency."""
        return LightCurve._from_server(*self._observe("lightcurve", times=times, band=band, at=at, **view))

    def sed(self, *, time: object, nu: object = None, **view: object) -> Sed:
        """νF_ν at one time. `nu` may also be energies or wavelengths, and is by default 1e8 to 1e28 Hz."""
        return Sed._from_server(*self._observe("sed", time=time, nu=nu, **view))

    def seds(self, *, times: object, nu: object = None, **view: object) -> Sed:
        """νF_ν at several times, with a row of `nuFnu` for each."""
        return Sed._from_server(*self._observe("seds", times=times, nu=nu, **view))

    def electrons(self, *, times: object, zone: Zone | None = None, flare: str | None = None) -> Electrons:
        """The electrons' spectra at comoving times, by default in the radiator of the first flare."""
        keys = request(times=times, zone=zone, flare=flare)
        return Electrons._from_server(self._remote.call("electrons", request=keys))

    def history(self, *, times: object, flare: str | None = None) -> History:
        """What drives a flare, at comoving times."""
        return History._from_server(self._remote.call("history", request=request(times=times, flare=flare)))

    def timescales(self, flare: str | None = None) -> Columns:
        """`gamma`, and against it the comoving time of each kind of cooling, acceleration and escape."""
        return Columns._from_server(self._remote.call("timescales", request=request(flare=flare)))

    def outputs(self) -> Outputs:
        found = self._remote.call("outputs")
        return Outputs(
            {name: LightCurve._from_server(columns) for name, columns in found["lightcurves"]},
            {name: Sed._from_server(columns) for name, columns in found["seds"]},
            {name: Electrons._from_server(columns) for name, columns in found["electrons"]},
        )

    def derived(self) -> Records:
        """Time scales, equilibrium Lorentz factors, energies and powers."""
        return Records(self._remote.call("derived"))

    def warnings(self) -> list[str]:
        """Where the model is used outside its range, and what to change."""
        return list(self._remote.call("warnings"))

    def save(self, path: PathLike) -> None:
        """Writes the run, for `load_simulation` or a project's `initial`."""
        self._remote.call("save", path=absolute(path))

    def __repr__(self) -> str:
        return f"<Simulation with {', '.join(f'{name}={value:.10g}' for name, value in self.parameters.items())}>"


def simulate(
    project: ProjectLike, parameters: Mapping[str, object] | None = None, *, accuracy: Accuracy | None = None
) -> Simulation:
    """Runs a project's model. `parameters` replace its values, by full name, and ties follow them."""
    loaded = as_project(project)
    options = {"parameters": parameter_values(parameters or {}, loaded.units), **request(accuracy=accuracy)}
    return Simulation(Remote(project=loaded._text, options=options))


def load_simulation(path: PathLike) -> Simulation:
    """Reads what `Simulation.save` or `flarefit simulate --save` wrote, with no new evolution."""
    return Simulation(Remote(path=absolute(path), digest=call("digest", path=absolute(path))))
