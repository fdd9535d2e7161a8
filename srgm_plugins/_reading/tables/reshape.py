"""Tables that do not run straight down: one period in each column, or folded into blocks."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import zip_longest

from ..._history.cells import Row, blank, fold, text_of
from ..._messages.lists import listing
from ..date_cells import is_date, is_value
from ..formats import Grid
from ..number_cells import is_number
from .header import Top
from .labels import is_sequence, label_numbers
from .numbers import loosely
from .table import Column, Table, filled

# Fewer values than this along a row are as likely to be the columns of an ordinary table.
_ACROSS = 4
# Without labels it takes this many, in a row of periods over one or two more rows.
_ACROSS_UNLABELLED = 8
_ROWS_UNLABELLED = (2, 3)
# A row of periods that has no known header is given this one.
_PERIODS = "Period"


def transposed(grid: Grid, top: Top) -> Grid | None:
    """The grid turned, if its values run along the rows."""
    rows = _series_along_rows(top)
    if rows is None:
        return None
    note = "The values run along the rows, so each row was read as a column."
    turned: list[Row] = list(zip_longest(*rows))
    return replace(grid, rows=turned, noun="position", delimiter=None, notes=(*grid.notes, note))


def _series_along_rows(top: Top) -> list[Row] | None:
    longest = max(len(filled(row)) for row in top.rows)
    if longest < _ACROSS or len(top.rows) == top.MOST:
        return None
    rows = [row for row in top.rows if 2 * len(filled(row)) > longest]
    edge = min(filled(row)[0] for row in rows)
    first, *rest = rows
    few = len(rows) in _ROWS_UNLABELLED
    if all(is_value(row[edge]) for row in rows):
        if few and longest >= _ACROSS_UNLABELLED and is_sequence(first[edge:], step=None):
            return rows
        return None
    if few and all(is_value(text_of(row[edge])) for row in rest) and is_sequence(first[edge:]):
        # These are periods such as "Week 1", over values that have no label.
        return [[_PERIODS, *first[edge:]], *(["", *row[edge:]] for row in rest)]
    return _labelled_series(top, rows, edge, longest)


def _labelled_series(top: Top, rows: list[Row], edge: int, longest: int) -> list[Row] | None:
    """The rows, if each is a name at `edge` and then a series."""
    names = [text_of(row[edge]) for row in rows]
    if any(map(is_value, names)) or label_numbers(names) is not None:
        return None
    series = [[cell for cell in row[edge + 1 :] if not blank(cell)] for row in rows]
    numeric = [2 * sum(map(is_number, cells)) > len(cells) for cells in series]
    # The last cell may head a total.
    labels = series[0][:-1]
    long = numeric[0] and longest > max(len(rows) + 2, _ACROSS) and top.knows(names[-1])
    if not long and not any(numeric[1:]):
        return None
    periods = is_sequence(labels) or all(map(is_date, labels))
    if not long and not periods:
        return None
    if periods and not top.knows(names[0]):
        first, *rest = rows
        return [[*first[:edge], _PERIODS, *first[edge + 1 :]], *rest]
    return rows


def unfolded(table: Table) -> Table:
    """Blocks with the same headers side by side, joined if each goes on from the one before."""
    held = Counter(map(fold, table.names.values()))
    columns = [column for column in table.columns if held[fold(column.name)] > 1]
    if not columns or columns[0] is not table.columns[0]:
        return table
    names = [fold(column.name) for column in columns]
    width = _block_width(columns)
    if width < 2 or names != names[:width] * (len(names) // width):
        return table
    rows: list[Row] = []
    for k in range(0, len(columns), width):
        block = [column.cells for column in columns[k : k + width]]
        rows += [row for row in zip(*block, strict=True) if filled(row)]
    if not is_sequence([row[0] for row in rows], step=None if names[0] else 1):
        return table
    note = f"Joined the {len(columns) // width} blocks that stand side by side"
    if rest := [str(column) for column in table.columns if column not in columns]:
        note += f", without {listing(rest)}"
    kept = dict(enumerate(columns[:width], 1))
    return Table(
        replace(table.grid, rows=rows, noun="joined row", first=1, delimiter=None),
        range(len(rows)),
        {position: column.name for position, column in kept.items()},
        {position: column.unit for position, column in kept.items()},
        [*table.notes, f"{note}."],
    )


def _block_width(columns: list[Column]) -> int:
    """How many columns stand before the second block, or 0 if there is none."""
    first = columns[0]
    # Without headers, a block shows only by taking up the numbering of the first.
    following = loosely(first.head[-1:]) + 1
    for width, column in enumerate(columns[1:], 1):
        same_name = fold(column.name) == fold(first.name)
        if same_name and (column.name or loosely(column.head[:1]) == following):
            return width
    return 0
