"""What a column's header says that it holds."""

from __future__ import annotations

import re
from enum import Enum, auto
from functools import lru_cache

from ..._units import UNITS
from ..._words import in_order, pattern, section, words
from ..cells import BRACKETS, LONGEST_HEADER, undotted, words_of


class Says(Enum):
    """Less than a role: "Time" may be gaps, times, ends or lengths."""

    GAP = auto()  # The time since the failure before.
    TIME = auto()  # The time since the start.
    CLOCK = auto()  # A time that does not say which of the two it is.
    LENGTH = auto()  # The length of an interval.
    START = auto()  # The start of an interval.
    END = auto()  # The end of an interval.
    PERIOD = auto()  # The number of a day, a week or a sprint.
    COUNT = auto()  # The failures in a row.
    CUMULATIVE = auto()  # A running count.
    NOUN = auto()  # "Failure", which is either its number or a count.
    NUMBER = auto()  # The number of a failure or of a row.
    TALLY = auto()  # A running count that goes up by one in each row.
    EVENTS = auto()  # Words that mark the start or the end of testing.
    FAILED = auto()  # 1 where the row ends in a failure.
    CENSORED = auto()  # 1 where it does not.
    CREATED = auto()  # The date on which a defect was found.
    DATE = auto()  # A date that does not say of what.
    ASIDE = auto()  # Numbers that are no part of the history.
    LATER = auto()  # A date that is not when the defect was found.


def _lists(*names: str) -> frozenset[str]:
    return words(*(f"headers.{name}" for name in names))


def _has(said: set[str], *names: str) -> bool:
    """Whether any of the words is in one of these lists of [headers]."""
    return not said.isdisjoint(_lists(*names))


_WHOLE = {header: Says[name.upper()] for name, known in section("says").items() for header in known}
_SO_FAR = [frozenset(phrase.split()) for phrase in _lists("so_far")]
_CLEAR_UNITS = UNITS.keys() - words("within.doubtful_unit")

# All the words that each sort of header may be made of.
_OF_DATES = _lists("found", "date", "defect", "time", "beside_date")
_OF_COUNTS = _lists(
    "defect", "defects", "how_many", "found", "period", "beside_count", "count", "numbering"
).union(*_SO_FAR)
_OF_PERIODS = _lists("period", "beside_period")
_OF_TIMES = _lists("clock", "defect", "defects", "found", "beside_clock").union(
    _lists("elapsed", "since", "start", "end", "length", "until"), UNITS
)
_OF_RUNNING_TIME = words("columns.cumulative", "within.before_unit").union(UNITS)


@lru_cache(maxsize=4096)
def says_of(header: str) -> Says | None:
    """What a header says, if its every word is understood: "Time to fix" says nothing."""
    if len(header) > LONGEST_HEADER:
        return None
    header = undotted(header)
    main = _main_words(header)
    said = set(main)
    for inside in BRACKETS.findall(header):
        said.update(words_of(inside))
    if _has(said, "later"):
        return Says.LATER
    if _has(said, "derived") or "%" in said:
        return None
    running = _has(said, "running")
    if pattern("gap").search(" ".join(main)):
        return Says.TIME if running else Says.GAP
    rest = set(main) - _lists("filler", "running")
    return (
        _of_whole(main, said, running)
        or _of_dates(rest)
        or _of_counts(rest, running)
        or _of_periods(rest, running)
        or _of_times(rest, running, per_period=_has(set(main), "per"))
    )


def _main_words(header: str) -> list[str]:
    """The words outside any brackets, with a leading "#" spelled out or dropped."""
    main = words_of(BRACKETS.sub(" ", header))
    if not main:
        main = words_of(header)
    if len(main) < 2 or main[0] != "#":
        return main
    if _has(set(main), "defects", "of"):
        return [in_order("headers.hash")[0], *main[1:]]
    return main[1:]


def _of_whole(main: list[str], said: set[str], running: bool) -> Says | None:
    """What the header says as a whole, with or without its unit."""
    bare = [word for word in main if word not in UNITS and word not in words("within.in_unit")]
    says = _WHOLE.get(" ".join(main)) or _WHOLE.get(" ".join(bare))
    if running and says is Says.COUNT:
        return Says.CUMULATIVE
    if running and says is Says.CLOCK:
        return Says.TIME
    # "Cumulative hours" adds up time, and not failures.
    if says is Says.CUMULATIVE and said & UNITS.keys() and said <= _OF_RUNNING_TIME:
        return Says.TIME
    return says


def _of_dates(said: set[str]) -> Says | None:
    if not said <= _OF_DATES:
        return None
    # "Defect found" could head a count, unlike "Found" and "Date defect found".
    if _has(said, "found") and (not _has(said, "defect") or _has(said, "date", "time")):
        return Says.CREATED
    if _has(said, "date"):
        return Says.DATE
    return None


def _of_counts(said: set[str], running: bool) -> Says | None:
    if not said <= _OF_COUNTS or not _has(said, "defect", "defects", "count"):
        return None
    if running or any(phrase <= said for phrase in _SO_FAR):
        return Says.CUMULATIVE
    if _has(said, "defects", "count"):
        return Says.COUNT
    if _has(said, "numbering"):
        return Says.NUMBER
    # "Failure day" is a time.
    if _has(said, "period"):
        return None
    return Says.NOUN


def _of_periods(said: set[str], running: bool) -> Says | None:
    if not said <= _OF_PERIODS or not _has(said, "period"):
        return None
    return Says.TIME if running else Says.PERIOD


def _of_times(said: set[str], running: bool, per_period: bool) -> Says | None:
    if not said <= _OF_TIMES:
        return None
    if _has(said, "length"):
        return Says.TIME if running else Says.LENGTH
    if _has(said, "end"):
        return Says.END
    if _has(said, "start") and not _has(said, "since"):
        return Says.START
    if not _has(said, "clock_alone") and said.isdisjoint(_CLEAR_UNITS):
        return None
    if running or _has(said, "elapsed", "since"):
        return Says.TIME
    if per_period:
        return Says.LENGTH
    # "Time to failure" is used for gaps as often as for times.
    if _has(said, "defect", "defects") and not _has(said, "until"):
        return Says.TIME
    return Says.CLOCK


def is_nested(header: str) -> bool:
    """Whether dots lead to a field of something else, as in "milestone.created_at".

    In "Week.ending" and "test.date" they only stand for spaces.
    """
    if not re.search(r"\w\.\w", header):
        return False
    # Only a program writes names like these.
    if re.search("_|[a-z][A-Z]", header):
        return True
    said = words_of(header) or [""]
    ours = _lists("period") - _lists("tracker_period")
    ours |= _lists("date", "found", "clock", "defect", "defects", "start", "end")
    return header[0].islower() and said[0] not in ours and said[-1] not in _lists("period")


def looks_like_effort(header: str) -> bool:
    if says_of(header) in (Says.CLOCK, Says.LENGTH, Says.TIME):
        return True
    said = set(words_of(header))
    return _has(said, "effort") and not _has(said, "later", "derived")
