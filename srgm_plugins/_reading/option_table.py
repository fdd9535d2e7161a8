"""Each option of the reader, declared once.

From these declarations come the checks, the command's flags, the configuration's keys, the page's
fields and R's arguments. This module imports nothing heavy, so that the command's help is instant.
"""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from datetime import date
from enum import Enum, auto
from typing import TYPE_CHECKING, Any

from .._messages import Option

if TYPE_CHECKING:
    from .._history.conditions import Condition
    from .role_table import Role

KINDS = ("gaps", "times", "counts", "dates")


class Takes(Enum):
    """What sort of value an option takes."""

    CHOICE = auto()
    SWITCH = auto()
    NAME = auto()
    SHEET = auto()
    COLUMN = auto()
    COLUMNS = auto()
    ROLES = auto()
    CONDITIONS = auto()
    DAYS = auto()
    # The start or the end of testing: a date, or for undated data a number.
    EDGE = auto()
    DATE_FORMAT = auto()
    ENCODING = auto()

    @property
    def is_repeated(self) -> bool:
        return self in (Takes.COLUMNS, Takes.ROLES, Takes.CONDITIONS, Takes.DAYS)

    @property
    def is_pairs(self) -> bool:
        """In a configuration, it may be a table: {Priority = "High"} for "Priority=High"."""
        return self in (Takes.ROLES, Takes.CONDITIONS)


@dataclass(frozen=True)
class ReadingOption:
    """One keyword of `read`.

    Attributes:
        help: What the command's help says of it.
        value: What stands for its value in the command's help, unless it has `choices`.
        label: The name of its field on the page. Without one, the page has no such field.
        hint: What that field shows while it is empty.
        rare: The page folds the field away under "More options".
        of_dates: It applies only where time is read from dates.
    """

    name: str
    takes: Takes
    help: str
    value: str = ""
    choices: tuple[str, ...] = ()
    label: str | None = None
    hint: str = ""
    rare: bool = True
    of_dates: bool = False

    @property
    def option(self) -> Option:
        return Option(self.name, is_switch=self.takes is Takes.SWITCH)

    @property
    def placeholder(self) -> str:
        return self.value or "|".join(self.choices)


def _declare(takes: Takes, help: str, **details: Any) -> Any:
    default: Any = None
    if takes.is_repeated:
        default = ()
    elif takes is Takes.SWITCH:
        default = False
    return field(default=default, metadata={"takes": takes, "help": help, **details})


@dataclass(frozen=True)
class Declared:
    """The checked value of each option. Flags and fields are shown in this order."""

    use: tuple[tuple[str | int, Role], ...] = _declare(
        Takes.ROLES,
        "Say what each column holds, so that nothing is guessed: gaps, times, dates, counts, "
        "cumulative, ends, lengths, periods and more. May be repeated.",
        value="COLUMN=ROLE",
    )
    kind: str | None = _declare(
        Takes.CHOICE,
        "What the data holds: times between failures (gaps), failure times, counts per period, or "
        "the dates of defects.",
        choices=KINDS,
    )
    column: str | int | None = _declare(
        Takes.COLUMN, "The column to read: its header, or its number counting from 1.", value="NAME"
    )
    sheet: str | None = _declare(
        Takes.SHEET,
        "The sheet of a workbook, or the object in an .RData file, by name or number.",
        value="NAME",
    )
    where: tuple[Condition, ...] = _declare(
        Takes.CONDITIONS,
        "Keep only the rows with this value. Write != to leave them out instead, or compare with "
        "<, <=, > or >=, as in 'Priority>=Critical'. May be repeated.",
        value="COLUMN=VALUE",
        label="Filters",
        hint="Type=Bug\nPriority>=Critical",
    )
    start: date | float | None = _declare(
        Takes.EDGE,
        "When testing began.",
        value="DATE|TIME",
        label="Start of testing",
        hint="date or time",
        rare=False,
    )
    end: date | float | None = _declare(
        Takes.EDGE,
        "When testing stopped. Give it if testing went on after the last failure.",
        value="DATE|TIME",
        label="End of testing",
        hint="date or time",
        rare=False,
    )
    unit: str | None = _declare(
        Takes.NAME,
        "The name of the data's unit of time, such as hours. No numbers are converted.",
        value="NAME",
        label="Unit of time",
        hint="such as hours",
        rare=False,
    )
    bin: str | None = _declare(
        Takes.CHOICE,
        "Count dated defects per day, week or month.",
        choices=("day", "week", "month"),
        label="Count dates per",
        hint="as they are",
        of_dates=True,
    )
    working_days: bool = _declare(
        Takes.SWITCH,
        "Do not count Saturdays and Sundays as test time.",
        label="Working days only",
        hint="no",
        of_dates=True,
    )
    holidays: tuple[date, ...] = _declare(
        Takes.DAYS,
        "Do not count these dates, or ranges of dates, as test time.",
        value="DATE,DATE..DATE",
        label="Holidays",
        hint="dates, or first..last",
        of_dates=True,
    )
    date_order: str | None = _declare(
        Takes.CHOICE,
        "The order of day, month and year in a date like 03/04/24.",
        choices=("dmy", "mdy", "ymd"),
        label="Date order",
        hint="automatic",
        of_dates=True,
    )
    date_format: str | None = _declare(
        Takes.DATE_FORMAT,
        "How dates are written, such as %d|%m|%Y.",
        value="FORMAT",
        label="Date format",
        hint="such as %d|%m|%Y",
        of_dates=True,
    )
    decimal: str | None = _declare(
        Takes.CHOICE,
        "The decimal mark in the file: a point or a comma.",
        choices=(".", ","),
        label="Decimal mark",
        hint="automatic",
    )
    encoding: str | None = _declare(
        Takes.ENCODING,
        "The text encoding, such as cp1252.",
        value="NAME",
        label="Encoding",
        hint="automatic",
    )
    effort: str | int | None = _declare(
        Takes.COLUMN,
        "The column with the amount of testing in each period, such as test hours.",
        value="COLUMN",
    )
    covariates: tuple[str | int, ...] = _declare(
        Takes.COLUMNS,
        "The columns with other measures of each period that may explain its failures, such as "
        "test cases run.",
        value="A,B",
    )


OPTIONS = {one.name: ReadingOption(one.name, **one.metadata) for one in fields(Declared)}
OF_DATES = tuple(name for name, option in OPTIONS.items() if option.of_dates)
