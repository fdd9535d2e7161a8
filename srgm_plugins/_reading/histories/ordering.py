"""Put the rows of a table of failures in the order in which the failures came."""

from __future__ import annotations

import numpy as np

from ..._history.failures import Array
from ..._messages.errors import DataError
from ..header_words import words_of
from ..role_table import Role
from ..tables import Column, Table
from ..tables.dates import read_dates
from ..tables.labels import runs_backwards
from ..tables.numbers import loosely
from ..words import words
from .amounts import first

# SFRAT's header for the failure's number. Unlike an id, that never skips a value.
_STRICT_NUMBER_HEADERS = words("tools.sfrat_number")


def in_order(table: Table) -> Table:
    """Put rows in the order of their failure numbers, which sorting a sheet leaves behind."""
    column = _numbering(table)
    if column is None:
        return _by_date(table)
    numbers = loosely(column.cells)
    order = np.argsort(numbers, kind="stable")
    consecutive = (np.diff(numbers[order]) == 1).all()
    falling = (np.diff(numbers) < 0).all()
    if consecutive or falling:
        if (np.diff(order) != 1).any():
            return table.take(order.tolist(), f"Put the {table.noun}s in the order of {column}.")
    elif len(table) == len(table.whole):
        _announce_break(table, column, numbers)
    return table


def _numbering(table: Table) -> Column | None:
    """The column of failure numbers, or else a running total that shows the rows to be reversed."""
    number = table.one(Role.NUMBER)
    if number:
        return number
    tally = table.one(Role.CUMULATIVE)
    if tally and runs_backwards(tally.cells):
        return tally
    return None


def _announce_break(table: Table, column: Column, numbers: Array) -> None:
    i = first(np.diff(numbers) != 1)
    if i is None:
        return
    if " ".join(words_of(column.name)) in _STRICT_NUMBER_HEADERS:
        why = f"does not follow {numbers[i]:g}, so a row may be missing or repeated: correct it"
        raise table.bad(column, i + 1, why)
    table.notes.append(f"The numbering in {column} breaks at {table.where([i + 1])}.")


def _by_date(table: Table) -> Table:
    """Reverse a log that is kept with the newest entry first."""
    column = table.one(Role.DATES)
    if column is None:
        return table
    try:
        moments, _ = read_dates(table, column, order=None, clocks=None, months=False)
    except DataError:
        return table
    steps = np.diff([moment.toordinal() for moment in moments if moment])
    if not (steps < 0).any():
        return table
    if (steps <= 0).all():
        note = f"The {table.noun}s run from last to first by {column}, so they were reversed."
        return table.take(reversed(range(len(table))), note)
    table.notes.append(f"The {table.noun}s were taken as they stand, not sorted by {column}.")
    return table
