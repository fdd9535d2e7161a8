"""Doubts about a reading that, if they are founded, change the answer."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from .._history.cells import blank, fold, show, text_of
from .._history.failures import FailureData
from .._history.selection import Selection
from .._messages import Option, Remedy, say
from .._messages.lists import listing, plural
from .histories import Builder
from .options import Options
from .role_table import COUNTED, FAILURES, TIMED, Role
from .roles.headers import Says, says_of
from .roles.survey import phrase
from .tables import Column, Table
from .tables.numbers import loosely
from .words import pattern, words

# Where exports stop unless someone has raised the limit: 500 in Redmine and Bugzilla's lists, 1,000
# in Jira, 10,000 in Jira Cloud and Bugzilla, and 20,000 in Azure DevOps.
_CAPS = (500, 1000, 10_000, 20_000)
# A caution names this many types, and counts the rest, so that it stays short.
_NAMED = 5
# A column with more different values than this holds no types of issue.
_MOST_TYPES = 20
# What programs call a column that has no name, such as "x", "V1", "0" or "Column1".
_NO_NAME = re.compile(r"[a-z]?\d*|(col(umn)?|var|unnamed:) ?\d+|values?")
# The headers that are understood by the cells under them, and not by their words alone.
_BY_CELLS = ("columns.arrivals", "columns.failed", "columns.total", "columns.failure")


class CautiousBuilder(Builder):
    """A builder whose histories carry the doubts about the rows and the columns that they use."""

    def build(
        self, roles: Mapping[int, Role], options: Options, selection: Selection, own_start: bool
    ) -> FailureData:
        data = super().build(roles, options, selection, own_start)
        assert data.source is not None
        table = self.table.cast(roles).selected(selection)
        further = (*selection.cautions, *_cautions_on(table, options))
        if not further:
            return data
        source = replace(data.source, cautions=(*data.source.cautions, *further))
        return replace(data, source=source)


def _cautions_on(table: Table, options: Options) -> Iterator[str]:
    yield from _unknown_header(table, options)
    if table.one(Role.DATES) and not table.one(*COUNTED, *TIMED):
        yield from _other_types(table)
        yield from _at_a_cap(table.whole)


def _unknown_header(table: Table, options: Options) -> Iterator[str]:
    column = table.one(*TIMED, *COUNTED, *FAILURES)
    if column is None or options.stated or options.column is not None:
        return
    role = table.roles[column.position]
    said_by_kind = options.kind is not None and len(table.names) == 1
    if said_by_kind or _is_understood(column, role):
        return
    held = role.about.described
    if role is Role.DATES:
        held = "the dates on which the defects were found"
    use = {table.at[place].key: str(own) for place, own in sorted(table.roles.items())}
    yield say(
        f"The header of {column} is not understood, and it was taken to hold {held}: check that. ",
        Remedy({"use": use}),
        " confirms it.",
    )


def _is_understood(column: Column, role: Role) -> bool:
    name = fold(column.name)
    if _NO_NAME.fullmatch(name) or name in words(*_BY_CELLS):
        return True
    says = says_of(column.name, column.table.language)
    if role is Role.DATES and says in (Says.START, Says.END):
        return False
    return says is not None or pattern("period_of").fullmatch(name)


def _other_types(table: Table) -> Iterator[str]:
    for column in table.columns:
        if column.position in table.picked or not _holds_other_types(column):
            continue
        types = Counter(text_of(cell) for cell in column.cells if not blank(cell))
        tally = listing((f"{n:,} {show(name)}" for name, n in types.most_common()), _NAMED)
        counted = f"Counted every type in {column} ({tally})"
        defects = [name for name in types if fold(name) in words("cells.defect_type")]
        if len(defects) == 1:
            remedy = Remedy({"where": f"{column.key}={defects[0]}"})
            yield say(counted, "; ", remedy, " keeps only the defects.")
        elif defects:
            yield say(counted, "; ", Option("where"), " keeps only the defects.")
        else:
            advice = ", and none is known to be a defect: export the defects, or name them with "
            yield say(counted, advice, Option("where"), ".")
        return


def _holds_other_types(column: Column) -> bool:
    """Whether the column has types of issue, and some of them may be no defects."""
    header = phrase(column)
    headed = header in words("columns.issue_type")
    if not headed and not _looks_like_types(column):
        return False
    types = set(map(fold, set(column.cells))) - {""}
    others = types - words("cells.defect_type")
    if not others.isdisjoint(words("cells.other_type")):
        return True
    # A bare "Type" may as well sort the defects, as into "Logic" and "Interface".
    if others == types and header in words("columns.any_type"):
        return False
    return bool(others) and len(types) > 1


def _looks_like_types(column: Column) -> bool:
    """Under any header, "Bug" beside "Story" tells what the column is."""
    seen = {cell for cell in column.sample if isinstance(cell, str)}
    if len(seen) > _MOST_TYPES:
        return False
    types = set(map(fold, seen))
    return bool(types & words("cells.defect_type") and types & words("cells.other_type"))


def _at_a_cap(export: Table) -> Iterator[str]:
    # A format that names its own columns also says whether it is complete.
    if len(export) not in _CAPS or export.grid.header is not None or len(export.names) == 1:
        return
    # Issues that are numbered from 1 with no gap, and with the first of them last, are all there.
    if _counts_down_to_one(export.columns[0]):
        return
    yield (
        f"The export has exactly {plural(len(export), export.noun)}, which is where some trackers "
        "stop: check that the tracker has no more. If it has, raise its limit or export in parts."
    )


def _counts_down_to_one(column: Column) -> bool:
    countdown = np.arange(len(column.table), 0, -1)
    # The first cell settles nearly every table, and spares each of its parts a look at them all.
    if loosely(column.head[:1]) != countdown[0]:
        return False
    return np.array_equal(loosely(column.cells), countdown)
