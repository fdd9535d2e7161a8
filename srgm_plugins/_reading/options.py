"""The reading options, checked before any file is opened."""

from __future__ import annotations

import codecs
import math
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from numbers import Integral, Real
from typing import Any

from .._history.conditions import Condition, checked_column_name, conditions_of, texts_of
from .._messages import Option, Phrase, Piece, say
from .._messages.arguments import several
from .._messages.errors import DataError, InputError, suggest
from .date_cells import from_iso
from .date_formats import DateFormat
from .option_table import OPTIONS, Declared, Takes
from .role_table import ALONE, FAILURES, Role

__all__ = ["FAILURES", "Ambiguous", "Options", "Role", "check"]

# A year outside these is a slip of typing.
_YEARS = range(1900, 3000)
_BETWEEN_DAYS = re.compile(r"\.\.|/| to |(?<=-\d\d):")
_COMPACT_DATE = re.compile(r"(19|20)\d{6}")


class Ambiguous(DataError):
    """A refusal that any one of `choices`, each some further options, may settle."""

    def __init__(self, why: str, choices: Iterable[dict[str, Any]] = ()) -> None:
        super().__init__(why)
        self.choices = list(choices)


@dataclass(frozen=True)
class Options(Declared):
    @property
    def stated(self) -> bool:
        """Whether `use` gives the whole reading, and does not only set some columns aside."""
        return any(role not in ALONE for _, role in self.use)

    def forbid(self, names: Iterable[str], because: str) -> None:
        """Refuse whichever of these options was given."""
        for name in names:
            if getattr(self, name) not in (None, False, ()):
                why = f" does not apply, because {because}: leave it out."
                raise DataError(say(OPTIONS[name].option, why))

    def as_keywords(self) -> dict[str, Any]:
        """The options that are set, as `read` takes them. Dates are text."""
        keywords = {}
        for name, declared in OPTIONS.items():
            value = getattr(self, name)
            if value is not None and value is not False and value != ():
                keywords[name] = _as_keyword(declared.takes, value)
        return keywords


def _as_keyword(takes: Takes, value: Any) -> Any:
    if takes is Takes.ROLES:
        return {column: str(role) for column, role in value}
    if takes is Takes.CONDITIONS:
        return list(texts_of(value))
    if isinstance(value, tuple):
        return [_as_keyword(takes, item) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    return value


def check(**given: Any) -> Options:
    """Options from keyword arguments, which may be the command line's strings."""
    for name in given:
        if name not in OPTIONS:
            raise InputError(f"There is no reading option {name!r}.{suggest(name, OPTIONS)}")
    checked = {}
    for name, declared in OPTIONS.items():
        if given.get(name) is not None:
            checked[name] = _CHECKERS[declared.takes](name, given[name])
    if "date_format" in checked and "date_order" in checked:
        raise _wrong("date_format", " gives the order too: leave out ", Option("date_order"), ".")
    return Options(**checked)


def _wrong(name: str, *why: Piece) -> InputError:
    return InputError(say(Option(name), *why))


def _choice(name: str, value: object) -> str:
    choices = OPTIONS[name].choices
    choice = str(value).strip().lower()
    if choice not in choices:
        allowed = ", ".join(map(repr, choices))
        raise _wrong(name, f" must be one of {allowed}, not {value!r}.{suggest(choice, choices)}")
    return choice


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
    return checked_column_name(name, column), Role(word)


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
    return tuple(checked_column_name(name, column) for column in _listed(columns) if column != "")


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


def _conditions(_: str, where: Any) -> tuple[Condition, ...]:
    return conditions_of(where)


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


# A checker takes an option's name and value, and gives the field of `Options`.
_CHECKERS: dict[Takes, Callable[[str, Any], Any]] = {
    Takes.CHOICE: _choice,
    Takes.SWITCH: _switch,
    Takes.NAME: _name,
    Takes.SHEET: _sheet,
    Takes.COLUMN: checked_column_name,
    Takes.COLUMNS: _columns,
    Takes.ROLES: _roles,
    Takes.CONDITIONS: _conditions,
    Takes.DAYS: _days,
    Takes.EDGE: _edge,
    Takes.DATE_FORMAT: _date_format,
    Takes.ENCODING: _encoding,
}
