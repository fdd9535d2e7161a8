"""What every format gives: grids of cells."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import chain
from typing import Any

from ..._history.cells import Cell, Row, text_of
from .sizes import check_columns

# Stands between a repeated name and the number that keeps it apart in a dict.
AGAIN = "\0"
# Rows are made in batches of about this many cells, which take some tens of megabytes.
_CELLS_AT_ONCE = 500_000
# Spreadsheets count days from here, which makes up for the 29 February 1900 that they believe in.
DAY_ZERO = datetime(1899, 12, 30)


def keep_all(pairs: Sequence[tuple[str, Any]]) -> dict[str, Any]:
    """A dict that loses no item whose name is repeated. `Grid.of` restores the names."""
    found = dict(pairs)
    if len(found) == len(pairs):
        return found
    found = {}
    seen: Counter[str] = Counter()
    for key, value in pairs:
        name = _original_name(key)
        seen[name] += 1
        if seen[name] == 1:
            found[name] = value
        else:
            found[f"{name}{AGAIN}{seen[name]}"] = value
    return found


def _original_name(key: str) -> str:
    return key.partition(AGAIN)[0]


class LazyRows(Sequence[Row]):
    """Rows that `make` gives for a slice, so that all the cells never exist at once."""

    def __init__(self, length: int, width: int, make: Callable[[slice], Iterable[Row]]) -> None:
        self._length = length
        self._make = make
        self._step = 1 + _CELLS_AT_ONCE // max(width, 1)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return list(self._make(place))
        place = range(self._length)[place]
        return next(iter(self._make(slice(place, place + 1))))

    def __iter__(self) -> Iterator[Row]:
        starts = range(0, self._length, self._step)
        return chain.from_iterable(self._make(slice(i, i + self._step)) for i in starts)

    def unless_few(self) -> Sequence[Row]:
        """These rows or, where they all fit in one batch, a plain list of them."""
        if self._length > self._step:
            return self
        return list(self)


class TextRows(LazyRows):
    """Rows that are split from the lines of a text, which take little room as they are."""


@dataclass(frozen=True)
class Grid:
    """Rows as they stand in the source, which users know by `noun` and their number from `first`.

    The rows may differ in length. They may be made only when asked for: the next step indexes
    those at both ends, and goes through them all once, and once more for each column it needs.
    """

    rows: Sequence[Row]
    # Given where the format itself names the columns. Every row is then data.
    header: Sequence[str] | None = None
    noun: str = "row"
    first: int = 1
    notes: tuple[str, ...] = ()
    delimiter: str | None = None
    # The day from which a plain number that stands for a date is counted.
    day_zero: datetime = DAY_ZERO
    # Doubts about the source, to be shown beside the answers and not among the notes.
    cautions: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, columns: Iterable[tuple[str, Sequence[Cell]]], noun: str = "row", *notes: str
    ) -> Grid:
        """From named columns of one length."""
        names, cells = zip(*columns, strict=True)
        check_columns(len(names))
        header = [text_of(_original_name(name)) for name in names]
        return cls(list(zip(*cells, strict=True)), header, noun, notes=notes)


@dataclass(frozen=True)
class Book:
    """The grids of one source: a workbook's sheets, R's objects, or one with the name ""."""

    sha256: str
    grids: Mapping[str, Callable[[], Grid]]
    noun: str = "sheet"
    notes: tuple[str, ...] = ()
