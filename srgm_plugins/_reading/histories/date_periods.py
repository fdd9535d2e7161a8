"""The weeks, months or other periods that the dates in a table of counts stand for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._history.days import DAY, Moments, days_of
from ..._messages.lists import plural
from ..header_words import words_of
from ..words import words

# Words in the header of the dates. These say that each date is the last day of its period.
_CLOSING_WORDS = words("headers.closing")
# These say that each date is the first day of its period.
_OPENING_WORDS = words("headers.opening")
# These say that each row is a week, which its first day names unless the header says otherwise.
_WEEK_WORDS = words("headers.week")

_DAYS_IN_A_WEEK = 7
# A daily log skips at most a long weekend, as from Friday to Tuesday.
_LONGEST_DAILY_STEP = 4
# Fewer equal steps than this could be chance, unless they are whole weeks.
_STEPS_IN_A_PATTERN = 3


@dataclass(frozen=True)
class Periods:
    """The days on which periods begin, with the day after the last; and a note on them."""

    edges: Moments
    note: str


def _months_of(moments: Any) -> Any:
    return moments.astype("datetime64[M]")


def bin_edges(start: np.datetime64, end: np.datetime64, per: str) -> Moments:
    """From `start` to `end` or past it. Days and weeks run from the start, unlike months."""
    if per == "month":
        months = np.arange(_months_of(start) + 1, _months_of(end) + 2)
        edges = np.append(start, months.astype(start.dtype))
    else:
        step = _DAYS_IN_A_WEEK * DAY if per == "week" else DAY
        edges = np.arange(start, end + step, step)
    return edges[: np.searchsorted(edges, end) + 1]


def find_periods(
    days: Moments, header: str, running: bool, start: np.datetime64 | None
) -> Periods | None:
    """The periods that the rows cover, or None where each row is one day.

    `days` are distinct and sorted. With `running`, the counts are running totals.
    """
    steps = np.diff(days).astype(int)
    if len(steps) == 0:
        return None
    if steps.min() == 1 and (not running or steps.max() <= _LONGEST_DAILY_STEP):
        return None
    said = set(words_of(header))
    closing = bool(said & _CLOSING_WORDS)
    months = _months(days, any_day=len(steps) > 1 and not (running or closing))
    if months is not None:
        return months
    if _is_regular(steps) and (len(steps) > 1 or said & _WEEK_WORDS):
        # A running total is taken at the end of its period, unless the header says otherwise.
        if running and not said & (_OPENING_WORDS | _WEEK_WORDS):
            closing = True
        return _equal_periods(days, int(steps.min()), closing)
    if running or closing:
        opening = days[0] + (1 - int(np.median(steps))) * DAY
        if start is not None and start <= days[0]:
            opening = days_of(start)
        edges = np.append(opening, days + DAY)
        return Periods(edges, "Each row covers the time since the row before.")
    return None


def _is_regular(steps: NDArray[np.int_]) -> bool:
    """Whether the steps are all equal, or are weeks of which some have no row."""
    shortest = int(steps.min())
    if shortest % _DAYS_IN_A_WEEK == 0 and not (steps % shortest).any():
        return True
    return len(steps) >= _STEPS_IN_A_PATTERN and shortest == steps.max()


def _equal_periods(days: Moments, length: int, closing: bool) -> Periods:
    """Periods of `length` days. With `closing`, each date is the last day of its period."""
    if closing:
        opening = days[0] - (length - 1) * DAY
        note = f"Each row covers {length} days, up to its date."
    else:
        opening = days[0]
        note = f"Each row covers {length} days, from its date."
    last_edge = opening + (days[-1] - days[0]) + length * DAY
    return Periods(np.arange(opening, last_edge + DAY, length * DAY), note)


def _months(days: Moments, any_day: bool) -> Periods | None:
    """Calendar months, where every date is a month's first day, its last, or one `any_day`."""
    months = _months_of(days)
    at_end = (_months_of(days + DAY) != months).all()
    offset = 0 * DAY
    if not at_end:
        offsets = days - days_of(months)
        if any_day:
            offset = offsets[0]
        if (offsets != offset).any():
            return None
    strides = np.diff(months).astype(int)
    stride = int(strides.min())
    if (strides % stride).any():
        return None
    edges = np.arange(months[0], months[-1] + 2 * stride, stride)
    if at_end:
        # The date of a quarter then lies in its last month.
        edges = edges - (stride - 1)
    return Periods(days_of(edges) + offset, f"Each row covers {plural(stride, 'calendar month')}.")
