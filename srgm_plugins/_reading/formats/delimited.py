"""CSV, TSV and plain text."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from ..._history.cells import Row, blank, show
from ..._messages.errors import DataError
from ..date_formats import DateFormat
from ..number_cells import is_number
from ..options import Options
from .grid import Grid, TextRows
from .sizes import MARGIN, MAX_BYTES, MAX_COLUMNS, MAX_ROWS, check_cells, check_columns, check_rows
from .sniffing import DELIMITERS, SAMPLE_ROWS, below_legend, sample_of, sniff, split
from .spaced import quote_phrases

# Blank lines and quoted line breaks give a file more lines than rows.
_MAX_LINES = 4 * MAX_ROWS
# Uneven lines of this many numbers are a wrapped list. Shorter ones are a table with holes.
_WRAPPED_WIDTH = 5
# Excel takes a first line such as "sep=;" to name the delimiter.
_DECLARATION = re.compile(r'"?sep=(?P<delimiter>.)"?[,;]*', re.I)
_DECLARABLE = DELIMITERS + " :"


def read_delimited(text: str, options: Options) -> Grid:
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    lines = text.split("\n", _MAX_LINES)
    quoted = '"' in text
    _check_size(lines, quoted)
    # The csv module's own limit is smaller than a long description in a tracker's export.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))
    sample = sample_of(text)
    if options.date_format:
        # The signs within a date, as in "04|03|2024", must not pass for delimiters.
        sample = list(map(DateFormat(options.date_format).masked, sample))
    delimiter = None
    declared = _DECLARATION.fullmatch(lines[0].strip(" "))
    if declared:
        lines[0] = ""
        if declared["delimiter"] in _DECLARABLE:
            delimiter = declared["delimiter"]
    else:
        delimiter = sniff(sample, options.decimal)
    n_cells = _count_cells(text, lines, delimiter)
    check_cells(n_cells)
    if delimiter == " ":
        lines = quote_phrases(lines, below_legend(sample))
    records = _records(lines, delimiter) if quoted else lines
    width = 1 + n_cells // len(records)
    rows = TextRows(len(records), width, lambda part: split(records[part], delimiter)).unless_few()
    if _is_run_of_numbers(rows, lines[0]):
        return _as_one_list(rows)
    long_records = (record for record in records if len(record) >= MAX_COLUMNS)
    check_columns(max(map(len, split(long_records, delimiter)), default=0))
    return Grid(rows, delimiter=delimiter)


def _check_size(lines: list[str], quoted: bool) -> None:
    """Too many rows, or too long a run of numbers, shows before any parsing."""
    if len(lines) > _MAX_LINES:
        check_rows(len(lines))
    if len(lines) > MAX_ROWS and not quoted:
        check_rows(sum(bool(line.strip(DELIMITERS + " ")) for line in lines), MARGIN)
    for line in lines:
        if len(line) > MAX_ROWS:
            bare = re.sub('"[^"]*"', "x", line, count=MAX_ROWS)
            check_rows(len(bare.split(None, MAX_ROWS)))
            check_rows(max(map(bare.count, DELIMITERS)))


def _count_cells(text: str, lines: list[str], delimiter: str | None) -> int:
    """About how many cells there are, without parsing."""
    if delimiter is None:
        return 0
    if delimiter == " ":
        return sum(len(line.split()) for line in lines)
    return text.count(delimiter)


def _records(lines: list[str], delimiter: str | None) -> list[str]:
    """The text of each row, which a quoted cell may carry over several lines."""
    # The added line shows a quote that is left open in the last one.
    reader = split([*lines, ""], delimiter)
    records: list[str] = []
    done = 0
    n_filled = 0
    for row in reader:
        reached: int = reader.line_num  # type: ignore[attr-defined]
        if reached > done + 1:
            _check_quotes(lines[done:reached], done + 1, delimiter)
        record = "\n".join(lines[done:reached])
        # This is how CSV writers tell a lone missing value from an empty line.
        if record.strip() == '""':
            record = "NA"
        records.append(record)
        done = reached
        if any(row):
            n_filled += 1
        if n_filled > MAX_ROWS:
            check_rows(n_filled, MARGIN)
    return records[:-1]


def _check_quotes(lines: list[str], number: int, delimiter: str | None) -> None:
    """A quote left open would swallow the rows after it."""
    after = re.escape(delimiter or "\n")
    unpadded = [re.sub(rf'" +(?={after}|$)', '"', line) for line in lines]
    try:
        list(split(unpadded, delimiter, strict=True))
    except csv.Error:
        raise DataError(
            f"A quotation mark in line {number}, {show(lines[0])}, is not closed: "
            "close it or remove it."
        ) from None


def _is_run_of_numbers(rows: Sequence[Row], first_line: str) -> bool:
    """Whether numbers run along one line, or wrap over several, and not down columns."""
    filled = _filled_cells(rows)
    first = next(filled, [])
    if len(first) < 2 or not all(map(is_number, first)):
        return False
    widths = [len(row) for row in filled]
    if not widths:
        return True
    if first_line.rstrip().endswith(",") and widths[-1] < len(first):
        return True
    if len(first) < _WRAPPED_WIDTH or set(widths) == {len(first)}:
        return False
    # A table with holes still has the same number of delimiters in every line.
    return len({len(row) for row in rows if row}) > 1


def _filled_cells(rows: Sequence[Row]) -> Iterator[list[str]]:
    """For each of the first rows that holds anything, its cells that do."""
    for row in islice(rows, SAMPLE_ROWS):
        cells = [cell for cell in row if not blank(cell)]
        if cells:
            yield cells


def _as_one_list(rows: Sequence[Row]) -> Grid:
    cells: list[str] = []
    for row in rows:
        stop = len(row)
        while stop > 0 and blank(row[stop - 1]):
            stop -= 1
        cells += row[:stop]
        check_rows(len(cells))
    return Grid.of([("", cells)], "value", "Read the numbers as one list, along each line in turn.")
