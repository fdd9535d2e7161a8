"""The units that suit a length of time, and the horizons that a person might have chosen."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._history.failures import FailureCounts, FailureData
from .._reading.spans import length_of

# A length of time is given in the largest unit of which it has at least this many.
_CALENDAR_UNITS = {"days": 0, "weeks": 3, "months": 6, "years": 2}
# Hours of execution are not turned into days, which could have 8 hours or 24.
_CLOCK_UNITS = {"seconds": 0, "minutes": 3, "hours": 3}
# Horizons that people would choose: in weeks, and as the leading digits of any other unit.
_ROUND_WEEKS = (1, 2, 3, 4, 6, 8, 12, 16, 26, 52)
_ROUND_DIGITS = (1, 2, 3, 4, 5, 6, 8, 10)
# Up to this many periods, any whole number of them is round.
_FEW_PERIODS = 12
_ROUNDING = 1e-9


class Scale(NamedTuple):
    """A unit of time, its `length` in the data's own, and the `least` amount to give in it."""

    name: str | None
    length: float
    least: float = 0.0


_OWN = Scale(None, 1.0)


def scales_of(data: FailureData) -> list[Scale]:
    """The data's own unit, which has no name here, and the larger ones that suit it."""
    ladder = _CALENDAR_UNITS
    if any(length_of(name, data) == 1 for name in _CLOCK_UNITS):
        ladder = _CLOCK_UNITS
    found = [_OWN]
    for name, least in ladder.items():
        length = length_of(name, data)
        if length and length > 1:
            found.append(Scale(name, length, least))
    return found


def scale_for(data: FailureData, time: float) -> Scale:
    """A whole number of a larger unit is given in it, so that 2w comes back as 2 weeks."""
    if time < 1:
        return _smaller_scale(data, time)
    chosen = _OWN
    for scale in scales_of(data):
        amount = time / scale.length
        is_exact = is_whole(amount) and amount >= 1
        if is_exact or (amount >= scale.least and not _looks_chosen(time / chosen.length)):
            chosen = scale
    return chosen


def _smaller_scale(data: FailureData, time: float) -> Scale:
    """For less than one of the data's days or weeks."""
    if getattr(data, "effort", None) is None:
        for name in "days", "hours":
            length = length_of(name, data)
            if length and length < 1 and (time >= length or name == "hours"):
                return Scale(name, length)
    return _OWN


def round_horizon(data: FailureData, wanted: float) -> float:
    """A horizon near the one wanted that a person might have chosen."""
    week = length_of("weeks", data) if data.calendar else None
    if week and wanted >= week:
        return week * _nearest(wanted / week, _ROUND_WEEKS)
    if data.calendar:
        return float(math.ceil(wanted - _ROUNDING))
    if not isinstance(data, FailureCounts):
        length = scale_for(data, wanted).length
        return length * _rounded(wanted / length)
    period = float(data.ends[0])
    if not np.allclose(np.diff(data.ends), period):
        return _rounded(wanted)
    periods = math.ceil(wanted / period - _ROUNDING)
    return period * (periods if periods <= _FEW_PERIODS else _rounded(periods))


def is_whole(amount: float) -> bool:
    return math.isfinite(amount) and abs(amount - round(amount)) < _ROUNDING * max(amount, 1)


def _looks_chosen(amount: float) -> bool:
    """A whole number with at most two digits that count, such as 26 or 5,000."""
    return is_whole(amount) and round(amount) == float(f"{amount:.2g}")


def _nearest(amount: float, choices: tuple[int, ...]) -> float:
    return float(min(choices, key=lambda choice: abs(math.log(choice / amount))))


def _rounded(amount: float) -> float:
    power = math.floor(math.log10(amount))
    return float(f"{_nearest(amount / 10.0**power, _ROUND_DIGITS)}e{power}")
