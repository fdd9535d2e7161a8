"""The page's fields. No other option can reach the library, so none can name a file."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from .._decision.questions import QUESTIONS as DECLARED
from .._decision.questions import TARGETS, Kind, Question
from .._messages import Option
from .._messages.arguments import refusal
from .._reading.option_table import OPTIONS, ReadingOption, Takes


def _lines(text: str) -> list[str]:
    return [line for line in re.split(r"[\r\n]", text) if line.strip()]


def _number(text: str) -> float | str:
    """Other text is passed on, for the library to refuse."""
    try:
        return float(text)
    except ValueError:
        return text


def _count(text: str) -> float | str:
    """A configuration must hold a count as a whole number."""
    value = _number(text)
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value


def _amounts(text: str) -> list[float | str]:
    return [_number(amount) for amount in text.split(",") if amount.strip()]


def _criteria(text: str) -> list[dict[str, Any]]:
    """The editor sends a list in JSON. Each criterion is given as a configuration holds it."""
    try:
        return [_criterion(**row) for row in json.loads(text)]
    except (ValueError, TypeError, KeyError, AttributeError):
        raise refusal(Option("criteria"), " could not be read: open the data again.") from None


def _criterion(name: str, target: str, value: str, where: list[str]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if name.strip():
        found["name"] = name.strip()
    if where:
        found["where"] = [condition.strip() for condition in where]
    found[target.replace("_", "-")] = TARGET_FIELDS[target].read(value)
    return found


class Field(NamedTuple):
    """
    Attributes:
        views: The names of the views on which it shows.
        more: It is folded away under "More options".
        read: Turns its text into what the library takes.
        needs: What the history must have for an empty field to be shown.
    """

    label: str
    hint: str = ""
    views: str = "data"
    more: bool = False
    choices: Mapping[str, str] | None = None
    read: Callable[[str], Any] = str.strip
    needs: str = ""


def _reading_field(option: ReadingOption, label: str) -> Field:
    field = Field(label, option.hint, more=option.rare)
    if option.takes is Takes.CONDITIONS:
        return field._replace(read=_lines)
    if option.takes is Takes.SWITCH:
        return field._replace(choices={"": option.hint, "yes": "yes"}, read=bool)
    if option.choices:
        return field._replace(choices={"": option.hint} | {one: one for one in option.choices})
    return field


READING = {name: _reading_field(one, one.label) for name, one in OPTIONS.items() if one.label}
RISKS = {
    "ratio": Field("Discrimination ratio", "2", "demonstration", read=_number),
    "supplier_risk": Field("Supplier’s risk", "0.1", "demonstration", read=_number),
    "consumer_risk": Field("Consumer’s risk", "0.1", "demonstration", read=_number),
}
ALLOCATION = {
    "budget": Field("Budget for the next period", "such as 400", "covariates", read=_number),
    "faults": Field("Or faults to find in it", "such as 2", "covariates", read=_number),
}
REPORT = {"title": Field("Title of the report", "such as Release 3.1", "download groups")}
# The field for the cost of a covariate has this before the covariate's name.
_COST = "cost:"
# The targets that the demonstration chart takes too, each with its keyword there.
DEMONSTRATED = {"target_mtbf": "mtbf", "target_rate": "rate"}
_LEVELS = {f"{percent / 100:g}": f"{percent}%" for percent in (50, 80, 90, 95, 99)}
_READERS: dict[Kind, Callable[[str], Any]] = {
    Kind.PROBABILITY: _number,
    Kind.COST: _number,
    Kind.COUNT: _count,
    Kind.AMOUNTS: _amounts,
    Kind.CRITERIA: _criteria,
}
_NEEDS = {"plan": "effort", "target_open": "closings"}


def _field_of(question: Question, label: str) -> Field:
    views = "answers groups download"
    if question.name in DEMONSTRATED:
        views += " demonstration"
    if question.kind is Kind.MOMENT:
        views += " demonstration models trend covariates"
    if question.kind is Kind.TIME_AHEAD:
        views += " models"
    choices = _LEVELS if question.name == "level" else None
    read = _READERS.get(question.kind, str.strip)
    needs = _NEEDS.get(question.name, "")
    return Field(label, question.hint, views, question.rare, choices, read, needs)


QUESTIONS = {name: _field_of(one, one.label) for name, one in DECLARED.items() if one.label}
TARGET_FIELDS = {target.name: QUESTIONS[target.name] for target in TARGETS}
FIELDS = REPORT | READING | QUESTIONS | RISKS | ALLOCATION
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


def costs(form: Mapping[str, str], covariates: Iterable[str]) -> dict[str, Any]:
    """The cost of a unit of each covariate. An empty field shows 1, and means it."""
    return {name: _number(form.get(_COST + name, "").strip() or "1") for name in covariates}
