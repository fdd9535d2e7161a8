"""Numbers, times and dates in a history's own terms."""

from __future__ import annotations

import math
from datetime import date, datetime, timedelta

import numpy as np

from .._data import FailureCounts, FailureData
from .._display import number
from .._forecasting.answers import Quantity

_PLURALS = ("seconds", "minutes", "hours", "days", "weeks", "months", "years", "runs", "periods")
# Units that people number, as in "week 6".
_NUMBERED = ("period", "day", "week", "month")
_FEWEST_TO_NUMBER = 4
# In days. Stepping back this much from midnight names the day that has just ended.
_AN_INSTANT = 1e-6
# A chance closer than this to 0 or 1 is not given a figure.
_SMALLEST_CHANCE = 0.001
# A chance closer than this to 0 or 1 is given a decimal. It rounds to 10.0%.
_WORTH_A_DECIMAL = 0.0995


def units(data: FailureData) -> str:
    if data.unit:
        return data.unit
    if isinstance(data, FailureCounts) and (np.diff(data.ends, prepend=0) == 1).all():
        return "periods"
    return "units of time"


def one_unit(data: FailureData) -> str:
    *words, last = units(data).replace("units of time", "unit of time").split(" ")
    if last.lower() in _PLURALS:
        last = last[:-1]
    return " ".join([*words, last])


def span(data: FailureData, time: float, digits: int = 3) -> str:
    amount = number(time, digits)
    if amount == "1":
        return f"1 {one_unit(data)}"
    return f"{amount} {units(data)}"


def last_stretch(data: FailureData, time: float) -> str:
    """Such as "the last 3 weeks", or "the last week"."""
    return "the last " + span(data, time, 2).removeprefix("1 ")


def effort(data: FailureData, amount: float | None = None) -> str:
    """So much effort, or without an amount the name of one unit of it."""
    plural = f"{getattr(data, 'effort_unit', None) or 'units'} of effort"
    one = plural.replace("s of effort", " of effort")
    if amount is None:
        return one
    if number(amount, 3) == "1":
        return f"1 {one}"
    return f"{number(amount, 3)} {plural}"


def per_period(data: FailureCounts, length: float) -> str:
    """Such as "a week"."""
    if data.calendar:
        days_a_week = 5 if data.calendar.working_days else 7
        if length == days_a_week:
            return "a week"
    if length == 1:
        return f"per {one_unit(data)}"
    return f"per {span(data, length)}"


def last_moment(data: FailureData, further: float) -> datetime | None:
    """The last moment of a further test time, so that a whole day is named by its own date."""
    if data.calendar is None:
        return None
    moment = data.calendar.to_date(data.end + further - _AN_INSTANT)
    if moment is None:
        return None
    return (moment + timedelta(seconds=0.05)).replace(microsecond=0)


def day(data: FailureData, further: float) -> date | None:
    """The day on which a further test time runs out."""
    moment = last_moment(data, further)
    return None if moment is None else moment.date()


def moment(data: FailureData, time: float) -> str:
    """A time within the history."""
    if dated := day(data, time - data.end):
        return f"{dated:%Y-%m-%d}"
    if one_unit(data) in _NUMBERED and data.end >= _FEWEST_TO_NUMBER:
        return f"{one_unit(data)} {math.ceil(round(time, 6)):,}"
    if data.unit:
        return span(data, time, 2)
    return f"time {number(time, 2)}"


def further(data: FailureData, time: float, digits: int = 3) -> str:
    text = span(data, time, digits)
    if dated := day(data, time):
        text += f" (to {dated:%Y-%m-%d})"
    return text


def percent(p: float) -> str:
    if p < _SMALLEST_CHANCE:
        return "under 0.1%"
    if p > 1 - _SMALLEST_CHANCE:
        return "over 99.9%"
    if min(p, 1 - p) < _WORTH_A_DECIMAL:
        return f"{p:.1%}"
    return f"{p:.0%}"


def level(p: float) -> str:
    """A confidence level, exactly as it was set."""
    return f"{p * 100:g}%"


def figure(value: float) -> str:
    """An uncertain number has no third digit worth reading."""
    if isinstance(value, int):
        return f"{value:,}"
    return number(value, 2)


def counted(n: float, noun: str) -> str:
    if n == 1:
        return f"1 {noun}"
    return f"{figure(n)} {noun}s"


def ends(answer: Quantity) -> str:
    if answer.high == math.inf:
        return f"{figure(answer.low)} or more"
    return f"{figure(answer.low)} to {figure(answer.high)}"


def interval(answer: Quantity) -> str:
    return f"{level(answer.level)} interval {ends(answer)}"
