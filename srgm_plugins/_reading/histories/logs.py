"""Logs of several systems, or with gaps in observation. Their clock is the total time on test."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..._history.calendar import Calendar
from ..._history.cells import blank, fold
from ..._history.days import DAY
from ..._history.failures import Array, FailureTimes
from ..._messages import Option, say
from ..._messages.errors import DataError
from ..._messages.lists import plural
from ..options import Options
from ..role_table import CLOSINGS, Role
from ..roles.events import boundaries_of
from ..roles.shapes import unit_since_1970
from ..tables import Column, Table
from ..tables.numbers import read_numbers
from .failure_times import failing_rows
from .moments import Timeline
from .results import marked_failures

Flags = NDArray[np.bool_]
Places = NDArray[np.intp]

_BECAUSE = "the log's own rows say when each stretch of testing started and ended"


@dataclass(frozen=True)
class _Log:
    """The rows of a log. Each system's `values` run on a clock of its own."""

    table: Table
    column: Column
    values: Array
    failed: Flags
    # Whether each value is the time since the system's row before, and not its age.
    gaps: bool = False
    # Whether the values are moments, so that a system is on test only from its first row.
    moments: bool = False


def has_own_clocks(table: Table) -> bool:
    """Whether there are several systems, or observation starts again after an end."""
    if table.one(Role.SYSTEM):
        return True
    starts, ends = boundaries_of(table.one(Role.EVENTS), len(table))
    return bool((starts & (np.cumsum(ends) > 0)).any())


def read_log(table: Table, options: Options) -> FailureTimes:
    """The history of a log with ages or gaps."""
    options.forbid(["start", "end"], _BECAUSE)
    column = table.one(Role.TIMES, Role.GAPS)
    assert column is not None
    gaps = table.roles[column.position] is Role.GAPS
    values, unit = read_numbers(table, column, options.decimal)
    since_1970 = unit_since_1970(values, unit)
    what = "the time since the row before" if gaps else "the time on each system's own clock"
    table.notes.append(f"Read {column} as {what}.")
    failed = failing_rows(table, options, values)
    log = _Log(table, column, values, failed, gaps, moments=since_1970 is not None)
    return replace(_pooled(log), unit=unit or since_1970)


def read_dated_log(table: Table, options: Options) -> FailureTimes:
    """The history of a log with dates, in days on test."""
    options.forbid(["start", "end", "bin", "working_days", "holidays"], _BECAUSE)
    if table.one(Role.ID, *CLOSINGS):
        why = ", ids and closings do not go with systems or events: drop one."
        raise DataError(say("In ", Option("use"), why), option="use")
    dates = Timeline(table, options)
    dates.refuse_bad_cells(np.arange(len(table)))
    origin = dates.moments.min()
    days = (dates.moments - origin) / DAY
    starts, ends = boundaries_of(table.one(Role.EVENTS), len(table))
    if not dates.timed:
        # Testing starts with the beginning of a day, and whatever else happens counts at its end.
        days = np.where(starts, days, days + 1)
    table.notes.extend([f"Read {dates.column} as the dates of a log.", *dates.notes])
    if days[0] > days[-1] and table.one(Role.SYSTEM) is None:
        order = np.arange(len(table))[::-1]
        table = replace(table.take(order.tolist()), notes=table.notes)
        days = days[order]
    column = table.at[dates.column.position]
    data = _pooled(_Log(table, column, days, marked_failures(table), moments=True))
    calendar = None
    if not has_own_clocks(table) and starts.sum() == 1 and ends.sum() <= 1:
        calendar = Calendar(origin.astype(datetime))
    return replace(data, unit="days", calendar=calendar)


def _systems(table: Table) -> list[Places]:
    """The rows of each system."""
    column = table.one(Role.SYSTEM)
    if column is None:
        return [np.arange(len(table))]
    rows: dict[str, list[int]] = {}
    for i, cell in enumerate(column.cells):
        if blank(cell):
            raise table.bad(column, i, "should name a system: fill it in")
        rows.setdefault(fold(cell), []).append(i)
    return [np.array(own) for own in rows.values()]


def _pooled(log: _Log) -> FailureTimes:
    """The failures against the time for which all systems together had been observed by then."""
    table = log.table
    starts, ends = boundaries_of(table.one(Role.EVENTS), len(table))
    systems = _systems(table)
    # Each row closes the stretch of its system's clock from `since` to `ages`.
    since = np.zeros(len(table))
    ages = np.zeros(len(table))
    observed = np.ones(len(table), dtype=bool)
    open_ended = 0
    for rows in systems:
        rows = _oldest_first(log, rows)
        observed[rows] = _observed(log, rows, starts, ends)
        ages[rows] = _ages(log, rows, observed[rows])
        since[rows[1:]] = ages[rows[:-1]]
        open_ended += int(log.failed[rows[-1]])
    edges, place = np.unique(np.append(since[observed], ages[observed]), return_inverse=True)
    if len(edges) == 0:
        raise DataError(f"No test time passes in {log.column}: add a row for the end of testing.")
    on_test = np.cumsum(np.bincount(place, np.repeat([1, -1], observed.sum())))
    with np.errstate(over="ignore", invalid="ignore"):
        total = np.append(0, np.cumsum(on_test[:-1] * np.diff(edges)))
        times = np.interp(np.sort(ages[log.failed]), edges, total)
    _announce(table, len(systems), open_ended, starts & ~observed & (since > 0))
    return FailureTimes.from_times(times, total[-1])


def _oldest_first(log: _Log, rows: Places) -> Places:
    steps = np.diff(log.values[rows])
    # Behind a failure, a single fall is more likely a slip than a log with its newest row first.
    enough = (steps < 0).sum() > 1 or not log.failed[rows[0]]
    if not log.gaps and enough and (steps <= 0).all() and (steps < 0).any():
        return rows[::-1]
    return rows


def _observed(log: _Log, rows: Places, starts: Flags, ends: Flags) -> Flags:
    """Whether the time that leads up to each of a system's rows was observed."""
    boundaries = rows[starts[rows] | ends[rows]].tolist()
    after_end = [row for before, row in pairwise(boundaries) if ends[before] and starts[row]]
    resumed = np.isin(rows, after_end)
    stray = np.flatnonzero(resumed[1:] & log.failed[rows[:-1]])
    if len(stray):
        why = "is a failure between an end of observation and the next start: correct one of them"
        raise log.table.bad(log.column, int(rows[stray[0]]), why)
    observed = ~resumed
    observed[0] = not starts[rows[0]] and not log.moments
    return observed


def _ages(log: _Log, rows: Places, observed: Flags) -> Array:
    values = log.values[rows]
    if log.gaps:
        return np.cumsum(values)
    steps = np.diff(values, prepend=0.0)
    falling = np.flatnonzero((steps < 0) & observed)
    if len(falling):
        why = "is earlier than the row before it of the same system: correct it or sort the rows"
        raise log.table.bad(log.column, int(rows[falling[0]]), why)
    # A clock may be set back at a new start, but the system grows no younger.
    return values - np.cumsum(np.minimum(steps, 0))


def _announce(table: Table, systems: int, open_ended: int, resumed: Flags) -> None:
    if column := table.one(Role.SYSTEM):
        table.notes.append(
            f"Time is the total time on test of the {plural(systems, 'system')} in {column}, "
            "each up to its last row."
        )
    if open_ended and column:
        table.notes.append(
            f"The last row is a failure for {plural(open_ended, 'system')}: add a row marked End "
            "for any that ran on."
        )
    if resumed.any():
        rows = table.where(np.flatnonzero(resumed))
        table.notes.append(f"Left out the time that was not observed, before {rows}.")
