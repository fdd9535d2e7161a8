"""A table that has been read once, and that gives the history of any of its rows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from .._history.cells import Cell
from .._history.failures import FailureData
from .._history.history import with_part
from .._history.packing import PackedRows
from .._history.rows import Order, Rows
from .._history.selection import Selection
from .._history.source import Source
from .._messages.errors import DataError, reworded
from .cautions import CautiousBuilder
from .choice import Choice, WholeTable
from .date_cells import is_value
from .formats import Grid
from .formats.grid import TextRows
from .header_words import words_of
from .offers import Reading
from .options import Options, check
from .orders import order_of, share_a_scale
from .tables import Table
from .words import words

# A table with more cells than this is packed once it has been read. Until then they take tens of
# megabytes, with all that was worked out from them.
_MOST_CELLS_UNPACKED = 250_000


@contextmanager
def located(*parts: str) -> Iterator[None]:
    """Begin any refusal with the file, sheet and group that it is about."""
    try:
        yield
    except DataError as error:
        place = ", ".join(filter(None, parts))
        if not place.isprintable():
            place = repr(place)
        raise reworded(error, f"{place}: ") from None


@dataclass(frozen=True)
class _Meanings:
    table: Table
    options: Options

    def is_value(self, cell: Cell) -> bool:
        return is_value(cell)

    def heads_labels(self, header: str) -> bool:
        return not words("headers.labels").isdisjoint(words_of(header))

    def share_a_scale(self, values: set[str]) -> bool:
        return share_a_scale(values)

    def order(self, positions: tuple[int, ...], bound: Cell) -> Order:
        return order_of([self.table.at[position] for position in positions], bound, self.options)


def rows_of(table: Table, options: Options) -> Rows:
    """A table's rows, as conditions see them."""
    grid = table.grid
    places = np.array(table.places, dtype=np.intp)
    meanings = _Meanings(table, options)
    return Rows(table.column_names, grid.rows, places, grid.first, grid.noun, meanings)


class ReadTable:
    """`sheet` is what a refusal calls the table within its file, if that has several."""

    def __init__(self, table: Table, origin: Source, options: Options, sheet: str = "") -> None:
        self._origin = origin
        self._options = replace(options, where=())
        self._sheet = sheet
        self._open(table)

    def _open(self, table: Table) -> None:
        """Whatever is worked out from the cells is kept in these two, for every part to use."""
        self.rows = rows_of(table, self._options)
        self._whole = WholeTable(CautiousBuilder(table, self._origin), self._options)

    def choice(self, selection: Selection, given: Mapping[str, Any]) -> Choice:
        """The readings of some rows. Their options are spelled as they were `given`."""
        return Choice(self._whole, given, selection)

    def with_rows(self, readings: Iterable[Reading]) -> list[Reading]:
        """Some readings of this table, whose histories can then be filtered as `read`'s can."""
        found = list(readings)
        self.pack_if_large()
        table = self._whole.builder.table
        kept = []
        for reading in found:
            export = ReadTable(table, self._origin, check(**reading.options), self._sheet)
            kept.append(replace(reading, data=with_part(reading.data, export=export)))
        return kept

    def history(
        self,
        selection: Selection,
        given: Mapping[str, Any] | None = None,
        *,
        own_start: bool = True,
    ) -> FailureData:
        """The history of some rows. Without `own_start`, it starts with the whole table."""
        if given is None:
            given = self._options.as_keywords()
        groups = [f"group {one.values[0]!r}" for one in selection.conditions if one.is_group]
        with located(self._origin.name, self._sheet, *groups):
            data = Choice(self._whole, given, selection, own_start).history()
        return with_part(data, export=self)

    def pack_if_large(self) -> None:
        """Keep only the rows, as lines or packed. A later filter works out the rest again."""
        table = self._whole.builder.table
        if len(table) * len(table.names) <= _MOST_CELLS_UNPACKED:
            return
        table.fetched.clear()
        grid = table.grid
        if not isinstance(grid.rows, TextRows):
            grid = replace(grid, rows=PackedRows.of(grid.rows))
        self._open(table.anew(grid))

    def stored(self) -> tuple[bytes, dict[str, Any]]:
        """The packed rows, and the rest in the types that JSON has. Keys may only be added."""
        table = self._whole.builder.table
        grid = table.grid
        about: dict[str, Any] = {
            "name": self._origin.name,
            "sha256": self._origin.sha256,
            "sheet": self._sheet,
            "options": self._options.as_keywords(),
            "header": None if grid.header is None else list(grid.header),
            "noun": grid.noun,
            "first": grid.first,
            "delimiter": grid.delimiter,
            "day_zero": grid.day_zero.isoformat(),
            "cautions": [str(caution) for caution in self._origin.cautions],
            "notes": [str(note) for note in table.notes],
            "names": list(table.names.items()),
            "units": list(table.units.items()),
            "rows": _as_runs(table.places),
            "rows_with_pull_requests": _as_runs(table.whole.places),
        }
        about["options"]["use"] = [[key, str(role)] for key, role in self._options.use]
        return PackedRows.of(grid.rows).content, about

    def __reduce__(self) -> tuple[Any, ...]:
        return restored, self.stored()

    def __deepcopy__(self, _: object) -> ReadTable:
        return self


def restored(content: bytes, about: Mapping[str, Any]) -> ReadTable:
    """What `ReadTable.stored` gave. Pickles name this function."""
    grid = Grid(
        PackedRows(content),
        about["header"],
        about["noun"],
        about["first"],
        delimiter=about["delimiter"],
        day_zero=datetime.fromisoformat(about["day_zero"]),
    )
    places = _from_runs(about["rows_with_pull_requests"])
    table = Table(grid, places, dict(about["names"]), dict(about["units"]), list(about["notes"]))
    if about["rows"] != about["rows_with_pull_requests"]:
        table = replace(table, places=_from_runs(about["rows"]), source=table)
    origin = Source(about["name"], about["sha256"], cautions=tuple(about["cautions"]))
    keywords = {**about["options"], "use": dict(about["options"]["use"])}
    return ReadTable(table, origin, check(**keywords), about["sheet"])


def _as_runs(places: Any) -> list[list[int]]:
    """Rising numbers as the start and the stop of each unbroken run."""
    runs = np.split(places, np.flatnonzero(np.diff(places) != 1) + 1)
    return [[int(run[0]), int(run[-1]) + 1] for run in runs]


def _from_runs(runs: list[list[int]]) -> list[int]:
    return [place for start, stop in runs for place in range(start, stop)]
