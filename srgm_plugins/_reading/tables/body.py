"""Tell a table's rows of data from its totals, footnotes and empty rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from ..._errors import DataError
from ..._messages import Remedy, say
from ..cells import blank, fold, show, spans, tidy
from ..date_cells import is_date, is_value
from ..formats import Grid, Row
from ..number_cells import is_number
from .header import is_rule
from .table import cell_at, filled

_TOTAL = re.compile(
    r"((grand |sub-? ?)?totals?|sum|summe|gesamt|totale|totaal|suma|итого|合計|合计|总计|합계)"
    r"( (of |number of )?(failures|defects|faults|bugs|issues|count|(test )?time|hours|rows))?"
    r"( ?\(.*\))?[ :=.]*(\d[\d.,]*( \w+)?)?"
)
_STATISTIC = re.compile(
    r"(average|avg|mean|median|min(imum)?|max(imum)?|count|mtbf|std ?dev)[ :.]*"
)


def data_rows(
    grid: Grid, start: int, header: list[str], numeric: set[int], notes: list[str]
) -> tuple[list[int], Counter[int]]:
    """The places of the data rows, and how many have each length. Every other row gets a note."""
    stop = _data_end(grid.rows, start, len(filled(header)) > 1, numeric)
    names = [fold(name) for name in header if name]
    kept: list[int] = []
    lengths: Counter[int] = Counter()
    skipped: dict[str, list[int]] = {}
    for place, row in enumerate(islice(grid.rows, start, None), start):
        i, lead = next(((i, cell) for i, cell in enumerate(row) if not blank(cell)), (-1, None))
        why = None
        if i < 0:
            why = "empty"
        elif place >= stop:
            why = f"{'a total' if _is_total(row, numeric) else 'a footnote'} ({show(lead)})"
        elif isinstance(lead, str) and not lead[0].isdigit():
            text = fold(lead)
            if i in numeric and _TOTAL.fullmatch(text):
                why = "a subtotal"
            elif names[:1] == [text] and [fold(c) for c in row if not blank(c)] == names:
                why = "the header again"
            elif text[0] in "-=:+" and is_rule(row) and not kept:
                why = "a ruled line"
            elif re.match(r"#+ +\D|//", text) and not any(
                is_value(cell_at(row, n)) for n in numeric
            ):
                why = "a comment"
        if why is None:
            kept.append(place)
            lengths[len(row)] += 1
        elif why != "empty" or place < stop:
            skipped.setdefault(why, []).append(place + grid.first)
    notes.extend(f"Skipped {spans(grid.noun, found)}: {why}." for why, found in skipped.items())
    return kept, lengths


def _is_total(row: Row, numeric: set[int]) -> bool:
    used = filled(row)
    if any(is_date(row[i]) for i in used):
        return False
    # The label may follow the sums, but not a full row of data that it merely describes.
    labels = [i for i in used if i == used[0] or not numeric <= set(used)]
    return any(
        _TOTAL.fullmatch(fold(row[i])) or (i in numeric and _STATISTIC.fullmatch(fold(row[i])))
        for i in labels
    )


def _data_end(rows: Sequence[Row], start: int, wide: bool, numeric: set[int]) -> int:
    """The place after the last row of data."""
    stop = len(rows)
    for place in range(len(rows) - 1, start - 1, -1):
        row = rows[place]
        used = filled(row)
        if used and not _is_total(row, numeric):
            text = fold(row[used[0]])
            apart = place > start and not filled(rows[place - 1])
            labelled = bool(re.match(r"[^\W\d][\w ]*:( |$)|[#*] ", text))
            prose = len(text.split()) > 2 and not text[0].isdigit() and not is_value(text)
            alone = len(used) == 1 or not any(is_value(cell_at(row, i)) for i in numeric)
            if not (alone and (labelled or (prose and (apart or (wide and len(used) == 1))))):
                break
        stop = place
    return stop


def fit_header(
    header: list[str], grid: Grid, places: list[int], lengths: Counter[int]
) -> list[str]:
    """Refuse rows with more cells than the header: their cells may be under the wrong names."""
    width, delimiter = len(header), grid.delimiter
    if not delimiter or not header or max(lengths) <= width:
        return header
    head = [grid.rows[place] for place in places[:200]]
    numbered = [tidy(row[0]) for row in head] == [str(n + 1) for n in range(len(head))]
    if set(lengths) == {width + 1} and not blank(head[0][-1]) and numbered:
        return ["", *header]  # R's write.table gives its row names no header.
    words_last = not any(is_number(row[width - 1]) for row in head if len(row) == width)
    for place in places:
        row = grid.rows[place]
        if len(row) <= width:
            continue
        extra = [cell for cell in row[width:] if not blank(cell)]
        remark = all(map(is_value, row[:width])) and not any(map(is_value, extra))
        shifted = 2 * lengths[width] > len(places) and words_last and is_number(row[width - 1])
        if (extra and not remark) or shifted:
            why = (
                f"Row {place + grid.first}, {show(delimiter.join(row))}, has {len(row)} cells "
                f"but the header has {width}: name every column, and put quotes around any "
                f"cell that contains {delimiter!r}."
            )
            if width == 1:
                why = say(why, " If it is one number, give ", Remedy({"decimal": ","}), ".")
            raise DataError(why)
    return header
