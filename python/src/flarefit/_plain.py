"""Requests and parts of projects as Python writes them, turned into what a project file would hold."""

from __future__ import annotations

import os
from typing import Any, Mapping

import numpy as np

from ._errors import InputError
from ._optional import is_a
from ._quantities import DAY, has_unit, is_date, number, numbers

# The unit of all that stands under a key. A frequency may also be an energy or a wavelength.
_UNITS = {
    **dict.fromkeys(["time", "times", "exposure", "timescale", "injection_profile", "acceleration_profile"], "s"),
    **dict.fromkeys(["mjd", "window", "time_zero"], "MJD"),
    **dict.fromkeys(["band", "at", "nu"], "Hz"),
    "extinction": "mag",
    **dict.fromkeys(["y", "count"], ""),
}
# Under these stand the user's own names for columns, which mean nothing here.
_BY_COLUMN = ("columns", "units", "select", "exclude")


def _frequency(value: object, place: str) -> str:
    hertz = numbers(value, "Hz", place)
    return "inf" if hertz == np.inf else f"{number(hertz, '', place)!r} Hz"


def plain(value: Any, place: str, unit: str = "", keyed: bool = True) -> Any:
    """JSON's types and flat arrays. Quantities are converted to `unit`, or to that of the key they stand under."""
    if value is None or isinstance(value, (str, bool, np.bool_)):
        return value.item() if isinstance(value, np.generic) else value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if is_a(value, "astropy.units", "UnitBase") or is_a(value, "astropy.units", "FunctionUnitBase"):
        return str(value.to_string())
    if isinstance(value, Mapping):
        return {str(key): _entry(value, str(key), item, place, unit, keyed) for key, item in value.items()}
    if isinstance(value, (list, tuple)) or getattr(getattr(value, "dtype", None), "kind", None) in ("U", "O"):
        return [plain(item, f"{place}[{i}]", unit, keyed) for i, item in enumerate(value)]
    if unit == "Hz" and has_unit(value):
        if value.ndim == 0:
            return _frequency(value, place)
        if place.endswith("band"):
            return [_frequency(edge, place) for edge in numbers(value, unit, place)]
    found = numbers(value, unit, place)
    if found.ndim == 0:
        return number(found, "", place)
    if found.ndim > 1:
        raise InputError(f"{place}: this array has {found.ndim} dimensions", "Give a flat one.")
    return found


def _entry(parent: Mapping[Any, Any], key: str, value: Any, place: str, unit: str, keyed: bool) -> Any:
    place = f"{place}.{key}" if place else key
    if not keyed or key in _BY_COLUMN:
        return plain(value, place, keyed=False)
    if key == "conversion" and has_unit(value):
        return f"{number(value.value, '', place)!r} {value.unit}"
    if key == "step" and unit == "Hz" and has_unit(value):
        if value.unit.is_equivalent("cm"):
            raise InputError(f"{place}: steps are even in frequency, not in wavelength", "Give an array, or a count.")
        return number(value, unit, place)
    if key == "sigma" and parent.get("prior") == "log-normal":
        unit = ""
    if key == "sigma" and is_date(value):
        raise InputError(f"{place}: it cannot be a date", "Give a length of time.")
    return plain(value, place, _UNITS.get(key, unit))


def request(**keys: object) -> dict[str, Any]:
    """A request with the keys that were given. One time or frequency stands for a list of one."""
    found: dict[str, Any] = plain({key: value for key, value in keys.items() if value is not None}, "")
    for key in ("times", "nu"):
        if isinstance(found.get(key), (float, str)):
            found[key] = [found[key]]
    return found


def dates_in(keys: Mapping[str, object]) -> tuple[str, Any]:
    """The key of a request that holds dates in place of seconds, and those dates as MJDs. Else "" and None."""
    for key in ("time", "times"):
        if is_date(keys.get(key)):
            if keys.get("frame") not in (None, "observer"):
                raise InputError(f"{key}: dates belong to the observer's frame", "Give seconds, or leave out frame.")
            return key, numbers(keys[key], "MJD", key)
    return "", None


def seconds_after(mjd: Any, origin: float) -> Any:
    return (mjd - origin) * DAY
