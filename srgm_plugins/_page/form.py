"""The page's fields. No other option can reach the library, so none can name a file."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from .._questions import QUESTIONS as DECLARED
from .._questions import Kind, Question


def _lines(text: str) -> list[str]:
    return [line for line in re.split(r"[\r\n]", text) if line.strip()]


def _number(text: str) -> float | str:
    """Other text is passed on, for the library to refuse."""
    try:
        return float(text)
    except ValueError:
        return text


def _amounts(text: str) -> list[float | str]:
    return [_number(amount) for amount in text.split(",") if amount.strip()]


class Field(NamedTuple):
    """It shows on `views`, under "More options" if `more`. `read` gives the library its text."""

    label: str
    hint: str = ""
    views: str = "data"
    more: bool = False
    choices: Mapping[str, str] | None = None
    read: Callable[[str], Any] = str.strip


def _choice(label: str, unset: str, *values: str, read: Callable[[str], Any] = str.strip) -> Field:
    choices = {"": unset} | {value: value for value in values}
    return Field(label, unset, more=True, choices=choices, read=read)


READING = {
    "where": Field("Filters", "Type=Bug\nResolution!=Duplicate", read=_lines),
    "start": Field("Start of testing", "date or time"),
    "end": Field("End of testing", "date or time"),
    "unit": Field("Unit of time", "such as hours"),
    "bin": _choice("Count dates per", "as they are", "day", "week", "month"),
    "working_days": _choice("Working days only", "no", "yes", read=bool),
    "holidays": Field("Holidays", "dates, or first..last", more=True),
    "date_order": _choice("Date order", "automatic", "dmy", "mdy", "ymd"),
    "date_format": Field("Date format", "such as %d|%m|%Y", more=True),
    "decimal": _choice("Decimal mark", "automatic", ".", ","),
    "encoding": Field("Encoding", "automatic", more=True),
}
RISKS = {
    "ratio": Field("Discrimination ratio", "2", "demonstration", read=_number),
    "supplier_risk": Field("Supplier’s risk", "0.1", "demonstration", read=_number),
    "consumer_risk": Field("Consumer’s risk", "0.1", "demonstration", read=_number),
}
# The targets that the demonstration chart takes too, each with its keyword there.
DEMONSTRATED = {"target_mtbf": "mtbf", "target_rate": "rate"}
_LEVELS = {f"{percent / 100:g}": f"{percent}%" for percent in (50, 80, 90, 95, 99)}


def _field_of(question: Question, label: str) -> Field:
    views = "answers groups download"
    if question.name in DEMONSTRATED:
        views += " demonstration"
    if question.kind is Kind.MOMENT:
        views += " demonstration models trend"
    read: Callable[[str], Any] = str.strip
    if question.kind.is_plain_number:
        read = _number
    elif question.kind is Kind.AMOUNTS:
        read = _amounts
    elif question.kind is Kind.CRITERIA:
        read = _lines
    choices = _LEVELS if question.name == "level" else None
    return Field(label, question.hint, views, question.rare, choices, read)


QUESTIONS = {name: _field_of(one, one.label) for name, one in DECLARED.items() if one.label}
FIELDS = READING | QUESTIONS | RISKS
# The drop-downs of the data view fill these. A sheet's name may begin or end with a space.
_HIDDEN: dict[str, Callable[[str], Any]] = {"use": _lines, "sheet": str}


def options(form: Mapping[str, str], *names: str) -> dict[str, Any]:
    """Those of the named fields that are filled in, as the library takes them."""
    found = {}
    for name in names:
        text = form.get(name, "")
        if text.strip():
            read = _HIDDEN[name] if name in _HIDDEN else FIELDS[name].read
            found[name] = read(text)
    return found
