"""pandas DataFrames and Series."""

from __future__ import annotations

import hashlib
import sys
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..._history.cells import Cell, Row, text_of
from ..._messages.errors import DataError
from .grid import Grid, LazyRows
from .sizes import check_cells, check_columns, check_rows

# NumPy's letters for signed and unsigned integers.
_INTEGER_KINDS = "iu"
# Those, with its letters for floats and truth values.
_NUMERIC_KINDS = "iufb"


class _Column(NamedTuple):
    name: str
    series: Any


def is_frame(source: object) -> bool:
    # Whoever has a frame has imported pandas, so nobody else pays for the import.
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, pandas.DataFrame | pandas.Series)


def read_frame(frame: Any) -> tuple[Grid, str]:
    """The grid, and a fingerprint of its cells."""
    check_rows(len(frame))
    check_cells(frame.size)
    if frame.size == 0:
        raise DataError("It is empty: give at least one row.")
    check_columns(frame.size // len(frame))
    columns = _columns(frame)
    header = [text_of(column.name) for column in columns]

    def make_rows(part: slice) -> Iterable[Row]:
        return zip(*(_cells(column.series.iloc[part]) for column in columns), strict=True)

    rows = LazyRows(len(frame), len(columns), make_rows).unless_few()
    return Grid(rows, header), _fingerprint(header, columns)


def _columns(frame: Any) -> list[_Column]:
    """The frame's columns, and then each level of its index that holds data."""
    import pandas as pd

    index = frame.index
    dated = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)
    if isinstance(frame, pd.Series):
        # Unnamed whole numbers under dates are what resample(...).size() gives.
        if dated and frame.name is None and frame.dtype.kind in _INTEGER_KINDS:
            frame = frame.to_frame("count")
        else:
            frame = frame.to_frame(frame.name or "")
    columns = []
    for i, name in enumerate(frame.columns):
        if isinstance(frame.columns, pd.RangeIndex):
            name = ""
        elif isinstance(name, tuple):
            name = name[-1]
        columns.append(_Column(str(name), frame.iloc[:, i]))
    # The index goes last, so that column numbers are the frame's own.
    for level, name in enumerate(index.names):
        values = index.get_level_values(level).to_series()
        copied = any(c.name == str(name) and c.series.array.equals(values.array) for c in columns)
        if (dated or name is not None) and not copied:
            columns.append(_Column(str(name or "date"), values))
    return columns


def _fingerprint(header: list[str], columns: list[_Column]) -> str:
    digest = hashlib.sha256(repr(header).encode())
    for _, series in columns:
        digest.update(str(series.dtype).encode())
        if isinstance(series.dtype, np.dtype) and series.dtype.kind != "O":
            digest.update(series.to_numpy().tobytes())
        else:
            digest.update(repr(series.tolist()).encode())
    return digest.hexdigest()


def _cells(series: Any) -> list[Cell]:
    import pandas as pd

    if series.dtype.kind in _NUMERIC_KINDS or isinstance(series.dtype, pd.StringDtype):
        if series.hasnans:
            return series.to_numpy(object, na_value=None).tolist()
        return series.tolist()

    def plain(cell: Any, missing: bool) -> Cell:
        if missing:
            return None
        if isinstance(cell, pd.Period):
            cell = cell.start_time
        if isinstance(cell, pd.Timestamp):
            return cell.to_pydatetime(warn=False)
        return _plain_object(cell)

    return list(map(plain, series.tolist(), series.isna().tolist()))


def _plain_object(cell: Any) -> Cell:
    if isinstance(cell, list | np.ndarray):
        return tuple(map(_label, cell))
    if isinstance(cell, np.generic):
        return cell.item()
    # Dates, times and durations all have a resolution.
    if isinstance(cell, str | int | float | tuple) or hasattr(cell, "resolution"):
        return cell
    return str(cell)


def _label(item: Any) -> Cell:
    """A tracker gives each label as an object with a name."""
    if isinstance(item, dict):
        return item.get("name")
    return item
