"""Numbers, times and dates in a history's own terms."""

from __future__ import annotations

import math
from collections.abc import Iterable
from datetime import date, datetime, timedelta

import numpy as np

from .._forecasting.answers import Quantity
from .._history.conditions import VERBS, Condition, conditions_of
from .._history.failures import FailureCounts, FailureData
from .._history.history import part_of
from .._messages.display import number

FAR_AHEAD = "That is further ahead than the data is long, so treat it as a guide only."
_PLURALS = ("seconds", "minutes", "hours", "days", "weeks", "months", "years", "runs", "periods")
# Units that people number, as in "week 6".
_NUMBERED = ("period", "day", "week", "month")
_FEWEST_TO_NUMBER = 4
# In days. Stepping back this much from midnight names the day that has just ended.
_AN_INSTANT = 1e-6
# A chance closer than this to 0 or 1 is not given a figure.
_SMALLEST_CHANCE = 0.01
_MOST_DECIMALS = 6
_LARGE_COUNT = 1000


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


def percent(p: float) -> str:
    """A chance. Forecasts are not good to a fraction of a percent, so none is given as certain."""
    if p < _SMALLEST_CHANCE:
        return "under 1%"
    if p > 1 - _SMALLEST_CHANCE:
        return "over 99%"
    return f"{p:.0%}"


def reliability(p: float) -> str:
    """A chance of no failure, with as many digits as it takes to show what is missing from 1."""
    if p >= 1:
        return "100%"
    decimals = max(0, -math.floor(math.log10(1 - p)) - 1)
    return f"{p:.{min(decimals, _MOST_DECIMALS)}%}"


def level(p: float) -> str:
    """A confidence level, exactly as it was set."""
    return f"{p * 100:g}%"


def figure(value: float) -> str:
    """An uncertain number has no third digit worth reading."""
    if isinstance(value, int):
        return f"{value:,}"
    return number(value, 2)


def rough(n: float) -> float:
    """A large count that is only estimated, without the digits that mean nothing."""
    if _LARGE_COUNT <= n < math.inf:
        return int(float(f"{n:.2g}"))
    return n


def counted(n: float, noun: str) -> str:
    if n == 1:
        return f"1 {noun}"
    return f"{figure(n)} {noun}s"


def ends(answer: Quantity) -> str:
    low, high = figure(rough(answer.low)), figure(rough(answer.high))
    if answer.high == math.inf:
        return f"from {low}, with no upper limit"
    return f"{low} to {high}"


def interval(answer: Quantity) -> str:
    return f"{level(answer.level)} range {ends(answer)}"


def in_words(conditions: Iterable[Condition]) -> tuple[str, ...]:
    """Such as "Priority is Blocker or Critical"."""
    found = []
    for condition in conditions:
        values = " or ".join(str(value) or "empty" for value in condition.values)
        found.append(f"{condition.column} {VERBS[condition.test]} {values}")
    return tuple(found)


def filters_of(data: FailureData) -> tuple[str, ...]:
    """The conditions that chose a history's rows. One that an earlier version stored has texts."""
    conditions = part_of(data).conditions
    if not conditions and data.source:
        conditions = conditions_of(data.source.filters)
    return in_words(conditions)
