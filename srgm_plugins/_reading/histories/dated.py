"""A table with dates: one row for each defect, or a count for each day, week or month."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._history.calendar import Calendar
from ..._history.cells import fold
from ..._history.closings import Closings
from ..._history.days import DAY, Moments, days_of, distinct_values, instants_of
from ..._history.failures import Array, FailureCounts, FailureData, FailureTimes
from ..._messages import Option, Remedy, say
from ..._messages.errors import DataError
from ..._messages.lists import listing, plural
from ..options import Options
from ..role_table import CLOSINGS, COUNTED, Role
from ..tables import Table
from ..units import unit_named
from .amounts import counts_of, measures_of
from .closed_counts import closings_of_periods, ends_of_dated_rows
from .closing_dates import ClosingDates
from .date_periods import Periods, bin_edges, find_periods
from .defects import doubtful_defects
from .moments import NO_ALLOWANCES, START_AND_END, Allowances, Timeline
from .repeats import Ends, ends_of_each, note_on_repeats
from .results import marked_failures
from .span import Span, as_ending, as_text

Places = NDArray[np.intp]

# The period of a row that lies outside the time of testing.
_LEFT_OUT = -1
# Counts that were taken several times a day for less than this are kept apart, not added up by day.
_LONGEST_PROGRESS_LOG = 7 * DAY
# A note names this many periods, and counts the rest, so that it stays short.
_PERIODS_NAMED = 5


class DatedHistory(NamedTuple):
    """A history, the table whose notes say how it was read, and any doubts about it."""

    data: FailureData
    table: Table
    cautions: list[str]


class DatedTable:
    """The dates of a whole table, which set one window for every part of it."""

    def __init__(self, table: Table, options: Options, allowed: Allowances = NO_ALLOWANCES) -> None:
        self.table = table
        self.options = options
        self.counted = bool(table.one(*COUNTED))
        self.unit = "working days" if options.working_days else "days"
        self._check_options()
        self.dates = Timeline(table, options, allowed)
        # Whether the history holds the time of each failure, and not counts.
        self.exact = self.dates.timed and not self.counted and not options.bin
        self.span = Span(table, self.dates, self.exact)
        self._places = np.array(table.places, dtype=np.intp)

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

    def history(self, chosen: Table, late: np.datetime64 | None = None) -> DatedHistory:
        """The history of some of the rows. If they began `late`, their testing starts then."""
        every_row = self._in_order(self.rows_at(chosen.places))
        rows = self.first_and_last(every_row).first
        table = replace(chosen, places=self._places[rows].tolist(), notes=[*chosen.notes])
        if identifier := self.table.one(Role.ID):
            table.notes.append(note_on_repeats(table, identifier, len(every_row) - len(rows)))
        data = self._failures(table, rows, late)
        assert data.calendar is not None
        closings = self._closings(table, every_row, data.calendar)
        cautions = []
        if closings is not None and not self.counted:
            cautions = self.closing_dates.cautions(every_row)
        return DatedHistory(replace(data, closings=closings), table, cautions)

    def rows_at(self, places: Sequence[int] | Places) -> Places:
        """This table's rows at some places of the grid."""
        wanted = np.array(places, dtype=np.intp)
        rows = np.searchsorted(self._places, wanted).clip(max=len(self._places) - 1)
        return rows[self._places[rows] == wanted]

    @cached_property
    def recorded(self) -> Places:
        return np.flatnonzero(self.span.recorded)

    @cached_property
    def closing_dates(self) -> ClosingDates:
        return ClosingDates(self.table, self.dates)

    def first_and_last(self, rows: Places) -> Ends:
        return ends_of_each(self.table, rows, self.dates.moments)

    def _in_order(self, rows: Places) -> Places:
        self.dates.refuse_bad_cells(rows)
        return rows[np.argsort(self.dates.moments[rows], kind="stable")]

    def _closings(self, table: Table, rows: Places, calendar: Calendar) -> Closings | None:
        if table.one(*CLOSINGS, Role.OPEN) is None:
            return None
        if not self.counted:
            table.notes.append(self.closing_dates.note(rows))
            return self._closings_of_defects(rows, calendar)
        ends = ends_of_dated_rows(self.dates, rows, self.periods, calendar)
        counts, _ = counts_of(table, self.options)
        return closings_of_periods(table, self.options, ends, counts, self.dates.moments[rows])

    def _closings_of_defects(self, rows: Places, calendar: Calendar) -> Closings:
        failing = marked_failures(self.table.take(rows.tolist()))
        # A defect is opened by its earliest row, and its latest says how it stands.
        first, last = self.first_and_last(rows[failing])
        return self.closing_dates.of(first, last, calendar)

    def _failures(self, table: Table, rows: Places, late: np.datetime64 | None) -> FailureData:
        """`late` is the moment at which these rows began, if they began late."""
        dates = self.dates
        moments = dates.moments[rows]
        columns = str(dates.column)
        if dates.clock:
            columns += f" with {dates.clock}"
        if self.counted:
            counts, how = counts_of(table, self.options)
            table.notes.extend([f"Read {how}, and {columns} as their dates.", *dates.notes])
            if self.periods is not None and not self._is_progress_log:
                return self._by_period(table, self.periods, moments, counts, late)
        else:
            table.notes.append(f"Read {columns} as dates, one defect in each {table.noun}.")
            counts = marked_failures(table).astype(float)
            table.notes.extend([*dates.notes, *doubtful_defects(table)])
        if self._is_progress_log:
            return self._by_snapshot(table, moments, counts)
        return self._by_moment(table, moments, counts, late)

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
            distinct = distinct_values(moments)
            if len(distinct) == 1:
                distinct = distinct_values(self.dates.moments[self.dates.good])
            start = distinct[0]
            if counts[moments == start].any():
                start -= distinct[1] - distinct[0]
        if end is None:
            end = self.dates.latest
        table.notes.append("Each row covers the time since the row before.")
        table.notes.append(f"Testing starts at {as_text(start)} and ends {as_ending(end)}.")
        calendar, _ = self.span.calendar(start, end)
        cuts = distinct_values(np.append(moments[inside], end))
        period = np.where(inside, np.searchsorted(cuts, moments), _LEFT_OUT)
        return self._gathered(table, calendar, cuts, period, counts)

    def _by_moment(
        self, table: Table, moments: Moments, counts: Array, late: np.datetime64 | None
    ) -> FailureData:
        """The history of rows that each stand for a moment or a day."""
        start, end = self.span.edges
        inside = self.dates.inside(moments)
        # A part of a list of defects may have none yet.
        _announce_outside(table, inside, counts, may_be_empty=not self.counted)
        if late is not None:
            table.notes.append(_note_on_late_start(start.moment))
            start = self.span.midnight_before(np.array([late]))
        table.notes.extend([start.note, end.note])
        calendar, length = self.span.calendar(start.moment, end.moment)
        on_days_off = inside & (self.span.on_test_days(moments) != moments) & (counts > 0)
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
    def periods(self) -> Periods | None:
        return self.periods_of(self.dates.moments[self.recorded])

    def periods_of(self, moments: Moments) -> Periods | None:
        running = self.table.one(Role.COUNTS) is None
        days = distinct_values(days_of(moments))
        return find_periods(days, self.dates.column.name, running, self.dates.given.start)

    def _by_period(
        self,
        table: Table,
        periods: Periods,
        moments: Moments,
        counts: Array,
        late: np.datetime64 | None,
    ) -> FailureData:
        """The history of rows that each stand for a period of several days."""
        edges = instants_of(periods.edges)
        per = self.options.bin
        if per and not np.array_equal(edges, bin_edges(edges[0], edges[-1], per)):
            self.options.forbid(["bin"], "its rows are already counts for other periods")
        period = np.searchsorted(edges, moments, side="right") - 1
        start, end = self.dates.given
        if late is not None:
            table.notes.append(_note_on_late_start(edges[0]))
            start = edges[np.searchsorted(edges, late, side="right") - 1]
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
        calendar, _ = self.span.calendar(start, end)
        return self._gathered(table, calendar, cuts, place, counts)


def _note_on_late_start(start_of_table: np.datetime64) -> str:
    return (
        f"The table begins on {days_of(start_of_table)}, but this part later, so its testing "
        "starts at its own beginning."
    )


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


def _announce_outside(
    table: Table, inside: NDArray[np.bool_], counts: Array, *, may_be_empty: bool = False
) -> None:
    """Note the rows outside the time of testing, and refuse if they hold every failure."""
    if not inside.any() and not may_be_empty:
        raise DataError(
            say("No failure lies in the time of testing: check the counts, ", START_AND_END, ".")
        )
    if not inside.all():
        table.notes.append(
            f"Left out {plural(int(counts[~inside].sum()), 'defect')} dated outside the time "
            f"of testing: {table.where(np.flatnonzero(~inside))}."
        )
