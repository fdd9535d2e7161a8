"""Notice rows that may be no failures: runs that passed, updates, and the ends of testing."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Container, Iterable
from dataclasses import dataclass, replace

from ..._history.cells import Cell, fold, show, text_of
from ..._messages.lists import listing
from ..header_words import words_of
from ..number_cells import NO, YES
from ..role_table import COUNTED, MARKS, Role, lead_of
from ..tables import Column, Table
from ..words import words
from .candidate import Candidate
from .events import boundaries_of, holds_events, system_headed
from .survey import mostly, phrase

# A question names this many values, and counts the rest, so that it stays short.
_NAMED = 5
# Where a smaller share of the rows repeat an id, they are more likely slips than updates, and the
# table is read with a caution.
_SHARE_OF_UPDATES = 0.25
# Such as "inc001", "bug-12" and "4711", once folded.
_ID = re.compile(r"(?P<prefix>[a-z]*)[-_#]?\d[\d-]*")
_EXIT_CODE = re.compile(r"-?\d+|0x[\da-f]+")


@dataclass(frozen=True)
class Repeats:
    """The ids that come more than once, and the number of rows that are not the first of theirs."""

    column: Column
    ids: list[str]
    extra_rows: int

    def __str__(self) -> str:
        return f"In {self.column}, {listing(map(show, self.ids), _NAMED)} came more than once"


def with_other_rows(found: list[Candidate], table: Table) -> list[Candidate]:
    """The candidates. One that takes every row for a failure, against the signs, is a question."""
    asked: dict[frozenset[int], Candidate | None] = {}
    completed = []
    for candidate in found:
        held = candidate.roles.values()
        if any(role in (*COUNTED, *MARKS, Role.ID) for role in held):
            completed.append(candidate)
            continue
        used = frozenset(candidate.roles)
        if used not in asked:
            asked[used] = _answer(table, candidate)
        answer = asked[used]
        if answer is None:
            completed.append(candidate)
            continue
        if Role.GAPS not in held or Role.ID not in answer.roles.values():
            completed.append(candidate + answer)
        completed.append(candidate + replace(answer, roles={}))
    return completed


def result_column(table: Table, used: Container[int]) -> tuple[Column, Role] | None:
    """A column which says that some runs did not fail, and the role that would heed it."""
    if is_of_a_tracker(table):
        return None
    for column in table.columns:
        if column.position not in used and column.sample and (role := _role_of_results(column)):
            return column, role
    return None


def is_of_a_tracker(table: Table) -> bool:
    """In a tracker every row is a defect, and "Passed" is the result of testing its fix."""
    of_trackers = words("columns.issue_type") - words("columns.outcome")
    return any(phrase(column) in of_trackers for column in table.columns)


def holds_exit_codes(column: Column) -> bool:
    """Whether the column has the numbers with which programs end, of which 0 is a pass."""
    if phrase(column) not in words("columns.exit_code"):
        return False
    return all(map(is_exit_code, column.sample))


def is_exit_code(cell: Cell) -> bool:
    return _EXIT_CODE.fullmatch(fold(cell)) is not None


def _answer(table: Table, candidate: Candidate) -> Candidate | None:
    """The further roles that would leave out the other rows, with the question that they answer."""
    dated = lead_of(candidate.roles.values()) is Role.DATES
    free = [c for c in table.columns if c.position not in candidate.roles and c.sample]
    if dated and (events := next(filter(_marks_ends_of_testing, free), None)):
        roles = {events.position: Role.EVENTS}
        systems = [c for c in free if system_headed(c) and c.distinct > 1]
        if systems and Role.SYSTEM not in candidate.roles.values():
            roles[systems[0].position] = Role.SYSTEM
        question = f"By {events}, some {table.noun}s start or end testing, and are no failures."
        return Candidate(roles, question=question)
    if results := result_column(table, candidate.roles):
        column, role = results
        question = f"By {column}, some {table.noun}s are runs that did not fail."
        # Among gaps or times, a filter would take the time of the other runs with it.
        where = _filter_for(column, role) if dated else ""
        return Candidate({column.position: role}, question=question, where=where)
    if Role.GAPS not in candidate.roles.values():
        return _of_repeated_ids(table, free)
    return None


def _role_of_results(column: Column) -> Role | None:
    if holds_exit_codes(column) and _has_any(column, NO):
        return Role.FAILED
    header = phrase(column)
    sample = [fold(cell) for cell in column.sample]
    if all(cell in YES or cell in NO for cell in sample):
        if header in words("columns.passed") and _has_any(column, YES):
            return Role.CENSORED
        if header in words("says.failed", "columns.failure") and _has_any(column, NO):
            return Role.FAILED
        return None
    results = words("cells.passed", "cells.failed", "cells.not_run")
    headed = header in words("columns.result", "columns.outcome", "columns.status")
    if not headed or not results.issuperset(sample):
        results -= words("cells.result_if_headed")
    known = [cell in results for cell in sample]
    if not all(known) and not (headed and mostly(known)):
        return None
    if _has_any(column, words("cells.passed") & results):
        return Role.FAILED
    if _has_any(column, words("cells.failed")) and _has_any(column, words("cells.not_run")):
        return Role.FAILED
    return None


def _has_any(column: Column, entries: Container[str]) -> bool:
    return any(fold(cell) in entries for cell in set(column.cells))


def _filter_for(column: Column, role: Role) -> str:
    """The one condition that keeps the failures, if one will do."""
    failing = NO if role is Role.CENSORED else {*YES, *words("cells.failed")}
    if holds_exit_codes(column):
        failing = set(map(fold, column.cells)).difference(NO)
    spellings = {fold(cell): text_of(cell) for cell in column.cells if fold(cell) in failing}
    if len(spellings) != 1 or "=" in column.name:
        return ""
    [value] = spellings.values()
    return f"{column.key}={value}"


def _marks_ends_of_testing(column: Column) -> bool:
    """Whether a column of events marks an end, and has none of a tracker's statuses."""
    headers = words("columns.outcome", "columns.event", "columns.status", "columns.result")
    if phrase(column) not in headers:
        return False
    statuses = words("cells.open", "cells.in_hand", "cells.closed", "cells.resolved")
    if _has_any(column, statuses - words("cells.not_run")):
        return False
    # A tracker's long column of types is not searched cell by cell.
    if not holds_events(column, column.cells):
        return False
    return bool(boundaries_of(column, len(column.cells)).ends.any())


def _of_repeated_ids(table: Table, free: list[Column]) -> Candidate | None:
    ids = repeated_ids(free)
    if ids is None or ids.extra_rows < _SHARE_OF_UPDATES * len(table):
        return None
    question = f"{ids}, so some {table.noun}s may be updates of one failure."
    return Candidate({ids.column.position: Role.ID}, question=question)


def repeated_ids(columns: Iterable[Column]) -> Repeats | None:
    """The values that come more than once in the column that identifies the failures."""
    for column in _columns_of_ids(list(columns)):
        seen: Counter[str] = Counter()
        # Most exports have no repeat, and tidying each of their cells would be slow.
        if len(set(column.cells)) < len(column.cells):
            seen.update(filter(None, map(text_of, column.cells)))
        repeats = [key for key, n in seen.items() if n > 1]
        # One value for a whole table names its project or its export.
        if repeats and len(seen) > 1:
            return Repeats(column, repeats, seen.total() - len(seen))
        # A bare "id" may number the updates, beside another column that names the failure.
        if phrase(column) not in words("headers.numbering"):
            return None
    return None


def _columns_of_ids(columns: list[Column]) -> list[Column]:
    """The columns that may identify the failures, with the surest first."""
    found = [*filter(_identifies, columns), *filter(_has_ids_of_failures, columns)]
    if found:
        return found
    # Beside a column of ids, "Ref" is more likely a requirement or a test.
    headed = [column for column in columns if phrase(column) in words("columns.reference")]
    return [c for c in headed if all(_ID.fullmatch(fold(cell)) for cell in c.sample)]


def _has_ids_of_failures(column: Column) -> bool:
    """Under any header, a value like "INC001" in every row names a failure."""
    matches = (_ID.fullmatch(fold(cell)) for cell in column.head)
    return all(match and match["prefix"] in words("within.id_prefix") for match in matches)


def _identifies(column: Column) -> bool:
    if phrase(column) in words("columns.key"):
        return True
    said = set(words_of(column.name))
    nouns = said & (words("headers.defect") - words("headers.coded"))
    if len(nouns) != 1 or not said - nouns <= words("headers.numbering"):
        return False
    # Under a bare "Incident" stand either ids or descriptions.
    return said != nouns or all(_is_like_an_id(text_of(cell)) for cell in column.sample)


def _is_like_an_id(text: str) -> bool:
    return " " not in text and text[-1:].isdigit()
