"""The reading options, checked before any file is opened."""

from __future__ import annotations

import codecs
import math
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from datetime import date
from numbers import Integral, Real
from typing import Any

from .._messages import Option, Part, Phrase, say
from .._messages.arguments import several
from .._messages.errors import DataError, InputError, suggest
from .date_cells import from_iso
from .date_formats import DateFormat
from .role_table import ALONE, FAILURES, KINDS, Role

__all__ = ["FAILURES", "Ambiguous", "Condition", "Options", "Role", "check", "check_column"]

_CHOICES = {
    "kind": KINDS,
    "bin": ("day", "week", "month"),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": (".", ","),
}
# A year outside these is a slip of typing.
_YEARS = range(1900, 3000)
_BETWEEN_DAYS = re.compile(r"\.\.|/| to |(?<=-\d\d):")
_CONDITION = re.compile(r"(?P<column>.+?)(?P<test>!=|==?)(?P<value>.*)", re.S)
_COMPACT_DATE = re.compile(r"(19|20)\d{6}")


class Ambiguous(DataError):
    """A refusal that any one of `choices`, each some further options, may settle."""

    def __init__(self, why: str, choices: Iterable[dict[str, Any]] = ()) -> None:
        super().__init__(why)
        self.choices = list(choices)


@dataclass(frozen=True)
class Condition:
    """Keep the rows where `column` has one of `values` or, if `negated`, none of them."""

    column: str
    values: tuple[Any, ...]
    negated: bool = False


@dataclass(frozen=True)
class Options:
    use: tuple[tuple[str | int, Role], ...] = ()
    kind: str | None = None
    column: str | int | None = None
    sheet: str | None = None
    where: tuple[Condition, ...] = ()
    bin: str | None = None
    working_days: bool = False
    holidays: tuple[date, ...] = ()
    start: date | float | None = None
    end: date | float | None = None
    date_order: str | None = None
    date_format: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    unit: str | None = None
    effort: str | int | None = None
    covariates: tuple[str | int, ...] = ()

    @property
    def stated(self) -> bool:
        """Whether `use` gives the whole reading, and does not only set some columns aside."""
        return any(role not in ALONE for _, role in self.use)

    def forbid(self, names: Iterable[str], because: str) -> None:
        """Refuse whichever of these options was given."""
        for name in names:
            if getattr(self, name) not in (None, False, ()):
                why = f" does not apply, because {because}: leave it out."
                raise DataError(say(Option(name), why))


def check(**given: Any) -> Options:
    """Options from keyword arguments, which may be the command line's strings."""
    known = [field.name for field in fields(Options)]
    for name in given:
        if name not in known:
            raise InputError(f"There is no reading option {name!r}.{suggest(name, known)}")
    checked = {}
    for name, checker in _CHECKERS.items():
        if given.get(name) is not None:
            checked[name] = checker(name, given[name])
    if "date_format" in checked and "date_order" in checked:
        raise _wrong("date_format", " gives the order too: leave out ", Option("date_order"), ".")
    return Options(**checked)


def _wrong(name: str, *why: Part) -> InputError:
    return InputError(say(Option(name), *why))


def _choice(name: str, value: object) -> str:
    choices = _CHOICES[name]
    choice = str(value).strip().lower()
    if choice not in choices:
        allowed = ", ".join(map(repr, choices))
        raise _wrong(name, f" must be one of {allowed}, not {value!r}.{suggest(choice, choices)}")
    return choice


def check_column(name: str, value: object) -> str | int:
    if isinstance(value, str):
        return value
    if isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 1:
        return int(value)
    raise _wrong(name, f" must be a header or a number from 1, not {value!r}.")


def _name(name: str, value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise _wrong(name, f" must be a name, not {value!r}.")
    return value


def _sheet(name: str, value: object) -> str:
    if isinstance(value, Integral):
        return str(value)
    return _name(name, value)


def _switch(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        either = Phrase("True or False", in_r="TRUE or FALSE")
        raise InputError(say(f"{name} must be ", either, f", not {value!r}."), option=name)
    return value


def _encoding(name: str, value: object) -> str:
    encoding = _name(name, value)
    try:
        # Unlike a lookup, this also turns away codecs that are not for text, such as "zip".
        "".encode(codecs.lookup(encoding).name)
    except (LookupError, ValueError):
        raise _wrong(
            name,
            f" is {encoding!r}, which is not a text encoding: ",
            "give one such as utf-8, utf-16, cp1252 or cp932.",
        ) from None
    return encoding


def _date_format(name: str, value: object) -> str:
    advice = "Give one such as %d|%m|%Y or %Y%m%d-%H%M."
    if not isinstance(value, str):
        raise _wrong(name, f" must be text, not {value!r}. {advice}")
    try:
        DateFormat(value)
    except ValueError as error:
        raise _wrong(name, f" is {value!r}, but {error}. {advice}") from None
    return value


def _roles(name: str, use: Any) -> tuple[tuple[str | int, Role], ...]:
    if isinstance(use, Mapping):
        return tuple(_column_and_role(name, column, role) for column, role in use.items())
    found = []
    for text in several(use):
        column, _, role = str(text).rpartition("=")
        found.append(_column_and_role(name, column, role))
    return tuple(found)


def _column_and_role(name: str, column: Any, role: Any) -> tuple[str | int, Role]:
    spellings = [str(known) for known in Role]
    word = str(role).strip().lower().replace("_", "-")
    if column == "" or word not in spellings:
        typed = f"{column}={role}".removeprefix("=")
        why = f" must be COLUMN=ROLE, such as FC=counts, not {typed}."
        if column:
            why += suggest(word, spellings)
        raise _wrong(name, why, f" The roles are {', '.join(spellings)}.")
    return check_column(name, column), Role(word)


def _listed(value: Any) -> list[Any]:
    """The items of a list, in which a string may hold several with commas between them."""
    items = []
    for item in several(value):
        if isinstance(item, str):
            items += [part.strip() for part in item.split(",")]
        else:
            items.append(item)
    return items


def _columns(name: str, columns: Any) -> tuple[str | int, ...]:
    return tuple(check_column(name, column) for column in _listed(columns) if column != "")


def _days(name: str, holidays: Any) -> tuple[date, ...]:
    days: set[date] = set()
    for item in filter(None, _listed(holidays)):
        ends = item
        if isinstance(item, str):
            ends = _BETWEEN_DAYS.split(item)
        found = [_moment(name, end).toordinal() for end in several(ends)]
        if len(found) > 2 or found[-1] < found[0]:
            raise _wrong(
                name,
                f" has {item!r}: give a date, or a range from its first day to its last, ",
                "such as 2024-12-23..2025-01-03.",
            )
        days.update(map(date.fromordinal, range(found[0], found[-1] + 1)))
    return tuple(sorted(days))


def _conditions(name: str, where: Any) -> tuple[Condition, ...]:
    if isinstance(where, Mapping):
        return tuple(Condition(str(column), several(value)) for column, value in where.items())
    for text in several(where):
        if _condition(text).column.endswith(("<", ">")):
            why = f" only tests for equal values, unlike {text!r}. For a range of dates, give "
            raise _wrong(name, why, Option("start"), " and ", Option("end"), ".")
    return conditions_in(several(where))


def conditions_in(filters: Iterable[object]) -> tuple[Condition, ...]:
    """Filters such as "Priority=Blocker". Two that test one column alike become one condition."""
    merged: dict[tuple[str, bool], Condition] = {}
    for text in filters:
        condition = _condition(text)
        key = condition.column.casefold(), condition.negated
        values = condition.values
        if key in merged:
            values = merged[key].values + values
        merged[key] = Condition(condition.column, values, condition.negated)
    return tuple(merged.values())


def _condition(text: object) -> Condition:
    match = None
    if isinstance(text, str):
        match = _CONDITION.fullmatch(text)
    if not match or not match["column"].strip(" !"):
        raise _wrong("where", f" must be COLUMN=VALUE or COLUMN!=VALUE, not {text!r}.")
    values = (match["value"].strip(),)
    return Condition(match["column"].strip(), values, negated=match["test"] == "!=")


def _moment(name: str, value: object) -> date:
    """A date stays a date, because as an end it stands for its whole day."""
    if isinstance(value, date):
        value = value.isoformat()  # pandas' NaT passes for a datetime until it is printed.
    if isinstance(value, str):
        with suppress(ValueError):
            moment = from_iso(value.strip())
            if moment.year in _YEARS:
                return moment
    why = f" is {value!r}: give a date such as 2024-03-31 or 2024-03-31T17:00."
    if name in ("start", "end"):
        why += " For undated data it is a number."
    raise _wrong(name, why)


def _edge(name: str, value: Any) -> date | float:
    """The start or the end of testing: a date, or for undated data a number."""
    compact = name == "start" and isinstance(value, str) and _COMPACT_DATE.fullmatch(value)
    if compact or isinstance(value, bool) or not isinstance(value, Real | str):
        return _moment(name, value)
    try:
        number = float(value)
    except (ValueError, OverflowError):
        return _moment(name, value)
    if not 0 <= number < math.inf or (name == "end" and number == 0):
        raise _wrong(name, f" is {value!r}: it must be a finite time after 0.")
    return number


# Each field of `Options` has a checker. It takes the option's name and value, and gives the field.
_CHECKERS: dict[str, Callable[[str, Any], Any]] = {
    **dict.fromkeys(_CHOICES, _choice),
    "column": check_column,
    "effort": check_column,
    "sheet": _sheet,
    "unit": _name,
    "working_days": _switch,
    "encoding": _encoding,
    "date_format": _date_format,
    "use": _roles,
    "where": _conditions,
    "holidays": _days,
    "covariates": _columns,
    "start": _edge,
    "end": _edge,
}
