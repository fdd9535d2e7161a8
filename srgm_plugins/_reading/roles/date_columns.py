"""The candidates with one row for each defect and its date, or for each date and its failures."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..._history.cells import fold
from ..header_words import words_of
from ..role_table import Role
from ..tables import Column
from ..words import words
from . import rules
from .candidate import Candidate
from .counted import count_columns
from .evidence import taken_as
from .headers import Says, is_nested, says_of
from .rules import Rule
from .shapes import evenly_dated
from .survey import COUNTING, DATED, Survey, mostly, phrase

# Fewer rows may share a date by chance.
_ROWS_TO_BE_CONSTANT = 3


def dated_candidates(survey: Survey) -> Iterator[Candidate]:
    for column, rule in _date_columns(survey).items():
        dates = taken_as(survey, column, Role.DATES, rule) + _time_of_day(survey, column)
        if is_no_clock(survey, column):
            question = f"The date in {column} is the same in every row, so it is no clock."
            dates = replace(dates.under(rules.SAME_DATE), question=question)
        if survey.figures(*COUNTING):
            yield dates.under(rules.IGNORES_COUNTS)
        else:
            yield dates
        for count, counts in count_columns(survey):
            if count is not column:
                yield dates + counts.under(_of_counts_beside(survey, column, count))


def is_no_clock(survey: Survey, dates: Column) -> bool:
    """Whether every row has one date, such as that of the export, and no time of day beside it."""
    if dates.distinct > 1 or dates is survey.named or survey.options.kind == "dates":
        return False
    # A few defects that a filter keeps may well share a day.
    cells = survey.table.whole.at[dates.position].cells
    same = len(cells) >= _ROWS_TO_BE_CONSTANT and len(set(cells)) == 1
    return same and not _time_of_day(survey, dates).roles


def _date_columns(survey: Survey) -> dict[Column, Rule]:
    """The columns of dates, each with the doubt that they are when the defects were found."""
    if survey.options.kind == "dates" and (survey.named or len(survey.says) == 1):
        return {survey.named or next(iter(survey.says)): rules.FITS}
    created = survey.having(Says.CREATED)
    generic = [column for column in survey.having(Says.DATE) if not is_nested(column.name)]
    tiers = (
        [column for column in created if phrase(column) in words("columns.created")],
        created,
        [column for column in generic if says_of(column.name) is Says.DATE],
        generic,
    )
    best = next((tier for tier in tiers if tier), [])
    found = {}
    for column in survey.having(*DATED):
        if column in survey.shape:
            continue
        if column in best or column is survey.named:
            found[column] = rules.FITS
        elif column in created or (column in generic and not survey.lists_defects):
            found[column] = rules.BETTER_DATE
        else:
            found[column] = rules.OTHER_DATE
    return found


def _of_counts_beside(survey: Survey, dates: Column, count: Column) -> Rule:
    """Whole numbers beside the dates of a log may count failures, whatever their header."""
    if count is survey.named or survey.says[count] in COUNTING:
        return rules.FITS
    graded = not words("headers.grade").isdisjoint(words_of(count.name))
    if (
        survey.lists_defects
        or survey.figures(*COUNTING)
        or graded
        or survey.options.kind == "dates"
    ):
        return rules.DESCRIBES_DEFECTS
    alone = len(survey.says) == 2
    each_once = len(set(dates.head)) == len(dates.head)
    if (alone and each_once and _untimed(dates)) or evenly_dated(dates.head):
        return rules.FITS
    return rules.NOT_LIKE_A_LOG


def _untimed(dates: Column) -> bool:
    """Whether the first date has no time of day. A workbook gives it midnight for one."""
    return bool(dates.sample) and ":" not in fold(dates.sample[0]).removesuffix(" 00:00:00")


def _time_of_day(survey: Survey, dates: Column) -> Candidate:
    """The one column that gives these dates their times, if there is one."""
    phrases = [set(entry.split()) for entry in words("headers.time_of_day")]
    clocks = []
    for column in survey.says:
        added = set(words_of(column.name)) - set(words_of(dates.name))
        if added in phrases and mostly(map(Role.TIME_OF_DAY.about.allows, column.sample)):
            clocks.append(column)
    if len(clocks) == 1 and _untimed(dates):
        return Candidate({clocks[0].position: Role.TIME_OF_DAY})
    return Candidate()
