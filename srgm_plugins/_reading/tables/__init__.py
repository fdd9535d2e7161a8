"""Step 2: a grid becomes named columns, whose cells can be read as numbers or dates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..._history.cells import blank, show, text_of
from ..._messages.errors import DataError
from ..._messages.lists import spans
from ..date_cells import is_value
from ..formats import Grid, check_rows
from .body import data_rows, fit_header
from .formatted import with_dates
from .header import Top, is_units
from .numbers import loosely
from .reshape import transposed, unfolded
from .table import Column, Table, cell_at, filled, unit_of

__all__ = ["Column", "Table", "cell_at", "to_table"]

# A last row is taken for a total only below this many full rows.
_ROWS_ABOVE_TOTAL = 3
# A sum is exact but for the rounding of floats.
_ROUNDING = 1e-9


def to_table(grid: Grid, knows: Callable[[str], bool], date_format: str | None = None) -> Table:
    """`knows` says whether some text is a header that is understood."""
    grid = with_dates(grid, date_format)
    if grid.header is not None:
        return _as_named(grid)
    top = Top(grid.rows, knows)
    if not top.rows:
        raise DataError("There is no data in it: check that the export worked.")
    if turned := transposed(grid, top):
        grid = turned
        top = Top(turned.rows, knows)
    return unfolded(_without_bare_total(_as_typed(grid, top)))


def _as_named(grid: Grid) -> Table:
    """The table of a format that names its own columns."""
    names = dict(enumerate(grid.header or (), 1))
    table = Table(grid, range(len(grid.rows)), names, notes=[*grid.notes])
    if len(names) <= 1:
        return table
    empty = {i for i, row in enumerate(grid.rows) if all(map(blank, row))}
    if 0 < len(empty) < len(table):
        return _without(table, empty, "empty")
    return table


def _without(table: Table, indices: set[int], why: str) -> Table:
    """The table as a whole, once rows that were never data are gone."""
    kept = (i for i in range(len(table)) if i not in indices)
    return replace(table.take(kept, f"Skipped {table.where(indices)}: {why}."), source=None)


def _as_typed(grid: Grid, top: Top) -> Table:
    """The table of a grid in which a person may have put titles, units and totals."""
    k, first = top.header()
    header = []
    above = top.places[:first]
    if k is not None:
        header = top.names(k)
        above = top.places[:k]
    notes = [*grid.notes]
    if above:
        rows = spans(grid.noun, (place + grid.first for place in above))
        title = next(cell for cell in top.rows[0] if not blank(cell))
        notes.append(f"Skipped {rows} above the table, beginning {show(title)}.")
    units = {}
    if k is not None and first < len(top.rows) and is_units(top.rows[first], header):
        units = {i: unit_of(f"({text_of(c)})") for i, c in enumerate(top.rows[first], 1)}
        notes.append(f"{grid.noun.title()} {top.places[first] + grid.first} gives the units.")
        first += 1
    if first == len(top.rows):
        raise DataError(
            f"There are no rows of numbers or dates below {show(tuple(filter(None, header)))}: "
            "check that the export worked."
        )
    start = top.places[first - 1] + 1 if first else top.places[0]
    values = Counter(i for found in top.values[first:] for i in found)
    numeric = {i for i, n in values.items() if 2 * n >= len(top.rows) - first}
    places, lengths = data_rows(grid, start, header, numeric, notes)
    if not places:
        raise DataError("There are no rows of data, only totals: export the rows themselves.")
    check_rows(len(places))
    header = fit_header(header, grid, places, lengths)
    names = {i + 1: cell_at(header, i) or "" for i in range(max(len(header), *lengths))}
    table = Table(grid, places, names, units, notes)
    return replace(table, names={c.position: c.name for c in table.columns if c.name or c.sample})


def _without_bare_total(table: Table) -> Table:
    """Drop a last row with no label that has gaps in it and otherwise sums the rows above."""
    if len(table) <= _ROWS_ABOVE_TOTAL:
        return table
    *rows, last = (table.grid.rows[place] for place in table.places[-_ROWS_ABOVE_TOTAL - 1 :])
    usual = {i for i in filled(rows[-1]) if all(is_value(cell_at(row, i)) for row in rows)}
    if not set(filled(last)) < usual:
        return table
    with np.errstate(all="ignore"):
        for values in (loosely(table.at[i + 1].cells) for i in filled(last)):
            if not np.isclose(values[:-1].sum(), values[-1], rtol=_ROUNDING):
                return table
    return _without(table, {len(table) - 1}, "the total of the rows above")
