"""The candidates with one row for each period, which gives its failures."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..._history.checks import MAX_FAILURES
from ..role_table import Role
from ..tables import Column
from ..words import has_stem
from . import rules
from .candidate import Candidate
from .closing_columns import follows_defects
from .evidence import numbering, summed, taken_as, unproven
from .headers import Says
from .rules import Rule
from .survey import CLOCKS, Survey, is_row_names, phrase
from .time_columns import axes

# Counts seldom take this many different values without falling, so then they may be a total.
_STEPS = 3
# A column with fewer rows than this needs more steps to show it.
_SHORT = 6
_STEPS_IF_SHORT = 5


def counted_candidates(survey: Survey) -> Iterator[Candidate]:
    marks = Candidate()
    if failed := survey.first(Says.FAILED):
        marks = Candidate({failed.position: Role.FAILED})
    for column, counts in count_columns(survey):
        columns = [survey.table.at[position] for position in counts.roles]
        counts = counts.under(*unproven(survey, *columns))
        if survey.says[column] is None and len(columns) == 1:
            counts = counts.under(_of_bare_numbers(survey, column))
        for axis in axes(survey, column, counts):
            yield axis + counts + marks


def _of_bare_numbers(survey: Survey, column: Column) -> Rule:
    """The doubt that whole numbers under no known header are counts."""
    numbers = [c for c in survey.figures(Says.NUMBER) if not is_row_names(c)]
    if survey.having(Says.TALLY) or any(has_stem(phrase(c), "failure_number") for c in numbers):
        return rules.FAILURES_ARE_NUMBERED
    if survey.period or numbers or numbering(survey) or survey.shape[column].looks_counted:
        return rules.FITS
    if len(survey.figures(None, *CLOCKS)) == 1 or column is survey.named:
        return rules.MORE_LIKE_GAPS
    return rules.FITS


def count_columns(survey: Survey) -> Iterator[tuple[Column, Candidate]]:
    """Each way to take the failures in a row from one column or two, after the first of those."""
    for column in survey.shape:
        for candidate in _counts_or_total(survey, column):
            yield column, candidate
    for counts, total in summed(survey, Says.COUNT, Says.CUMULATIVE, either=Says.COUNT):
        # The defects fixed or open may match those found by chance, as when all are 0.
        if follows_defects(counts) != follows_defects(total):
            continue
        if survey.shape[counts].whole or survey.says[counts] is Says.COUNT:
            pair = Candidate({counts.position: Role.COUNTS, total.position: Role.CUMULATIVE})
            yield counts, pair.under(rules.RUNNING_SUM)


def _counts_or_total(survey: Survey, column: Column) -> Iterator[Candidate]:
    says = survey.says[column]
    shape = survey.shape[column]
    if says is Says.CUMULATIVE:
        yield taken_as(survey, column, Role.CUMULATIVE)
        yield taken_as(survey, column, Role.COUNTS, rules.OTHER_HEADER_MAY_ERR)
    elif says is Says.COUNT or (shape.whole and (says is None or column is survey.named)):
        of_header = rules.FITS if says in (Says.COUNT, None) else rules.OTHER_HEADER_MAY_ERR
        counts = taken_as(survey, column, Role.COUNTS, of_header)
        if says is None and _too_many_failures(survey, column):
            counts = counts.under(rules.TOO_MANY_FAILURES)
        yield counts
        total = taken_as(survey, column, Role.CUMULATIVE, of_header, *_of_total(survey, column))
        yield replace(total, tentative=not shape.nearly_sorted)
    elif shape.whole and len(survey.says) == 1 and says in CLOCKS:
        yield taken_as(survey, column, Role.COUNTS, rules.OTHER_HEADER_MAY_ERR)


def _too_many_failures(survey: Survey, column: Column) -> bool:
    """Judged by the first rows, as if the rest were like them."""
    shape = survey.shape[column]
    if shape.n == 0 or survey.options.kind == "counts":
        return False
    return bool((shape.values / shape.n).sum() > MAX_FAILURES / len(survey.table))


def _of_total(survey: Survey, column: Column) -> Iterator[Rule]:
    """The doubts that a column is a running total, where its header does not say so."""
    shape = survey.shape[column]
    steps = _STEPS_IF_SHORT if shape.n < _SHORT else _STEPS
    if shape.n <= 2 or shape.distinct <= 1:
        yield rules.NO_STEPS
    elif shape.distinct < steps:
        yield rules.FEW_STEPS
    if survey.options.kind == "counts":
        yield rules.COUNTS_ASKED_FOR
