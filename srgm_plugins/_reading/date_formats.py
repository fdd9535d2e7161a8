"""Dates in a format that the user states, with the directives of C's strftime.

`datetime.strptime` knows the months of one language only, and which one depends on the process.
"""

from __future__ import annotations

import re
from datetime import date, timedelta

from .date_cells import full_year, is_date
from .date_words import half_named, month_name

_NAME = r"[^\W\d_]+\.?|\d\d?[月월]"
# The name of a day or of half a day, such as "Mon", "segunda-feira" or "p. m.".
_WORDS = r"[^\W\d_]+(?:[ .-]+[^\W\d_]+)?\.?"
_ANY_DATE = "2000-01-01"
_DIRECTIVES = {
    "Y": r"(?P<year>\d{4})",
    "y": r"(?P<year>\d\d)",
    "m": r"(?P<month>1[0-2]|0?[1-9])",
    "b": rf"(?P<name>{_NAME})",
    "d": r"(?P<day>3[01]|[12]\d|0?[1-9])",
    "j": r"(?P<day_of_year>\d{1,3})",
    "a": _WORDS,
    "H": r"(?P<hour>2[0-3]|[01]?\d)",
    "I": r"(?P<hour>1[0-2]|0?\d)",
    "M": r"(?P<minute>[0-5]\d|\d)",
    "S": r"(?P<second>[0-5]\d|\d)",
    "f": r"(?P<fraction>\d{1,9})",
    "p": rf"(?P<half>{_WORDS})",
    "z": r"(?P<zone>Z|[+-]\d\d(?::?\d\d)?)",
    "Z": r"(?P<zone>[a-z]{1,4})",
    "%": "%",
}
# The directives that say the same as others.
_ALIASES = {"B": "%b", "h": "%b", "A": "%a", "e": "%d", "F": "%Y-%m-%d", "T": "%H:%M:%S"}
# A "-" or "#" after the sign only says that no 0 is put before a number.
_DIRECTIVE = re.compile(r"%[-#]?(.?)", re.S)


class DateFormat:
    """A format such as "%d|%m|%Y". One that cannot give a date raises ValueError, and says why."""

    def __init__(self, written: str) -> None:
        plain = _DIRECTIVE.sub(lambda m: _ALIASES.get(m[1], m[0]), " ".join(written.split()))
        pieces = _DIRECTIVE.split(plain)
        literals = pieces[::2]
        letters = pieces[1::2]
        _check(letters)
        parts = [re.escape(literals[0])]
        for letter, literal in zip(letters, literals[1:], strict=True):
            parts += [_DIRECTIVES[letter], re.escape(literal)]
        # Without signs between them, the numbers can be told apart only by their full widths.
        self.is_all_digits = not any(literals) and set(letters) <= set("YymdjHMS")
        self._width = len(date(2024, 12, 31).strftime(plain)) if self.is_all_digits else None
        try:
            self._pattern = re.compile("".join(parts), re.I)
        except re.error:
            raise ValueError("it gives one part of the date twice") from None

    def masked(self, line: str) -> str:
        """A line with an ordinary date in place of each in this format."""
        if self.is_all_digits:
            return line
        return re.sub(rf"(?<!\d){self._pattern.pattern}(?!\d)", _ANY_DATE, line, flags=re.I)

    def rewritten(self, text: str) -> str | None:
        """A date in this format as one that is read unaided, or None if it does not fit."""
        if self._width == len(text) + 1:
            # A spreadsheet has taken it for a number, and dropped its leading 0.
            text = f"0{text}"
        match = self._pattern.fullmatch(text)
        if match is None or self._width not in (None, len(text)):
            return None
        parts = match.groupdict()
        day = _day(parts)
        clock = _clock(parts)
        if day is None or clock is None:
            return None
        written = f"{day} {clock}".strip()
        return written if is_date(written) else None


def _check(letters: list[str]) -> None:
    used = set(letters)
    for letter in letters:
        if letter not in _DIRECTIVES:
            raise ValueError(f"{'%' + letter!r} is no directive")
    if used.isdisjoint("Yy"):
        raise ValueError("it has no year (%Y or %y)")
    if used.isdisjoint("mbj"):
        raise ValueError("it has no month (%m or %b; %M is the minute)")
    if "I" in used and "p" not in used:
        raise ValueError("%I needs %p for AM and PM, and the hour from 0 to 23 is %H")
    if not used.isdisjoint("MSfp") and used.isdisjoint("HI"):
        raise ValueError("it has a time of day with no hour (%H or %I)")


def _day(parts: dict[str, str]) -> str | None:
    """The day, or else the month. A month's name stays, since the whole column decides on it."""
    year = full_year(parts["year"])
    if not year:
        return None
    if "day_of_year" in parts:
        new_year = date(year, 1, 1)
        day = int(parts["day_of_year"])
        if not 1 <= day <= date(year, 12, 31).timetuple().tm_yday:
            return None
        return str(new_year + timedelta(days=day - 1))
    name = parts.get("name") or month_name(int(parts["month"]))
    if "day" not in parts:
        return f"{name} {year}"
    if "month" in parts:
        return f"{year}-{parts['month']:0>2}-{parts['day']:0>2}"
    return f"{parts['day']} {name} {year}"


def _clock(parts: dict[str, str]) -> str | None:
    if "hour" not in parts:
        return ""
    hour = int(parts["hour"])
    if "half" in parts:
        half = half_named(parts["half"])
        if not half or (hour > 12 and half == "AM"):
            return None
        hour %= 12
        if half == "PM":
            hour += 12
    clock = f"{hour:02}:{parts.get('minute', ''):0>2}:{parts.get('second', ''):0>2}"
    if "fraction" in parts:
        clock += f".{parts['fraction']}"
    return clock + parts.get("zone", "")
