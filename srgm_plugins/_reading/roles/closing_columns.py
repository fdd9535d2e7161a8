"""Find the columns that say when defects were closed, or how many were closed or open."""

from __future__ import annotations

from collections.abc import Iterator

from ..._history.cells import fold
from ..date_cells import is_date
from ..header_words import words_of
from ..number_cells import is_number
from ..options import Options
from ..role_table import CLOSINGS, COUNTED, FAILURES, Layout, Role, lead_of
from ..tables import Column, Table
from ..tables.labels import runs_backwards
from ..tables.numbers import loosely
from ..words import has_stem, words
from .candidate import Candidate
from .shapes import Shape
from .survey import mostly

# The lists of [headers] whose words may stand beside the one that means closing.
_BESIDE = (
    *("filler", "date", "time", "beside_date", "beside_closed", "defect", "defects"),
    *("count", "how_many", "numbering", "running", "so_far", "period", "beside_count"),
)
# The cells that are tried as dates, which is slow.
_DATES_TRIED = 20
# The lists whose words may stand beside the one that means open. "Time remaining" is no count.
_BESIDE_OPEN = (
    *("filler", "defect", "defects", "count", "how_many", "numbering", "running", "period"),
    *("beside_open", "still_open"),
)


def with_closings(found: list[Candidate], table: Table, options: Options) -> list[Candidate]:
    """The candidates, each with the columns of closed and open defects that suit it, if any."""
    headed = _headed_as_closings(table)
    if headed:
        found = _with_closed(found, headed, options)
    levels = [column for column in _headed_as_open(table) if _holds_numbers(column)]
    return [_with_open(candidate, levels, headed) for candidate in found]


def follows_defects(column: Column) -> bool:
    """Whether the header is about what became of the defects, like "Fixed" and "Open"."""
    return column in (*_headed_as_closings(column.table), *_headed_as_open(column.table))


def role_by_header(column: Column) -> Role | None:
    """Whether the header says that numbers closed are a running total, or those of each period."""
    said = set(words_of(column.name))
    if has_stem(fold(column.name), "running"):
        return Role.CUMULATIVE_CLOSED
    if any(set(entry.split()) <= said for entry in words("headers.running", "headers.so_far")):
        return Role.CUMULATIVE_CLOSED
    if not said.isdisjoint(words("headers.each_period", "headers.period")):
        return Role.CLOSED
    return None


def _with_closed(found: list[Candidate], headed: list[Column], options: Options) -> list[Candidate]:
    dated = [column for column in headed if _holds_dates(column)]
    # A column with nothing in it says that no defect has been closed yet.
    dated += [column for column in headed if not column.sample and _may_head_dates(column)]
    numeric = [column for column in headed if _holds_numbers(column)]
    completed = []
    for candidate in found:
        counted = _is_counted(candidate)
        suitable = numeric if counted else dated
        free = [column for column in suitable if column.position not in candidate.roles]
        if free and _has_room(candidate, headed, CLOSINGS):
            role = Role.CLOSED
            if counted and _is_running_total(free[0], candidate, options):
                role = Role.CUMULATIVE_CLOSED
            candidate += Candidate({free[0].position: role})
        completed.append(candidate)
    return completed


def _with_open(candidate: Candidate, levels: list[Column], closings: list[Column]) -> Candidate:
    free = [column for column in levels if column.position not in candidate.roles]
    if free and _is_counted(candidate) and _has_room(candidate, closings, (Role.OPEN,)):
        return candidate + Candidate({free[0].position: Role.OPEN})
    return candidate


def _is_counted(candidate: Candidate) -> bool:
    return any(role in COUNTED for role in candidate.roles.values())


def _holds_numbers(column: Column) -> bool:
    return mostly(map(is_number, column.sample))


def _headed_as_closings(table: Table) -> list[Column]:
    # "Closed" comes first: where a tracker has both, a resolved defect may still be sent back.
    # Japanese puts the two together, in "対応完了日".
    closed = _headed(table, "closed", (*_BESIDE, "resolved"))
    return [*closed, *_headed(table, "resolved", _BESIDE)]


def _headed_as_open(table: Table) -> list[Column]:
    # "Open" comes first, since what is "Remaining" beside it may be tests.
    columns = _headed(table, "still_open", _BESIDE_OPEN)
    return sorted(columns, key=lambda column: words("cells.open").isdisjoint(words_of(column.name)))


def says_resolved(column: Column) -> bool:
    """Whether the header is like "Resolved", and not like "Closed"."""
    return not words("headers.resolved").isdisjoint(words_of(column.name))


def _headed(table: Table, name: str, lists_beside: tuple[str, ...]) -> Iterator[Column]:
    """The columns whose header has a word of one list, and nothing that changes its meaning."""
    entries = words(*(f"headers.{each}" for each in lists_beside))
    beside = {word for entry in entries for word in entry.split()}
    for column in table.columns:
        said = set(words_of(column.name))
        meant = said & words(f"headers.{name}")
        if meant and said - meant <= beside:
            yield column


def _holds_dates(column: Column) -> bool:
    # An open defect may have a dash or a word in place of its date.
    tried = [cell for cell in column.sample if any(map(str.isdigit, fold(cell)))]
    return mostly(is_date(cell, numbers=True) for cell in tried[:_DATES_TRIED])


def _may_head_dates(column: Column) -> bool:
    if fold(column.name) in words("columns.resolution"):
        return False
    return words("stems.person").isdisjoint(words_of(column.name))


def _has_room(candidate: Candidate, headed: list[Column], roles: tuple[Role, ...]) -> bool:
    held = candidate.roles.values()
    lead = lead_of(held)
    if lead is None or lead.about.leads is Layout.TIMED or any(role in roles for role in held):
        return False
    # Where the closings themselves are read as the history, nothing is left to be closed.
    return not any(candidate.roles.get(column.position) in FAILURES for column in headed)


def _is_running_total(column: Column, candidate: Candidate, options: Options) -> bool:
    if has_stem(fold(column.name), "running"):
        return True
    way = -1 if _newest_first(column.table, candidate) else 1
    shape = Shape(loosely(column.head[::way], options.decimal))
    if shape.falls:
        return False
    if by_header := role_by_header(column):
        return by_header is Role.CUMULATIVE_CLOSED
    # A sheet mostly keeps the defects closed in the same form as those found.
    return Role.COUNTS not in candidate.roles.values()


def _newest_first(table: Table, candidate: Candidate) -> bool:
    guide = table.cast(candidate.roles).one(Role.DATES, Role.ENDS, Role.PERIODS)
    return guide is not None and runs_backwards(guide.head)
