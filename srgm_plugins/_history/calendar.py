"""The link between a dated history's time axis and the calendar."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np
from numpy.typing import NDArray

_DAY = timedelta(days=1)
# The days on which the clock runs, from Monday to Sunday, as NumPy writes them.
_WEEKDAYS = "1111100"
_EVERY_DAY = "1111111"
# Python's dates span fewer days than this, and NumPy's count of days cannot overflow below it.
_MOST_DAYS = 4e6


@dataclass(frozen=True)
class Calendar:
    """Converts between dates and the times of a dated history.

    A time is the number of days since `start`, without the days on which the clock stands still.
    `read` puts a calendar in the `calendar` of each history that has dates.

    Attributes:
        start: The date and time of day at which the history's time is 0.
        working_days: Whether the clock stands still on Saturdays and Sundays.
        holidays: Further days on which the clock stands still.

    Example:
        Monday 11 March is five working days after Monday 4 March.

        >>> from datetime import datetime
        >>> import srgm_plugins as srgm
        >>> calendar = srgm.Calendar(datetime(2024, 3, 4), working_days=True)
        >>> calendar.to_time(datetime(2024, 3, 11))
        5.0
        >>> print(calendar.to_date(7.5))
        2024-03-13 12:00:00
    """

    start: datetime
    working_days: bool = False
    holidays: tuple[date, ...] = ()

    @property
    def _week(self) -> np.busdaycalendar:
        if self.working_days:
            return np.busdaycalendar(_WEEKDAYS, self.holidays)
        return np.busdaycalendar(_EVERY_DAY, self.holidays)

    @property
    def _never_stops(self) -> bool:
        return not self.working_days and not self.holidays

    def to_time(self, moment: datetime) -> float:
        """Return the time, in days on the history's clock, at a date.

        Args:
            moment: A date and time of day, without a time zone. A moment on a day off counts as
                the start of the next day on which the clock runs.
        """
        return float(self.to_times(np.array([moment], dtype="datetime64[us]"))[0])

    def to_times(self, moments: NDArray[np.datetime64]) -> NDArray[np.float64]:
        """Return the time at each of many dates, as `to_time` does for one.

        Args:
            moments: A NumPy array of `datetime64` values.
        """
        day = np.timedelta64(1, "D")
        week = self._week
        if self._never_stops:
            return (moments - np.datetime64(self.start)) / day
        days = moments.astype("datetime64[D]")
        first = np.busday_offset(self.start.date(), 0, "forward", busdaycal=week)
        later = np.busday_offset(days, 0, "forward", busdaycal=week)
        # A moment on a day off counts as the start of the next working day.
        part: NDArray[np.float64] = np.where(later == days, (moments - days) / day, 0.0)
        return np.busday_count(first, later, busdaycal=week) + part - self._worked

    def to_date(self, time: float) -> datetime | None:
        """Return the date and time of day at a time on the history's clock.

        Args:
            time: The number of days since `start`, counting only those on which the clock runs.

        Returns:
            The date, or None if the time is not finite or falls outside the years 1 to 9999.
        """
        if not abs(time) < _MOST_DAYS:
            return None
        try:
            if self._never_stops:
                return self.start + time * _DAY
            days, part = divmod(time + self._worked, 1)
            first = np.datetime64(self.start.date())
            later = np.busday_offset(first, int(days), "forward", busdaycal=self._week)
            calendar_days = int((later - first).astype(int))
            return _midnight(self.start) + (calendar_days + part) * _DAY
        except OverflowError:
            return None

    @property
    def _worked(self) -> float:
        """The part of its own day that the clock has run by the start."""
        if not np.is_busday(self.start.date(), busdaycal=self._week):
            return 0.0
        return (self.start - _midnight(self.start)) / _DAY


def _midnight(moment: datetime) -> datetime:
    return moment.replace(hour=0, minute=0, second=0, microsecond=0)
