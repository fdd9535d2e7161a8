"""A part of a dated table, read in the window of the whole table."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from ..._history.calendar import Calendar
from ..._history.closings import still_open
from ..._history.conditions import EQUAL, Condition
from ..._history.days import DAY, Moments, days_of, instants_of
from ..._history.history import with_part
from ..._history.rows import Flags
from ..._history.selection import Selection
from ..._history.window import late_start
from ..._messages import Option, say
from ..._messages.errors import DataError
from ..._messages.lists import plural
from ..options import Options
from ..orders import date_in
from ..role_table import CLOSINGS
from ..tables import Table
from .dated import DatedHistory, DatedTable, Places
from .moments import NO_ALLOWANCES, Allowances
from .span import as_ending, as_text

# Fewer rows of a part may be evenly spaced by chance, and show no periods of their own.
_ROWS_TO_SHOW_PERIODS = 4
_SHARED_WINDOW = "The start and the end of testing are taken from all the rows of the table."


class SharedDates:
    """The dates of one table under each reading. They are parsed once, for all its parts."""

    def __init__(self) -> None:
        self._parsed: dict[object, DatedTable] = {}

    def of(self, table: Table, options: Options, allowed: Allowances = NO_ALLOWANCES) -> DatedTable:
        formats = options.date_order, options.decimal
        key = (*sorted(table.roles.items()), len(table), formats, allowed)
        if key not in self._parsed:
            self._parsed[key] = DatedTable(table, options, allowed)
        return self._parsed[key]

    def part(
        self, table: Table, chosen: Table, options: Options, selection: Selection, own_start: bool
    ) -> DatedHistory:
        """The history of the `chosen` rows of a table, which the `selection` kept."""
        try:
            dated = self.of(table, options)
            allowed = dated.dates.allowances_for(dated.rows_at(chosen.places))
            dated = self.of(table, options, allowed)
        except DataError as error:
            # Rows that cannot be read, and were not asked for, must not stop the reading.
            if len(chosen) == 0:
                raise
            alone = DatedTable(chosen, options).history(chosen)
            why = "These rows start and end by their own dates, since the others cannot be read. "
            return alone._replace(cautions=[*alone.cautions, say(why, error.cause)])
        return _Part(_with_the_periods_of(dated, chosen), chosen, selection).history(own_start)


def _with_the_periods_of(dated: DatedTable, chosen: Table) -> DatedTable:
    """Teams may count on different days. A part then shares its window with those on its days."""
    if not dated.counted:
        return dated
    rows = dated.rows_at(chosen.places)
    if len(rows) < len(chosen):
        return DatedTable(chosen, dated.options)
    dates = dated.dates
    moments = dates.moments[dates.good_among(rows)]
    own = dated.periods_of(moments)
    if own is None or len(rows) < _ROWS_TO_SHOW_PERIODS:
        return dated
    if dated.periods is not None:
        edges = dated.periods.edges
        if np.array_equal(own.edges, edges[(edges >= own.edges[0]) & (edges <= own.edges[-1])]):
            return dated
    steps = np.diff(own.edges)
    on_its_days = np.zeros(len(dated.table), dtype=bool)
    if (steps == steps[0]).all():
        offsets = days_of(dates.moments[dates.good]) - days_of(moments[0])
        on_its_days[dates.good] = offsets % steps[0] == 0 * DAY
    on_its_days[rows] = True
    alike = DatedTable(dated.table.take(np.flatnonzero(on_its_days).tolist()), dated.options)
    if alike.periods is not None and np.diff(alike.periods.edges)[0] == steps[0]:
        return alike
    return DatedTable(chosen, dated.options)


@dataclass(frozen=True)
class _Part:
    dated: DatedTable
    chosen: Table
    selection: Selection

    def history(self, own_start: bool) -> DatedHistory:
        dated, chosen = self.dated, self.chosen
        if len(chosen) == len(dated.table):
            return dated.history(chosen)
        noted = replace(chosen, notes=[*chosen.notes, _SHARED_WINDOW])
        data, table, cautions = dated.history(noted, self._start() if own_start else None)
        calendar = data.calendar
        assert calendar is not None
        if data.closings is not None and not dated.counted:
            problems = (*data.closings.problems, *self._unlabelled(calendar))
            data = replace(data, closings=replace(data.closings, problems=problems))
        stop = min(self._stops(), default=None)
        stops_at = None if stop is None else float(calendar.to_times(np.array([stop]))[0])
        if stop is not None and stops_at is not None and stops_at < data.end:
            cautions.append(
                f"By a condition on dates, the reports end {as_ending(stop)}, though testing went "
                "on. So any later rate is too low."
            )
        data = with_part(data, last_record=self._last_record(calendar), stops_at=stops_at)
        return DatedHistory(data, table, cautions)

    def _rows_among(self, flags: Flags) -> Places:
        """The dated rows, of those that `flags` marks in the whole export."""
        rows = self.dated.rows_at(self.selection.rows.places[flags])
        return self.dated.dates.good_among(rows)

    def _reports(self, rows: Places) -> Moments:
        """The moments of those rows that lie in the time of testing."""
        moments = self.dated.dates.moments[rows]
        return moments[self.dated.dates.inside(moments)]

    def _own_reports(self) -> Moments:
        rows = self.dated.rows_at(self.chosen.places)
        return self._reports(self.dated.dates.good_among(rows))

    def _start(self) -> np.datetime64 | None:
        """The moment with which the part's testing starts, if that is after the table's start."""
        start, end = self.dated.span.edges
        own, bounds = self._own_reports(), list(self._lower_bounds())
        is_given = self.dated.dates.given.start is not None
        late = None
        if self.dated.counted and len(own) and (bounds or not is_given):
            # A sheet has a row for a quiet period.
            late = own.min()
        elif not self.dated.counted and not is_given:
            late = late_start([own, *self._reports_by_condition()], start.moment, end.moment)
        latest = max((moment for moment in (late, *bounds) if moment is not None), default=None)
        if latest is None or latest <= self._reports(self.dated.recorded).min():
            return None
        if len(own) == 0 and latest >= end.moment:
            raise DataError(
                say(
                    f"The rows that are asked for begin at {as_text(latest)}, but the table ends "
                    f"{as_ending(end.moment)}. If testing went on, give a later ",
                    Option("end"),
                    ".",
                )
            )
        return latest

    def _reports_by_condition(self) -> Iterator[Moments]:
        if len(self.selection.conditions) > 1:
            for flags in map(self.selection.rows.meeting, self.selection.conditions):
                yield self._reports(self._rows_among(flags))

    def _is_on_the_clock(self, condition: Condition) -> bool:
        return (
            self.dated.dates.column.position in self.selection.rows.tested_by(condition).positions
        )

    def _bound_of(self, condition: Condition) -> np.datetime64 | None:
        """The moment at which a comparison with a date divides the rows."""
        bound = date_in(condition.values[0]) if condition.is_comparison else None
        if bound is None:
            return None
        moment = np.datetime64(self.dated.dates.local(bound), "us")
        if not isinstance(bound, datetime) and condition.test in ("<=", ">"):
            return moment + DAY
        return moment

    def _lower_bounds(self) -> Iterator[np.datetime64]:
        """The time that a condition cuts off was not quiet."""
        for condition in filter(self._is_on_the_clock, self.selection.conditions):
            bound = self._bound_of(condition)
            if bound is not None and condition.test.startswith(">"):
                yield bound
            elif condition.test == EQUAL:
                yield from np.sort(self._own_reports())[:1]

    def _stops(self) -> Iterator[np.datetime64]:
        """A defect is reported before all else happens to it, so any date's upper bound counts."""
        for condition in self.selection.conditions:
            bound = self._bound_of(condition)
            if bound is not None and condition.test.startswith("<"):
                yield bound
            elif condition.test == EQUAL and self._is_on_the_clock(condition):
                yield from instants_of(days_of(np.sort(self._own_reports())[-1:]) + DAY)

    def _last_record(self, calendar: Calendar) -> float:
        """The time of the last report or closing in the whole table."""
        dated = self.dated
        if dated.counted or dated.table.one(*CLOSINGS) is None:
            return float(calendar.to_times(self._reports(dated.recorded)).max())
        rows = np.flatnonzero(dated.dates.good)
        closings = dated.closing_dates.without_problems(rows, rows, calendar)
        events = np.append(closings.opened, closings.closed)
        return float(events[np.isfinite(events)].max())

    def _unlabelled(self, calendar: Calendar) -> list[str]:
        """A caution if the filter left out open defects only because their cell is empty."""
        bare, columns = self.selection.left_out_as_empty()
        rows = self._rows_among(bare)
        if len(rows) == 0:
            return []
        first, last = self.dated.first_and_last(rows)
        closings = self.dated.closing_dates.without_problems(first, last, calendar)
        n_open = still_open(closings)
        if not n_open:
            return []
        return [
            f"The filter leaves out {plural(n_open, 'open defect')} with nothing in "
            f"{columns}: fill that in, so that none is missed."
        ]
