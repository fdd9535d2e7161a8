"""A table with dates: one row for each defect, or a count for each day, week or month."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..._calendar import Calendar
from ..._closings import Closings
from ..._data import Array, FailureCounts, FailureData, FailureTimes
from ..._errors import DataError
from ..._messages import Option, Remedy, say
from ..._units import unit_named
from ..cells import fold, listing, plural
from ..options import Options
from ..role_table import CLOSINGS, COUNTED, MARKS, Role
from ..tables import Table
from .amounts import counts_of, measures_of
from .closed_counts import closings_of_periods
from .closing_dates import ClosingDates
from .defects import doubtful_defects
from .late_groups import began_late
from .moments import START_AND_END, Timeline
from .periods import DAY, Moments, Periods, bin_edges, days_of, find_periods, instants_of
from .repeats import Ends, ends_of_each, note_on_repeats
from .results import marked_failures

Places = NDArray[np.intp]

# The smallest step of the clock.
_TICK = np.timedelta64(1, "us")
# The period of a row that lies outside the time of testing.
_LEFT_OUT = -1
# With this many rows, a long wait before the third is more likely a stray date than chance.
_ENOUGH_TO_SEE_STRAYS = 20
# Counts that were taken several times a day for less than this are kept apart, not added up by day.
_LONGEST_PROGRESS_LOG = 7 * DAY
# A note names this many periods, and counts the rest, so that it stays short.
_PERIODS_NAMED = 5


@dataclass(frozen=True)
class _Edge:
    """The start or the end of testing, and a note on how it was found."""

    moment: np.datetime64
    note: str


class DatedTable:
    """The dates of a whole table, which set one calendar for any group of its rows."""

    def __init__(self, table: Table, options: Options) -> None:
        self.table = table
        self.options = options
        self.counted = bool(table.one(*COUNTED))
        self.unit = "working days" if options.working_days else "days"
        self._noun = "row" if self.counted or table.one(*MARKS) else "defect"
        self._check_options()
        self.dates = Timeline(table, options)
        # Whether the history holds the time of each failure, and not counts.
        self.exact = self.dates.timed and not self.counted and not options.bin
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
        rows = self._in_order(indices)
        if identifier := self.table.one(Role.ID):
            first = self._first_and_last(rows).first
            notes = (*notes, note_on_repeats(self.table, identifier, len(rows) - len(first)))
            rows = first
        table = self.table.take(rows.tolist(), *notes)
        data = self._failures(table, rows)
        assert data.calendar is not None
        return replace(
            data, closings=self._closings(table, self._in_order(indices), data.calendar)
        ), table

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
        if table.one(*CLOSINGS) is None:
            return None
        if not self.counted:
            table.notes.extend(self.closing_dates.notes)
            # A defect is opened by its earliest row, and its latest says how it stands.
            first, last = self._first_and_last(rows[self._failing[rows]])
            return self.closing_dates.of(first, last, calendar)
        moments = self.dates.moments[rows]
        over = self._ends_of_rows(moments)
        end = self.dates.given.end
        if end is not None:
            over = np.minimum(over, end)
        ends = np.where(self.dates.by_the_end(moments), calendar.to_times(over), np.inf)
        if self._periods is not None and end is not None:
            # The end of testing may lie in a period before the day that names it.
            edges = instants_of(self._periods.edges)
            begun = edges[np.searchsorted(edges, moments, side="right") - 1] < end
            ends = np.where(begun, calendar.to_times(over), np.inf)
        counts, _ = counts_of(table, self.options)
        return closings_of_periods(table, self.options, ends, counts)

    def _ends_of_rows(self, moments: Moments) -> Moments:
        """When the time that each row of counts covers was over."""
        if self._periods is not None:
            edges = instants_of(self._periods.edges)
            return edges[np.searchsorted(edges, moments, side="right")]
        if self.dates.timed:
            return moments
        return moments + DAY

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
        moments = np.unique(self.dates.moments[self.dates.good])
        several_a_day = len(moments) > 2 * len(np.unique(days_of(moments)))
        return several_a_day and bool(moments[-1] - moments[0] < _LONGEST_PROGRESS_LOG)

    def _by_snapshot(self, table: Table, moments: Moments, counts: Array) -> FailureData:
        """The history of rows that each count the failures up to their moment."""
        inside = self.dates.inside(moments)
        _announce_outside(table, inside, counts)
        start, end = self.dates.given
        if start is None:
            distinct = np.unique(self.dates.moments[self.dates.good])
            start = distinct[0]
            if counts[moments == start].any():
                start -= distinct[1] - distinct[0]
        if end is None:
            end = self.dates.latest
        table.notes.append("Each row covers the time since the row before.")
        table.notes.append(f"Testing starts at {_text(start)} and ends {_ending(end)}.")
        calendar, _ = self._calendar(start, end)
        cuts = np.unique(np.append(moments[inside], end))
        period = np.where(inside, np.searchsorted(cuts, moments), _LEFT_OUT)
        return self._gathered(table, calendar, cuts, period, counts)

    def _on_test_days(self, moments: Moments) -> Moments:
        """Moments, with those on a day off moved to the last instant of the test day before."""
        days = days_of(moments)
        # The mask has a digit for each day from Monday to Sunday.
        mask = "1111100" if self.options.working_days else "1111111"
        week = np.busdaycalendar(mask, self.options.holidays)
        before = np.busday_offset(days, 0, roll="backward", busdaycal=week)
        return np.where(before == days, moments, before + DAY - _TICK)

    @cached_property
    def _window(self) -> tuple[_Edge, _Edge]:
        """The start and end of testing, from all the table's rows."""
        rows = self._first_and_last(np.flatnonzero(self.dates.good)).first
        moments = self.dates.moments[rows]
        inside = moments[self.dates.inside(moments)]
        if len(inside) == 0:
            raise DataError(
                say(
                    "No date lies between ",
                    START_AND_END,
                    f": the dates run from {days_of(moments.min())} to {days_of(moments.max())}.",
                )
            )
        return self._start(inside, self._noun), self._end(inside, self._noun)

    def _began_late(self, group: Table, moments: Moments) -> bool:
        """Whether a group's testing began long after the table's. If so, a note says so."""
        if len(group) == len(self.table) or self.dates.given.start is not None or not len(moments):
            return False
        start, end = self._window
        if not began_late(days_of(moments), days_of(start.moment), days_of(end.moment)):
            return False
        group.notes.append(
            f"The table begins on {days_of(start.moment)}, but this group long after, so its "
            "testing starts at its own beginning."
        )
        return True

    def _start(self, inside: Moments, noun: str) -> _Edge:
        given = self.dates.given.start
        if given is not None:
            return _Edge(given, f"Testing starts at {_text(given)}, as given.")
        earliest = self._on_test_days(inside).min()
        if self.exact:
            # A failure at time 0 makes many likelihoods unbounded.
            earliest -= _TICK
        start = instants_of(days_of(self._on_test_days(np.array([earliest]))[0]))
        note = say(
            f"Testing starts at {_text(start)}, the midnight before the first {noun}; ",
            Option("start"),
            " sets another.",
        )
        if len(inside) >= _ENOUGH_TO_SEE_STRAYS:
            earliest, _, third = np.sort(inside)[:3]
            if 2 * (third - earliest) > inside.max() - earliest:
                note = say(note, f" Check that: nearly all {noun}s are from {days_of(third)} on.")
        return _Edge(start, note)

    def _end(self, inside: Moments, noun: str) -> _Edge:
        given = self.dates.given.end
        if given is not None:
            return _Edge(given, f"Testing ends {_ending(given)}, as given.")
        if self.exact:
            end = inside.max()
            when = f"at the last {noun}"
        else:
            end = instants_of(days_of(inside.max()) + DAY)
            when = f"the day of the last {noun}"
        note = say(f"Testing ends {_ending(end)}, {when}; ", Option("end"), " sets another.")
        return _Edge(end, note)

    def _calendar(self, start: np.datetime64, end: np.datetime64) -> tuple[Calendar, float]:
        """The calendar from `start`, and the test time that passes until `end`."""
        calendar = Calendar(
            start.astype(datetime), self.options.working_days, self.options.holidays
        )
        length = calendar.to_time(end.astype(datetime))
        if length <= 0:
            time = "working time" if self.options.working_days else "time"
            raise DataError(
                say(
                    f"No {time} passes from {_text(start)} to {_text(end)}: check ",
                    START_AND_END,
                    ".",
                )
            )
        return calendar, length

    def _by_moment(self, table: Table, moments: Moments, counts: Array) -> FailureData:
        """The history of rows that each stand for a moment or a day."""
        start, end = self._window
        inside = self.dates.inside(moments)
        _announce_outside(table, inside, counts)
        if self._began_late(table, moments[inside]):
            start = self._start(moments[inside], self._noun)
        table.notes.extend([start.note, end.note])
        calendar, length = self._calendar(start.moment, end.moment)
        on_days_off = inside & (self._on_test_days(moments) != moments) & (counts > 0)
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
        distinct = np.unique(ends[ends > 0])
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
        days = np.unique(days_of(dates.moments[dates.good]))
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
        if self._began_late(table, moments[self.dates.inside(moments)]):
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
        table.notes.append(f"Testing starts at {_text(start)} and ends {_ending(end)}.")
        absent = np.delete(days_of(edges[:-1]), period)
        if len(absent):
            table.notes.append(
                f"Took {plural(len(absent), 'period')} with no row to have no failures: "
                f"from {listing(map(str, absent), _PERIODS_NAMED)}."
            )
        cuts = np.append(edges[(edges > start) & (edges < end)], end)
        place = np.where(inside, np.searchsorted(cuts, edges[period], side="right"), _LEFT_OUT)
        calendar, _ = self._calendar(start, end)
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


def _text(moment: np.datetime64) -> str:
    return str(moment.astype("datetime64[s]")).replace("T", " ").removesuffix(":00")


def _ending(end: np.datetime64) -> str:
    """An end at midnight is named by the day that it closes."""
    if days_of(end) == end:
        return f"with {days_of(end) - DAY}"
    return f"at {_text(end)}"
