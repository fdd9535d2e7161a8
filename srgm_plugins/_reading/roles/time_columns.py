"""The ways to tell the test time of periods: from their labels, their ends or their lengths."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ..header_words import words_of
from ..role_table import Role
from ..tables import Column
from ..words import words
from . import rules
from .candidate import Candidate
from .evidence import clock_columns, is_bare_time, is_headed, numbering, taken_as
from .headers import Says
from .rules import FITS, Rule
from .shapes import TOO_MANY_FOR_CHANCE, Shape
from .survey import Survey

# Fewer rising values than this do not show that a column with no known header is a clock.
_ROWS_OF_A_CLOCK = 3
# Values that never fall look like ends, with some periods idle, if so many of them differ.
_DISTINCT_ENDS = 5


class _Doubts(NamedTuple):
    """The rule for each of the two roles that a clock of periods can have."""

    ends: Rule = FITS
    lengths: Rule = FITS


def axes(survey: Survey, count: Column, counts: Candidate) -> Iterator[Candidate]:
    """Each clock for `counts`, whose first column is `count`. The last is to have none."""
    free = [column for column in survey.shape if column.position not in counts.roles]
    period = survey.period or numbering(survey)
    labels = Candidate()
    if period and period.position not in counts.roles:
        labels = taken_as(survey, period, Role.PERIODS)

    tiers = _tiers(survey, free, period)
    headed = list(dict.fromkeys(c for tier in tiers for c in tier if c in free))
    usable = headed
    if labels.roles:
        usable = [c for c in headed if not _idle_yet_failing(survey, c, count)]
    best = next((tier for tier in tiers if set(tier) & set(usable)), [])
    silent = [c for c in free if survey.says[c] is None and c is not period and c not in headed]

    for column in usable:
        against = []
        if column not in best:
            against.append(rules.BETTER_CLOCK)
        if headed == [survey.named] and survey.says[column] is None and not survey.options.kind:
            against.append(rules.NAMED_FOR_COUNTS)
        for clock in _as_clock(survey, column, count):
            yield labels + clock.under(*against)
    if not headed and not survey.period:
        yield from (labels + clock for clock in _silent_clocks(survey, silent, count))
    yield labels.under(_of_no_clock(survey, count, bool(labels.roles), usable, silent))


def _tiers(survey: Survey, free: list[Column], period: Column | None) -> list[list[Column]]:
    """The columns that are named or headed as a clock, from the most clearly to the least."""
    clocks = [column for column in clock_columns(survey) if column in free]
    if survey.figures(Says.LENGTH):
        # Beside the periods' lengths, 1, 2, 3 only numbers them.
        clocks = [column for column in clocks if not survey.shape[column].numbers_rows]
    return [
        [column for column in free if column is survey.named and column is not period],
        [column for column in clocks if is_bare_time(column)],
        survey.figures(Says.END),
        survey.figures(Says.TIME),
        survey.figures(Says.LENGTH),
        survey.figures(Says.GAP),
        clocks,
    ]


def _idle_yet_failing(survey: Survey, hours: Column, count: Column) -> bool:
    """A period without test time cannot have failures, so such hours are no clock."""
    lengths = survey.says[hours] in (Says.CLOCK, Says.LENGTH) and survey.shape[hours].falls
    if not lengths or hours is survey.named or survey.says[count] is not Says.COUNT:
        return False
    spent = survey.shape[hours].values
    seen = survey.shape[count].values
    return len(spent) == len(seen) and bool(seen[spent == 0].any())


def _is_unheaded(survey: Survey, count: Column) -> bool:
    """Whether the column is taken for the counts without its header's word for it."""
    return survey.says[count] is None or count is survey.named


def _silent_clocks(survey: Survey, silent: list[Column], count: Column) -> Iterator[Candidate]:
    for column in silent:
        if not words("headers.planned").isdisjoint(words_of(column.name)):
            continue
        against = list(_of_silent_clock(survey, column, count))
        for clock in _as_clock(survey, column, count):
            yield clock.under(*against)


def _of_silent_clock(survey: Survey, column: Column, count: Column) -> Iterator[Rule]:
    """The rules for a clock whose header is not understood."""
    shape = survey.shape[column]
    if shape.rises:
        if not shape.from_zero or shape.n < _ROWS_OF_A_CLOCK:
            yield rules.FAR_FROM_ZERO
        if column.position < count.position and _is_unheaded(survey, count):
            yield rules.CLOCK_LEADS
        return
    if not _is_unheaded(survey, count):
        yield rules.UNKNOWN_CLOCK
    if column.position > count.position:
        yield rules.CLOCK_AFTER_COUNTS


def _of_no_clock(
    survey: Survey, count: Column, labelled: bool, usable: list[Column], silent: list[Column]
) -> Rule:
    if usable:
        return rules.IGNORES_A_CLOCK if labelled else rules.IGNORES_ONLY_CLOCK
    rising = any(survey.shape[column].rises for column in silent)
    if rising and not labelled and _is_unheaded(survey, count):
        return rules.IGNORES_A_CLOCK
    return FITS


def _as_clock(survey: Survey, column: Column, count: Column) -> Iterator[Candidate]:
    """The column as the ends of the periods, with any starts, and then as their lengths."""
    doubts = _ends_or_lengths(survey, column, count)
    ends = taken_as(survey, column, Role.ENDS, doubts.ends)
    if starts := survey.figures(Says.START):
        ends += Candidate({starts[0].position: Role.STARTS})
    yield ends
    yield taken_as(survey, column, Role.LENGTHS, doubts.lengths)


def _ends_or_lengths(survey: Survey, column: Column, count: Column) -> _Doubts:
    says = survey.says[column]
    shape = survey.shape[column]
    if says in (Says.END, Says.TIME):
        return _Doubts(lengths=rules.OTHER_HEADER_MAY_ERR)
    if says in (Says.LENGTH, Says.GAP):
        doubts = _Doubts(ends=rules.OTHER_HEADER)
        if shape.rises and shape.n >= TOO_MANY_FOR_CHANCE:
            doubts = _Doubts(ends=rules.SORTED_LENGTHS)
        if says is Says.GAP and column is survey.named:
            return _Doubts(doubts.ends, rules.NAMED_GAPS)
        return doubts
    if says not in (None, Says.CLOCK):
        return _Doubts(rules.OTHER_HEADER, rules.OTHER_HEADER)
    return _of_bare_clock(survey, column, count)


def _of_bare_clock(survey: Survey, column: Column, count: Column) -> _Doubts:
    """A bare "time" is an interval's length to Rsrat, and its end to SFRAT and to this package."""
    shape = survey.shape[column]
    is_t = is_headed(column, "tools.t")
    is_time = is_headed(column, "columns.time")
    if is_time and is_headed(count, "tools.rsrat_count"):
        if shape.rises and shape.n > 2:
            return _Doubts()
        return _Doubts(ends=rules.LENGTHS_BY_CUSTOM)
    ends_by_custom = is_t or (is_time and is_headed(count, "columns.count"))
    if shape.rises:
        return _Doubts(lengths=_of_rising_lengths(survey, column, ends_by_custom))
    if is_t and shape.falls == shape.n - 1:
        return _Doubts(lengths=rules.ENDS_BY_CUSTOM)
    if ends_by_custom or _is_roughly_sorted(shape):
        return _Doubts()
    return _Doubts(ends=rules.NOT_LIKE_ENDS)


def _of_rising_lengths(survey: Survey, column: Column, ends_by_custom: bool) -> Rule:
    shape = survey.shape[column]
    # The hours of a few weeks rise as well when testing is ramping up.
    few_periods = survey.period is not None and 1 < shape.n < TOO_MANY_FOR_CHANCE
    if few_periods and not is_headed(column, "tools.t"):
        return FITS
    if ends_by_custom:
        return rules.ENDS_BY_CUSTOM
    if shape.consecutive or (survey.says[column] is None and not survey.named):
        return rules.PLAINLY_ENDS
    return rules.RISES_LIKE_ENDS


def _is_roughly_sorted(shape: Shape) -> bool:
    never_falls = not shape.falls and shape.distinct >= _DISTINCT_ENDS
    return shape.mostly_rises or shape.only_falls or never_falls
