"""The closings of a table that gives the number of defects closed in each period."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..._calendar import Calendar
from ..._closings import Closings
from ..._data import MAX_FAILURES, Array
from ..._errors import DataError
from ..._messages import Remedy, say
from ..options import Options
from ..role_table import CLOSINGS, Role
from ..tables import Column, Table
from ..tables.numbers import read_counts
from .amounts import first, steps_of_total
from .moments import Timeline
from .periods import DAY, Periods, instants_of


def closings_of_periods(
    table: Table, options: Options, ends: Array, found: Array
) -> Closings | None:
    """`ends` has the end of each row's period, or infinity for a row after the end of testing.

    A fault in the column is kept as a problem, because most questions do not need it.
    """
    column = table.one(*CLOSINGS)
    if column is None or found.sum() > MAX_FAILURES:
        return None
    known = np.isfinite(ends)
    distinct, period = np.unique(ends[known], return_inverse=True)

    def gather(values: Array) -> Array:
        return np.bincount(period, values[known], len(distinct)).astype(float)

    try:
        closed = _amounts(table, column, options, found)
        excess = first(np.cumsum(gather(closed - found)) > 0)
        if excess is not None:
            why = (
                "makes more defects closed than were found: correct it, or add those that were "
                "open at the start to the first period"
            )
            raise table.bad(column, int(np.flatnonzero(ends == distinct[excess])[-1]), why)
    except DataError as error:
        none_closed = Closings.from_counts(distinct, gather(found), np.zeros(len(distinct)))
        problem = say(error.cause, " Until then, every defect counts as open.")
        return replace(none_closed, problems=(problem,))
    return Closings.from_counts(distinct, gather(found), gather(closed))


def ends_of_dated_rows(
    dates: Timeline, rows: NDArray[np.intp], periods: Periods | None, calendar: Calendar
) -> Array:
    """The `ends` for rows with dates. Without `periods`, each row is a day or a moment."""
    begun = dates.moments[rows]
    over = begun
    if periods is not None:
        edges = instants_of(periods.edges)
        following = np.searchsorted(edges, begun, side="right")
        begun = edges[following - 1]
        over = edges[following]
    elif not dates.timed:
        over = begun + DAY
    if dates.given.end is not None:
        over = np.minimum(over, dates.given.end)
    return np.where(dates.by_the_end(begun), calendar.to_times(over), np.inf)


def _amounts(table: Table, column: Column, options: Options, found: Array) -> Array:
    values = read_counts(table, column, options.decimal)
    only_a_total = values.sum() > found.sum() and (np.diff(values) >= 0).all()
    if table.roles[column.position] is Role.CLOSED and not only_a_total:
        table.notes.append(f"Read {column} as the defects closed in each period.")
        return values
    note = f"Read {column} as the running total of defects closed."
    if not only_a_total:
        remedy = Remedy({"use": {column.key: str(Role.CLOSED)}})
        note = say(note, " If it counts those of each period, give ", remedy, ".")
    table.notes.append(note)
    return steps_of_total(table, column, values, options)
