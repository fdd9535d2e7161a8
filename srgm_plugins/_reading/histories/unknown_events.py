"""Cautions on events and results whose words leave it open whether a row is a failure."""

from __future__ import annotations

from collections.abc import Iterator

from ..._history.cells import Cell, fold, show, text_of
from ..._messages.lists import listing, plural
from ..role_table import COUNTED, MARKS, Role
from ..roles.events import boundaries_of, is_coded
from ..roles.other_rows import is_of_a_tracker, result_column
from ..roles.survey import phrase
from ..tables import Column, Table
from ..tables.marks import is_boundary, is_failure_word, is_start
from ..words import words

# A caution names this many words, and counts the rest, so that it stays short.
_NAMED = 5
# A column with more different values than this describes its rows, and does not grade them.
_MOST_RESULTS = 4


def cautions_on_events(table: Table) -> Iterator[str]:
    if table.one(*COUNTED):
        return
    if events := table.one(Role.EVENTS):
        yield from _on_restarts(table, events)
        if not is_coded(events) and _names_a_failure(events):
            yield from _on_unknown_words(table, events)
        return
    # Where a column is known to show passes, there is a question or a caution about that.
    if table.one(*MARKS) or is_of_a_tracker(table) or result_column(table, table.roles):
        return
    for column in table.columns:
        free = column.position not in table.roles and column.position not in table.picked
        if free and _may_tell_failures(column):
            yield from _on_unknown_words(table, column)


def _names_a_failure(column: Column) -> bool:
    return any(map(is_failure_word, set(column.cells)))


def _may_tell_failures(column: Column) -> bool:
    """Whether a column that was not read looks like one of events, or of the results of runs."""
    header = phrase(column)
    if header in words("columns.event"):
        return _names_a_failure(column)
    if header not in words("columns.result", "columns.status"):
        return False
    values = set(map(fold, set(column.cells))) - {""}
    statuses = words("cells.open", "cells.in_hand", "cells.closed", "cells.resolved")
    if not values.isdisjoint(statuses):
        return False
    if _names_a_failure(column):
        return True
    of_runs = any(phrase(other) in words("columns.run") for other in column.table.columns)
    graded = 1 < len(values) <= _MOST_RESULTS
    return graded and (of_runs or header in words("columns.result"))


def _is_understood(cell: Cell) -> bool:
    no_failure = words("cells.passed", "cells.not_run")
    return is_failure_word(cell) or is_boundary(cell) or fold(cell) in no_failure


def _on_unknown_words(table: Table, column: Column) -> Iterator[str]:
    unknown = {cell for cell in set(column.cells) if not _is_understood(cell)}
    cells = [cell for cell in column.cells if cell in unknown]
    if cells:
        named = listing(map(show, dict.fromkeys(map(text_of, cells))), _NAMED)
        yield (
            f"Counted a failure for {plural(len(cells), table.noun)} where {column} is not "
            f"understood ({named}). Write Failure there if that is right. If not, write OK, or "
            "End and Start where testing stopped and began again."
        )


def _on_restarts(table: Table, events: Column) -> Iterator[str]:
    """A restart with no end of testing before it may have been the system's own doing."""
    ends = boundaries_of(events, len(table)).ends
    unexplained = []
    stopped = 0
    for i, cell in enumerate(events.cells):
        if ends[i]:
            stopped += 1
        elif stopped and is_start(cell):
            stopped -= 1
        elif fold(cell) in words("cells.restart"):
            unexplained.append(i)
    if unexplained:
        yield (
            f"Took the restart in {table.where(unexplained)} of {events} for no failure. "
            "If it was one, write Failure there."
        )
