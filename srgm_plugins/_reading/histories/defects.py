"""Notes on rows that were counted as defects, but may be repeats."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from ..._history.cells import blank, fold, show
from ..._messages.lists import listing
from ..role_table import Role
from ..roles.survey import phrase
from ..tables import Column, Table
from ..words import words

# A note names this many values, and counts the rest, so that it stays short.
_NAMED = 5


def doubtful_defects(table: Table) -> Iterator[str]:
    headers = {phrase(column): column for column in table.columns}
    keys = [column for header, column in headers.items() if header in words("columns.key")]
    if keys and table.one(Role.ID) is None:
        yield from _repeated_keys(table, keys[0])


def _repeated_keys(table: Table, column: Column) -> Iterator[str]:
    seen = Counter(fold(cell) for cell in column.cells if not blank(cell))
    repeats = [show(key) for key, n in seen.items() if n > 1]
    if repeats:
        yield (
            f"In {column}, {listing(repeats, _NAMED)} came more than once; every "
            f"{table.noun} was counted."
        )
