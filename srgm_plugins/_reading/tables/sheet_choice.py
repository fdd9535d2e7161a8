"""Which of a source's grids to read."""

from __future__ import annotations

from collections.abc import Callable

from ..._history.cells import blank, fold, show
from ..._messages import Option, Phrase, say
from ..._messages.errors import DataError, suggest
from ..._messages.lists import listing
from ..date_cells import is_value
from ..formats import Book
from ..options import Ambiguous
from .header import Top

# The sheets that a refusal names.
_LISTED = 50
# R reads one history at a time.
_OR_EACH = Phrase(
    say(", or take each with ", Option("all_sheets", "read_many with all_sheets", is_switch=True)),
    in_r="",
)


def filled_grids(book: Book) -> list[str]:
    """The names of the grids that hold anything. One that cannot be opened says why when read."""
    names = [name for name in book.grids if not _is_empty(book, name)]
    if not names:
        raise DataError("There is no data in it: check that the export worked.")
    return names


def _is_empty(book: Book, name: str) -> bool:
    try:
        return all(blank(cell) for row in book.grids[name]().rows for cell in row)
    except DataError:
        # An object of R's that is no table is passed over, but a bad sheet is to be reported.
        return book.noun != "sheet"


def _may_have_data(book: Book, name: str, knows: Callable[[str], bool]) -> bool:
    try:
        grid = book.grids[name]()
    except DataError:
        # A sheet that cannot be opened must not hide the others, nor be passed over in silence.
        return True
    if grid.header is None:
        return Top(grid.rows, knows).holds_data()
    return len(grid.rows) > 1 and any(map(is_value, grid.rows[0]))


def choose(book: Book, sheet: str | None, knows: Callable[[str], bool]) -> tuple[str, list[str]]:
    """The grid that was asked for or is the only one with data, and a note on the rest."""
    names = list(book.grids)
    if sheet is not None:
        return _named(book, sheet), []
    if len(names) == 1:
        return names[0], []
    found = filled_grids(book)
    with_data = [name for name in found if _may_have_data(book, name, knows)]
    if with_data:
        found = with_data
    if len(found) > 1:
        raise Ambiguous(
            say(
                f"It has several {book.noun}s: name one with ",
                Option("sheet"),
                _OR_EACH,
                f". {_all_names(book)}",
            ),
            [{"sheet": name} for name in found],
        )
    others = listing(show(name) for name in names if name != found[0])
    return found[0], [f"Found no table of data in {others}."]


def _named(book: Book, sheet: str) -> str:
    """The grid with this name, or with it in another case, or with this number."""
    names = list(book.grids)
    if names == [""]:
        raise DataError(say(Option("sheet"), " does not apply: it holds a single table."))
    if sheet in names:
        return sheet
    found = [name for name in names if fold(name) == fold(sheet)]
    found += [name for number, name in enumerate(names, 1) if str(number) == sheet]
    if not found:
        why = f"It has no {book.noun} {show(sheet)}.{suggest(sheet, names)} {_all_names(book)}"
        raise DataError(why, option="sheet")
    return found[0]


def _all_names(book: Book) -> str:
    return f"The {book.noun}s are {listing(map(show, book.grids), _LISTED)}."
