"""The sheets of an .xls file. xlrd reads the cells, and a scan finds what it does not tell.

Calamine fills the rectangle around every sheet as it opens a file, which takes half a gigabyte for
each sheet with one far cell. xlrd does not, but it gives a formula with no saved result as empty
text, and tells a sheet's size only after it has laid the sheet out.

The records and their names are those of Microsoft's [MS-XLS].
"""

from __future__ import annotations

import io
import re
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from ..._history.cells import Cell, Formula
from .grid import DAY_ZERO, Grid
from .sheets import (
    DAY_ZERO_1904,
    UNKNOWN_ERROR,
    Extent,
    Merge,
    Sheet,
    check_extents,
    from_days,
    row_of,
)

# Every record begins with its type and size, and that of a cell goes on with its row and column.
_TWO_WORDS = struct.Struct("<HH")
# The record that lists a sheet gives where it starts, whether it is hidden, and its type.
_SHEET_ENTRY = struct.Struct("<IBB")
_WORKSHEET = 0

_FORMULA = 0x06
_EOF = 0x0A
_BOUND_SHEET = 0x85
_MUL_RK = 0xBD
_R_STRING = 0xD6
_LABEL_SST = 0xFD
_NUMBER = 0x203
_LABEL = 0x204
_BOOL_ERR = 0x205
_RK = 0x27E
_BOF = 0x809
_CELLS = frozenset({_FORMULA, _MUL_RK, _R_STRING, _LABEL_SST, _NUMBER, _LABEL, _BOOL_ERR, _RK})

# A formula's result comes after its row, column and format. These bytes stand for empty text.
_EMPTY_RESULT = re.compile(rb".{6}\x03.{5}\xff\xff", re.S)
# A format such as [h]:mm counts on past a day.
_DURATION_FORMAT = re.compile(r"\[(h+|m+|s+)\]", re.I)


class _Record(NamedTuple):
    kind: int
    body: bytes


@dataclass
class _Scan:
    extent: Extent = field(default_factory=Extent)
    # The row and column of each formula whose saved result is empty text.
    empty_results: list[tuple[int, int]] = field(default_factory=list)
    has_other_results: bool = False


class XlsBook:
    """The workbook in a compound file's stream. A sheet is read when it is asked for."""

    def __init__(self, stream: bytes) -> None:
        import xlrd

        self._book = xlrd.open_workbook(
            file_contents=stream,
            logfile=io.StringIO(),  # Its remarks would otherwise go to standard output.
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
        self._scans = [_scan(stream, start) for start in _worksheet_starts(stream)]
        check_extents(scan.extent for scan in self._scans)
        self._day_zero = DAY_ZERO_1904 if self._book.datemode else DAY_ZERO
        self._duration_styles = _duration_styles(self._book)

    def grids(self) -> dict[str, Callable[[], Grid]]:
        return {name: partial(self._grid, i) for i, name in enumerate(self._book.sheet_names())}

    def _grid(self, index: int) -> Grid:
        scan = self._scans[index]
        source = self._book.sheet_by_index(index)
        self._book.unload_sheet(index)
        sheet = Sheet(day_zero=self._day_zero)
        for row, width in enumerate(scan.extent.widths):
            cells = [self._cell(source, row, column) for column in range(width)]
            sheet.rows.append(row_of(cells, self._day_zero))
        for row, stop_row, column, _ in source.merged_cells:
            sheet.merged.append(Merge(row, column, stop_row - 1))
        # Writers that do not calculate save empty text as the result of every formula.
        if not any(other.has_other_results for other in self._scans):
            for row, column in scan.empty_results:
                sheet.put(row, column, Formula("=..."))
        return sheet.to_grid()

    def _cell(self, source: Any, row: int, column: int) -> Cell:
        import xlrd

        kind = source.cell_type(row, column)
        value = source.cell_value(row, column)
        if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            is_duration = source.cell_xf_index(row, column) in self._duration_styles
            if is_duration or kind == xlrd.XL_CELL_DATE:
                return from_days(value, self._day_zero, is_duration=is_duration)
        elif kind == xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        elif kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(value, UNKNOWN_ERROR)
        return value


def _duration_styles(book: Any) -> set[int]:
    styles = set()
    for index, style in enumerate(book.xf_list):
        number_format = book.format_map.get(style.format_key)
        if number_format and _DURATION_FORMAT.search(number_format.format_str or ""):
            styles.add(index)
    return styles


def _records(stream: bytes, position: int) -> Iterator[_Record]:
    """The records of the part that starts at `position`, without those of any chart inside it.

    A chart keeps a copy of its points in records that look like cells.
    """
    depth = 0
    while position + _TWO_WORDS.size <= len(stream):
        kind, size = _TWO_WORDS.unpack_from(stream, position)
        start = position + _TWO_WORDS.size
        position = start + size
        if kind == _BOF:
            depth += 1
        elif kind == _EOF:
            depth -= 1
        elif depth == 1:
            yield _Record(kind, stream[start:position])
        if depth <= 0:
            return


def _worksheet_starts(stream: bytes) -> Iterator[int]:
    for record in _records(stream, 0):
        if record.kind == _BOUND_SHEET:
            start, _, kind = _SHEET_ENTRY.unpack_from(record.body)
            if kind == _WORKSHEET:
                yield start


def _scan(stream: bytes, start: int) -> _Scan:
    scan = _Scan()
    for record in _records(stream, start):
        if record.kind not in _CELLS:
            continue
        row, column = _TWO_WORDS.unpack_from(record.body)
        if record.kind == _MUL_RK:
            # It holds several numbers, and ends with the column of the last.
            column = int.from_bytes(record.body[-2:], "little")
        elif record.kind == _FORMULA and _EMPTY_RESULT.match(record.body):
            scan.empty_results.append((row, column))
        elif record.kind == _FORMULA:
            scan.has_other_results = True
        scan.extent.reach(row, column)
    return scan
