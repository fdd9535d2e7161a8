"""Find what divides the cells of a text table, from a sample of its first rows."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import NamedTuple

from ..._history.cells import blank, tidy
from ..date_cells import is_date, is_value
from ..number_cells import is_number
from .sizes import MARGIN

# Where two of them fit equally well, the earlier is taken.
DELIMITERS = "\t;|,"
# The rows by which the layout is judged.
SAMPLE_ROWS = 150
# The sample is cut at this many characters of a line, which is enough to show its delimiter.
_SAMPLE_WIDTH = 4000
# Lines of figures are a table if they are this share of all the lines from the first of them on.
_SHARE_OF_FIGURES = 0.8
# Up to this many numbers, such as "1,5" and "2,25", may well begin with 1, 2 and 3 by chance.
_NUMBERED_BY_CHANCE = 3
# No text contains a lone surrogate, so as the delimiter it leaves each line whole.
_NO_DELIMITER = "\ud800"
# A quoted cell, whichever the delimiter turns out to be.
_QUOTED = re.compile(r'(?<![^\n\t;|, ])"(?:[^"]++|"")*+"(?![^\n\t;|, ])')
# A line, with the whole of any quoted cells that run on past its end.
_RECORD = re.compile(rf'(?:{_QUOTED.pattern}|[^\n"]++|")++')
# One number with spaces between its thousands.
_GROUPED = re.compile(r"[+-]?\d{1,3}(\s\d{3})+([.,]\d+)?")
_FIGURES = re.compile(r'(?=.*\d)[\d\s.,;|:/"+eE-]+')


class _Score(NamedTuple):
    """How well a delimiter divides the sample. The first field decides, and then the second."""

    characters_in_values: int
    rows_divided: int


def split(lines: Iterable[str], delimiter: str | None, strict: bool = False) -> Iterator[list[str]]:
    """The cells of each row. With no delimiter, each line is one cell."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(
        lines, delimiter=delimiter or _NO_DELIMITER, skipinitialspace=True, strict=strict
    )


def sample_of(text: str) -> list[str]:
    """The first rows, without the prose inside quoted cells, and without ruled lines."""
    records = (match[0] for match in _RECORD.finditer(text) if match[0].strip(" \t-=_"))
    sample = []
    # Half of the margin is for titles above the table, and half for totals below it.
    for record in islice(records, SAMPLE_ROWS + MARGIN // 2):
        line = _QUOTED.sub(_without_prose, record)
        if len(line) >= _SAMPLE_WIDTH:
            line = line[:_SAMPLE_WIDTH].rstrip(DELIMITERS + " ")
        sample.append(line)
    return sample


def _without_prose(match: re.Match[str]) -> str:
    """A quoted cell is kept only if it is a value, or the whole of its line."""
    cell = match[0]
    if "\n" not in cell and (cell == match.string or is_value(cell[1:-1])):
        return cell
    return '"x"'


def below_legend(sample: list[str]) -> list[str]:
    """From the line above a table of figures, if only prose comes before it."""
    figures = [bool(_FIGURES.fullmatch(tidy(line))) for line in sample]
    start = 0
    if any(figures):
        first = figures.index(True)
        remaining = len(sample) - first
        if remaining > 1 and sum(figures) / remaining >= _SHARE_OF_FIGURES:
            start = max(first - 1, 0)
    return sample[start : start + SAMPLE_ROWS]


def sniff(lines: list[str], decimal: str | None) -> str | None:
    """The delimiter that leaves the most text in cells that are numbers or dates.

    csv.Sniffer goes by regularity alone, which titles and decimal commas defeat.
    """
    sample = below_legend(lines)
    half = len(sample) / 2
    scores = {delimiter: _score(sample, delimiter) for delimiter in DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    if _is_list_of_dates(sample) or _is_one_column(sample, decimal):
        return None
    spaced = sum(_is_spaced(line, best) for line in sample)
    if scores[best].rows_divided < half <= spaced:
        return " "
    if best == "," and sum(map(_is_spaced_decimals, sample)) > half:
        return " "
    if best == "\t" and _mixes_tabs_and_spaces(sample):
        return " "
    if scores[best].rows_divided == 0:
        return None
    return best


def _score(sample: list[str], delimiter: str) -> _Score:
    rows = [row for row in split(sample, delimiter) if len(row) > 1]
    characters = 0
    for row in rows:
        characters += sum(len(cell.strip()) for cell in row if is_value(cell))
    return _Score(characters, len(rows))


def _is_list_of_dates(sample: list[str]) -> bool:
    """Under a single header, the comma of "4 Mar 2024, 10:00" divides nothing either."""
    half = len(sample) / 2
    if sum(map(_is_one_date, sample)) > half:
        return True
    if not sample or "," in sample[0]:
        return False
    return 2 * sum("," in line and is_date(line) for line in sample) >= len(sample)


def _is_one_date(line: str) -> bool:
    """The comma of "Mar 11, 2024" divides nothing, but "11-Mar,24" is a day and a count."""
    has_year = re.search(r"\d{4}", line) is not None
    return has_year and is_date(line) and not is_date(line.split(",")[0])


def _is_spaced(line: str, rival: str) -> bool:
    """Whether spaces divide a line into cells, and the `rival` delimiter does not."""
    cells = line.split()
    if len(cells) <= 1 or not any(map(is_value, cells)):
        return False
    # A date with a time of day is one value.
    if is_value(line) and not is_number(line):
        return False
    if rival not in line:
        return True
    return rival != "\t" and all(map(is_number, cells))


def _is_spaced_decimals(line: str) -> bool:
    """Such as "1 3,5", which R's write.table gives with dec=","."""
    cells = line.replace('"', "").split()
    return len(cells) > 1 and all(is_number(cell) and cell == cell.strip(",") for cell in cells)


def _mixes_tabs_and_spaces(sample: list[str]) -> bool:
    """Whether a table of figures was lined up by eye, with tabs here and spaces there."""
    figures = [line for line in sample if _is_row_of_figures(line)]
    if 2 * len(figures) <= len(sample) or not any(map(_needs_spaces, figures)):
        return False
    tabs = {line.count("\t") for line in figures}
    header = sample[0]
    if header not in figures and tabs == {header.count("\t")}:
        return False  # Tabs alone put each cell under a name, so the spaces lie within cells.
    widths = [len(line.split()) for line in figures]
    if len(set(widths)) == 1:
        return True
    # Of blocks side by side, the last may stop early. Any other short row has a hole, and spaces
    # would move the cells after it into the wrong columns.
    stops_early = len(set(widths)) == 2 and widths == sorted(widths, reverse=True)
    has_holes = any(re.search(r"\t *\t", line.strip()) for line in figures)
    return stops_early and not has_holes and 2 * sum(map(_needs_spaces, figures)) > len(figures)


def _is_row_of_figures(line: str) -> bool:
    cells = line.split()
    return len(cells) > 1 and all(map(is_value, cells))


def _needs_spaces(line: str) -> bool:
    """Whether tabs alone would leave several values in one cell."""
    if "\t" not in line:
        return not is_date(line)
    for cell in map(str.strip, line.split("\t")):
        if " " in cell and not _GROUPED.fullmatch(cell) and not is_date(cell):
            return True
    return False


def _is_one_column(lines: list[str], decimal: str | None) -> bool:
    """Whether each line is one number, though it may contain a comma or a space."""
    lines = [tidy(line) for line in lines]
    first = next((i for i, line in enumerate(lines) if is_number(line)), None)
    if first is None:
        return False
    body = [line for line in lines[first:] if is_number(line)]
    if 2 * len(body) <= len(lines) - first or any(line.endswith(",") for line in body):
        return False
    if any(not is_number(line) and re.fullmatch(r"[\d., ]+", line) for line in lines):
        return False
    header = next((line for line in reversed(lines[:first]) if line[:1] not in "0123456789"), "")
    return _are_single_numbers(body, header, decimal)


def _are_single_numbers(body: list[str], header: str, decimal: str | None) -> bool:
    """Whether lines such as "1,5" and "1 500", which could each be one number, are so."""
    names = [name for name in next(split([header], ",")) if not blank(name)]
    parts = [re.split(r"[, ](?=\d)", line) for line in body]
    if all(len(part) == 1 for part in parts):
        return len(names) < 2 or ", " in header  # As in "Time between failures, hours".
    if len(names) > 1 or header.startswith((",", '"",')):
        return False
    if decimal == "," and not any(" " in line for line in body):
        return True
    if any(len(part) == 1 for part in parts):
        return True
    if not header:
        return False
    return not _leads_are_a_column([part[0] for part in parts], header, " " in body[0])


def _leads_are_a_column(leads: list[str], header: str, spaced: bool) -> bool:
    """Whole parts that count the rows, or rise under a name of their own, are a column."""
    rising = all(map(str.isdecimal, leads)) and all(int(a) < int(b) for a, b in pairwise(leads))
    if rising and spaced and len(header.split()) == 2 and "(" not in header:
        return True
    numbered = leads == [str(n) for n in range(1, len(leads) + 1)]
    return numbered and (len(leads) > _NUMBERED_BY_CHANCE or " " in header)
