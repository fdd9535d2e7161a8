"""A column of dates on one clock, and the start and end of testing among them."""

from __future__ import annotations

from collections import Counter
from datetime import UTC, date, datetime, time, tzinfo
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._history.days import DAY, Moments, days_of, instants_of
from ..._messages import Option, say
from ..._messages.errors import DataError
from ..options import Options
from ..role_table import COUNTED, Role
from ..tables import Table
from ..tables.dates import read_dates, why_not_a_date

START_AND_END = say(Option("start"), " and ", Option("end"))
# Two days from the last midnight allow for the whole of today, in any time zone.
_TODAY_ANYWHERE = 2 * DAY


def after_today() -> np.datetime64:
    return np.datetime64(date.today()) + _TODAY_ANYWHERE


class Given(NamedTuple):
    """The start and the end of testing, where they were asked for."""

    start: np.datetime64 | None
    end: np.datetime64 | None


class Allowances(NamedTuple):
    """For a part of a table: the flaws of the other rows' dates that it is to be spared.

    Attributes:
        future: A date in the future is a slip, and its row is not good.
        bare: A date with no time of day does not take away the times of the others.
    """

    future: bool = False
    bare: bool = False


NO_ALLOWANCES = Allowances()


class Timeline:
    """`moments` are local times, for the rows that are `good`."""

    def __init__(self, table: Table, options: Options, allowed: Allowances = NO_ALLOWANCES) -> None:
        column = table.one(Role.DATES)
        assert column is not None
        self.table = table
        self.options = options
        self.column = column
        self.clock = table.one(Role.TIME_OF_DAY)
        clocks = self.clock.cells if self.clock else None
        counted = bool(table.one(*COUNTED))
        stamps, self.notes = read_dates(table, column, options.date_order, clocks, counted)
        self.stamps = stamps
        self.good = np.array([stamp is not None for stamp in stamps])
        if not self.good.any():
            self.refuse_bad_cells(np.arange(len(table)))
        n_timed = sum(map(_has_time_of_day, stamps))
        self.timed = allowed.bare or _are_timed(stamps, n_timed)
        self.partly_timed = n_timed > 0 and not self.timed
        self.zone: tzinfo | None = None
        if n_timed > 0:
            self.zone = self._zone(stamps)
        self.moments: Moments = np.array(list(map(self.local, stamps)), dtype="datetime64[us]")
        if not self.timed:
            self.moments = instants_of(days_of(self.moments))
        if allowed.future:
            self.good &= self.moments < after_today()
        self.latest = self.moments[self.good].max()

    def good_among(self, rows: NDArray[np.intp]) -> NDArray[np.intp]:
        """Those of some rows whose date can be used."""
        return rows[self.good[rows]]

    def allowances_for(self, rows: NDArray[np.intp]) -> Allowances:
        """What some rows must be spared, because only the other rows have it."""
        rows = self.good_among(rows)
        is_past = self.moments < after_today()
        future = bool(is_past[rows].all() and is_past.any() and self.latest >= after_today())
        if not self.partly_timed:
            return Allowances(future)
        own = [self.stamps[row] for row in rows]
        return Allowances(future, bare=_are_timed(own, sum(map(_has_time_of_day, own))))

    def _zone(self, stamps: list[date | None]) -> tzinfo | None:
        """The zone whose midnights divide the days: that of start or end, or else UTC."""
        if not self._have_zones(stamps):
            return None
        for edge in self.options.start, self.options.end:
            if isinstance(edge, datetime) and edge.tzinfo:
                self.notes.append(f"Days and times are those of {edge.tzname()}.")
                return edge.tzinfo
        self.notes.append(
            say(
                "Days and times are those of UTC; an offset in ",
                Option("start"),
                " chooses another zone.",
            )
        )
        return UTC

    def _have_zones(self, stamps: list[date | None]) -> bool:
        """Whether the times have zones. A mixture is refused."""
        zoned = {i: s.tzinfo is not None for i, s in enumerate(stamps) if isinstance(s, datetime)}
        tally = Counter(zoned.values())
        usual = max(tally, key=tally.__getitem__)
        if len(tally) > 1:
            odd = next(i for i, has_zone in zoned.items() if has_zone != usual)
            has = "has no time zone" if usual else "has a time zone"
            raise self.table.bad(
                self.column, odd, f"{has}, unlike the rest: write all times one way"
            )
        return usual

    def local(self, moment: date | None) -> date | None:
        """A moment as the clocks of this timeline show it."""
        if not (isinstance(moment, datetime) and moment.tzinfo):
            return moment
        if self.zone:
            moment = moment.astimezone(self.zone)
        return moment.replace(tzinfo=None)

    def refuse_bad_cells(self, rows: NDArray[np.intp]) -> None:
        bad = rows[~self.good[rows]].tolist()
        if not bad:
            return
        row, *others = bad
        clock = self.clock.cells[row] if self.clock else None
        why = why_not_a_date(self.column.cells[row], self.options.date_order, clock)
        if others:
            why = say(why, f". Check {self.table.where(others)} too")
        raise self.table.bad(self.column, row, why)

    @cached_property
    def given(self) -> Given:
        start = self._edge("start", self.options.start)
        end = self._edge("end", self.options.end)
        if start is not None and end is not None and end <= start:
            raise DataError(
                say(Option("end"), " must be later than ", Option("start"), ": check both.")
            )
        if end is not None and self.latest < after_today() < end:
            raise DataError(
                say(
                    Option("end"),
                    " is in the future, which would count as testing with no failure: "
                    "give the day that the data was taken. ",
                    Option("horizon"),
                    " looks ahead.",
                )
            )
        return Given(start, end)

    def _edge(self, option: str, edge: date | float | None) -> np.datetime64 | None:
        """The value of `start` or `end` as a local time. A bare end date includes its day."""
        if not isinstance(edge, date):
            return None
        if isinstance(edge, datetime) and edge.tzinfo and self.timed and not self.zone:
            raise DataError(
                say(
                    f"The times in {self.column} have no time zone, so ",
                    Option(option),
                    " cannot have one: leave out its offset.",
                )
            )
        moment = np.datetime64(self.local(edge), "us")
        if self.timed and isinstance(edge, datetime):
            return moment
        if option == "end":
            return instants_of(days_of(moment) + DAY)
        return instants_of(days_of(moment))

    def inside(self, moments: Moments) -> NDArray[np.bool_]:
        """Which moments lie in the time of testing."""
        inside = self.by_the_end(moments)
        if self.given.start is not None:
            inside &= moments >= self.given.start
        return inside

    def by_the_end(self, moments: Moments) -> NDArray[np.bool_]:
        """Which moments are not after the end of testing, if that was given."""
        end = self.given.end
        if end is None:
            return np.ones(len(moments), dtype=bool)
        if self.timed and isinstance(self.options.end, datetime):
            return moments <= end
        return moments < end


def _has_time_of_day(stamp: date | None) -> bool:
    """A spreadsheet stores a bare date as midnight, so midnight is not taken for a time of day."""
    return isinstance(stamp, datetime) and stamp.time() != time()


def _are_timed(stamps: list[date | None], n_timed: int) -> bool:
    good = [stamp for stamp in stamps if stamp is not None]
    return 2 * n_timed > len(good) and all(isinstance(stamp, datetime) for stamp in good)
