"""Scan the sheets of an .ods file."""

from __future__ import annotations

import re
from datetime import datetime, time, timedelta
from itertools import product
from typing import NamedTuple
from zipfile import ZipFile

from ..cells import Cell, Formula
from . import limits
from .grid import DAY_ZERO
from .sheet_scans import UNKNOWN_ERROR, Merge, Scan, check_area, walk

# A duration as ISO 8601 writes it, such as PT30H15M00S.
_DURATION = re.compile(
    r"(?P<minus>-?)P(?:(?P<days>\d+)D)?T?"
    r"(?:(?P<hours>\d+)H)?(?:(?P<minutes>\d+)M)?(?:(?P<seconds>[\d.]+)S)?"
)


class _Run(NamedTuple):
    """Equal cells side by side, and their value if calamine would lose it."""

    columns: range
    lost: Cell


def scan_ods(archive: ZipFile) -> list[Scan]:
    visitor = _Visitor()
    walk(archive.read("content.xml"), visitor.visit)
    return visitor.scans


class _Visitor:
    """Makes a scan of each sheet from the elements of content.xml."""

    def __init__(self) -> None:
        self.scans: list[Scan] = []
        self._scan = Scan()
        self._row = 0
        self._column = 0
        # The text that the present cell shows.
        self._shown: str | None = None
        # The cells of the present row that hold something.
        self._filled: list[_Run] = []

    def visit(self, tag: str, attributes: dict[str, str], text: str) -> None:
        if tag == "p":
            self._shown = text
        elif tag in ("table-cell", "covered-table-cell"):
            self._end_cell(attributes)
        elif tag == "table-row":
            self._end_row(attributes)
        elif tag == "table":
            self.scans.append(self._scan)
            self._scan = Scan(self._scan.day_zero)
            self._row = 0
        elif tag == "null-date":
            day_zero = attributes.get("table:date-value", DAY_ZERO.isoformat())
            self._scan.day_zero = datetime.fromisoformat(day_zero)

    def _end_cell(self, attributes: dict[str, str]) -> None:
        repeats = int(attributes.get("table:number-columns-repeated", 1))
        columns = range(self._column, self._column + repeats)
        typed = any(key.startswith("office:") for key in attributes)
        lost = _lost_value(attributes, typed, self._shown)
        if typed or lost is not None:
            self._filled.append(_Run(columns, lost))
        height = int(attributes.get("table:number-rows-spanned", 1))
        if height > 1:
            self._scan.merged.append(Merge(self._row, self._column, self._row + height - 1))
        self._column = columns.stop
        self._shown = None

    def _end_row(self, attributes: dict[str, str]) -> None:
        scan = self._scan
        repeats = int(attributes.get("table:number-rows-repeated", 1))
        rows = range(self._row, self._row + repeats)
        if self._filled:
            scan.reach(rows[-1], self._filled[-1].columns[-1])
            # A few bytes can repeat a cell without end, so the size is checked before it is.
            if len(rows) > 1 or scan.height * scan.width > limits.MAX_HELD:
                check_area([*self.scans, scan])
        for run in self._filled:
            if run.lost is not None:
                scan.lost |= dict.fromkeys(product(rows, run.columns), run.lost)
        self._row = rows.stop
        self._column = 0
        self._filled.clear()


def _lost_value(attributes: dict[str, str], typed: bool, shown: str | None) -> Cell:
    """A cell's duration, error or unsaved formula; None for a cell that calamine reads rightly."""
    duration = _DURATION.fullmatch(attributes.get("office:time-value", ""))
    if duration:
        return _time_of(duration)
    formula = attributes.get("table:formula")
    if attributes.get("calcext:value-type") == "error" or (formula and not typed and shown):
        return shown or UNKNOWN_ERROR
    if formula and shown is None and not any(key.endswith("value") for key in attributes):
        return Formula("=" + formula.partition("=")[2])
    return None


def _time_of(duration: re.Match[str]) -> time | timedelta:
    """Less than a day may be a time of day, as it is in the other formats."""
    amounts = {unit: float(duration[unit] or 0) for unit in ("days", "hours", "minutes", "seconds")}
    length = timedelta(**amounts)
    if duration["minus"]:
        return -length
    if length.days:
        return length
    return (DAY_ZERO + length).time()
