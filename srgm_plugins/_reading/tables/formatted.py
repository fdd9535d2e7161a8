"""Apply the option `date_format` to a grid, so that every later step sees ordinary dates."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import islice

from ..._history.cells import Cell, Misfit, Row, show, text_of
from ..._messages import Option, say
from ..._messages.errors import DataError
from ..date_cells import LONGEST_DATE
from ..date_formats import DateFormat
from ..formats import Grid
from ..formats.grid import LazyRows
from ..number_cells import is_number
from .table import HEAD

# No date has fewer digits than "May 24".
_FEWEST_DIGITS = 2


def with_dates(grid: Grid, written: str | None) -> Grid:
    """The grid, with the columns whose dates are in that format written in the usual way."""
    if written is None:
        return grid
    form = DateFormat(written)
    columns = _columns_in(form, grid)
    if not columns:
        raise _fits_nothing(grid, written)

    def rewritten(row: Row) -> Row:
        return [_cell(form, cell) if i in columns else cell for i, cell in enumerate(row)]

    width = max(map(len, islice(grid.rows, HEAD)))
    rows = LazyRows(len(grid.rows), width, lambda part: map(rewritten, grid.rows[part]))
    note = f"Dates are in the format {show(written)}."
    return replace(grid, rows=rows.unless_few(), notes=(*grid.notes, note))


def _figures(cell: Cell) -> str:
    """The text of a cell that could be a date in some format, and otherwise the empty text."""
    if not isinstance(cell, str | int | float):
        return ""
    text = text_of(cell)
    if len(text) > LONGEST_DATE or sum(map(str.isdigit, text)) < _FEWEST_DIGITS:
        return ""
    return text


def _columns_in(form: DateFormat, grid: Grid) -> set[int]:
    tried: Counter[int] = Counter()
    fitted: Counter[int] = Counter()
    for row in islice(grid.rows, HEAD):
        for i, text in enumerate(map(_figures, row)):
            if text:
                tried[i] += 1
                fitted[i] += form.rewritten(text) is not None
    if form.is_all_digits:
        # Some numbers of any other column fit such a format by chance.
        return {i for i in tried if 2 * fitted[i] > tried[i]}
    return {i for i in tried if fitted[i]}


def _cell(form: DateFormat, cell: Cell) -> Cell:
    text = _figures(cell)
    if not text:
        return cell
    return form.rewritten(text) or Misfit(text)


def _fits_nothing(grid: Grid, written: str) -> DataError:
    why = say(
        "No cell is a date in the format ", show(written), ": correct ", Option("date_format")
    )
    texts = [_figures(cell) for row in islice(grid.rows, HEAD) for cell in row]
    likely = [text for text in texts if text and not is_number(text)]
    if not likely:
        return DataError(say(why, ", or leave it out."), option="date_format")
    example = max(likely, key=lambda text: sum(map(str.isdigit, text)))
    return DataError(say(why, f". One cell is {show(example)}."), option="date_format")
