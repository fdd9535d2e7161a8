"""How a part of an export stands to the export's window: the time from its start to its end.

Every part ends when the whole export does. It starts with it too, unless it began late.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .days import DAY, Moments, days_of, distinct_values
from .failures import FailureData
from .history import part_of

# The first days with a report show a part's early pace. More would reach into its decline.
_EARLY_DAYS = 20
# A wait is no accident if the early pace gives it less than this chance. Among a dozen parts that
# all ran from the start, one is then moved in at most one table in ten.
_CHANCE = 0.005
# A wait of less than this share of the part's own life changes too little to be worth a start.
_SHARE_OF_LIFE = 0.1
# A silence is long if it lasts this share of the history, though never within the first number of
# days and always after the second,
_LONG_SHARE = 0.1
_NEVER_LONG_DAYS = 14
_ALWAYS_LONG_DAYS = 28
# and if the pace before it would have brought this many reports. Chance then gives none in 5%.
_MISSING_REPORTS = 3


def late_start(
    parts: Iterable[Moments], start: np.datetime64, end: np.datetime64
) -> np.datetime64 | None:
    """The first report of the last of some parts to begin, if any began late.

    A few rows cannot show that they began late. So give the reports of each condition alone, as
    well as those of all together: the blockers of a later release then start no sooner than it.
    """
    first_day, last_day = days_of(start), days_of(end)
    late = [one.min() for one in parts if len(one) and _began_late(one, first_day, last_day)]
    return max(late, default=None)


def _began_late(reports: Moments, start: np.datetime64, end: np.datetime64) -> bool:
    """Whether the reports came too late for testing from the day `start` to the day `end`."""
    # Reports come in bursts, so each day counts once.
    offsets = (distinct_values(days_of(reports)) - start) / DAY
    wait = offsets[0]
    if wait <= _SHARE_OF_LIFE * (offsets[-1] - wait):
        return False
    # At a steady pace from the start, the days before any later moment are spread evenly up to it.
    early = offsets[:_EARLY_DAYS]
    before_the_last = (1 - wait / (early[-1] + 1)) ** (len(early) - 1)
    before_the_end = (1 - wait / ((end - start) / DAY + 1)) ** len(offsets)
    return bool(min(before_the_last, before_the_end) < _CHANCE)


def long_silence(data: FailureData) -> float | None:
    """The time since the last failure, if that is long for this history."""
    if data.n_failures == 0:
        return None
    times, seen = data.cumulative()
    last = float(times[np.searchsorted(seen, seen[-1])])
    silence = data.end - last
    long = _LONG_SHARE * data.end
    if data.calendar:
        long = float(np.clip(long, _NEVER_LONG_DAYS, _ALWAYS_LONG_DAYS))
    if silence < long or data.n_failures * silence < _MISSING_REPORTS * last:
        return None
    return silence


def stops_early(data: FailureData) -> bool:
    """Whether the history ends in a silence that a condition on dates has made."""
    stops_at = part_of(data).stops_at
    return stops_at is not None and stops_at < data.end
