"""The closings of a table that gives the number of defects closed, or open, in each period."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._history.calendar import Calendar
from ..._history.cells import blank
from ..._history.checks import MAX_FAILURES
from ..._history.closings import Closings
from ..._history.days import DAY, instants_of
from ..._history.failures import Array
from ..._messages import Option, Remedy, say
from ..._messages.errors import DataError
from ..._messages.lists import plural
from ..options import Options
from ..role_table import CLOSINGS, Role
from ..roles.closing_columns import role_by_header
from ..tables import Column, Table
from ..tables.numbers import loosely, read_counts
from .amounts import first, steps_of_total
from .date_periods import Periods
from .moments import Timeline
from .open_counts import OpenCounts

_HELD = {
    Role.CLOSED: "the defects closed in each period",
    Role.CUMULATIVE_CLOSED: "the running total of defects closed",
}


def closings_of_periods(
    table: Table, options: Options, ends: Array, found: Array, moments: NDArray[Any] | None = None
) -> Closings | None:
    """`ends` has the end of each row's period, or infinity for a row after the end of testing.

    `moments` has the rows' dates, if any. A fault in the columns is kept as a problem, because
    most questions do not need them.
    """
    if table.one(*CLOSINGS, Role.OPEN) is None or found.sum() > MAX_FAILURES:
        return None
    if moments is None:
        moments = np.arange(len(table))
    return _Sheet(table, options, ends, found, moments).closings()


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


class _Way(NamedTuple):
    """One way to read the column of closings: what each row then closes, and what is left open."""

    role: Role
    closed: Array
    counts: OpenCounts
    notes: list[str]


class _Sheet:
    """The rows of a sheet, in order of time, and the problems that are met in reading them."""

    def __init__(
        self, table: Table, options: Options, ends: Array, found: Array, moments: NDArray[Any]
    ) -> None:
        self._table = table
        self._options = options
        self._ends = ends
        self._found = found
        self._moments = moments
        self._problems: list[str] = []
        self._open = table.one(Role.OPEN)
        self._said = self._read_open()

    def closings(self) -> Closings | None:
        closed = None
        if column := self._table.one(*CLOSINGS):
            try:
                closed = self._read_closed(column)
            except DataError as error:
                self._problems.append(say(error.cause, " Until then, every defect counts as open."))
                closed = np.zeros(len(self._table))
                return self._with_problems(self._counts(closed))
        counts = self._counts(closed)
        if self._open:
            self._check_open(self._open, counts)
        self._check_later_rows(counts, closed)
        return self._with_problems(counts)

    def _with_problems(self, counts: OpenCounts) -> Closings | None:
        if counts.defects > MAX_FAILURES:
            return None
        return replace(counts.closings(), problems=tuple(self._problems))

    def _counts(self, closed: Array | None, *, past_the_end: bool = False) -> OpenCounts:
        """The rows gathered into periods. `past_the_end` adds the later rows, as one period."""
        kept = np.isfinite(self._ends) | past_the_end
        ends, period = np.unique(self._ends[kept], return_inverse=True)

        def gather(values: Array) -> Array:
            return np.bincount(period, values[kept], len(ends)).astype(float)

        # The number open is a level: rows of one date add up, but a later date replaces them.
        last_rows = np.searchsorted(self._ends, self._ends, side="right") - 1
        is_latest = self._moments == self._moments[last_rows]
        said = gather(np.where(is_latest, self._said, 0.0))
        if closed is not None:
            closed = gather(closed)
        return OpenCounts(ends, gather(self._found), closed, said)

    def _last_row(self, end: float) -> int:
        return int(np.flatnonzero(self._ends == end)[-1])

    def _read_open(self) -> Array:
        """The number open in each row, or NaN where there is none."""
        column = self._open
        if column is None:
            return np.full(len(self._table), np.nan)
        values = loosely(column.cells, self._options.decimal)
        valid = (values >= 0) & (values <= MAX_FAILURES) & (values == np.floor(values))
        filled = np.array([not blank(cell) for cell in column.cells], dtype=bool)
        bad = first(filled & ~valid)
        if bad is not None:
            why = "is not a number of open defects, and was passed over: correct it"
            self._problems.append(self._table.bad(column, bad, why).cause)
        return np.where(valid, values, np.nan)

    def _check_open(self, column: Column, counts: OpenCounts) -> None:
        note = f"Read {column} as the defects open at the end of each period"
        if counts.backlog:
            note += f", which puts {counts.backlog:,} open at the start"
        self._table.notes.append(f"{note}.")
        wrong = first(counts.disagrees)
        if wrong is None:
            return
        if counts.closed is None:
            why = "rises by more than the defects found, so the rest were taken as reopened"
        else:
            due = counts.balance[wrong] + counts.backlog
            why = (
                f"disagrees with the defects found and closed, which leave {due:,.0f}, so no "
                "fewer were counted as open than this column says"
            )
        cause = self._table.bad(column, self._last_row(counts.ends[wrong]), why).cause
        remedy = self._remedy(column, Role.IGNORE)
        self._problems.append(say(cause, " Correct it, or leave it out with ", remedy, "."))

    def _check_later_rows(self, counts: OpenCounts, closed: Array | None) -> None:
        if np.isfinite(self._ends).all():
            return
        finally_open = self._counts(closed, past_the_end=True).open[-1]
        if finally_open > counts.open[-1:].sum():
            self._problems.append(
                say(
                    "The rows after ",
                    Option("end"),
                    f" were left out, and by the last of them {plural(int(finally_open), 'defect')}"
                    " would be open: give a later end to count them.",
                )
            )

    def _read_closed(self, column: Column) -> Array:
        """What each row closes."""
        values = read_counts(self._table, column, self._options.decimal)
        way = self._way(column, values, self._table.roles[column.position])
        if (np.diff(values) >= 0).all() and role_by_header(column) is not way.role:
            [other_role] = set(CLOSINGS) - {way.role}
            way = self._likelier(column, way, self._way(column, values, other_role))
        self._table.notes.extend([f"Read {column} as {_HELD[way.role]}.", *way.notes])
        excess = first(way.counts.open < 0)
        if excess is not None:
            why = (
                "makes more defects closed than were found: correct it, or add a column 'Open' "
                "that counts those that were open at the start too"
            )
            raise self._table.bad(column, self._last_row(way.counts.ends[excess]), why)
        return way.closed

    def _way(self, column: Column, values: Array, role: Role) -> _Way:
        # The notes are kept apart, since this way may not be the one that is taken.
        table = replace(self._table, notes=[])
        if role is Role.CUMULATIVE_CLOSED:
            values = steps_of_total(table, column, values, self._options)
        return _Way(role, values, self._counts(values), table.notes)

    def _likelier(self, column: Column, usual: _Way, other: _Way) -> _Way:
        """Numbers that never fall can be read in both ways. A doubt that remains is a problem."""
        if not other.counts.possible or np.array_equal(usual.closed, other.closed):
            return usual
        if not usual.counts.possible:
            self._problems.append(
                say(
                    f"Check {column}: it was taken as {_HELD[other.role]}, since otherwise more "
                    "are closed than were found. If some were open at the start, add a column "
                    "'Open' that counts them too. If not, ",
                    self._remedy(column, other.role),
                    " confirms it.",
                )
            )
            return other
        stated = (self._table.find_one(key, "use").position for key, _ in self._options.use)
        if column.position in stated:
            return usual
        agreeing = [way for way in (usual, other) if not way.counts.disagrees.any()]
        if len(agreeing) == 1:
            return agreeing[0]
        self._problems.append(
            say(
                f"Check {column}: it was taken as {_HELD[usual.role]}, in the form of those found, "
                f"which leaves {usual.counts.open[-1]:,.0f} open. With ",
                self._remedy(column, other.role),
                f" it is {_HELD[other.role]}, which leaves {other.counts.open[-1]:,.0f}.",
            )
        )
        return usual

    def _remedy(self, column: Column, role: Role) -> Remedy:
        """The roles that were given, with another for this column."""
        use = {
            key: str(own)
            for key, own in self._options.use
            if self._table.find_one(key, "use").position != column.position
        }
        return Remedy({"use": {**use, column.key: str(role)}})
