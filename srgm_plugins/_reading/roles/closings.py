"""Find the column that says when defects were closed, or how many were in each period."""

from __future__ import annotations

from collections.abc import Iterator

from ..._words import has_stem, words
from ..cells import fold, words_of
from ..date_cells import is_date
from ..number_cells import is_number
from ..options import Options
from ..role_table import CLOSINGS, COUNTED, FAILURES, Layout, Role, lead_of
from ..tables import Column, Table
from ..tables.labels import runs_backwards
from ..tables.numbers import loosely
from .candidate import Candidate
from .shapes import Shape
from .survey import mostly

# The lists of [headers] whose words may stand beside the one that means closing.
_BESIDE = (
    *("filler", "date", "time", "beside_date", "beside_closed", "defect", "defects"),
    *("how_many", "numbering", "running", "so_far", "period", "beside_count"),
)
# The cells that are tried as dates, which is slow.
_DATES_TRIED = 20
# Numbers that never fall are taken for a running total if this many of them differ.
_STEPS_OF_A_TOTAL = 4


def with_closings(found: list[Candidate], table: Table, options: Options) -> list[Candidate]:
    """The candidates, each with the column of closings that suits it, if there is one."""
    # "Closed" comes first: where a tracker has both, a resolved defect may still be sent back.
    headed = [*_headed(table, "closed"), *_headed(table, "resolved")]
    if not headed:
        return found
    dated = [column for column in headed if _holds_dates(column)]
    # A column with nothing in it says that no defect has been closed yet.
    dated += [column for column in headed if not column.sample and _may_head_dates(column)]
    numeric = [column for column in headed if mostly(map(is_number, column.sample))]
    completed = []
    for candidate in found:
        counted = any(role in COUNTED for role in candidate.roles.values())
        suitable = numeric if counted else dated
        free = [column for column in suitable if column.position not in candidate.roles]
        if free and _has_room(candidate, headed):
            role = Role.CLOSED
            if counted and _is_running_total(free[0], candidate, options):
                role = Role.CUMULATIVE_CLOSED
            candidate += Candidate({free[0].position: role})
        completed.append(candidate)
    return completed


def says_resolved(column: Column) -> bool:
    """Whether the header is like "Resolved", and not like "Closed"."""
    return not words("headers.resolved").isdisjoint(words_of(column.name))


def _headed(table: Table, name: str) -> Iterator[Column]:
    """The columns whose header has a word of one list, and nothing that changes its meaning."""
    entries = words(*(f"headers.{each}" for each in _BESIDE))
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


def _has_room(candidate: Candidate, headed: list[Column]) -> bool:
    held = candidate.roles.values()
    lead = lead_of(held)
    if lead is None or lead.about.leads is Layout.TIMED or any(role in CLOSINGS for role in held):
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
    said = set(words_of(column.name))
    so_far = any(set(entry.split()) <= said for entry in words("headers.running", "headers.so_far"))
    beside_total = Role.COUNTS not in candidate.roles.values()
    return so_far or beside_total or shape.distinct >= _STEPS_OF_A_TOTAL


def _newest_first(table: Table, candidate: Candidate) -> bool:
    guide = table.cast(candidate.roles).one(Role.DATES, Role.ENDS, Role.PERIODS)
    return guide is not None and runs_backwards(guide.head)
