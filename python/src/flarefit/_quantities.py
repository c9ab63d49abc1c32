"""Numbers, astropy quantities and dates, as plain numbers in the unit that flarefit takes."""

from __future__ import annotations

import datetime
from typing import Any, Mapping

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._optional import is_a, require

Array = NDArray[np.float64]

DAY = 86400.0
# NumPy gives this no types.
masked_array: Any = np.ma.masked_array
# These are multiples of another parameter, so only a bare number can stand for them.
_RELATIVE = ("R/c", "Delta_R_acc/c")
_SPELLINGS = {"MJD": "d", "c": "299792458 m / s", "km/s/Mpc": "km / (s Mpc)", **dict.fromkeys(_RELATIVE, "")}


def is_date(value: object) -> bool:
    if isinstance(value, (list, tuple)):
        return len(value) > 0 and all(map(is_date, value))
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    return kind == "M" or isinstance(value, datetime.date) or is_a(value, "astropy.time", "Time")


def has_unit(value: object) -> bool:
    if isinstance(value, (list, tuple)):
        return any(map(has_unit, value))
    column = is_a(value, "astropy.table", "Column") and getattr(value, "unit", None) is not None
    return column or is_a(value, "astropy.units", "Quantity") or is_a(value, "astropy.time", "TimeDelta")


def astropy_unit(unit: str) -> Any:
    return require("astropy.units").Unit(_SPELLINGS.get(unit, unit))


def mjd_of(dates: Any) -> Array:
    """In UTC, which is what dates without a time scale are taken to be. NaT gives NaN."""
    if is_a(dates, "astropy.time", "Time"):
        return np.asarray(dates.utc.mjd, dtype=float)
    if isinstance(dates, (list, tuple)):
        return np.array([mjd_of(date) for date in dates])
    if isinstance(dates, datetime.datetime) and dates.tzinfo:
        dates = dates.astimezone(datetime.timezone.utc).replace(tzinfo=None)
    elapsed = np.asarray(dates, dtype="datetime64[us]") - np.datetime64("1858-11-17")
    return np.asarray(elapsed / np.timedelta64(1, "D"), dtype=float)


def _converted(value: Any, unit: str, place: str) -> Any:
    units = require("astropy.units")
    quantity = value.to(units.s) if is_a(value, "astropy.time", "TimeDelta") else units.Quantity(value, subok=True)
    # flarefit counts photons as a bare number.
    if units.photon in getattr(quantity.unit, "bases", ()):
        quantity = quantity / units.photon
    try:
        return quantity.to_value(astropy_unit(unit), units.spectral() if unit == "Hz" else [])
    except units.UnitsError:
        remedy = f"Give a bare number, or a quantity that converts to {unit}."
        if unit in ("", *_RELATIVE):
            remedy = f"Give a bare number{f', which counts in {unit}' if unit else ''}."
        raise InputError(f"{place}: it cannot be in {quantity.unit}", remedy) from None


def numbers(value: Any, unit: str, place: str) -> Array:
    """A number or an array in `unit`, which is also what a bare number is taken to be in."""
    if isinstance(value, (list, tuple)) and (has_unit(value) or is_date(value)):
        return np.array([numbers(item, unit, f"{place}[{i}]") for i, item in enumerate(value)])
    mask = getattr(value, "mask", False)
    if not callable(mask) and np.any(mask):
        raise InputError(f"{place}: some of it is masked", "Leave those entries out, or fill them in.")
    if is_date(value):
        if unit != "MJD":
            raise InputError(f"{place}: it cannot be a date", f"Give a number{f' in {unit}' if unit else ''}.")
        return mjd_of(value)
    if has_unit(value):
        value = _converted(value, unit, place)
    elif isinstance(value, datetime.timedelta) or getattr(getattr(value, "dtype", None), "kind", None) == "m":
        if unit not in ("s", "MJD"):
            raise InputError(f"{place}: it cannot be a length of time", "Give a number.")
        value = np.asarray(value, dtype="timedelta64[ns]") / np.timedelta64(1, "s" if unit == "s" else "D")
    elif hasattr(value, "units") and hasattr(value, "magnitude"):
        raise InputError(f"{place}: only astropy's units are understood", "Give an astropy quantity or a bare number.")
    try:
        if value is None or isinstance(value, (str, bytes)) or np.iscomplexobj(value):
            raise TypeError
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{place}: {value!r:.60} is not a number or an array of them", "Give numbers.") from None


def number(value: object, unit: str, place: str) -> float:
    found = numbers(value, unit, place)
    if found.ndim > 0 or not np.isfinite(found):
        raise InputError(f"{place}: {value!r:.60} is not one finite number", "Give a single number.")
    return float(found)


def parameter_values(values: Mapping[str, object], units: Mapping[str, str]) -> dict[str, float]:
    unknown = [name for name, value in values.items() if name not in units and (has_unit(value) or is_date(value))]
    if unknown:
        raise InputError(f"{unknown[0]} is not a parameter of this project", f"It has {', '.join(units)}.")
    return {name: number(value, units.get(name, ""), name) for name, value in values.items()}
