"""Tell a table's rows of data from its totals, footnotes and empty rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from ..._history.cells import Cell, Row, blank, fold, show, tidy
from ..._messages import Remedy, say
from ..._messages.errors import DataError
from ..._messages.lists import spans
from ..date_cells import is_date, is_value
from ..formats import Grid
from ..number_cells import is_number
from ..words import pattern, words
from .header import is_rule
from .likeness import looks_like
from .table import cell_at, filled

# What may follow the word for a total in its cell: a remark in brackets, and the total itself.
_AFTER_TOTAL = re.compile(r" ?(\(.*\))?[ :=.]*(\d[\d.,]*( ?\w+)?)?")
_LEADING_WORDS = re.compile(r"[^\W\d]+([ -][^\W\d]+)*")
_COMMENT = re.compile(r"#+ +\D|//")
# Such as "Source: the test log", or "* Estimated".
_LABELLED = re.compile(r"[^\W\d][\w ]*:( |$)|[#*] ")
# A cell with this many words is prose, and not a label.
_WORDS_OF_PROSE = 3
# The rows that show whether a table was written with row names, or has words in its last column.
_SAMPLE = 200


def data_rows(
    grid: Grid, start: int, header: list[str], numeric: set[int], notes: list[str]
) -> tuple[list[int], Counter[int]]:
    """The places of the data rows, and how many have each length. Every other row gets a note.

    `numeric` has the indices of the columns that mostly hold numbers or dates.
    """
    stop = _data_end(grid.rows, start, len(filled(header)) > 1, numeric)
    names = [fold(name) for name in header if name]
    kept: list[int] = []
    lengths: Counter[int] = Counter()
    skipped: dict[str, list[int]] = {}
    for place, row in enumerate(islice(grid.rows, start, None), start):
        if place < stop:
            why = _why_not_data(row, names, numeric, first=not kept)
        elif filled(row):
            why = _below_the_data(row, numeric)
        else:
            continue
        if why is None:
            kept.append(place)
            lengths[len(row)] += 1
        else:
            skipped.setdefault(why, []).append(place + grid.first)
    notes.extend(f"Skipped {spans(grid.noun, found)}: {why}." for why, found in skipped.items())
    return kept, lengths


def _why_not_data(row: Row, names: list[str], numeric: set[int], first: bool) -> str | None:
    """What a row among the data is instead, judged by its first cell that holds something."""
    for i, lead in enumerate(row):
        if blank(lead):
            continue
        if not isinstance(lead, str) or lead[0].isdigit():
            return None
        text = fold(lead)
        if i in numeric and _says_total(text):
            return "a subtotal"
        if names[:1] == [text] and [fold(cell) for cell in row if not blank(cell)] == names:
            return "the header again"
        if first and is_rule(row):
            return "a ruled line"
        if _COMMENT.match(text) and not _has_values(row, numeric):
            return "a comment"
        return None
    return "empty"


def _below_the_data(row: Row, numeric: set[int]) -> str:
    lead = show(row[filled(row)[0]])
    if _is_total(row, numeric):
        return f"a total ({lead})"
    return f"a footnote ({lead})"


def _has_values(row: Row, numeric: set[int]) -> bool:
    return any(is_value(cell_at(row, i)) for i in numeric)


def _is_total(row: Row, numeric: set[int]) -> bool:
    used = filled(row)
    if any(is_date(row[i]) for i in used):
        return False
    # The label may follow the sums, but not a full row of data that it merely describes.
    labels = used[:1] if numeric <= set(used) else used
    return any(_labels_a_total(row[i], in_numbers=i in numeric) for i in labels)


def _labels_a_total(cell: Cell, in_numbers: bool) -> bool:
    """A word like "max" does so only where a number should be: elsewhere it may be a name."""
    text = fold(cell)
    return _says_total(text) or (in_numbers and text.rstrip(" :.") in words("cells.statistic"))


def _says_total(text: str) -> bool:
    lead = _LEADING_WORDS.match(text)
    if lead and lead[0] in words("cells.total") and _AFTER_TOTAL.fullmatch(text, lead.end()):
        return True
    return pattern("total").fullmatch(text)


def _data_end(rows: Sequence[Row], start: int, wide: bool, numeric: set[int]) -> int:
    """The place after the last row of data."""
    for place in range(len(rows) - 1, start - 1, -1):
        row = rows[place]
        if not filled(row) or _is_total(row, numeric):
            continue
        apart = place > start and not filled(rows[place - 1])
        if not _is_footnote(row, numeric, apart, wide) or _is_like_data(row, rows[start], numeric):
            return place + 1
    return start


def _is_like_data(row: Row, first: Row, numeric: set[int]) -> bool:
    return _has_values(first, numeric) and looks_like(row, first)


def _is_footnote(row: Row, numeric: set[int], apart: bool, wide: bool) -> bool:
    """`apart` says that an empty row is above it, and `wide` that there are several columns."""
    used = filled(row)
    if len(used) > 1 and _has_values(row, numeric):
        return False
    text = fold(row[used[0]])
    if _LABELLED.match(text):
        return True
    prose = len(text.split()) >= _WORDS_OF_PROSE and not text[0].isdigit() and not is_value(text)
    return prose and (apart or (wide and len(used) == 1))


def fit_header(
    header: list[str], grid: Grid, places: list[int], lengths: Counter[int]
) -> list[str]:
    """Refuse rows with more cells than the header: their cells may be under the wrong names."""
    width = len(header)
    if not grid.delimiter or not header or max(lengths) <= width:
        return header
    head = [grid.rows[place] for place in places[:_SAMPLE]]
    numbered = all(tidy(row[0]) == str(n) for n, row in enumerate(head, 1))
    if set(lengths) == {width + 1} and not blank(head[0][-1]) and numbered:
        return ["", *header]  # R's write.table gives its row names no header.
    mostly_fit = 2 * lengths[width] > len(places)
    words_last = not any(is_number(row[width - 1]) for row in head if len(row) == width)
    for place in places:
        row = grid.rows[place]
        if len(row) <= width:
            continue
        extra = [cell for cell in row[width:] if not blank(cell)]
        remark = all(map(is_value, row[:width])) and not any(map(is_value, extra))
        shifted = mostly_fit and words_last and is_number(row[width - 1])
        if (extra and not remark) or shifted:
            raise _too_long(row, place + grid.first, width, grid.delimiter)
    return header


def _too_long(row: Row, number: int, width: int, delimiter: str) -> DataError:
    why = (
        f"Row {number}, {show(delimiter.join(row))}, has {len(row)} cells but the header has "
        f"{width}: name every column, and put quotes around any cell that contains {delimiter!r}."
    )
    if width == 1:
        why = say(why, " If it is one number, give ", Remedy({"decimal": ","}), ".")
    return DataError(why)
