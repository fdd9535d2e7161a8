"""Numbers, spans and dates from R, as times in a history's own unit."""

from __future__ import annotations

import re
from datetime import date, datetime
from typing import Any

import numpy as np

import srgm_plugins as srgm
from srgm_plugins._messages import Option
from srgm_plugins._reading import spans

from .values import several

# Text such as "2w". R sends a difftime in this form too, as in "14 days".
_SPAN = re.compile(r"(?P<amount>-?[\d.]+(e[-+]?\d+)?) ?[a-z][a-z ]*")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def is_span(value: Any) -> bool:
    return isinstance(value, str) and _SPAN.fullmatch(value) is not None


def length_of(span: str, data: srgm.FailureData, name: str) -> float:
    """Unlike most of the library's spans, this one may be 0."""
    if span.startswith("0 "):
        return 0.0
    return spans.duration(span, data, Option(name), dates=False)


def on_axis(data: srgm.FailureData, values: Any, name: str, origin: float) -> srgm.Array:
    """Numbers and spans as they are, and each date as the time from `origin` to its end.

    `name` is the argument that held the values.
    """
    found = []
    for position, value in enumerate(several(values), 1):
        if is_span(value):
            found.append(length_of(value, data, name))
        elif isinstance(value, str):
            said = f"`{name}` has {value} at position {position}"
            found.append(_time_to(value, data, origin, said))
        elif isinstance(value, list | dict):
            raise srgm.InputError(f"`{name}` has a list at position {position}: give a vector.")
        elif value < 0:
            raise srgm.InputError(f"`{name}` has {value} at position {position}: give 0 or more.")
        else:
            found.append(value)
    return np.array(found, dtype=float)


def _time_to(text: str, data: srgm.FailureData, origin: float, said: str) -> float:
    """`said` opens any refusal, and tells where the text was."""
    moment = _date_in(text)
    if moment is None:
        wanted = "numbers or dates" if data.calendar else "numbers"
        raise srgm.InputError(f"{said}: give {wanted}.")
    if data.calendar is None:
        raise srgm.InputError(f"{said}, but this fit's time is not read from dates: give numbers.")
    time = data.calendar.to_time(spans.end_of(moment)) - origin
    if time < 0:
        edge = "end" if origin else "start"
        raise srgm.InputError(f"{said}, before the {edge} of the data: give a later date.")
    return time


def _date_in(text: str) -> date | None:
    """A day, or a moment with no time zone."""
    if not _ISO_DATE.match(text):
        return None
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    if moment.tzinfo:
        return None
    if _ISO_DATE.fullmatch(text):
        return moment.date()
    return moment
