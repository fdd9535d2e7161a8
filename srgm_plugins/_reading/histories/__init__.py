"""Step 4: one reading becomes a history. Nothing is guessed here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from ..._history.calendar import Calendar
from ..._history.closings import Closings
from ..._history.failures import FailureCounts, FailureData, Source
from ..._messages import Option, Remedy, say
from ..._messages.errors import DataError
from ..cells import blank, listing, show, text_of
from ..options import Options
from ..role_table import COUNTED, MEASURES, TIMED, Layout, Role, check_roles
from ..roles import looks_like_effort
from ..tables import Column, Table
from ..units import unit_named
from . import undated_span
from .dated import DatedTable
from .epoch import counted_from_1970
from .failure_times import origin_of, read_times
from .logs import has_own_clocks, read_dated_log, read_log
from .period_counts import read_intervals
from .repeats import cautions_on_repeats, earliest_of_each
from .results import cautions_on_passes
from .unknown_events import cautions_on_events

# A note names this many unused columns, and counts the rest, so that it stays short.
_UNUSED_NAMED = 6


class Builder:
    """Builds the history of a table, or of any group of its rows, under any reading."""

    def __init__(self, table: Table, origin: Source) -> None:
        self.table = table
        self.origin = origin
        # The groups of a dated table share its start and end of testing.
        self._dated: dict[object, DatedTable] = {}

    def build(
        self, roles: Mapping[int, Role], options: Options, rows: Sequence[int], *notes: str
    ) -> FailureData:
        table = self.table.cast(roles)
        layout = check_roles(roles.values(), covariates=bool(options.covariates))
        if layout is Layout.DATED and table.one(Role.SYSTEM, Role.EVENTS):
            used = table.take(rows, *notes)
            data: FailureData = read_dated_log(used, options)
        elif layout is Layout.DATED:
            dated = self._dated_table(table, options)
            data, used = dated.history(_rows_within(dated.table, rows), *notes)
        else:
            chosen = _without_tail(table.take(rows, *notes), options)
            data, used = _undated(chosen, options)
        if data.closings is not None and data.closings.ages_known:
            used.notes.extend(data.closings.problems)
        used.notes.extend(_notes_on_clock(used, options))
        distinct_notes = dict.fromkeys([*used.notes, *_notes_on_unused(used, data)])
        cautions = (
            *self.origin.cautions,
            *self._cautions_on_closings(table, options, data),
            *cautions_on_passes(used),
            *cautions_on_events(used),
            *cautions_on_repeats(used, options),
        )
        source = replace(self.origin, notes=tuple(distinct_notes), cautions=cautions)
        return replace(data, source=source)

    def closings(
        self,
        roles: Mapping[int, Role],
        options: Options,
        rows: Sequence[int],
        calendar: Calendar | None,
    ) -> Closings | None:
        """The closings of some rows, on the calendar of a history that was built before."""
        if calendar is None:
            return self.build(roles, options, rows).closings
        dated = self._dated_table(self.table.cast(roles), options)
        return dated.closings([row for row in rows if row < len(dated.table)], calendar)

    def _dated_table(self, table: Table, options: Options) -> DatedTable:
        table = _without_tail(table, options)
        key = (*sorted(table.roles.items()), len(table), options.date_order, options.decimal)
        if key not in self._dated:
            self._dated[key] = DatedTable(table, options)
        return self._dated[key]

    def _cautions_on_closings(self, table: Table, options: Options, data: FailureData) -> list[str]:
        if data.closings is None:
            return []
        if not data.closings.ages_known:
            # A problem in a sheet's column can change the whole number open, and not just a row.
            return list(data.closings.problems)
        return self._dated_table(table, options).closing_dates.cautions


def _rows_within(table: Table, rows: Sequence[int]) -> Sequence[int]:
    """Those of the rows that a table still has once its tail is gone."""
    length = len(table)
    kept = [row for row in rows if row < length]
    if len(rows) > 0 and not kept:
        raise DataError(f"These rows have nothing in {table.one(*COUNTED)}: fill it in.")
    return kept


def _without_tail(table: Table, options: Options) -> Table:
    """Of several series side by side, the one asked for may end before a plan or the dates do."""
    column = table.one(*TIMED, *COUNTED)
    asked_for = options.stated or options.column is not None
    if column is None or not asked_for or len(table.names) <= 1:
        return table
    stop = len(table)
    while stop > 1 and blank(column.cells[stop - 1]):
        stop -= 1
    if stop == len(table):
        return table
    skipped = table.where(range(stop, len(table)))
    return table.take(range(stop), f"Skipped {skipped}: past the end of {column}.")


def _undated(table: Table, options: Options) -> tuple[FailureData, Table]:
    """The history, and the table whose notes say how it was read."""
    because = "the time is not read from dates"
    options.forbid(["bin", "working_days", "holidays", "date_order", "date_format"], because)
    start = options.start
    end = options.end
    if isinstance(start, date):
        raise DataError(say(Option("start"), f" must be a number, because {because}."))
    if isinstance(end, date):
        raise DataError(say(Option("end"), f" must be a number, because {because}."))
    data: FailureData
    if table.one(*TIMED):
        table = earliest_of_each(table, options)
    if table.one(*TIMED) and has_own_clocks(table):
        return _labelled(read_log(table, options), options.unit), table
    if table.one(*TIMED):
        data, table = read_times(table, options)
    else:
        data, table = read_intervals(table, options)
    if start is None:
        start = origin_of(table, options)
    data, start = counted_from_1970(table, options, data, start)
    data = undated_span.until(data, end, table.notes)
    data = undated_span.since(data, start, table.notes)
    return _labelled(data, options.unit), table


def _labelled(data: FailureData, unit: str | None) -> FailureData:
    """The history with the unit that was asked for, if the data does not state another."""
    if unit is None:
        return data
    if data.unit and unit_named(unit) not in (None, data.unit):
        raise DataError(
            say(
                f"The data is in {data.unit}, and ",
                Option("unit"),
                " only labels it, converting nothing: leave it out.",
            )
        )
    return replace(data, unit=unit.strip())


def _notes_on_clock(table: Table, options: Options) -> list[str]:
    """Hours beside numbered weeks are taken for the clock, but may be meant as the effort."""
    periods = table.one(Role.PERIODS)
    clock = table.one(Role.ENDS, Role.LENGTHS)
    if periods is None or clock is None or options.stated or options.column is not None:
        return []
    if table.one(*MEASURES) or periods.unit is None or not looks_like_effort(clock.name):
        return []
    return [
        say(
            f"Time and rates are measured by {clock}, and not by {periods}. To count in "
            f"{periods.unit}, with that as the testing done, give ",
            Remedy({"effort": clock.key}),
            ".",
        )
    ]


def _notes_on_unused(table: Table, data: FailureData) -> list[str]:
    unused = _unused_columns(table)
    names = list(dict.fromkeys(map(_name_or_number, unused)))
    notes: list[str] = []
    if len(names) == 1:
        notes.append(f"Did not use column {names[0]}.")
    elif names:
        notes.append(f"Did not use columns {listing(names, _UNUSED_NAMED)}.")
    if isinstance(data, FailureCounts) and data.effort is None and table.one(*COUNTED):
        for column in unused:
            if column.sample and looks_like_effort(column.name):
                remedy = Remedy({"effort": column.key})
                notes.append(
                    say(
                        f"If {column} measures the testing done, ",
                        remedy,
                        " takes it into account.",
                    )
                )
                break
    return notes


def _unused_columns(table: Table) -> list[Column]:
    """The columns that have no role, and that no note mentions."""
    said = " ".join(table.notes)
    unused = [c for c in table.columns if c.position not in table.roles and str(c) not in said]
    if table.one(Role.FAILED):
        # Rsrat keeps a column of zeros beside exact times.
        return [c for c in unused if set(map(text_of, c.head)) != {"0"}]
    return unused


def _name_or_number(column: Column) -> str:
    if column.name:
        return show(column.name)
    return str(column.position)
