"""When the testing of a dated table started and ended, as given or by its dates."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..._history.calendar import Calendar
from ..._history.cells import blank
from ..._history.days import DAY, Moments, days_of, instants_of
from ..._messages import Option, say
from ..._messages.errors import DataError
from ..role_table import COUNTED, MARKS
from ..tables import Table
from .moments import START_AND_END, Timeline
from .repeats import ends_of_each

# The smallest step of the clock.
_TICK = np.timedelta64(1, "us")
# With this many rows, a long wait before the third is more likely a stray date than chance.
_ENOUGH_TO_SEE_STRAYS = 20


@dataclass(frozen=True)
class Edge:
    """The start or the end of testing, and a note on how it was found."""

    moment: np.datetime64
    note: str


class Span:
    """The time of testing of a whole table. With `exact`, the history holds times, not counts."""

    def __init__(self, table: Table, dates: Timeline, exact: bool) -> None:
        self.table = table
        self.dates = dates
        self.options = dates.options
        self.exact = exact
        self._noun = "row" if table.one(*COUNTED, *MARKS) else "defect"

    def on_test_days(self, moments: Moments) -> Moments:
        """Moments, with those on a day off moved to the last instant of the test day before."""
        days = days_of(moments)
        # The mask has a digit for each day from Monday to Sunday.
        mask = "1111100" if self.options.working_days else "1111111"
        week = np.busdaycalendar(mask, self.options.holidays)
        before = np.busday_offset(days, 0, roll="backward", busdaycal=week)
        return np.where(before == days, moments, before + DAY - _TICK)

    @cached_property
    def recorded(self) -> NDArray[np.bool_]:
        """The rows that show testing. One whose count is still to be filled in does not."""
        counts = self.table.one(*COUNTED)
        if counts is None:
            return self.dates.good
        has_count = self.dates.good & [not blank(cell) for cell in counts.cells]
        return has_count if has_count.any() else self.dates.good

    @cached_property
    def edges(self) -> tuple[Edge, Edge]:
        """The start and end of testing, from all the table's rows."""
        rows = ends_of_each(self.table, np.flatnonzero(self.recorded), self.dates.moments).first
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
        given = self.dates.given.start
        if given is None:
            start = self.midnight_before(inside)
        else:
            start = Edge(given, f"Testing starts at {as_text(given)}, as given.")
        return start, self._end(inside, self._noun)

    def midnight_before(self, inside: Moments) -> Edge:
        """The start of testing for the rows with these moments."""
        noun = self._noun
        earliest = self.on_test_days(inside).min()
        if self.exact:
            # A failure at time 0 makes many likelihoods unbounded.
            earliest -= _TICK
        start = instants_of(days_of(self.on_test_days(np.array([earliest]))[0]))
        note = say(
            f"Testing starts at {as_text(start)}, the midnight before the first {noun}; ",
            Option("start"),
            " sets another.",
        )
        if len(inside) >= _ENOUGH_TO_SEE_STRAYS:
            earliest, _, third = np.sort(inside)[:3]
            if 2 * (third - earliest) > inside.max() - earliest:
                note = say(note, f" Check that: nearly all {noun}s are from {days_of(third)} on.")
        return Edge(start, note)

    def _end(self, inside: Moments, noun: str) -> Edge:
        given = self.dates.given.end
        if given is not None:
            return Edge(given, f"Testing ends {as_ending(given)}, as given.")
        if self.exact:
            end = inside.max()
            when = f"at the last {noun}"
        else:
            end = instants_of(days_of(inside.max()) + DAY)
            when = f"the day of the last {noun}"
        note = say(f"Testing ends {as_ending(end)}, {when}; ", Option("end"), " sets another.")
        return Edge(end, note)

    def calendar(self, start: np.datetime64, end: np.datetime64) -> tuple[Calendar, float]:
        """The calendar from `start`, and the test time that passes until `end`."""
        calendar = Calendar(
            start.astype(datetime), self.options.working_days, self.options.holidays
        )
        length = calendar.to_time(end.astype(datetime))
        if length <= 0:
            time = "working time" if self.options.working_days else "time"
            raise DataError(
                say(
                    f"No {time} passes from {as_text(start)} to {as_text(end)}: check ",
                    START_AND_END,
                    ".",
                )
            )
        return calendar, length


def as_text(moment: np.datetime64) -> str:
    return str(moment.astype("datetime64[s]")).replace("T", " ").removesuffix(":00")


def as_ending(end: np.datetime64) -> str:
    """An end at midnight is named by the day that it closes."""
    if days_of(end) == end:
        return f"with {days_of(end) - DAY}"
    return f"at {as_text(end)}"
