"""One cell as a date, as trackers and spreadsheets write them."""

from __future__ import annotations

import re
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cache, lru_cache
from typing import NamedTuple

from .._history.cells import Cell, Formula, tidy
from .date_words import clock_in_english, english_month, in_english
from .number_cells import is_number
from .units import SECONDS
from .words import any_of

ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d[\d:.,]*(?:Z|[+-]\d\d(?::?\d\d)?)?)?")
# Three numbers, in any order of day, month and year.
NUMERIC = re.compile(
    r"(?P<first>\d{1,4}) ?(?P<mark>[./年년-]) ?(?P<second>\d\d?)"
    r" ?[./月월-] ?(?P<third>\d{1,4})[.日일]?"
)
_MONTH = re.compile(r"(?P<year>\d{4})[/-](?P<month>\d\d)")
_WEEK = re.compile(r"\d{4}-W\d\d")
_DAY_MONTH_YEAR = re.compile(
    r"(?P<day>[0-2]?\d|3[01])[ /-](?P<month>\w+)[ /-](?P<year>(19|20)?\d\d)"
)
_DIGIT = re.compile(r"\d")
_SERIAL = re.compile(r"\d+(?:[.,]\d+)?(?:[eE]\+?\d+)?")
# Short text with a number and a word, which may be a month's name.
_NAMED = re.compile(r"(?=.*\d)(?=.*[^\W\d]{3})[\w ,./'-]{5,40}")
# Hours ahead of UTC, for abbreviations with one common meaning. CST and IST have several.
_ZONES = {
    "Z": 0,
    "UTC": 0,
    "GMT": 0,
    "BST": 1,
    "CET": 1,
    "CEST": 2,
    "MEZ": 1,
    "MESZ": 2,
    "MSK": 3,
    "KST": 9,
    "EET": 2,
    "EEST": 3,
    "JST": 9,
    "EST": -5,
    "EDT": -4,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
}
ORDERS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
# No way of writing a date takes more letters.
LONGEST_DATE = 80
# As in POSIX, a year of two digits is in the 1900s from this one on.
_PIVOT_YEAR = 69
# dateutil fills whatever is missing from a default, so two that differ in all parts but the day
# expose a missing year or month.
_DEFAULTS = (datetime(2000, 1, 1), datetime(2004, 3, 1))
# Spreadsheets count days from this one.
_DAY_ZERO = datetime(1899, 12, 30)


class _Range(NamedTuple):
    low: float
    high: float

    def holds(self, value: float, scale: int = 1) -> bool:
        return self.low * scale <= value < self.high * scale


# Each way of counting gives dates from 1950 or later to the 2100s in its range, and none overlap.
_DAY_NUMBERS = _Range(25_000, 80_000)
_COMPACT_DATES = _Range(19_500_101, 22_000_000)
_UNIX_SECONDS = _Range(3e8, 5e9)
_PER_SECOND = {"seconds": 1, "milliseconds": 1000}


class NumberedDate(NamedTuple):
    """The date that a number stands for, and in words, the way of counting that gives it."""

    moment: date
    system: str


@cache
def _clock_pattern() -> re.Pattern[str]:
    """It is slow to compile, and a table of numbers never needs it."""
    return re.compile(
        rf"(?:^|[T_]|(?<=/\d{{4}}):|[ ,]+(?:(?:{any_of('within.before_time')}|[/|@–-]) )?)"
        r"(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?"
        r"(?: ?(?P<half>[ap])\.? ?m\b\.?)?"
        r"(?: ?(?:(?:UTC|GMT) ?)?(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?(?: UTC)?"
        r"| ?(?P<zone>[a-z]{1,4})\b)?",
        re.I,
    )


@lru_cache(maxsize=65536)
def parse_day(text: str, order: str | None) -> date | None:
    """A date with no time of day. A month or a week gives its first day."""
    try:
        if match := NUMERIC.fullmatch(text):
            return _numeric_day(match, order)
        if match := _MONTH.fullmatch(text):
            return date(int(match["year"]), int(match["month"]), 1)
        if _WEEK.fullmatch(text):
            return date.fromisoformat(text)
        if _NAMED.fullmatch(text):
            return _named_day(text, order)
    except (ValueError, OverflowError):
        return None
    return None


def _numeric_day(match: re.Match[str], order: str | None) -> date | None:
    if len(match["first"]) == len("2024"):
        order = "ymd"
    part = dict(zip(order or "dmy", match.group("first", "second", "third"), strict=True))
    year = full_year(part["y"])
    if year is None:
        return None
    return date(year, int(part["m"]), int(part["d"]))


def full_year(digits: str) -> int | None:
    year = int(digits)
    if len(digits) == len("24"):
        return year + (2000 if year < _PIVOT_YEAR else 1900)
    return year if len(digits) == len("2024") else None


def _named_day(text: str, order: str | None) -> date | None:
    if not any(map(english_month, re.findall(r"[^\W\d]+", text))):
        return None
    # Jira's way needs no general parser, which is slow to load and to run.
    match = _DAY_MONTH_YEAR.fullmatch(text)
    if match and order != "ymd" and (month := english_month(match["month"])):
        year = full_year(match["year"])
        assert year is not None  # It has two digits or four.
        return date(year, month, int(match["day"]))
    from dateutil.parser import parse

    first, second = (
        parse(text, default=default, yearfirst=order == "ymd", ignoretz=True)
        for default in _DEFAULTS
    )
    if first != second:
        return None
    return first.date()


def _clock(match: re.Match[str]) -> time | None:
    hour = int(match["hour"])
    if match["half"]:
        if hour > 12:
            return None
        hour %= 12
        if match["half"] in "pP":
            hour += 12
    if match["zone"] and match["zone"].upper() not in _ZONES:
        return None
    microsecond = int((match["fraction"] or "").ljust(6, "0")[:6])
    try:
        return time(
            hour, int(match["minute"]), int(match["second"] or 0), microsecond, _zone(match)
        )
    except ValueError:
        return None


def _zone(match: re.Match[str]) -> timezone | None:
    if match["sign"]:
        offset = timedelta(hours=int(match["hours"]), minutes=int(match["minutes"] or 0))
        return timezone(offset if match["sign"] == "+" else -offset)
    if match["zone"]:
        return timezone(timedelta(hours=_ZONES[match["zone"].upper()]))
    return None


def split_clock(text: str) -> tuple[str, re.Match[str] | None]:
    """The day's text, and the time of day, which may come in the middle of it."""
    text = " ".join(text.split())
    if ":" not in text:
        return text, None
    match = _clock_pattern().search(text)
    if match is None:
        return text, None
    return (text[: match.start()] + text[match.end() :]).strip(" ,"), match


def time_of_day(cell: Cell) -> time | None:
    if isinstance(cell, time):
        return cell
    if not isinstance(cell, str):
        return None
    text = tidy(cell)
    return _bare_clock(text) or _bare_clock(clock_in_english(text))


def _bare_clock(text: str) -> time | None:
    if ":" in text and (match := _clock_pattern().fullmatch(text)):
        return _clock(match)
    return None


def parse_date(text: str, order: str | None) -> date | None:
    """A datetime where the text gives a time of day, and otherwise a date, in any language."""
    if moment := parse_english(text, order):
        return moment
    moments = (parse_english(english, order) for _, english in in_english(text))
    return next(filter(None, moments), None)


def parse_english(text: str, order: str | None) -> date | None:
    if len(text) > LONGEST_DATE:
        return None
    if ISO.fullmatch(text):
        try:
            return from_iso(text)
        except ValueError:
            return None
    written, match = split_clock(text)
    day = parse_day(written, order)
    if day is None or match is None:
        return day
    return at_time(day, _clock(match))


def from_iso(text: str) -> date:
    if len(text) > len("2024-03-31"):
        return datetime.fromisoformat(text)
    return date.fromisoformat(text)


def at_time(day: date, clock: time | None) -> datetime | None:
    """The moment, or None where the time of day could not be read."""
    if clock is None:
        return None
    return datetime.combine(day, clock)


def date_of_number(cell: Cell, day_zero: datetime = _DAY_ZERO) -> NumberedDate | None:
    """A number in a range where only one way of counting gives a plausible date."""
    if isinstance(cell, str) and _SERIAL.fullmatch(text := tidy(cell)):
        cell = float(text.replace(",", "."))
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return None
    if _DAY_NUMBERS.holds(cell):
        moment = day_zero + timedelta(seconds=round(cell * SECONDS["days"]))
        system = f"a spreadsheet's day numbers, in the {max(day_zero.year, 1900)} date system"
        return NumberedDate(moment, system)
    if _COMPACT_DATES.holds(cell) and cell % 1 == 0:
        digits = str(int(cell))
        day = parse_day(f"{digits[:4]}-{digits[4:6]}-{digits[6:]}", None)
        return NumberedDate(day, "YYYYMMDD") if day else None
    for unit, per_second in _PER_SECOND.items():
        if _UNIX_SECONDS.holds(cell, per_second):
            moment = datetime.fromtimestamp(cell / per_second, UTC)
            return NumberedDate(moment, f"{unit} since 1970")
    return None


def is_date(cell: Cell, *, numbers: bool = False) -> bool:
    """Whether the cell is a date in some order of day and month."""
    if isinstance(cell, date) or (numbers and date_of_number(cell)):
        return True
    return isinstance(cell, str) and _is_written_date(tidy(cell))


def _is_written_date(text: str) -> bool:
    if len(text) > LONGEST_DATE or not _DIGIT.search(text):
        return False
    return is_english_date(text) or any(is_english_date(one) for _, one in in_english(text))


def is_english_date(text: str) -> bool:
    return any(parse_english(text, order) for order in ORDERS)


def is_value(cell: Cell) -> bool:
    return is_number(cell) or is_date(cell) or isinstance(cell, Formula)


def is_time_of_day(cell: Cell) -> bool:
    return time_of_day(cell) is not None
