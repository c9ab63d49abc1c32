"""Tables in memory, as columns for the server. It reads them by the rules of a data file."""

from __future__ import annotations

import datetime
from typing import Any, Mapping

import numpy as np

from ._errors import InputError
from ._optional import is_a
from ._quantities import has_unit, is_date, masked_array, mjd_of

_SCALES = ("utc", "tt", "tai", "tdb", "tcb")
_KINDS = "an astropy table, a pandas DataFrame, a structured array or a dict of columns"


def _columns_of(table: Any, place: str) -> dict[str, Any]:
    if is_a(table, "astropy.table", "Table"):
        return {name: table[name] for name in table.colnames}
    if is_a(table, "pandas", "DataFrame"):
        # An index that has a name, or holds dates, is data.
        frame = table.reset_index() if any(table.index.names) else table
        if frame is table and is_date(table.index):
            frame = table.rename_axis("date").reset_index()
        if not frame.columns.is_unique:
            raise InputError(f"{place}: two columns have one name", "Rename or drop one.")
        return {str(name): _from_pandas(frame[name]) for name in frame.columns}
    if isinstance(table, np.ndarray) and table.dtype.names:
        if is_a(table, "astropy.io.fits", "FITS_rec"):
            remedy = "Name the file, or give Table.read(hdu)."
            raise InputError(f"{place}: an HDU's data lack the header that says what their times count from", remedy)
        return {name: table[name] for name in table.dtype.names}
    if isinstance(table, Mapping):
        return {str(name): column for name, column in table.items()}
    remedy = "Give its to_table()." if hasattr(table, "to_table") else f"Give {_KINDS}."
    raise InputError(f"{place}: a {type(table).__name__} is not a table", remedy)


def _from_pandas(series: Any) -> Any:
    if series.dtype.kind == "M":
        return series.to_numpy(dtype="datetime64[ns]")
    return masked_array(series.to_numpy(), series.isna().to_numpy())


def _unmasked(column: Any) -> tuple[Any, Any]:
    """The bare cells, and which of them are masked."""
    if isinstance(column, (list, tuple)):
        column = [None if cell is np.ma.masked else cell for cell in column]
    mask = getattr(column, "mask", False)
    cells = np.asarray(getattr(column, "unmasked", column))
    return cells, np.broadcast_to(mask, cells.shape)


def _text(cell: object) -> str:
    if cell is None:
        return ""
    return cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)


def _unit_text(unit: Any) -> str:
    """Figures put a power of ten before a unit, which reads badly before astropy's `1 / (cm2 s)`."""
    if not str(unit).startswith("1 / ") or not hasattr(unit, "bases"):
        return str(unit)
    return " ".join(f"{base}{power}" for base, power in zip(unit.bases, unit.powers))


def _describe(column: Any, place: str) -> tuple[dict[str, Any], tuple[int, ...]]:
    """A column's cells and what is known of them, and its shape."""
    if is_a(column, "pandas", "Series"):
        column = _from_pandas(column)
    if isinstance(column, (list, tuple)) and has_unit(column):
        try:
            column = np.stack(column)
        except (TypeError, ValueError):
            raise InputError(f"{place}: its cells have different units", "Give one quantity for the column.") from None
    about: dict[str, Any] = {}
    if is_a(column, "astropy.time", "TimeDelta"):
        about, column = {"unit": "s"}, masked_array(_unmasked(column.sec)[0], column.mask)
    elif is_a(column, "astropy.time", "Time"):
        time = column if column.scale in _SCALES else column.utc
        about, column = {"scale": time.scale}, masked_array(_unmasked(time.mjd)[0], time.mask)
    elif isinstance(column, (list, tuple)) and is_date(column):
        about, column = {"scale": "utc"}, mjd_of(column)
    elif getattr(column, "unit", None) is not None:
        about = {"unit": _unit_text(column.unit)}
    elif hasattr(column, "units") and hasattr(column, "magnitude"):
        raise InputError(f"{place}: only astropy's units are understood", "Give an astropy quantity.")

    cells, mask = _unmasked(column)
    if cells.dtype.kind == "O" and any(isinstance(cell, datetime.date) for cell in cells.flat):
        about = {"scale": "utc"}
        dates = [mjd_of(cell) if is_date(cell) and not gap else np.nan for cell, gap in zip(cells.flat, mask.flat)]
        cells = np.array(dates, dtype=float).reshape(cells.shape)
    elif cells.dtype.kind == "M":
        about, cells = {"scale": "utc"}, mjd_of(cells)
    elif cells.dtype.kind == "m":
        about, cells = {"unit": "s"}, cells / np.timedelta64(1, "s")

    if cells.dtype.kind in "fiu":
        about["cells"] = np.where(mask, np.nan, cells.astype(float)).ravel()
    else:
        about["cells"] = ["" if gap else _text(cell) for cell, gap in zip(cells.flat, mask.flat)]
    return about, cells.shape


def _meta(value: Any) -> Any:
    """Header entries as JSON. What has no plain form goes as its text."""
    if isinstance(value, Mapping):
        return {str(key): _meta(item) for key, item in value.items()}
    if is_a(value, "astropy.time", "Time"):
        value = mjd_of(value)
    if isinstance(value, (np.ndarray, np.generic)) and not has_unit(value):
        value = value.tolist()
    if isinstance(value, (list, tuple)):
        return [_meta(item) for item in value]
    is_plain = value is None or isinstance(value, (str, int)) or (isinstance(value, float) and np.isfinite(value))
    return value if is_plain else _text(value)


def encode_table(table: object, place: str) -> dict[str, Any]:
    described = {
        name: _describe(column, f"{place}[{name!r}]")
        for name, column in _columns_of(table, place).items()
        # A source's position is no part of its flux, and has no plain cells.
        if not is_a(column, "astropy.coordinates", "SkyCoord")
    }
    lengths = {name: shape[0] for name, (_, shape) in described.items() if shape}
    if len(set(lengths.values())) > 1:
        listed = ", ".join(f"{name} {length}" for name, length in lengths.items())
        raise InputError(f"{place}: its columns have different lengths ({listed})", "Give each as many rows.")
    rows = max(lengths.values(), default=0)
    if rows == 0:
        raise InputError(f"{place}: the table has no rows", "Check how it was selected.")

    columns = []
    for name, (about, shape) in described.items():
        if not shape:
            about["cells"] = about["cells"] * rows if isinstance(about["cells"], list) else about["cells"].repeat(rows)
        if len(shape) > 1:
            if "scale" in about:
                raise InputError(f"{place}[{name!r}]: a row has several dates", "Give time_min and time_max columns.")
            about["shape"] = shape[1:]
        columns.append({"name": name, **about})
    meta = _meta(table.meta) if is_a(table, "astropy.table", "Table") and hasattr(table, "meta") else {}
    if any("scale" in column for column in columns):
        # These dates are whole already. An offset left in the header from the file they came from would count twice.
        meta = {key: value for key, value in meta.items() if not key.lower().startswith(("timezer", "timeoffs"))}
    return {"rows": rows, "columns": columns, "meta": meta}
