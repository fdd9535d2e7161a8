"""The ways to give the columns roles, each with the doubt that headers and values cast on it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from ..cells import fold, words_of
from ..date_cells import time_of_day
from ..number_cells import is_duration
from ..role_table import Role, of_kind
from ..tables import Column
from .headers import Says, is_nested, says_of
from .shapes import evenly_dated
from .survey import COUNTING, DATED, Survey, is_row_names, mostly, phrase

# Doubts add up over a reading's columns. Unaided, only a likely reading is taken; a rival is told
# of beside the answers; a possible one is offered; one against a header needs its column named.
LIKELY, RIVAL, POSSIBLE, AGAINST = 0, 1, 3, 100

_TRACKERS = ("created", "created at", "opened", "opendate", "creation time", "created date")
_CLOCKS = (Says.CLOCK, Says.LENGTH, Says.END)
_MARKS = {Says.FAILED: Role.FAILED, Says.CENSORED: Role.CENSORED, Says.EVENTS: Role.EVENTS}


@dataclass(frozen=True)
class Candidate:
    """Roles for some columns. Two for different columns add up to one for both.

    Of equal doubts, the reading wins that `explains` more columns with a header or an exact sum.
    A `tentative` one counts only if the whole table turns out to allow it.
    """

    roles: Mapping[int, Role] = field(default_factory=dict)
    doubt: int = LIKELY
    explains: int = 0
    tentative: bool = False

    def __add__(self, other: Candidate) -> Candidate:
        return Candidate(
            {**self.roles, **other.roles},
            self.doubt + other.doubt,
            self.explains + other.explains,
            self.tentative or other.tentative,
        )

    def is_of_kind(self, kind: str) -> bool:
        return of_kind(self.roles.values(), kind)

    @property
    def rank(self) -> tuple[int, int]:
        return self.doubt, -self.explains


def all_candidates(s: Survey) -> Iterator[Candidate]:
    options = s.options
    calendar = any([options.bin, options.working_days, options.holidays, options.date_order])
    calendar |= isinstance(options.start, date) or isinstance(options.end, date)
    # Test time is a better clock than the calendar, unless the options ask for the calendar.
    axis = s.having(*COUNTING) and any(fold(c.name) in ("t", "time") for c in _test_times(s))
    axis = axis or s.named in s.figures(*_CLOCKS)
    dated = s.having(Says.CREATED, Says.DATE) or s.named in s.having(Says.LATER)
    by_date = dated and (calendar or not (axis or s.figures(Says.GAP, Says.TIME)))
    for candidate in _dated(s):
        yield candidate + Candidate(doubt=LIKELY if by_date else POSSIBLE)
    # Of readings that tie, those that use the periods are offered first.
    for candidate in (*_counted(s), *_timed(s)) if s.period else (*_timed(s), *_counted(s)):
        yield candidate + Candidate(doubt=POSSIBLE if by_date else LIKELY)


def _as(s: Survey, column: Column, role: Role, doubt: int = LIKELY) -> Candidate:
    named = column is s.named
    known = named or s.says.get(column) is not None
    return Candidate({column.position: role}, min(doubt, POSSIBLE) if named else doubt, known)


def _test_times(s: Survey) -> list[Column]:
    clocks = s.figures(Says.CLOCK)
    return [c for c in clocks if not (s.having(*DATED) and time_of_day(c.sample[0]))]


def _numbering(s: Survey) -> Column | None:
    """A column with no known header that numbers the rows beside other numbers."""
    found = [c for c in s.figures(None) if s.shape[c].consecutive and c is not s.named]
    found = [c for c in found if s.shape[c].numbers_rows or c is next(iter(s.says))]
    return found[0] if found and len(s.figures(None, *_CLOCKS, *COUNTING)) > 1 else None


def _unproven(s: Survey, *columns: Column) -> Candidate:
    """The doubt that these columns hold the failures, where no header of theirs says so."""
    said = (Says.GAP, Says.TIME, *COUNTING)
    if s.named in columns or any(s.says[column] in said for column in columns):
        return Candidate()
    if s.figures(*said) or s.says[columns[0]] not in (None, Says.PERIOD, *_CLOCKS):
        return Candidate(doubt=AGAINST)
    beside = (Says.NUMBER, Says.TALLY, *_MARKS)
    used = (*columns, _numbering(s))
    rest = [c for c in s.says if c not in used and s.says[c] not in beside]
    rest = [c for c in rest if c.distinct > 1 or len(c.head) < 3]
    clocks = [c for c in s.figures(*_CLOCKS) if c in rest]
    silent = [c for c in s.figures(None) if c in rest]
    if s.says[columns[0]] in _CLOCKS:
        # Beside other numbers, a bare time may be the interval in which those were counted.
        doubtful = clocks or (silent and not s.having(Says.NUMBER, Says.TALLY))
        return Candidate(doubt=POSSIBLE * bool(doubtful))
    if s.says[columns[0]] is Says.PERIOD:
        return Candidate(doubt=2 * POSSIBLE * bool(clocks or silent))
    unlikely = columns[0] is _numbering(s) or (len(s.shape) > 1 and s.shape[columns[0]].constant)
    return Candidate(doubt=AGAINST if unlikely else POSSIBLE * bool(rest) + RIVAL * bool(clocks))


def _summed(s: Survey, part: Says, total: Says) -> Iterator[tuple[Column, Column]]:
    """Pairs of columns of which the second is, or is headed as, the running sum of the first."""
    loose = (None, Says.CLOCK) if part is Says.GAP else (None, Says.COUNT)
    for a in s.figures(part, *loose) if s.named is None else ():
        for b in s.figures(total, *loose):
            headed = (s.says[a], s.says[b]) == (part, total)
            if a is not b and (headed or s.shape[a].sums_to(s.shape[b])):
                yield a, b


def _timed(s: Survey) -> Iterator[Candidate]:
    """One row for each failure, with its gap or its time."""
    found = [
        _as(s, column, role, doubt) + _unproven(s, column)
        for column in s.shape
        for role, doubt in _gaps_or_times(s, column).items()
    ]
    for a, b in _summed(s, Says.GAP, Says.TIME):
        # Beside counts, hours and their sum are those of periods.
        explains = 1 if s.figures(*COUNTING) and s.says[a] is not Says.GAP else 2
        pair = Candidate({a.position: Role.GAPS, b.position: Role.TIMES}, explains=explains)
        found.append(pair + _unproven(s, a, b))
    for candidate in found:
        column = s.table.at[next(iter(candidate.roles))]
        # Counts beside gaps, or whole numbers beside periods, are as well read the other way.
        ties = s.having(*COUNTING) if s.says[column] is Says.GAP else []
        ties = ties or (s.having(Says.PERIOD, Says.DATE) if s.says[column] is None else [])
        candidate += Candidate(explains=bool(ties))
        for beside in _beside_times(s):
            if not beside.roles.keys() & candidate.roles.keys():
                yield candidate + beside


def _gaps_or_times(s: Survey, column: Column) -> dict[Role, int]:
    says, shape, name = s.says[column], s.shape[column], fold(column.name)
    if says is Says.GAP:
        in_order = shape.n >= 8 and not shape.falls and not shape.constant
        return {Role.GAPS: LIKELY, Role.TIMES: RIVAL if in_order else AGAINST}
    if says is Says.TIME:
        return {Role.TIMES: LIKELY, Role.GAPS: POSSIBLE}
    if says not in (None, Says.PERIOD, *_CLOCKS):
        return {Role.GAPS: AGAINST, Role.TIMES: AGAINST}
    rsrat = name == "time" and any(
        fold(marks.name) in ("indicator", "type") for marks in s.having(Says.FAILED)
    )
    # R's Reliability package calls its gaps t, and a few gaps may well happen to rise.
    few_in_r = s.table.noun == "value" and name == "t" and shape.n < 5
    if rsrat or few_in_r or shape.n <= 1 or shape.values[-1] < 0:
        return {Role.GAPS: LIKELY, Role.TIMES: POSSIBLE}
    if not shape.falls and s.having(Says.TALLY, Says.EVENTS):
        return {Role.TIMES: LIKELY, Role.GAPS: RIVAL}
    of_day = isinstance(column.head[0], str) and is_duration(column.head[0])
    in_order = not shape.falls or shape.nearly_sorted or shape.never_rises
    doubt = LIKELY if in_order or of_day or says is Says.PERIOD else POSSIBLE
    return {Role.GAPS: LIKELY, Role.TIMES: doubt}


def _beside_times(s: Survey) -> Iterator[Candidate]:
    """The columns that mark and order the failures, and a way to do without a broken numbering."""
    beside = Candidate()
    for column in s.having(*_MARKS)[:1]:
        beside += Candidate({column.position: _MARKS[s.says[column] or Says.FAILED]})
    for column in s.figures(Says.TALLY)[:1]:
        beside += Candidate({column.position: Role.CUMULATIVE})
    for column in [*s.figures(Says.NUMBER), *filter(None, [_numbering(s)])]:
        words, shape = set(words_of(column.name)), s.shape[column]
        # IDs need not follow the order of failure, but they do not run backwards by chance.
        identifies = words & {"id", "key"} and shape.falls < max(shape.n - 1, 2)
        if not identifies and not is_row_names(column) and column is not s.named:
            numbered = beside + Candidate({column.position: Role.NUMBER})
            yield replace(numbered, tentative=s.named is not None)
            if phrase(column) == "fn" and shape.values.max(initial=0) != shape.n:
                yield beside + Candidate(doubt=POSSIBLE)
            return
    for column in s.having(Says.CREATED, Says.DATE)[:1]:
        beside += Candidate({column.position: Role.DATES})
    yield beside


def _counts(s: Survey) -> Iterator[tuple[Column, Candidate]]:
    """Each way to take the failures in a row from one column or two, and the first of those."""
    for column, shape in s.shape.items():
        says = s.says[column]
        if says is Says.CUMULATIVE:
            yield column, _as(s, column, Role.CUMULATIVE)
            yield column, _as(s, column, Role.COUNTS, POSSIBLE)
        elif says is Says.COUNT or (shape.whole and (says is None or column is s.named)):
            doubt = LIKELY if says in (Says.COUNT, None) else POSSIBLE
            yield column, _as(s, column, Role.COUNTS, doubt)
            # Counts seldom go long without falling, so then they may be a running total.
            if shape.distinct < (5 if shape.n < 6 else 3):
                doubt += RIVAL if shape.n > 2 and shape.distinct > 1 else POSSIBLE
            doubt += s.options.kind == "counts"
            running = _as(s, column, Role.CUMULATIVE, doubt)
            yield column, replace(running, tentative=not shape.nearly_sorted)
        elif shape.whole and len(s.says) == 1 and says in _CLOCKS:
            yield column, _as(s, column, Role.COUNTS, POSSIBLE)
    for a, b in _summed(s, Says.COUNT, Says.CUMULATIVE):
        if s.shape[a].whole or s.says[a] is Says.COUNT:
            yield a, Candidate({a.position: Role.COUNTS, b.position: Role.CUMULATIVE}, explains=2)


def _counted(s: Survey) -> Iterator[Candidate]:
    """One row for each period, with its failures."""
    marks = Candidate({c.position: Role.FAILED for c in s.having(Says.FAILED)[:1]})
    numbers = [c for c in s.figures(Says.NUMBER) if not is_row_names(c)]
    for column, counts in _counts(s):
        counts += _unproven(s, *map(s.table.at.__getitem__, counts.roles))
        if s.says[column] is None and len(counts.roles) == 1:
            if s.having(Says.TALLY) or any(re.search("fn|fail", phrase(c)) for c in numbers):
                counts += Candidate(doubt=POSSIBLE)
            elif not (s.period or numbers or _numbering(s) or s.shape[column].looks_counted):
                alone = len(s.figures(None, *_CLOCKS)) == 1 or column is s.named
                counts += Candidate(doubt=RIVAL * alone)
        for axis in _axes(s, column, counts):
            yield axis + counts + marks


def _axes(s: Survey, count: Column, counts: Candidate) -> Iterator[Candidate]:
    """Each way to tell the test time of the periods."""
    free = [c for c in s.shape if c.position not in counts.roles]
    period = s.period or _numbering(s)
    labels = Candidate()
    if period and period.position not in counts.roles:
        labels = _as(s, period, Role.PERIODS)
    clocks = [c for c in _test_times(s) if c in free]
    # Beside the periods' lengths, 1, 2, 3 only numbers them.
    clocks = [c for c in clocks if not (s.figures(Says.LENGTH) and s.shape[c].numbers_rows)]
    tiers = [
        [c for c in free if c is s.named and c is not period],
        [c for c in clocks if fold(c.name) in ("t", "time")],
        *(s.figures(says) for says in (Says.END, Says.TIME, Says.LENGTH, Says.GAP)),
        clocks,
    ]
    headed = list(dict.fromkeys(c for tier in tiers for c in tier if c in free))
    # A period without test time cannot have failures, so such hours are no clock.
    usable = [c for c in headed if not (labels.roles and _idle_yet_failing(s, c, count))]
    best = next((tier for tier in tiers if set(tier) & set(usable)), [])
    silent = [c for c in free if s.says[c] is None and c is not period and c not in headed]
    unheaded = s.says[count] is None or count is s.named
    for column in usable + silent * (not headed and not s.period):
        doubt, shape = POSSIBLE * (column in usable and column not in best), s.shape[column]
        if column in silent and not (shape.rises and shape.from_zero and shape.n >= 3):
            doubt = RIVAL if shape.rises else LIKELY if unheaded else AGAINST
            doubt += POSSIBLE * (column.position > count.position and not shape.rises)
        for role, own in _ends_or_lengths(s, column, count).items():
            starts = s.figures(Says.START)[:1] if role is Role.ENDS else []
            leads = column in silent and shape.rises and column.position < count.position
            # To be named does not make a column the clock, when it could be the counts.
            named = headed == [s.named] and s.says[column] is None and s.options.kind is None
            explains = (leads and unheaded) - named
            axis = labels + _as(s, column, role, own) + Candidate({}, doubt, explains)
            yield axis + Candidate({c.position: Role.STARTS for c in starts})
    timed = usable or (unheaded and not labels.roles and any(s.shape[c].rises for c in silent))
    yield labels + Candidate(
        doubt=AGAINST if usable and not labels.roles else POSSIBLE * bool(timed)
    )


def _idle_yet_failing(s: Survey, hours: Column, count: Column) -> bool:
    spent, seen = s.shape[hours].values, s.shape[count].values
    lengths = s.says[hours] in (Says.CLOCK, Says.LENGTH) and s.shape[hours].falls
    if not lengths or hours is s.named or s.says[count] is not Says.COUNT:
        return False
    return len(spent) == len(seen) and bool(seen[spent == 0].any())


def _ends_or_lengths(s: Survey, column: Column, count: Column) -> dict[Role, int]:
    """A bare "time" is an interval's length to Rsrat, and its end to SFRAT and to this package."""
    says, shape = s.says[column], s.shape[column]
    names = fold(column.name), fold(count.name)
    by_custom = names[0] == "t" or names == ("time", "count")
    if says in (Says.END, Says.TIME):
        ends, lengths = LIKELY, POSSIBLE
    elif says in (Says.LENGTH, Says.GAP):
        ends = RIVAL if shape.rises and shape.n >= 8 else AGAINST
        lengths = RIVAL * (says is Says.GAP and column is s.named)
    elif says not in (None, Says.CLOCK):
        ends = lengths = AGAINST
    elif names == ("time", "fault"):
        ends, lengths = LIKELY if shape.rises and shape.n > 2 else POSSIBLE, LIKELY
    elif shape.rises:
        # The hours of a few weeks rise as well when testing is ramping up.
        few = s.period is not None and 1 < shape.n < 8 and names[0] != "t"
        ends, lengths = LIKELY, LIKELY if few else RIVAL
        if not few and (by_custom or shape.consecutive or (says is None and not s.named)):
            lengths = POSSIBLE
    elif names[0] == "t" and shape.falls == shape.n - 1:
        ends, lengths = LIKELY, POSSIBLE
    else:
        sorted_ = shape.mostly_rises or shape.only_falls or (not shape.falls and shape.distinct > 4)
        ends, lengths = LIKELY if by_custom or sorted_ else POSSIBLE, LIKELY
    return {Role.ENDS: ends, Role.LENGTHS: lengths}


def _dated(s: Survey) -> Iterator[Candidate]:
    """One row for each defect with its date, or for each date with its failures."""
    created, generic = s.having(Says.CREATED), s.having(Says.DATE)
    own = [c for c in generic if not is_nested(c.name)]
    tiers = [c for c in created if phrase(c) in _TRACKERS], created
    best = next(filter(None, (*tiers, [c for c in own if says_of(c.name) is Says.DATE], own)), [])
    columns = [c for c in s.having(*DATED) if c not in s.shape]
    if s.options.kind == "dates" and (s.named or len(s.says) == 1):
        best = columns = [s.named or next(iter(s.says))]
    for column in columns:
        possible = column in created or (column in own and not s.lists_defects)
        doubt = LIKELY if column in (*best, s.named) else POSSIBLE if possible else AGAINST
        dates = _as(s, column, Role.DATES, doubt) + _time_of_day(s, column)
        yield dates + Candidate(doubt=POSSIBLE * bool(s.figures(*COUNTING)))
        for count, counts in _counts(s):
            if count is not column:
                yield dates + counts + Candidate(doubt=_doubt_beside_dates(s, column, count))


def _doubt_beside_dates(s: Survey, dates: Column, count: Column) -> int:
    """Whole numbers beside the dates of a log may count failures, whatever their header."""
    if count is s.named or s.says[count] in COUNTING:
        return LIKELY
    graded = {"severity", "priority"} & set(words_of(count.name))
    if s.lists_defects or s.figures(*COUNTING) or graded or s.options.kind == "dates":
        return AGAINST
    pair = len(s.says) == 2 and len(set(dates.head)) == len(dates.head)
    return LIKELY if (pair and _untimed(dates)) or evenly_dated(dates.head) else POSSIBLE


def _untimed(dates: Column) -> bool:
    return any(":" not in fold(cell).removesuffix(" 00:00:00") for cell in dates.sample[:1])


def _time_of_day(s: Survey, dates: Column) -> Candidate:
    clocks = [
        column
        for column in s.says
        if set(words_of(column.name)) - set(words_of(dates.name))
        in ({"time"}, {"time", "of", "day"})
        and mostly([time_of_day(cell) is not None for cell in column.sample])
    ]
    one = len(clocks) == 1 and _untimed(dates)
    return Candidate({clocks[0].position: Role.TIME_OF_DAY} if one else {})
