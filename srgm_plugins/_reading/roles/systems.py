"""Notice a log of several systems, each with a clock of its own, or of several sessions."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._history.cells import fold
from ..._history.failures import Array
from ..._messages import Remedy, say
from ..number_cells import NO, YES
from ..options import Options
from ..role_table import COUNTED, MARKS, TIMED, Role
from ..tables import Column, Table
from ..tables.numbers import loosely
from . import rules
from .candidate import Candidate
from .events import boundaries_of, system_headed
from .headers import Says, says_of
from .stacks import ways_to_part

# With fewer rises than this, the values within each system may well be in order by chance.
_RISES = 3
# Systems answer these doubts: their clocks start again, and their names are no failures.
_ANSWERED = (rules.NOT_LIKE_TIMES, rules.TIME_OF_OTHER_NUMBERS, rules.ONE_OF_SEVERAL)


class _Fleet(NamedTuple):
    """A column that names systems. It is `certain` if each of them has a row for its end."""

    column: Column
    certain: bool


def with_systems(found: list[Candidate], table: Table, options: Options) -> list[Candidate]:
    """The candidates, with those of several systems or sessions first where the rows show some."""
    timed = [c for c in found if any(role in TIMED for role in c.roles.values())]
    plain = [c for c in timed if not any(role in COUNTED for role in c.roles.values())]
    if not plain:
        return found
    least = min(candidate.doubt for candidate in plain)
    if least > rules.LIKELY and any(c.doubt == rules.LIKELY for c in found):
        return found
    # Each of several clocks, such as hours and cycles, gives readings of its own.
    best_by_clock: dict[int, Candidate] = {}
    for candidate in sorted(plain, key=lambda candidate: candidate.rank):
        time = table.cast(candidate.roles).one(Role.TIMES, Role.GAPS)
        if time is not None and candidate.doubt == least:
            best_by_clock.setdefault(time.position, candidate)
    chosen = [c for best in best_by_clock.values() for c in _of_systems(best, table, options)]
    if not chosen:
        return found
    return [*chosen, *(candidate.under(rules.IGNORES_SYSTEMS) for candidate in found)]


def _of_systems(best: Candidate, table: Table, options: Options) -> list[Candidate]:
    """The readings of one candidate's clock as that of systems or sessions, if it looks so."""
    cast = table.cast(best.roles)
    time = cast.one(Role.TIMES, Role.GAPS)
    assert time is not None
    stated = cast.one(Role.SYSTEM)
    if not (stated or cast.one(*MARKS) or any(map(system_headed, table.columns))):
        return []
    values = loosely(time.cells, options.decimal)
    fleet = _Fleet(stated, certain=True) if stated else _fleet(cast, time, values)
    if fleet is None:
        if _restarts_with_sessions(cast, values):
            return _readings(cast, best, time, True, options)
        return []
    question = "" if fleet.certain else _question(time, fleet.column)
    systems = Candidate({fleet.column.position: Role.SYSTEM}, question=question)
    in_order = _in_order(cast, fleet.column, values)
    return [candidate + systems for candidate in _readings(cast, best, time, in_order, options)]


def _readings(
    table: Table, best: Candidate, time: Column, in_order: bool, options: Options
) -> list[Candidate]:
    """The column of time as ages and as gaps, where `in_order` says that it could be ages."""
    says = says_of(time.name)
    others = {place: role for place, role in best.roles.items() if place != time.position}
    doubt = Candidate(rules=tuple(r for r in best.rules if r not in _ANSWERED))
    ages = Candidate({**others, time.position: Role.TIMES}) + doubt
    gaps = Candidate({**others, time.position: Role.GAPS}) + doubt
    if options.kind == "times" or says is Says.TIME or table.one(Role.GAPS) not in (None, time):
        return [ages]
    if options.kind == "gaps" or says is Says.GAP:
        return [gaps]
    if in_order:
        return [ages, gaps.under(rules.GAPS_OF_SYSTEMS)]
    # Ages with a slip in them are not to be added up as gaps without a word.
    question = f"The values in {time} could be gaps, or ages that are out of order."
    return [replace(gaps, question=question)]


def _question(time: Column, labels: Column) -> str:
    return say(
        f"The values in {time} start again for each value in {labels}. If those are separate "
        "histories, ",
        ways_to_part(labels),
        ". If they are systems on test together, give ",
        Remedy({"use": {labels.key: str(Role.SYSTEM)}}),
        ".",
    )


def _fleet(table: Table, time: Column, values: Array) -> _Fleet | None:
    ends = _end_rows(table)
    free = [c for c in table.columns if c.position not in table.roles and c.sample]
    for column in sorted(free, key=system_headed, reverse=True):
        headed = system_headed(column)
        if not headed and (ends.sum() < 2 or table.one(Role.EVENTS) is None):
            continue
        labels = _labels(column)
        count = labels.max() + 1
        if count < 2:
            continue
        ended = np.bincount(labels, ends, count) > 0
        if ended.all() and (headed or count == ends.sum()):
            return _Fleet(column, certain=True)
        if headed and says_of(time.name) is not Says.GAP and _restarts(labels, values, ended):
            return _Fleet(column, certain=False)
    return None


def _restarts(labels: NDArray[np.intp], values: Array, ended: NDArray[np.bool_]) -> bool:
    """Whether the values rise within each label, but for some are on a clock of their own."""
    order = np.argsort(labels, kind="stable")
    steps = np.diff(values[order])[np.diff(labels[order]) == 0]
    if not (steps >= 0).all() or len(steps) == 0:
        return False
    if ended.sum() > 1:
        return True
    return bool((np.diff(values) < 0).any() and (ended.any() or (steps > 0).sum() >= _RISES))


def _labels(column: Column) -> NDArray[np.intp]:
    seen: dict[str, int] = {}
    return np.array([seen.setdefault(fold(cell), len(seen)) for cell in column.cells])


def _end_rows(table: Table) -> NDArray[np.bool_]:
    """Which rows record time without a failure, and do not start observation."""
    column = table.one(*MARKS)
    if column is None:
        return np.zeros(len(table), dtype=bool)
    role = table.roles[column.position]
    if role is Role.EVENTS:
        return boundaries_of(column, len(table)).ends
    no_failure = NO if role is Role.FAILED else YES
    return np.array([fold(cell) in no_failure for cell in column.cells])


def _restarts_with_sessions(table: Table, values: Array) -> bool:
    """Whether the clock is set back at some starts of observation, and otherwise only rises."""
    return bool((np.diff(values) < 0).any()) and _in_order(table, None, values, either_way=False)


def _in_order(table: Table, systems: Column | None, values: Array, either_way: bool = True) -> bool:
    """Whether each system's values are sorted, apart from falls at a start of observation."""
    labels = np.zeros(len(table), dtype=np.intp) if systems is None else _labels(systems)
    order = np.argsort(labels, kind="stable")
    within = np.diff(labels[order]) == 0
    steps = np.diff(values[order])
    starts = boundaries_of(table.one(Role.EVENTS), len(table)).starts[order]
    if not (steps[within & ~starts[1:]] < 0).any():
        return True
    return either_way and not (steps[within] > 0).any()
