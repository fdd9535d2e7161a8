"""What a column's header says that it holds."""

from __future__ import annotations

import re
from enum import Enum, auto
from functools import cache, lru_cache

from ..._history.cells import LONGEST_HEADER, undotted
from ..header_words import BRACKETS, words_of
from ..words import ENGLISH, Language, languages_with, pattern, unaccented, words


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
    """Whether any of the words is in one of these lists of [headers], in any language."""
    return not said.isdisjoint(_lists(*names))


@lru_cache(maxsize=4096)
def says_of(header: str, language: Language | None = None) -> Says | None:
    """What a header says, if its every word is understood: "Time to fix" says nothing.

    Its words are English, or those of one other language with some English among them. A word such
    as "Tag" or "Data" is taken to be English unless its `language` is given.
    """
    if len(header) > LONGEST_HEADER:
        return None
    header = undotted(header)
    if says := _grammar(ENGLISH).says(header):
        return says
    hinted = {other: None for word in words_of(header) for other in _languages(word, language)}
    for other in sorted(hinted, key=lambda one: one is not language):
        if says := _grammar(other).says(header):
            return says
    return None


def _languages(word: str, trusted: Language | None) -> list[Language]:
    """The languages that a word suggests."""
    if word in ENGLISH.single_words and trusted is None:
        return []
    return [one for one in languages_with(word) if one is trusted or word not in one.also_english]


@cache
def _grammar(language: Language) -> _Grammar:
    return _Grammar(language)


class _Grammar:
    """The rules of headers, with the words of English and of one language, without accents."""

    def __init__(self, language: Language) -> None:
        self._languages = {ENGLISH: None, language: None}
        self._found: dict[tuple[str, ...], frozenset[str]] = {}
        self.units = self._words(*(key for key in ENGLISH.texts if key.startswith("units.")))
        self._whole: dict[str, Says] = {}
        for says in Says:
            for header in self._words(f"says.{says.name.lower()}", whole=True):
                self._whole.setdefault(header, says)
        self._so_far = [frozenset(phrase.split()) for phrase in self._lists("so_far")]

    def _words(self, *keys: str, whole: bool = False) -> frozenset[str]:
        if keys not in self._found:
            entries = [e for one in self._languages for key in keys for e in one.entries(key)]
            if whole:
                entries = [" ".join(words_of(entry)) for entry in entries]
            self._found[keys] = frozenset(map(unaccented, entries))
        return self._found[keys]

    def _lists(self, *names: str) -> frozenset[str]:
        return self._words(*(f"headers.{name}" for name in names))

    def _has(self, said: set[str], *names: str) -> bool:
        """Whether any of the words is in one of these lists of [headers]."""
        return not said.isdisjoint(self._lists(*names))

    def says(self, header: str) -> Says | None:
        written = self._main_words(header)
        main = [unaccented(word) for word in written]
        said = set(main)
        for inside in BRACKETS.findall(header):
            said.update(map(unaccented, words_of(inside)))
        if self._has(said, "later"):
            return Says.LATER
        if self._has(said, "derived") or "%" in said:
            return None
        running = self._has(said, "running")
        if pattern("gap").search(" ".join(written), *self._languages):
            return Says.TIME if running else Says.GAP
        rest = set(main) - self._lists("filler", "running")
        return (
            self._of_whole(main, said, running)
            or self._of_dates(rest)
            or self._of_counts(rest, running)
            or self._of_periods(rest, running)
            or self._of_times(rest, running, per_period=self._has(set(main), "per"))
        )

    def _main_words(self, header: str) -> list[str]:
        """The words outside any brackets, with a leading "#" spelled out or dropped."""
        main = words_of(BRACKETS.sub(" ", header))
        if not main:
            main = words_of(header)
        if len(main) < 2 or main[0] != "#":
            return main
        if self._has(set(map(unaccented, main)), "defects", "of"):
            return [ENGLISH.entries("headers.hash")[0], *main[1:]]
        return main[1:]

    def _of_whole(self, main: list[str], said: set[str], running: bool) -> Says | None:
        """What the header says as a whole, with or without its unit."""
        of_unit = self.units | self._words("within.in_unit")
        bare = [word for word in main if word not in of_unit]
        says = self._whole.get(" ".join(main)) or self._whole.get(" ".join(bare))
        if running and says is Says.COUNT:
            return Says.CUMULATIVE
        if running and says is Says.CLOCK:
            return Says.TIME
        # "Cumulative hours" adds up time, and not failures.
        of_running_time = self.units | self._words("columns.cumulative", "within.before_unit")
        if says is Says.CUMULATIVE and said & self.units and said <= of_running_time:
            return Says.TIME
        return says

    def _of_dates(self, said: set[str]) -> Says | None:
        if not said <= self._lists("found", "date", "defect", "time", "beside_date"):
            return None
        # "Defect found" could head a count, unlike "Found" and "Date defect found".
        dated = self._has(said, "date", "time")
        if self._has(said, "found") and (dated or not self._has(said, "defect")):
            return Says.CREATED
        if self._has(said, "date"):
            return Says.DATE
        return None

    def _of_counts(self, said: set[str], running: bool) -> Says | None:
        allowed = self._lists(
            "defect", "defects", "how_many", "found", "period", "beside_count", "count", "numbering"
        )
        if not said <= allowed.union(*self._so_far):
            return None
        if not self._has(said, "defect", "defects", "count"):
            return None
        if running or any(phrase <= said for phrase in self._so_far):
            return Says.CUMULATIVE
        # Some languages have one word for a defect and for several.
        several = said & self._lists("defects", "count") - self._lists("defect")
        if self._has(said, "numbering") and not several:
            return Says.NUMBER
        if self._has(said, "defects", "count"):
            return Says.COUNT
        # "Failure day" is a time.
        if self._has(said, "period"):
            return None
        return Says.NOUN

    def _of_periods(self, said: set[str], running: bool) -> Says | None:
        if not said <= self._lists("period", "beside_period") or not self._has(said, "period"):
            return None
        return Says.TIME if running else Says.PERIOD

    def _of_times(self, said: set[str], running: bool, per_period: bool) -> Says | None:
        allowed = self._lists("clock", "defect", "defects", "found", "beside_clock")
        allowed |= self._lists("elapsed", "since", "start", "end", "length", "until")
        if not said <= allowed | self.units:
            return None
        if self._has(said, "length"):
            return Says.TIME if running else Says.LENGTH
        if self._has(said, "end"):
            return Says.END
        if self._has(said, "start") and not self._has(said, "since"):
            return Says.START
        clear_units = self.units - self._words("within.doubtful_unit")
        if not self._has(said, "clock_alone") and said.isdisjoint(clear_units):
            return None
        if running or self._has(said, "elapsed", "since"):
            return Says.TIME
        if per_period:
            return Says.LENGTH
        # "Time to failure" is used for gaps as often as for times.
        if self._has(said, "defect", "defects") and not self._has(said, "until"):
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
