"""The evidence on columns that the candidates of every layout draw on."""

from __future__ import annotations

from collections.abc import Iterator

from ..._history.cells import fold
from ..date_cells import is_time_of_day
from ..role_table import Role
from ..tables import Column
from ..words import words
from . import rules
from .candidate import Candidate
from .headers import Says
from .rules import POSSIBLE, Rule
from .survey import CLOCKS, COUNTING, DATED, Survey

# The columns that mark rows, and the role of each.
MARKS = {Says.FAILED: Role.FAILED, Says.CENSORED: Role.CENSORED, Says.EVENTS: Role.EVENTS}
# A header that says one of these says that its column holds the failures.
_OF_FAILURES = (Says.GAP, Says.TIME, *COUNTING)
# These columns go along with the failures, and are no rivals for holding them.
_BESIDE_FAILURES = (Says.NUMBER, Says.TALLY, *MARKS)
# With fewer rows, a column that never changes may do so by chance.
_ROWS_TO_BE_CONSTANT = 3


def taken_as(survey: Survey, column: Column, role: Role, *against: Rule) -> Candidate:
    """One column in one role."""
    candidate = Candidate({column.position: role}, against)
    if column is survey.named and candidate.doubt > POSSIBLE:
        candidate = Candidate(candidate.roles, (rules.NAMED_ANYWAY,))
    if column is survey.named or survey.says.get(column) is not None:
        return candidate.under(rules.UNDERSTOOD)
    return candidate


def is_headed(column: Column, *lists: str) -> bool:
    """Whether the column's whole header is in one of these lists of words."""
    return fold(column.name) in words(*lists)


def is_bare_time(column: Column) -> bool:
    return is_headed(column, "tools.t", "columns.time")


def clock_columns(survey: Survey) -> list[Column]:
    """The columns headed as a time, apart from the times of day that go with dates."""
    clocks = survey.figures(Says.CLOCK)
    if not survey.having(*DATED):
        return clocks
    return [column for column in clocks if not is_time_of_day(column.sample[0])]


def numbering(survey: Survey) -> Column | None:
    """A column with no known header that numbers the rows beside other numbers."""
    if len(survey.figures(None, *CLOCKS, *COUNTING)) < 2:
        return None
    first = next(iter(survey.says))
    for column in survey.figures(None):
        shape = survey.shape[column]
        runs_on = shape.consecutive and column is not survey.named
        if runs_on and (shape.numbers_rows or column is first):
            return column
    return None


def unproven(survey: Survey, *columns: Column) -> list[Rule]:
    """The doubts that these columns hold the failures, where no header of theirs says so."""
    if survey.named in columns or any(survey.says[column] in _OF_FAILURES for column in columns):
        return []
    if survey.figures(*_OF_FAILURES):
        return [rules.FAILURES_ARE_ELSEWHERE]
    says = survey.says[columns[0]]
    if says not in (None, Says.PERIOD, *CLOCKS):
        return [rules.OTHER_HEADER]
    rest = _others(survey, columns)
    other_clocks = any(column in rest for column in survey.figures(*CLOCKS))
    other_numbers = any(column in rest for column in survey.figures(None))
    if says is None:
        return _of_unknown_header(survey, columns[0], bool(rest), other_clocks)
    if says is Says.PERIOD:
        return [rules.PERIOD_OF_OTHER_NUMBERS] if other_clocks or other_numbers else []
    if other_clocks or (other_numbers and not survey.having(Says.NUMBER, Says.TALLY)):
        return [rules.TIME_OF_OTHER_NUMBERS]
    return []


def _others(survey: Survey, columns: tuple[Column, ...]) -> list[Column]:
    """The other columns that could hold the failures."""
    used = (*columns, numbering(survey))
    rest = [c for c, says in survey.says.items() if c not in used and says not in _BESIDE_FAILURES]
    return [c for c in rest if c.distinct > 1 or len(c.head) < _ROWS_TO_BE_CONSTANT]


def _of_unknown_header(
    survey: Survey, column: Column, other_columns: bool, other_clocks: bool
) -> list[Rule]:
    if column is numbering(survey) or (len(survey.shape) > 1 and survey.shape[column].constant):
        return [rules.NO_INFORMATION]
    against = []
    if other_columns:
        against.append(rules.ONE_OF_SEVERAL)
    if other_clocks:
        against.append(rules.BESIDE_A_CLOCK)
    return against


def summed(
    survey: Survey, part: Says, total: Says, either: Says
) -> Iterator[tuple[Column, Column]]:
    """Pairs of columns of which the second is, or is headed as, the running sum of the first.

    A column that says `either`, or nothing, may be the one or the other.
    """
    if survey.named is not None:
        return
    for a in survey.figures(part, either, None):
        for b in survey.figures(total, either, None):
            headed = survey.says[a] is part and survey.says[b] is total
            if a is not b and (headed or survey.shape[a].sums_to(survey.shape[b])):
                yield a, b
