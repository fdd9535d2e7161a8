"""Step 4: one reading becomes a history. Nothing is guessed here."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from ..._history.cells import blank, show, text_of
from ..._history.conditions import texts_of
from ..._history.failures import FailureCounts, FailureData, FailureTimes
from ..._history.history import with_part
from ..._history.selection import Selection
from ..._history.source import Source
from ..._messages import Option, Remedy, say
from ..._messages.errors import DataError
from ..._messages.lists import listing
from ..option_table import OF_DATES
from ..options import Options
from ..role_table import COUNTED, MEASURES, TIMED, Layout, Role, check_roles
from ..roles import looks_like_effort
from ..tables import Column, Table
from ..units import unit_named
from . import undated_span
from .dated import DatedHistory, DatedTable
from .dated_parts import SharedDates
from .epoch import counted_from_1970
from .failure_times import origin_of, read_times
from .logs import has_own_clocks, read_dated_log, read_log
from .period_counts import read_intervals
from .repeats import cautions_on_repeats, earliest_of_each
from .results import cautions_on_passes
from .shared_clock import end_of_the_table
from .unknown_events import cautions_on_events

# A note names this many unused columns, and counts the rest, so that it stays short.
_UNUSED_NAMED = 6


class Builder:
    """Builds the history of a table, or of any part of it, under any reading."""

    def __init__(self, table: Table, origin: Source) -> None:
        self.table = table
        self.origin = origin
        self._dates = SharedDates()

    def build(
        self, roles: Mapping[int, Role], options: Options, selection: Selection, own_start: bool
    ) -> FailureData:
        """Without `own_start`, the rows start with the table even if they began late."""
        table = self.table.cast(roles)
        layout = check_roles(roles.values(), covariates=bool(options.covariates))
        chosen = table.selected(selection)
        data: FailureData
        cautions: list[str] = []
        if layout is Layout.DATED and table.one(Role.SYSTEM, Role.EVENTS):
            used = chosen
            data = read_dated_log(used, options)
        elif layout is Layout.DATED:
            data, used, cautions = self._dated(table, chosen, options, selection, own_start)
        else:
            data, used = _undated(_without_tail(chosen, options), options, selection)
        if data.closings is not None and data.closings.ages_known:
            used.notes.extend(data.closings.problems)
        elif data.closings is not None:
            # A problem in a sheet's column can change the whole number open, and not just a row.
            cautions += data.closings.problems
        used.notes.extend(_notes_on_clock(used, options))
        distinct_notes = dict.fromkeys([*used.notes, *_notes_on_unused(used, data)])
        all_cautions = (
            *self.origin.cautions,
            *cautions,
            *cautions_on_passes(used),
            *cautions_on_events(used),
            *cautions_on_repeats(used, options),
        )
        filters = texts_of(selection.conditions)
        source = replace(
            self.origin, notes=tuple(distinct_notes), cautions=all_cautions, filters=filters
        )
        data = replace(data, source=source)
        return with_part(
            data, conditions=selection.conditions, cautions=selection.cautions, end=data.end
        )

    def _dated(
        self, table: Table, chosen: Table, options: Options, selection: Selection, own_start: bool
    ) -> DatedHistory:
        filled = _without_tail(chosen, options)
        if len(chosen) == len(table):
            return self._dates.of(_without_tail(table, options), options).history(filled)
        if len(filled) < len(chosen):
            # Their own counts are yet to be filled in, so the later periods were not quiet.
            return DatedTable(filled, options).history(filled)
        return self._dates.part(
            _without_tail(table, options), filled, options, selection, own_start
        )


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


def _undated(table: Table, options: Options, selection: Selection) -> tuple[FailureData, Table]:
    """The history, and the table whose notes say how it was read."""
    because = "the time is not read from dates"
    options.forbid(OF_DATES, because)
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
    last = end_of_the_table(table, options, selection)
    if end is None and last is not None and last > data.end and isinstance(data, FailureTimes):
        data = replace(data, end=last)
        table.notes.append(f"Observation ends at {last:.12g}, with the whole table.")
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
