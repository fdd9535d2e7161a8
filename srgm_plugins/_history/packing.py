"""Rows of cells in one block of bytes, which takes about as much room as a CSV file would.

Stored histories hold this form, so it may be added to but never changed. A row is one line of
UTF-8. If all its cells are plain text, the line has them with a unit separator between them.
Otherwise it is a record separator and a JSON list, in which `{"kind": value}` stands for a cell
that JSON has no type for.
"""

from __future__ import annotations

import io
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from .cells import Cell, Formula, Misfit, Row

_BETWEEN_CELLS = "\x1f"
_BEFORE_JSON = "\x1e"
_END_OF_ROW = b"\n"
# Text from a file in the wrong encoding may hold halves of characters.
_ANY_TEXT = "surrogatepass"
_JSON_TYPES = {str, int, float, bool, type(None)}
# The ends of the rows are looked for in this many bytes at a time, to spare memory.
_BYTES_AT_ONCE = 1 << 22


class _Kind(NamedTuple):
    """A type of cell that JSON lacks, and the ways to and from those that it has."""

    of_type: type
    plain: Callable[[Any], Any]
    restored: Callable[[Any], Cell]


# A datetime is a date too, so it comes first.
_KINDS = {
    "formula": _Kind(Formula, str, Formula),
    "misfit": _Kind(Misfit, str, Misfit),
    "datetime": _Kind(datetime, datetime.isoformat, datetime.fromisoformat),
    "date": _Kind(date, date.isoformat, date.fromisoformat),
    "time": _Kind(time, time.isoformat, time.fromisoformat),
    "duration": _Kind(timedelta, lambda cell: cell.total_seconds(), lambda s: timedelta(seconds=s)),
    "labels": _Kind(tuple, lambda cell: [as_plain(label) for label in cell], tuple),
}


class PackedRows(Sequence[Row]):
    """Each row is unpacked when it is asked for."""

    def __init__(self, content: bytes) -> None:
        self.content = content
        codes = np.frombuffer(content, dtype=np.uint8)
        edges = [np.zeros(1, dtype=np.intp)]
        for start in range(0, len(codes), _BYTES_AT_ONCE):
            is_end = codes[start : start + _BYTES_AT_ONCE] == ord(_END_OF_ROW)
            edges.append(start + 1 + np.flatnonzero(is_end))
        self._edges = np.concatenate(edges)

    @classmethod
    def of(cls, rows: Iterable[Row]) -> PackedRows:
        if isinstance(rows, PackedRows):
            return rows
        content = io.BytesIO()
        for row in rows:
            content.write(_as_line(row).encode("utf-8", _ANY_TEXT) + _END_OF_ROW)
        return cls(content.getvalue())

    def __len__(self) -> int:
        return len(self._edges) - 1

    def __getitem__(self, place: Any) -> Any:
        places = range(len(self))[place]
        if isinstance(places, range):
            return [self[one] for one in places]
        return _as_row(self.content[self._edges[places] : self._edges[places + 1]])

    def __iter__(self) -> Iterator[Row]:
        return map(_as_row, io.BytesIO(self.content))


def _as_line(row: Row) -> str:
    types = set(map(type, row))
    if types == {str}:
        line = _BETWEEN_CELLS.join(row)
        is_unmistakable = line.count(_BETWEEN_CELLS) == len(row) - 1 and "\n" not in line
        if is_unmistakable and not line.startswith(_BEFORE_JSON):
            return line
    if not types <= _JSON_TYPES:
        row = [as_plain(cell) for cell in row]
    return _BEFORE_JSON + _ENCODER.encode(list(row))


def _as_row(packed: bytes) -> Row:
    line = packed[:-1].decode("utf-8", _ANY_TEXT)
    if line.startswith(_BEFORE_JSON):
        return _DECODER.decode(line[1:])
    return line.split(_BETWEEN_CELLS)


def as_plain(cell: Cell) -> Any:
    """A cell in the types that JSON has. `from_plain` undoes it."""
    for kind, (of_type, plain, _) in _KINDS.items():
        if isinstance(cell, of_type):
            return {kind: plain(cell)}
    if cell is None or isinstance(cell, bool):
        return cell
    if isinstance(cell, Integral):
        return int(cell)
    if isinstance(cell, Real):
        return float(cell)
    return str(cell)


def from_plain(value: Any) -> Cell:
    if not isinstance(value, dict):
        return value
    [(kind, content)] = value.items()
    if isinstance(content, list):
        content = [from_plain(item) for item in content]
    return _KINDS[kind].restored(content)


_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))
_DECODER = json.JSONDecoder(object_hook=from_plain)
