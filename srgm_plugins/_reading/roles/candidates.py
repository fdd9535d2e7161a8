"""Every way to give the columns roles, from those of each layout."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from itertools import chain

from ..role_table import COUNTED, Role, lead_of
from ..words import section
from . import rules
from .candidate import Candidate
from .counted import counted_candidates
from .date_columns import dated_candidates, is_no_clock
from .evidence import clock_columns, is_bare_time
from .headers import Says
from .shapes import unit_since_1970
from .survey import CLOCKS, COUNTING, Survey, mostly, phrase
from .timed import timed_candidates


def all_candidates(survey: Survey) -> Iterator[Candidate]:
    if _prefers_dates(survey):
        of_dated = rules.FITS
        of_undated = rules.CALENDAR_IS_BETTER
    else:
        of_dated = rules.TEST_TIME_IS_BETTER
        of_undated = rules.FITS
    # Of readings that tie, those that use the periods are offered first.
    if survey.period:
        undated = chain(counted_candidates(survey), timed_candidates(survey))
    else:
        undated = chain(timed_candidates(survey), counted_candidates(survey))
    companions = list(_companions(survey))
    for candidate in dated_candidates(survey):
        yield _accompanied(candidate, companions).under(of_dated)
    for candidate in undated:
        if _adds_up_moments(survey, candidate):
            candidate = candidate.under(rules.ADDS_UP_MOMENTS)
        yield _accompanied(candidate, companions).under(of_undated)


def _adds_up_moments(survey: Survey, candidate: Candidate) -> bool:
    for position, role in candidate.roles.items():
        column = survey.table.at[position]
        amounts = role in (Role.GAPS, Role.LENGTHS, *COUNTED) and column in survey.shape
        if not amounts or survey.says[column] is Says.GAP:
            continue
        if unit_since_1970(survey.shape[column].values, column.unit):
            return True
    return False


def _prefers_dates(survey: Survey) -> bool:
    """Whether there are dates, and either the options ask for them or there is no test time."""
    if not survey.having(Says.CREATED, Says.DATE) and survey.named not in survey.having(Says.LATER):
        return False
    dates = survey.having(Says.CREATED, Says.DATE)
    headed = survey.figures(Says.TALLY, Says.GAP, Says.TIME, *COUNTING)
    if headed and dates and all(is_no_clock(survey, column) for column in dates):
        return False
    options = survey.options
    if options.bin or options.working_days or options.holidays or options.date_order:
        return True
    if options.date_format:
        return True
    if isinstance(options.start, date) or isinstance(options.end, date):
        return True
    if survey.having(*COUNTING) and any(map(is_bare_time, clock_columns(survey))):
        return False
    return survey.named not in survey.figures(*CLOCKS) and not survey.figures(Says.GAP, Says.TIME)


def _companions(survey: Survey) -> Iterator[tuple[int, Role]]:
    """For each role whose headers the words list, the columns that have one and suit it."""
    for spelling, headers in section("roles").items():
        role = Role(spelling)
        for column in survey.says:
            if phrase(column) in headers and mostly(map(role.about.allows, column.sample)):
                yield column.position, role


def _accompanied(candidate: Candidate, companions: list[tuple[int, Role]]) -> Candidate:
    """The candidate, with each companion that it has room for."""
    for position, role in companions:
        held = candidate.roles.values()
        lead = lead_of(held)
        suits = lead is not None and lead.about.leads in role.about.layouts
        supported = role.about.needs is None or role.about.needs in held
        vacant = role.about.repeats or role not in held
        if suits and supported and vacant and position not in candidate.roles:
            candidate += Candidate({position: role})
    return candidate
