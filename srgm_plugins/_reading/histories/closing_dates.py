"""When each defect of a tracker's export was closed, by its closing date and its status."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from datetime import date, datetime, time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._history.calendar import Calendar
from ..._history.cells import Cell, Formula, fold, show, text_of
from ..._history.closings import Closings
from ..._history.days import DAY, Moments, days_of, instants_of
from ..._messages import Option, say
from ..._messages.errors import DataError
from ..._messages.lists import listing, plural
from ..options import Ambiguous
from ..role_table import CLOSINGS
from ..roles.closing_columns import says_resolved
from ..roles.survey import mostly, phrase
from ..tables import Column, Table
from ..tables.dates import read_dates
from ..words import split_words, words
from .moments import Timeline, after_today

Flags = NDArray[np.bool_]

# In place of no date, some exports write 0, or the first or last day that their system knows.
_STAND_IN = re.compile(r"0$|.*\b(0000|0001|1899|1900|1970|9999)\b")
# A caution names this many statuses, and counts the rest, so that it stays short.
_NAMED = 5


class _Statuses(NamedTuple):
    """What the statuses say of each row. An unknown status says neither."""

    column: Column | None
    open: Flags
    closed: Flags
    # Whether the status is a word that is not understood.
    unknown: Flags


class ClosingDates:
    """The closings of a whole table, for any group of its rows.

    A defect counts as open wherever there is doubt, so that no gate passes by a fault in the data.
    """

    def __init__(self, table: Table, dates: Timeline) -> None:
        column = table.one(*CLOSINGS)
        assert column is not None
        self._table = table
        self._column = column
        self._dates = dates
        self._unreadable: list[str] = []
        stamps = self._stamps()
        self._moments: Moments = np.array(list(map(dates.local, stamps)), dtype="datetime64[us]")
        self._timed = _timed(stamps)
        dated = ~np.isnat(self._moments)
        statuses = _statuses(table, column, dated)
        self._reopened = dated & statuses.open
        self._faults = self._find_faults(dated, statuses)
        faulty = np.any(list(self._faults.values()), axis=0)
        self._closed = dated & ~statuses.open & ~faulty
        self._status_column = statuses.column
        self._unknown = self._closed & statuses.unknown

    def cautions(self, rows: NDArray[np.intp]) -> list[str]:
        """The doubts about how some rows stand."""
        cautions = self._cautions_on_unknown(rows)
        if self._closed.all():
            cautions.append(
                "No defect in the export is open, so it may hold only closed ones. "
                "If so, the latest defects are missing: export those of every status."
            )
        return cautions

    def of(self, first: NDArray[np.intp], last: NDArray[np.intp], calendar: Calendar) -> Closings:
        """The closings of some defects, given by the first and the last row of each.

        Whatever came after a given end of testing is forgotten.
        """
        closings = self.without_problems(first, last, calendar)
        reported = self._dates.by_the_end(self._dates.moments[first])
        problems = (*self._problems(last[reported]), *self._open_after_the_end(last[~reported]))
        return replace(closings, problems=problems)

    def without_problems(
        self, first: NDArray[np.intp], last: NDArray[np.intp], calendar: Calendar
    ) -> Closings:
        dates = self._dates
        reported = dates.by_the_end(dates.moments[first])
        rows = last[reported]
        timed = np.full(len(rows), dates.timed)
        opened = self._times(calendar, dates.moments[first[reported]], timed)
        closed = np.full(len(rows), np.inf)
        known = self._closed[rows] & dates.by_the_end(self._moments[rows])
        done = rows[known]
        closed[known] = self._times(calendar, self._moments[done], self._timed[done])
        # Where only one of the two has a time of day, they may cross within their day.
        closed = np.maximum(closed, opened)
        return Closings(opened, closed)

    def _cautions_on_unknown(self, among: NDArray[np.intp]) -> list[str]:
        """A status that is not understood may mean that the defect was reopened."""
        rows = np.sort(among[self._unknown[among]]).tolist()
        column = self._status_column
        if column is None or not rows:
            return []
        names = dict.fromkeys(text_of(column.cells[row]) for row in rows)
        return [
            f"Took {plural(len(rows), 'defect')} as closed by the date in {self._column}, though "
            f"the status in {column} is not understood ({listing(map(show, names), _NAMED)}). "
            "Write Closed there if that is right, and Reopened if not."
        ]

    def _open_after_the_end(self, late: NDArray[np.intp]) -> list[str]:
        """A caution if some of the defects that were reported after the end of testing are open."""
        rows = np.sort(late[~self._closed[late]]).tolist()
        if not rows:
            return []
        return [
            say(
                f"Left out {plural(len(rows), 'open defect')} reported after ",
                Option("end"),
                f" ({self._table.where(rows)}): give a later end, so that none is missed.",
            )
        ]

    def _times(self, calendar: Calendar, moments: Moments, timed: Flags) -> NDArray[np.float64]:
        """A date with no time of day counts at the end of its day, as its failures do."""
        moments = np.where(timed, moments, instants_of(days_of(moments) + DAY))
        end = self._dates.given.end
        if end is not None:
            moments = np.minimum(moments, end)
        return calendar.to_times(moments)

    def _stamps(self) -> list[date | None]:
        try:
            try:
                return self._read(self._column, self._dates.options.date_order)
            except Ambiguous as doubt:
                return self._read(self._column, self._order_of_openings(doubt))
        except DataError as error:
            self._unreadable.append(say(error.cause, " Until then, every defect counts as open."))
            return [None] * len(self._table)

    def _read(self, column: Column, order: str | None) -> list[date | None]:
        stamps, _ = read_dates(self._table, column, order, clocks=None, months=False)
        return stamps

    def _order_of_openings(self, doubt: Ambiguous) -> str:
        """Of the orders that the closing dates allow, that in which the opening dates were read."""
        days = [stamp and stamp.toordinal() for stamp in self._dates.stamps]
        fitting = []
        for choice in doubt.choices:
            stamps = self._read(self._dates.column, choice["date_order"])
            if [stamp and stamp.toordinal() for stamp in stamps] == days:
                fitting.append(choice["date_order"])
        if len(fitting) != 1:
            raise doubt
        return fitting[0]

    def _find_faults(self, dated: Flags, statuses: _Statuses) -> dict[str, Flags]:
        """The rows with each sort of fault, under the words for it."""
        dates = self._dates
        stands = dated & ~statuses.open
        early = np.where(
            self._timed & dates.timed,
            self._moments < dates.moments,
            days_of(self._moments) < days_of(dates.moments),
        )
        today = after_today()
        future = (self._moments > today) & (dates.latest <= today)
        garbled = np.zeros(len(dated), dtype=bool)
        undated = statuses.closed & ~dated
        if self._unreadable:
            undated[:] = False
        else:
            for i in np.flatnonzero(~dated & ~statuses.open):
                garbled[i] = _is_meant_as_a_date(self._column.cells[i])
        return {
            f"is before the date in {dates.column}: correct one of them": stands & early,
            "is in the future: correct it": stands & future,
            "is not a date: correct it": garbled,
            f"should hold a date, since {statuses.column} says that the defect is closed: "
            "fill it in": undated & ~garbled,
        }

    def _problems(self, rows: NDArray[np.intp]) -> tuple[str, ...]:
        problems = [*self._unreadable]
        for why, faulty in self._faults.items():
            bad = np.sort(rows[faulty[rows]]).tolist()
            if not bad:
                continue
            row, *others = bad
            if others:
                why += f". Check {self._table.where(others)} too"
            cause = self._table.bad(self._column, row, why).cause
            problems.append(say(cause, f" That leaves {plural(len(bad), 'defect')} taken as open."))
        return tuple(problems)

    def note(self, rows: NDArray[np.intp]) -> str:
        """How the closings of some rows were read."""
        note = f"Read {self._column} as the dates of closing"
        if self._status_column is not None:
            note += f", and {self._status_column} for which defects are open"
        reopened = rows[self._reopened[rows]]
        if len(reopened):
            note += f"; took {self._table.where(reopened)} as reopened"
        return f"{note}."


def _timed(stamps: list[date | None]) -> Flags:
    """Which stamps give a time of day. A spreadsheet stores a bare date as midnight."""
    with_clock = np.array([isinstance(stamp, datetime) for stamp in stamps])
    midnights = sum(isinstance(stamp, datetime) and stamp.time() == time() for stamp in stamps)
    if 2 * midnights > with_clock.sum():
        return np.zeros(len(stamps), dtype=bool)
    return with_clock


def _is_meant_as_a_date(cell: Cell) -> bool:
    if isinstance(cell, Formula):
        return True
    text = text_of(cell)
    return any(map(str.isdigit, text)) and not _STAND_IN.match(text)


def _statuses(table: Table, closings: Column, dated: Flags) -> _Statuses:
    headers = {phrase(c): c for c in table.columns if c.sample and c.position not in table.roles}
    nowhere = np.zeros(len(table), dtype=bool)
    for name in "is_closed", "is_open", "status_category", "status":
        column = next((c for h, c in headers.items() if h in words(f"columns.{name}")), None)
        if column is None and name == "status":
            column = _other_status_column(headers)
        if column is None:
            continue
        folded = {cell: fold(cell) for cell in set(column.cells)}
        cells = [folded[cell] for cell in column.cells]
        if name.startswith("status"):
            return _by_name(column, cells, dated, says_resolved(closings))
        yes = _among(cells, words("cells.yes"))
        no = _among(cells, words("cells.no"))
        if (yes | no).all() and name == "is_open":
            return _Statuses(column, open=yes, closed=no, unknown=nowhere)
        if (yes | no).all():
            return _Statuses(column, open=no, closed=yes, unknown=nowhere)
    return _Statuses(None, nowhere, nowhere, nowhere)


def _other_status_column(headers: dict[str, Column]) -> Column | None:
    """The column of statuses, where its header is not one of the usual ones."""
    for header, column in headers.items():
        if _heads_status_of_defects(header):
            return column
    return next(filter(_holds_statuses, headers.values()), None)


def _heads_status_of_defects(header: str) -> bool:
    """Such as "Current status", "Fehlerstatus" and "Bug状态", but not "Test status"."""
    beside = words("headers.defect", "headers.defects", "headers.filler", "headers.beside_open")
    return any(
        status in header and beside.issuperset(split_words(header.replace(status, " ")))
        for status in words("columns.status")
    )


def _holds_statuses(column: Column) -> bool:
    """Under any header, "Closed" beside "Reopened" tells what the column is."""
    if phrase(column) in words("columns.resolution"):
        return False
    cells = [fold(cell) for cell in column.sample]
    still_open = words("cells.open", "cells.in_hand")
    finished = words("cells.closed", "cells.resolved")
    if still_open.isdisjoint(cells) or finished.isdisjoint(cells):
        return False
    return mostly(cell in still_open or cell in finished for cell in cells)


def _by_name(column: Column, cells: list[str], dated: Flags, resolving: bool) -> _Statuses:
    """With `resolving`, the dates are those on which defects were resolved."""
    closed = words("cells.closed")
    if resolving:
        closed |= words("cells.resolved")
    # Teams name their own statuses. One whose defects mostly have no closing date is open.
    undated = Counter(cell for cell, has_date in zip(cells, dated, strict=True) if not has_date)
    mostly_undated = {status for status, n in Counter(cells).items() if 2 * undated[status] >= n}
    still_open = (words("cells.open", "cells.in_hand") | mostly_undated) - closed - {""}
    known = still_open | closed | words("cells.resolved", "cells.dismissed") | {""}
    unknown = ~_among(cells, known)
    return _Statuses(column, _among(cells, still_open), _among(cells, closed), unknown)


def _among(cells: list[str], entries: frozenset[str]) -> Flags:
    return np.array([cell in entries for cell in cells], dtype=bool)
