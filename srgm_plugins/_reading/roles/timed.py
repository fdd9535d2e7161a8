"""The candidates with one row for each failure, which gives its gap or its time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..header_words import words_of
from ..number_cells import is_duration
from ..role_table import Role
from ..tables import Column
from ..words import words
from . import rules
from .candidate import Candidate
from .evidence import MARKS, is_headed, numbering, summed, taken_as, unproven
from .headers import Says
from .rules import FITS, Rule
from .shapes import TOO_MANY_FOR_CHANCE
from .survey import CLOCKS, COUNTING, Survey, is_row_names, phrase

# Fewer gaps than this may well happen to rise.
_FEW_GAPS = 5


def timed_candidates(survey: Survey) -> Iterator[Candidate]:
    for column, candidate in _failure_columns(survey):
        if _ties_with_counts(survey, column):
            candidate = candidate.under(rules.AS_GOOD_AS_COUNTS)
        for beside in _beside_failures(survey):
            if beside.roles.keys().isdisjoint(candidate.roles):
                yield candidate + beside


def _failure_columns(survey: Survey) -> Iterator[tuple[Column, Candidate]]:
    """Each way to take the failures from one column or two, after the first of those."""
    for column in survey.shape:
        doubts = unproven(survey, column)
        for role, rule in _gaps_or_times(survey, column).items():
            yield column, taken_as(survey, column, role, rule).under(*doubts)
    for gaps, times in summed(survey, Says.GAP, Says.TIME, either=Says.CLOCK):
        rule = rules.RUNNING_SUM
        if survey.figures(*COUNTING) and survey.says[gaps] is not Says.GAP:
            rule = rules.SUM_BESIDE_COUNTS
        pair = Candidate({gaps.position: Role.GAPS, times.position: Role.TIMES})
        yield gaps, pair.under(rule, *unproven(survey, gaps, times))


def _ties_with_counts(survey: Survey, column: Column) -> bool:
    if survey.says[column] is Says.GAP:
        return bool(survey.having(*COUNTING))
    return survey.says[column] is None and bool(survey.having(Says.PERIOD, Says.DATE))


def _gaps_or_times(survey: Survey, column: Column) -> dict[Role, Rule]:
    """The rule for each of the two roles. Where they tie, the first is offered first."""
    says = survey.says[column]
    shape = survey.shape[column]
    if says is Says.GAP:
        if shape.n >= TOO_MANY_FOR_CHANCE and not shape.falls and not shape.constant:
            return {Role.GAPS: FITS, Role.TIMES: rules.SORTED_GAPS}
        return {Role.GAPS: FITS, Role.TIMES: rules.OTHER_HEADER}
    if says is Says.TIME:
        return {Role.TIMES: FITS, Role.GAPS: rules.OTHER_HEADER_MAY_ERR}
    if says not in (None, Says.PERIOD, *CLOCKS):
        return {Role.GAPS: rules.OTHER_HEADER, Role.TIMES: rules.OTHER_HEADER}
    if _is_gaps_by_custom(survey, column):
        return {Role.GAPS: FITS, Role.TIMES: rules.GAPS_BY_CUSTOM}
    # A negative last value is the custom for a last gap with no failure.
    if shape.n <= 1 or shape.values[-1] < 0:
        return {Role.GAPS: FITS, Role.TIMES: rules.NOT_LIKE_TIMES}
    if not shape.falls and survey.having(Says.TALLY, Says.EVENTS):
        return {Role.TIMES: FITS, Role.GAPS: rules.MARKED_AS_TIMES}
    of_day = isinstance(column.head[0], str) and is_duration(column.head[0])
    in_order = not shape.falls or shape.nearly_sorted or shape.never_rises
    if in_order or of_day or says is Says.PERIOD:
        return {Role.GAPS: FITS, Role.TIMES: FITS}
    return {Role.GAPS: FITS, Role.TIMES: rules.NOT_LIKE_TIMES}


def _is_gaps_by_custom(survey: Survey, column: Column) -> bool:
    """Rsrat calls its gaps "time", beside its marks. R's Reliability package calls them "t"."""
    if is_headed(column, "columns.time"):
        return any(is_headed(marks, "tools.rsrat_mark") for marks in survey.having(Says.FAILED))
    from_r = survey.table.noun == "value"
    return from_r and is_headed(column, "tools.t") and survey.shape[column].n < _FEW_GAPS


def _beside_failures(survey: Survey) -> Iterator[Candidate]:
    """The columns that mark and order the failures, and a way to do without a broken numbering."""
    beside = Candidate()
    if marks := survey.first(*MARKS):
        says = survey.says[marks]
        assert says is not None
        beside += Candidate({marks.position: MARKS[says]})
    if tallies := survey.figures(Says.TALLY):
        beside += Candidate({tallies[0].position: Role.CUMULATIVE})
    numbers = _failure_numbers(survey)
    if numbers is None:
        if dates := survey.first(Says.CREATED, Says.DATE):
            beside += Candidate({dates.position: Role.DATES})
        yield beside
        return
    numbered = beside + Candidate({numbers.position: Role.NUMBER})
    yield replace(numbered, tentative=survey.named is not None)
    shape = survey.shape[numbers]
    if phrase(numbers) in words("tools.sfrat_number") and shape.values.max(initial=0) != shape.n:
        yield beside.under(rules.BROKEN_NUMBERING)


def _failure_numbers(survey: Survey) -> Column | None:
    """The column that gives the order of the failures."""
    for column in [*survey.figures(Says.NUMBER), numbering(survey)]:
        if column is None or column is survey.named or is_row_names(column):
            continue
        shape = survey.shape[column]
        identifies = not words("headers.identifier").isdisjoint(words_of(column.name))
        # IDs need not follow the order of failure, but they do not run backwards by chance.
        runs_backwards = shape.falls >= max(shape.n - 1, 2)
        # IDs that count up from 0 may begin with the origin, which is no failure.
        from_zero = shape.numbers_rows and shape.values[0] == 0
        if not identifies or runs_backwards or from_zero:
            return column
    return None
