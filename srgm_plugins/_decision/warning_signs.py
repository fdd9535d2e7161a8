"""Signs in a history that its figures may mislead. Each function gives None where there is none."""

from __future__ import annotations

import numpy as np

from .._forecasting.clock import EffortClock
from .._forecasting.open_defects import lead_of
from .._history.failures import FailureData
from .._history.history import part_of
from .._history.window import long_silence, stops_early

# Effort has dwindled when it is under this share of its mean.
_DWINDLED = 0.4
# Closings that go on after the last report are pointed out once they last this share of the
# history, though never within the first number of days and always after the second.
_NOTABLE_SHARE = 0.05
_NEVER_NOTABLE_DAYS = 7
_ALWAYS_NOTABLE_DAYS = 28
# An export may be out of date if it records nothing for this many days,
_LONG_SILENCE = 28
# though the same length of time before that had this many reports and closings.
_BUSY = 10


def effort_before_dwindling(clock: EffortClock) -> float | None:
    """The mean effort per unit of time, if the recent effort is far below it."""
    usual = float(clock.levels[clock.levels > 0].mean())
    return None if clock.recent > _DWINDLED * usual else usual


def notable_lead(data: FailureData) -> float | None:
    """How long the closings go on after the last report, if that is long."""
    lead = lead_of(data)
    notable = np.clip(_NOTABLE_SHARE * data.end, _NEVER_NOTABLE_DAYS, _ALWAYS_NOTABLE_DAYS)
    return None if data.calendar is None or lead < notable else lead


def silence_of_the_export(data: FailureData) -> float | None:
    """An old list of defects with a later end looks like a long time without any."""
    if data.calendar is None or data.n_failures == 0:
        return None
    times, seen = data.cumulative()
    events = np.repeat(times, np.diff(seen, prepend=0).astype(int))
    if data.closings is not None:
        events = np.append(events, data.closings.closed[np.isfinite(data.closings.closed)])
    last = events.max()
    part = part_of(data)
    if part.last_record is not None:
        last = max(last, part.last_record)
    silence = float(data.end - last)
    just_before = (events > last - silence).sum()
    return None if silence < _LONG_SILENCE or just_before < _BUSY else silence


def silence_of_a_part(data: FailureData) -> float | None:
    """How long some of a table's rows have had no report, if that is long."""
    if not part_of(data).conditions or stops_early(data):
        return None
    if data.n_failures == 0:
        return data.end
    return long_silence(data)
