"""The sheets of an .ods file.

A few bytes of it can repeat one cell millions of times. Calamine makes a copy for each, so that a
file of 800 bytes takes gigabytes. So the cells are read here, and the repeats share one value.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import datetime, time, timedelta
from zipfile import ZipFile

from ..._history.cells import Cell, Formula
from . import sizes
from .elements import Attributes, parse, without_prefix
from .grid import DAY_ZERO, Grid
from .sheets import UNKNOWN_ERROR, Merge, Sheet, check_cells_held, plain

_CELL_TAGS = ("table-cell", "covered-table-cell")
# These stand for white space inside a paragraph. How much of it there is does not matter.
_SPACE_TAGS = ("s", "tab", "line-break")
# A duration as ISO 8601 writes it, such as PT30H15M00S.
_DURATION = re.compile(
    r"(?P<minus>-?)P(?:(?P<days>\d+)D)?T?"
    r"(?:(?P<hours>\d+)H)?(?:(?P<minutes>\d+)M)?(?:(?P<seconds>[\d.]+)S)?"
)


def read_ods(archive: ZipFile) -> dict[str, Callable[[], Grid]]:
    reader = _Reader()
    parse(archive.read("content.xml"), reader.start, reader.end, reader.text)
    return {name: sheet.to_grid for name, sheet in reader.sheets.items()}


class _Reader:
    """Makes sheets from the elements of content.xml."""

    def __init__(self) -> None:
        self.sheets: dict[str, Sheet] = {}
        self._sheet = Sheet()
        # The attributes of the elements that have begun and not ended.
        self._open: list[Attributes] = []
        # Where the next cell goes. Empty rows and cells are counted, and made only if needed.
        self._row = 0
        self._column = 0
        self._cells: list[Cell] = []
        self._n_filled_rows = 0
        self._n_held = 0
        # The tags that are open from the present cell inwards. Outside a cell there are none.
        self._in_cell: list[str] = []
        # The pieces of the text that the present cell shows.
        self._shown: list[str] = []

    def start(self, name: str, attributes: Attributes) -> None:
        self._open.append(attributes)
        if len(self._open) > sizes.MAX_NESTING:
            raise RecursionError
        tag = without_prefix(name)
        if self._in_cell or tag in _CELL_TAGS:
            self._in_cell.append(tag)
        if tag in _SPACE_TAGS:
            self.text(" ")
        elif tag == "p":
            self.text("\n")

    def text(self, text: str) -> None:
        # A comment or a drawing in a cell has paragraphs too, but they lie deeper.
        if self._in_cell[1:2] == ["p"]:
            self._shown.append(text)

    def end(self, name: str) -> None:
        attributes = self._open.pop()
        if self._in_cell:
            self._in_cell.pop()
            if not self._in_cell:
                self._end_cell(attributes)
            return
        tag = without_prefix(name)
        if tag == "table-row":
            self._end_row(attributes)
        elif tag == "table":
            self._end_sheet(attributes)
        elif tag == "null-date":
            day_zero = attributes.get("table:date-value", DAY_ZERO.isoformat())
            self._sheet.day_zero = datetime.fromisoformat(day_zero)

    def _end_cell(self, attributes: Attributes) -> None:
        shown = None
        if self._shown:
            shown = "".join(self._shown).removeprefix("\n")
            self._shown.clear()
        cell = plain(_value(attributes, shown), self._sheet.day_zero)
        repeats = _count(attributes, "table:number-columns-repeated")
        if cell is not None:
            sizes.check_columns(self._column + repeats)
            self._cells += [None] * (self._column - len(self._cells))
            self._cells += [cell] * repeats
        height = _count(attributes, "table:number-rows-spanned")
        if height > 1:
            self._sheet.merged.append(Merge(self._row, self._column, self._row + height - 1))
        self._column += repeats

    def _end_row(self, attributes: Attributes) -> None:
        repeats = _count(attributes, "table:number-rows-repeated")
        if self._cells:
            rows = self._sheet.rows
            n_empty = self._row - len(rows)
            self._n_filled_rows += repeats
            sizes.check_rows(self._n_filled_rows, sizes.MARGIN)
            self._n_held += n_empty + repeats * (1 + len(self._cells))
            check_cells_held(self._n_held, self._row + repeats, len(self._cells))
            rows += [()] * n_empty
            rows += [tuple(self._cells)] * repeats
        self._row += repeats
        self._column = 0
        self._cells.clear()

    def _end_sheet(self, attributes: Attributes) -> None:
        # A table with no name is the cache of a link to another file.
        if "table:name" in attributes:
            self.sheets[attributes["table:name"]] = self._sheet
        self._sheet = Sheet(day_zero=self._sheet.day_zero)
        self._row = 0
        self._n_filled_rows = 0


def _count(attributes: Attributes, name: str) -> int:
    count = int(attributes.get(name, 1))
    if count < 1:
        raise ValueError(name)
    return count


def _value(attributes: Attributes, shown: str | None) -> Cell:
    """What a cell holds. `shown` is its text, or None if it has no paragraph."""
    if attributes.get("calcext:value-type") == "error":
        return shown or UNKNOWN_ERROR
    if "office:time-value" in attributes:
        return _time_of(attributes["office:time-value"])
    if "office:value" in attributes:
        return float(attributes["office:value"])
    if "office:date-value" in attributes:
        return _date_of(attributes["office:date-value"])
    if "office:boolean-value" in attributes:
        return attributes["office:boolean-value"].lower() == "true"
    text = attributes.get("office:string-value", shown)
    if text is None and "table:formula" in attributes:
        return Formula("=" + attributes["table:formula"].partition("=")[2])
    return text


def _date_of(text: str) -> datetime | str:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return text


def _time_of(text: str) -> time | timedelta | str:
    """Less than a day may be a time of day, as it is in the other formats."""
    duration = _DURATION.fullmatch(text)
    if duration is None:
        return text
    amounts = {unit: float(duration[unit] or 0) for unit in ("days", "hours", "minutes", "seconds")}
    length = timedelta(**amounts)
    if duration["minus"]:
        return -length
    if length.days:
        return length
    return (DAY_ZERO + length).time()
