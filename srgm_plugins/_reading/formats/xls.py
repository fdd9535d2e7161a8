"""Scan the sheets of an .xls file. The records and their names are those of [MS-XLS]."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from typing import NamedTuple

from ..cells import Formula
from .grid import DAY_ZERO
from .sheet_scans import DAY_ZERO_1904, UNKNOWN_ERROR, Scan

# Every record begins with its type and size, and that of a cell goes on with its row and column.
_TWO_WORDS = struct.Struct("<HH")

_FORMULA = 0x06
_DATE_1904 = 0x22
_FILE_PASS = 0x2F
_BOUND_SHEET = 0x85
_MUL_RK = 0xBD
_R_STRING = 0xD6
_LABEL_SST = 0xFD
_NUMBER = 0x203
_LABEL = 0x204
_BOOL_ERR = 0x205
_RK = 0x27E
_CELLS = frozenset({_FORMULA, _MUL_RK, _R_STRING, _LABEL_SST, _NUMBER, _LABEL, _BOOL_ERR, _RK})

# A cell's value comes after its row, column and format.
_VALUE_OFFSET = 6
# A formula's result takes eight bytes. One that is no number ends so, and begins with its type.
_RESULT_SIZE = 8
_NOT_A_NUMBER = b"\xff\xff"
_ERROR_RESULT = 2
_EMPTY_TEXT_RESULT = 3
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


class _Record(NamedTuple):
    position: int
    kind: int
    body: bytes


def scan_xls(stream: bytes) -> list[Scan] | None:
    """None if it is encrypted."""
    starts: list[int] = []
    scans: dict[int, Scan] = {}
    scan = Scan()
    day_zero = DAY_ZERO
    cells = _Cells()
    for record in _records(stream):
        if record.position in starts:
            scan = Scan(day_zero)
            scans[record.position] = scan
        if record.kind == _FILE_PASS:
            return None
        if record.kind == _DATE_1904 and record.body[0]:
            day_zero = DAY_ZERO_1904
        elif record.kind == _BOUND_SHEET:
            starts.append(int.from_bytes(record.body[:4], "little"))
        elif record.kind in _CELLS:
            cells.add(scan, record)
    cells.mark_unsaved_formulas()
    return [scans.get(start, Scan()) for start in starts]


def _records(stream: bytes) -> Iterator[_Record]:
    position = 0
    while position + _TWO_WORDS.size <= len(stream):
        kind, size = _TWO_WORDS.unpack_from(stream, position)
        start = position + _TWO_WORDS.size
        yield _Record(position, kind, stream[start : start + size])
        position = start + size


class _Cells:
    """Enters cells in their sheets' scans, and remembers what the workbook's formulas gave."""

    def __init__(self) -> None:
        self._calculated = False
        self._empty_results: list[tuple[Scan, int, int]] = []

    def add(self, scan: Scan, record: _Record) -> None:
        row, column = _TWO_WORDS.unpack_from(record.body)
        if record.kind == _MUL_RK:
            # It holds several numbers, and ends with the column of the last.
            column = int.from_bytes(record.body[-2:], "little")
        scan.reach(row, column)
        if record.kind == _FORMULA:
            result = record.body[_VALUE_OFFSET : _VALUE_OFFSET + _RESULT_SIZE]
            self._add_result(scan, row, column, result)
        elif record.kind == _BOOL_ERR:
            code = record.body[_VALUE_OFFSET]
            is_error = record.body[_VALUE_OFFSET + 1]
            if is_error:
                scan.lost[row, column] = _ERRORS.get(code, UNKNOWN_ERROR)

    def _add_result(self, scan: Scan, row: int, column: int, result: bytes) -> None:
        kind = None
        if len(result) == _RESULT_SIZE and result.endswith(_NOT_A_NUMBER):
            kind, _, code, *_ = result
            if kind == _ERROR_RESULT:
                scan.lost[row, column] = _ERRORS.get(code, UNKNOWN_ERROR)
        if kind == _EMPTY_TEXT_RESULT:
            self._empty_results.append((scan, row, column))
        else:
            self._calculated = True

    def mark_unsaved_formulas(self) -> None:
        """Writers that do not calculate save empty text as the result of every formula."""
        if not self._calculated:
            for scan, row, column in self._empty_results:
                scan.lost[row, column] = Formula("=...")
