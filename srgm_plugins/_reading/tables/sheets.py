"""Which of a source's grids to read."""

from __future__ import annotations

from collections.abc import Callable

from ..._errors import DataError, suggest
from ..._messages import Option, Phrase, say
from ..cells import blank, fold, listing, show
from ..date_cells import is_value
from ..formats import Book, Grid
from ..options import Ambiguous
from .header import Top

# R reads one history at a time.
_OR_EACH = Phrase(
    say(", or take each with ", Option("all_sheets", "read_many with all_sheets")), in_r=""
)


def filled_grids(book: Book) -> list[str]:
    """The names of the grids that hold anything. One that cannot be opened says why when read."""

    def is_empty(name: str) -> bool:
        try:
            return all(blank(cell) for row in book.grids[name]().rows for cell in row)
        except DataError:
            return book.noun != "sheet"

    if not (names := [name for name in book.grids if not is_empty(name)]):
        raise DataError("There is no data in it: check that the export worked.")
    return names


def _has_data(grid: Grid, knows: Callable[[str], bool]) -> bool:
    if grid.header is None:
        return Top(grid.rows, knows).holds_data()
    return len(grid.rows) > 1 and any(map(is_value, grid.rows[0]))


def choose(book: Book, sheet: str | None, knows: Callable[[str], bool]) -> tuple[str, list[str]]:
    """The grid that was asked for or is the only one with data, and a note on the rest."""
    names = list(book.grids)
    choices = f"The {book.noun}s are {listing(map(show, names), 50)}."
    if sheet is not None:
        if names == [""]:
            raise DataError(say(Option("sheet"), " does not apply: it holds a single table."))
        found = [name for name in names if name == sheet]
        found = found or [name for name in names if fold(name) == fold(sheet)]
        found = found or [name for i, name in enumerate(names, 1) if str(i) == sheet]
        if not found:
            raise DataError(
                f"It has no {book.noun} {show(sheet)}.{suggest(sheet, names)} {choices}"
            )
        return found[0], []
    if len(names) == 1:
        return names[0], []
    found = filled_grids(book)
    found = [name for name in found if _has_data(book.grids[name](), knows)] or found
    if len(found) > 1:
        raise Ambiguous(
            say(
                f"It has several {book.noun}s: name one with ",
                Option("sheet"),
                _OR_EACH,
                f". {choices}",
            ),
            [{"sheet": name} for name in found],
        )
    others = listing(show(name) for name in names if name != found[0])
    return found[0], [f"Found no table of data in {others}."]
