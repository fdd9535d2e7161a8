"""Times and rates as people say them ("2w", "1/100h", a date), in a history's own unit."""

from __future__ import annotations

import re
from datetime import date, datetime, time, timedelta
from numbers import Real
from typing import NamedTuple

from .._history.failures import FailureData
from .._messages import Option, Piece, arguments
from .._messages.arguments import Name, refusal
from .._messages.errors import DataError, InputError
from .units import SECONDS, unit_named

_WORKING = "working days"
# Too short to be taken for a unit in a header, but plain after a number.
_SHORT = {"w": "weeks", "mo": "months", "y": "years", "wd": _WORKING, "effort": "effort"}
# The units in which people count the work of testing.
WORK_UNITS = ("seconds", "minutes", "hours")
_DAYS_A_YEAR = 365.25
_WORKING_DAYS_A_WEEK = 5.0
# Units that can be converted into each other. A working day may be 8 hours of testing, or 24.
_SCALES = (
    {
        **SECONDS,
        "months": _DAYS_A_YEAR / 12 * SECONDS["days"],
        "years": _DAYS_A_YEAR * SECONDS["days"],
    },
    {
        _WORKING: 1.0,
        "weeks": _WORKING_DAYS_A_WEEK,
        "months": _DAYS_A_YEAR / 12 * _WORKING_DAYS_A_WEEK / 7,
        "years": _DAYS_A_YEAR * _WORKING_DAYS_A_WEEK / 7,
    },
)
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_SPAN = re.compile(rf"(?P<amount>{_NUMBER})? ?(?P<unit>[a-z][a-z ]*)?")
_RATE = re.compile(
    rf"(?P<failures>{_NUMBER}) ?(?:(?:failure|defect|bug)s? ?)?(?:/|per ) ?(?P<per>.+)"
)
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
# A day can still be added to this one without leaving the calendar.
_LAST_DAY = date(9999, 1, 1)
# In days. Less than this is rounding, not time.
_NO_TIME = 1e-9


class Span(NamedTuple):
    """`amount` of `unit`, or of the data's own unit where that is None."""

    amount: float
    unit: str | None = None


def end_of(day: date) -> datetime:
    """A date includes its whole day, so it ends at the next midnight. A moment is its own end."""
    if isinstance(day, datetime):
        return day
    return datetime.combine(min(day, _LAST_DAY), time()) + timedelta(days=1)


def duration(
    value: object, data: FailureData, name: Name, dates: bool = True, effort: float | None = None
) -> float:
    """A length of time. A date is counted from the end of the data, and includes its whole day.

    Given the `effort` in a unit of time, an amount of effort stands for the time that it takes.
    """
    said = parse_duration(value, name, dates)
    if isinstance(said, Span):
        return arguments.positive(said.amount * _worth(said.unit, data, name, value, effort), name)
    if data.calendar is None:
        advice = " is a date, but the data has none: give a length of time."
        raise refusal(name, advice, kind=DataError)
    ahead = data.calendar.to_time(end_of(said)) - data.end
    if ahead < _NO_TIME:
        advice = (
            f" is {said}, which leaves no time after the data's end at "
            f"{data.calendar.to_date(data.end):%Y-%m-%d %H:%M}: give a later date, or none."
        )
        raise refusal(name, advice, kind=DataError)
    return ahead


def further_time(value: object, data: FailureData, name: Name) -> float:
    """Like `duration`, but it may also be 0, or the very day on which the data ends."""
    if isinstance(value, Real) and not isinstance(value, bool):
        return arguments.not_negative(value, name)
    said = parse_duration(value, name)
    if isinstance(said, date) and data.calendar:
        ahead = data.calendar.to_time(end_of(said)) - data.end
        if abs(ahead) < _NO_TIME:
            return 0.0
    return duration(value, data, name)


def rate(value: object, data: FailureData, name: Name, effort: float | None = None) -> float:
    """Failures per unit of the data's time."""
    said = parse_rate(value, name)
    return arguments.positive(said.amount / _worth(said.unit, data, name, value, effort), name)


def length_of(unit: str, data: FailureData) -> float | None:
    """One `unit`, such as "weeks", in the data's unit; None where that is not fixed."""
    label = _label(data)
    if label is None:
        return None
    own = _unit(label.strip().casefold())
    if unit == own or (unit, own) == ("days", _WORKING):
        return 1.0
    for scale in _SCALES:
        if unit in scale and own in scale:
            return scale[unit] / scale[own]
    return None


def parse_duration(value: object, name: Name, dates: bool = True) -> Span | date:
    """What `duration` can tell without the data: use it to refuse a misspelling early."""
    if isinstance(value, timedelta):
        weeks = value / timedelta(weeks=1)
        # Only whole weeks have one length in working days too.
        if weeks % 1 == 0:
            return Span(arguments.positive(weeks, name), "weeks")
        return Span(arguments.positive(value.total_seconds(), name), "seconds")
    if not isinstance(value, str | date):
        return Span(arguments.positive(value, name))
    text = str(value).strip()
    if dates and _ISO_DATE.match(text):
        return _date(text, name)
    span = _span(text)
    if span and re.match(r"\.?\d", text):
        return Span(arguments.positive(span.amount, name), span.unit)
    advice = "give a number above 0, alone or with a unit as in 90min, 8h, 3d, 2w or 6mo"
    if dates:
        advice += ", or a date such as 2025-03-31"
    raise refusal(name, f" is {text!r}: {advice}.")


def parse_rate(value: object, name: Name) -> Span:
    """What `rate` can tell without the data. The result is `amount` failures per `unit`."""
    if not isinstance(value, str):
        return Span(arguments.positive(value, name))
    text = " ".join(value.casefold().split())
    if re.fullmatch(_NUMBER, text):
        return Span(arguments.positive(float(text), name))
    if match := _RATE.fullmatch(text):
        per = _span(match["per"])
        if per and per.amount:
            return Span(arguments.positive(float(match["failures"]) / per.amount, name), per.unit)
    raise refusal(
        name,
        f" is {value!r}: give a number above 0, alone or with a time as in 1/week, "
        "0.5/day or 1/100h; with effort, also 0.01/effort.",
    )


def _span(text: str) -> Span | None:
    match = _SPAN.fullmatch(" ".join(text.casefold().split()))
    if match is None:
        return None
    amount = float(match["amount"] or 1)
    if not match["unit"]:
        return Span(amount)
    unit = _unit(match["unit"])
    if unit is None:
        return None
    return Span(amount, unit)


def _unit(text: str) -> str | None:
    if re.fullmatch(r"(work(ing)?|business) ?days?", text):
        return _WORKING
    return _SHORT.get(text) or unit_named(text)


def _date(text: str, name: Name) -> date:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise refusal(name, f" is {text!r}, which is no date: write it as 2025-03-31.") from None
    if moment.tzinfo:
        raise refusal(name, " has a time zone: give it as the data's own dates are.")
    if _ISO_DATE.fullmatch(text):
        return moment.date()
    return moment


def _label(data: FailureData) -> str | None:
    """The data's unit of time, if it says."""
    if data.calendar is None:
        return data.unit or None
    if data.calendar.working_days:
        return _WORKING
    return "days"


def _worth(
    unit: str | None, data: FailureData, name: Name, value: object, effort: float | None
) -> float:
    """One `unit` in the data's unit."""

    def but(*reason: Piece) -> InputError:
        return refusal(name, f" is {str(value)!r}, but ", *reason, kind=DataError)

    if unit is None:
        return 1.0
    if effort:
        spent_in = getattr(data, "effort_unit", None)
        if unit == "effort" or unit == spent_in != data.unit:
            return 1 / effort
        # Beside days or weeks, hours and minutes can only be those spent on testing.
        is_work = unit in WORK_UNITS and data.unit not in WORK_UNITS
        if is_work and spent_in in WORK_UNITS:
            return SECONDS[unit] / SECONDS[spent_in] / effort
        if is_work and spent_in is None:
            raise but(
                "the effort's column does not say its unit: write 'effort' for that unit, as in "
                "1/20effort, or give a plain number."
            )
    elif unit == "effort":
        raise but(
            "here it cannot be in effort: give a time, or for a target name the column of effort ",
            "with ",
            Option("effort"),
            ".",
        )
    if _label(data) is None:
        raise but(
            "the data does not say what its unit of time is: name that with ",
            Option("unit"),
            ", or give a plain number in it.",
        )
    length = length_of(unit, data)
    if length is None:
        raise but(
            f"the data is in {_label(data)}, which have no fixed length in {unit}: "
            "give it as a plain number, in the data's unit."
        )
    return length
