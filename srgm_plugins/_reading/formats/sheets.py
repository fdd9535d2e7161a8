"""What the three formats of workbook share: a sheet's size, and the steps from cells to a grid."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from ..._history.cells import Cell, Formula, Row, blank
from ..._messages.lists import plural
from ..number_cells import is_number
from . import sizes
from .grid import DAY_ZERO, Grid

# Workbooks from old Macs count their days from here.
DAY_ZERO_1904 = datetime(1904, 1, 1)
# It stands for any error whose name is not known.
UNKNOWN_ERROR = "#N/A"
# Under h:mm:ss, 30 hours is a date just after day zero. No real date comes before this year.
_FIRST_YEAR_OF_DATES = 1910
# Excel counts a 29 February 1900, so its dates before this one are a day out.
_AFTER_THE_FALSE_LEAP_DAY = datetime(1900, 3, 1)


class Merge(NamedTuple):
    """The first column of a range of merged cells."""

    row: int
    column: int
    last_row: int


class Extent:
    """How far the cells reach in each row of a sheet. It is found before they are laid out."""

    def __init__(self) -> None:
        self.widths: list[int] = []

    @property
    def height(self) -> int:
        return len(self.widths)

    @property
    def width(self) -> int:
        return max(self.widths, default=0)

    @property
    def n_cells(self) -> int:
        """The cells up to the last one of each row. A row itself takes the room of one more."""
        return self.height + sum(self.widths)

    def reach(self, row: int, column: int) -> None:
        """Grow to take in a cell. Rows and columns are numbered from 0."""
        widths = self.widths
        if row >= len(widths):
            if row >= sizes.MAX_HELD:
                check_cells_held(row + 1, row + 1, column + 1)
            widths += [0] * (row + 1 - len(widths))
        if column >= widths[row]:
            widths[row] = column + 1


def check_extents(extents: Iterable[Extent]) -> None:
    """The sheets of a workbook are held together, so they share one limit."""
    extents = list(extents)
    largest = max(extents, key=lambda extent: extent.n_cells, default=Extent())
    check_cells_held(sum(extent.n_cells for extent in extents), largest.height, largest.width)


def check_cells_held(n: int, height: int, width: int) -> None:
    remedy = f"delete what is stray or not needed, out to row {height:,}, column {width:,}"
    sizes.check(n, sizes.MAX_HELD, "cells in the range that is used", remedy)
    sizes.check_columns(width)


@dataclass
class Sheet:
    """Rows that each stop at their last cell. Equal rows may be one tuple, to save memory."""

    rows: list[Row] = field(default_factory=list)
    day_zero: datetime = DAY_ZERO
    merged: list[Merge] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def at(self, row: int, column: int) -> Cell:
        if row < len(self.rows) and column < len(self.rows[row]):
            return self.rows[row][column]
        return None

    def put(self, row: int, column: int, cell: Cell) -> None:
        self.rows += [()] * (row + 1 - len(self.rows))
        cells = self.rows[row]
        if not isinstance(cells, list):
            cells = list(cells)
            self.rows[row] = cells
        cells += [None] * (column + 1 - len(cells))
        cells[column] = cell

    def to_grid(self) -> Grid:
        self._repeat_merged_labels()
        return Grid(self.rows, notes=tuple(self.notes), day_zero=self.day_zero)

    def _repeat_merged_labels(self) -> None:
        """Copy a label that spans several rows into each of them."""
        labels: dict[Merge, Cell] = {}
        for merge in self.merged:
            cell = self.at(merge.row, merge.column)
            if merge.last_row > merge.row and _is_label(cell):
                labels[merge._replace(last_row=min(merge.last_row, len(self.rows) - 1))] = cell
        if not labels:
            return
        # A label far to the right lengthens every row that it spans.
        sizes.check_cells(sum((m.last_row - m.row) * (m.column + 1) for m in labels))
        for merge, cell in labels.items():
            for row in range(merge.row + 1, merge.last_row + 1):
                # A row with nothing of its own is only the lower part of a tall one.
                if self.rows[row]:
                    self.put(row, merge.column, cell)
        self.notes.append(f"Repeated {plural(len(labels), 'merged label')} in each row.")


def _is_label(cell: Cell) -> bool:
    """A merged number is not repeated, because that would count it several times."""
    if not isinstance(cell, str | date) or isinstance(cell, Formula):
        return False
    return not blank(cell) and not is_number(cell)


def row_of(cells: Sequence[Cell], day_zero: datetime) -> Row:
    """A row up to its last cell, with None for an empty one."""
    row = [plain(cell, day_zero) for cell in cells]
    while row and row[-1] is None:
        row.pop()
    return tuple(row)


def plain(cell: Cell, day_zero: datetime) -> Cell:
    """A date becomes a datetime, or a duration if it is too early to be meant as a date."""
    if cell == "":
        return None
    if not isinstance(cell, date):
        return cell
    moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    if not day_zero.year <= moment.year < _FIRST_YEAR_OF_DATES:
        return moment
    duration = moment - day_zero
    if moment < _AFTER_THE_FALSE_LEAP_DAY:
        duration -= timedelta(days=1)
    return duration


def from_days(days: float, day_zero: datetime, *, is_duration: bool) -> Cell:
    """A number that is formatted as a date or a time, to the nearest millisecond."""
    try:
        length = timedelta(milliseconds=round(timedelta(days) / timedelta(milliseconds=1)))
        moment = day_zero + length
    except (OverflowError, ValueError):
        return days
    if is_duration or days < 0:
        return length
    if length.days == 0:
        return moment.time()
    if moment.year < _FIRST_YEAR_OF_DATES:
        return length
    return moment
