"""A table with dates: one row for each defect, or a count for each day, week or month."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..._history.calendar import Calendar
from ..._history.closings import Closings
from ..._history.failures import Array, FailureCounts, FailureData, FailureTimes
from ..._messages import Option, Remedy, say
from ..._messages.errors import DataError
from ..cells import fold, listing, plural
from ..options import Options
from ..role_table import CLOSINGS, COUNTED, Role
from ..tables import Table
from ..units import unit_named
from .amounts import counts_of, measures_of
from .closed_counts import closings_of_periods, ends_of_dated_rows
from .closing_dates import ClosingDates
from .date_periods import (
    DAY,
    Moments,
    Periods,
    bin_edges,
    days_of,
    distinct_values,
    find_periods,
    instants_of,
)
from .defects import doubtful_defects
from .moments import START_AND_END, Timeline
from .repeats import Ends, ends_of_each, note_on_repeats
from .results import marked_failures
from .span import Span, as_ending, as_text
from .unlabelled import Unlabelled, unlabelled

Places = NDArray[np.intp]

# The period of a row that lies outside the time of testing.
_LEFT_OUT = -1
# Counts that were taken several times a day for less than this are kept apart, not added up by day.
_LONGEST_PROGRESS_LOG = 7 * DAY
# A note names this many periods, and counts the rest, so that it stays short.
_PERIODS_NAMED = 5


class DatedTable:
    """The dates of a whole table, which set one calendar for any group of its rows."""

    def __init__(self, table: Table, options: Options) -> None:
        self.table = table
        self.options = options
        self.counted = bool(table.one(*COUNTED))
        self.unit = "working days" if options.working_days else "days"
        self._check_options()
        self.dates = Timeline(table, options)
        # Whether the history holds the time of each failure, and not counts.
        self.exact = self.dates.timed and not self.counted and not options.bin
        self._span = Span(table, self.dates, self.exact)
        if options.where and options.end is None:
            self._note_later_rows()

    def _check_options(self) -> None:
        options = self.options
        for name, edge in ("start", options.start), ("end", options.end):
            if isinstance(edge, float):
                raise DataError(
                    say("The data has dates, so ", Option(name), " must be one, like 2024-03-31.")
                )
        if options.unit and self.unit not in (fold(options.unit), unit_named(options.unit)):
            options.forbid(["unit"], f"time in dated data is always in {self.unit}")
        if not self.counted:
            options.forbid(["decimal"], "only dates are read")

    def _note_later_rows(self) -> None:
        """Say if rows that a filter left out show that testing went on after the last one kept."""
        try:
            unfiltered = Timeline(self.table.whole.cast(self.table.roles), self.options)
        except DataError:
            return
        latest = days_of(unfiltered.latest)
        if latest > days_of(self.dates.latest):
            self.dates.notes.append(
                say(
                    f"The rows left out run to {latest}. If testing went on until then, give ",
                    Remedy({"end": str(latest)}),
                    " so that the quiet time counts.",
                )
            )

    def history(self, indices: Sequence[int], *notes: str) -> tuple[FailureData, Table]:
        """The history of some rows, and the table whose notes say how it was read."""
        every_row = self._in_order(indices)
        rows = self._first_and_last(every_row).first
        if identifier := self.table.one(Role.ID):
            notes = (*notes, note_on_repeats(self.table, identifier, len(every_row) - len(rows)))
        table = self.table.take(rows.tolist(), *notes)
        data = self._failures(table, rows)
        assert data.calendar is not None
        closings = self._closings(table, every_row, data.calendar)
        return replace(data, closings=closings), table

    def closings(self, indices: Sequence[int], calendar: Calendar) -> Closings | None:
        """The closings of some rows, which need not be enough for a history."""
        rows = self._in_order(indices)
        return self._closings(self.table.take(rows.tolist()), rows, calendar)

    @cached_property
    def closing_dates(self) -> ClosingDates:
        return ClosingDates(self.table, self.dates)

    @cached_property
    def _failing(self) -> NDArray[np.bool_]:
        return marked_failures(self.table.cast(self.table.roles))

    def _first_and_last(self, rows: Places) -> Ends:
        return ends_of_each(self.table, rows, self.dates.moments)

    def _in_order(self, indices: Sequence[int]) -> Places:
        rows = np.array(indices, dtype=np.intp)
        self.dates.refuse_bad_cells(rows)
        return rows[np.argsort(self.dates.moments[rows], kind="stable")]

    def _closings(self, table: Table, rows: Places, calendar: Calendar) -> Closings | None:
        if table.one(*CLOSINGS, Role.OPEN) is None:
            return None
        if not self.counted:
            table.notes.extend(self.closing_dates.notes)
            # A defect is opened by its earliest row, and its latest says how it stands.
            first, last = self._first_and_last(rows[self._failing[rows]])
            closings = self.closing_dates.of(first, last, calendar)
            return replace(closings, problems=(*closings.problems, *self._unlabelled(calendar)))
        ends = ends_of_dated_rows(self.dates, rows, self._periods, calendar)
        counts, _ = counts_of(table, self.options)
        return closings_of_periods(table, self.options, ends, counts, self.dates.moments[rows])

    def _unlabelled(self, calendar: Calendar) -> list[str]:
        """A caution if the filter left out open defects only because their cell is empty."""
        bare = self._left_out_as_empty
        if not bare.rows:
            return []
        table = self.table.whole.cast(self.table.roles).take(bare.rows)
        try:
            left_out = DatedTable(table, replace(self.options, where=()))
            closings = left_out.closings(range(len(table)), calendar)
        except DataError:
            # Rows that cannot be read, and were not asked for, must not stop the reading.
            return []
        assert closings is not None
        return bare.cautions(closings)

    @cached_property
    def _left_out_as_empty(self) -> Unlabelled:
        return unlabelled(self.table.whole, self.options.where)

    def _failures(self, table: Table, rows: Places) -> FailureData:
        dates = self.dates
        moments = dates.moments[rows]
        columns = str(dates.column)
        if dates.clock:
            columns += f" with {dates.clock}"
        if self.counted:
            counts, how = counts_of(table, self.options)
            table.notes.extend([f"Read {how}, and {columns} as their dates.", *dates.notes])
            if self._periods is not None and not self._is_progress_log:
                return self._by_period(table, self._periods, moments, counts)
        else:
            table.notes.append(f"Read {columns} as dates, one defect in each {table.noun}.")
            counts = marked_failures(table).astype(float)
            table.notes.extend([*dates.notes, *doubtful_defects(table)])
        if self._is_progress_log:
            return self._by_snapshot(table, moments, counts)
        return self._by_moment(table, moments, counts)

    @cached_property
    def _is_progress_log(self) -> bool:
        """Whether counts were taken at moments within so few days that days are too coarse."""
        if not self.counted or not self.dates.timed or self.options.bin:
            return False
        moments = distinct_values(self.dates.moments[self.dates.good])
        several_a_day = len(moments) > 2 * len(distinct_values(days_of(moments)))
        return several_a_day and bool(moments[-1] - moments[0] < _LONGEST_PROGRESS_LOG)

    def _by_snapshot(self, table: Table, moments: Moments, counts: Array) -> FailureData:
        """The history of rows that each count the failures up to their moment."""
        inside = self.dates.inside(moments)
        _announce_outside(table, inside, counts)
        start, end = self.dates.given
        if start is None:
            distinct = distinct_values(self.dates.moments[self.dates.good])
            start = distinct[0]
            if counts[moments == start].any():
                start -= distinct[1] - distinct[0]
        if end is None:
            end = self.dates.latest
        table.notes.append("Each row covers the time since the row before.")
        table.notes.append(f"Testing starts at {as_text(start)} and ends {as_ending(end)}.")
        calendar, _ = self._span.calendar(start, end)
        cuts = distinct_values(np.append(moments[inside], end))
        period = np.where(inside, np.searchsorted(cuts, moments), _LEFT_OUT)
        return self._gathered(table, calendar, cuts, period, counts)

    def _by_moment(self, table: Table, moments: Moments, counts: Array) -> FailureData:
        """The history of rows that each stand for a moment or a day."""
        start, end = self._span.edges
        inside = self.dates.inside(moments)
        _announce_outside(table, inside, counts)
        if self._span.began_late(table, moments[inside]):
            start = self._span.start_of(moments[inside])
        table.notes.extend([start.note, end.note])
        calendar, length = self._span.calendar(start.moment, end.moment)
        on_days_off = inside & (self._span.on_test_days(moments) != moments) & (counts > 0)
        if on_days_off.any():
            defects = plural(int(counts[on_days_off].sum()), "defect")
            table.notes.append(
                f"Counted {defects} dated at a weekend or on a holiday with the testing next to "
                f"it: {table.where(np.flatnonzero(on_days_off))}."
            )
        if self.exact:
            return self._failure_times(table, calendar, moments[inside & (counts > 0)], length)
        per = self.options.bin or "day"
        table.notes.append(f"Counted defects per {per}{self._why_binned()}.")
        edges = bin_edges(start.moment, end.moment, per)
        if edges[-1] > end.moment:
            table.notes.append(f"The last {per} is not complete, and counts for its own length.")
        period = np.searchsorted(edges[1:-1], moments, side="right")
        cuts = np.append(edges[1:-1], end.moment)
        return self._gathered(table, calendar, cuts, np.where(inside, period, _LEFT_OUT), counts)

    def _failure_times(
        self, table: Table, calendar: Calendar, moments: Moments, length: float
    ) -> FailureTimes:
        times = np.clip(calendar.to_times(moments), 0, length)
        if (times == 0).any():
            table.notes.append(
                say(
                    "A defect falls at time 0, which some models cannot fit: give an earlier ",
                    Option("start"),
                    " or ",
                    Remedy({"bin": "day"}),
                    ".",
                )
            )
        return FailureTimes.from_times(times, length, unit=self.unit, calendar=calendar)

    def _why_binned(self) -> str:
        """The end of the note that says that defects were counted per period."""
        if self.counted:
            return "; a day with no row has none"
        if self.options.bin:
            return ""
        if self.dates.partly_timed:
            return ", because some dates have no time of day"
        return ", because the dates have no time of day"

    def _gathered(
        self, table: Table, calendar: Calendar, cuts: Moments, period: Places, counts: Array
    ) -> FailureCounts:
        """Each row added to its `period`, which is an index into those that end at `cuts`."""
        # A period that is all days off has no length: it joins its neighbour.
        ends = calendar.to_times(cuts)
        distinct = distinct_values(ends[ends > 0])
        kept = period != _LEFT_OUT
        place = np.searchsorted(distinct, ends)[period[kept]]

        def gather(values: Array) -> Array:
            return np.bincount(place, values[kept], len(distinct)).astype(float)

        measures = measures_of(table, self.options, gather)
        return FailureCounts(
            distinct, gather(counts), unit=self.unit, calendar=calendar, **measures
        )

    @cached_property
    def _periods(self) -> Periods | None:
        dates = self.dates
        running = self.table.one(Role.COUNTS) is None
        days = distinct_values(days_of(dates.moments[dates.good]))
        return find_periods(days, dates.column.name, running, dates.given.start)

    def _by_period(
        self, table: Table, periods: Periods, moments: Moments, counts: Array
    ) -> FailureData:
        """The history of rows that each stand for a period of several days."""
        edges = instants_of(periods.edges)
        per = self.options.bin
        if per and not np.array_equal(edges, bin_edges(edges[0], edges[-1], per)):
            self.options.forbid(["bin"], "its rows are already counts for other periods")
        period = np.searchsorted(edges, moments, side="right") - 1
        start, end = self.dates.given
        if self._span.began_late(table, moments[self.dates.inside(moments)]):
            edges = edges[period[0] :]
            period = period - period[0]
        if start is None:
            start = edges[0]
        if end is None:
            end = edges[-1]
        # Testing may begin or stop within the outermost periods, but other counts cannot be split.
        _refuse_split("start", start, edges[1:])
        _refuse_split("end", end, edges[:-1])
        inside = (edges[period + 1] > start) & (edges[period] < end)
        _announce_outside(table, inside, counts)
        table.notes.append(periods.note)
        table.notes.append(f"Testing starts at {as_text(start)} and ends {as_ending(end)}.")
        absent = np.delete(days_of(edges[:-1]), period)
        if len(absent):
            table.notes.append(
                f"Took {plural(len(absent), 'period')} with no row to have no failures: "
                f"from {listing(map(str, absent), _PERIODS_NAMED)}."
            )
        cuts = np.append(edges[(edges > start) & (edges < end)], end)
        place = np.where(inside, np.searchsorted(cuts, edges[period], side="right"), _LEFT_OUT)
        calendar, _ = self._span.calendar(start, end)
        return self._gathered(table, calendar, cuts, place, counts)


def _refuse_split(option: str, cut: np.datetime64, edges: Moments) -> None:
    """Refuse a start or an end of testing that lies between two of the edges."""
    if not edges[0] < cut < edges[-1] or cut in edges:
        return
    following = int(np.searchsorted(edges, cut))
    nearest = days_of(edges[following - 1 : following + 1])
    if option == "end":
        # An end date includes its day.
        nearest = nearest - DAY
    earlier, later = nearest
    raise DataError(
        say(
            Option(option),
            f" falls inside a period whose count cannot be split: give {earlier} or {later}.",
        )
    )


def _announce_outside(table: Table, inside: NDArray[np.bool_], counts: Array) -> None:
    """Note the rows outside the time of testing, and refuse if they hold every failure."""
    if not inside.any():
        raise DataError(
            say("No failure lies in the time of testing: check the counts, ", START_AND_END, ".")
        )
    if not inside.all():
        table.notes.append(
            f"Left out {plural(int(counts[~inside].sum()), 'defect')} dated outside the time "
            f"of testing: {table.where(np.flatnonzero(~inside))}."
        )
