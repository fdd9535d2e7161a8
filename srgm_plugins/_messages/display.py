"""How results show themselves: as text, in a notebook, as CSV and as JSON."""

from __future__ import annotations

import csv
import html
import io
import json
import math
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

FORMAT_VERSION = 1

# From this size on, a number is easier to read with an exponent.
_UNWIELDY = 1e12
# Unicode's categories of control characters, format characters and surrogates.
_UNPRINTABLE = ("Cc", "Cf", "Cs")
# A spreadsheet takes a cell that starts with one of these for a formula.
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def number(value: float, digits: int = 4) -> str:
    """A number to a few significant digits, with an exponent only where it is unwieldy."""
    if value == math.inf:
        return "∞"
    if value == -math.inf:
        return "-∞"
    short = f"{value:.{digits}g}"
    rounded = float(short)
    if 1 <= abs(rounded) < _UNWIELDY:
        return f"{rounded:,.15g}"
    return short


def printable(text: str) -> str:
    """Text with its control characters spelled out, so that it cannot drive a terminal."""
    return "".join(map(_printable_character, text))


def _printable_character(character: str) -> str:
    if unicodedata.category(character) in _UNPRINTABLE:
        return ascii(character).strip("'")
    return character


@dataclass(frozen=True)
class Table:
    """Rows of values that print as aligned text, and show as a table in a notebook.

    The `table` methods of results, such as `Comparison.table`, return one. To get a pandas data
    frame, use `pandas.DataFrame(table.rows, columns=table.columns)`.

    Attributes:
        columns: The header of each column.
        rows: The rows, each with one value for each column. None stands for an empty cell.
        formats: For some headers, the format specification of that column's floats, such as
            ".1%". Other floats are shown to four significant digits.

    Example:
        >>> import srgm_plugins as srgm
        >>> rows = [["weibull", 0.625], ["duane", 0.375]]
        >>> table = srgm.Table(["model", "weight"], rows, formats={"weight": ".1%"})
        >>> print(table)
        model    weight
        weibull   62.5%
        duane     37.5%
        >>> table.to_csv().splitlines()
        ['model,weight', 'weibull,0.625', 'duane,0.375']
    """

    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    formats: Mapping[str, str] | None = None

    def cells(self) -> list[list[str]]:
        """Return the rows with each value as the text that is printed for it."""
        formats = self.formats or {}
        specs = [formats.get(column) for column in self.columns]
        lines = []
        for row in self.rows:
            lines.append([_cell(value, spec) for value, spec in zip(row, specs, strict=True)])
        return lines

    def numeric(self) -> list[bool]:
        """Return, for each column, whether it holds no text. Such columns are aligned right."""
        return [not self._has_text(i) for i in range(len(self.columns))]

    def _has_text(self, column: int) -> bool:
        return any(isinstance(row[column], str) for row in self.rows)

    def to_csv(self) -> str:
        """Return the table as the text of a CSV file, with a row of headers.

        Numbers are not rounded. Control characters are written as escape sequences. Text that a
        spreadsheet would run as a formula gets a single quote in front of it.
        """
        out = io.StringIO()
        writer = csv.writer(out)
        for row in (self.columns, *self.rows):
            writer.writerow(map(_inert, row))
        return out.getvalue()

    def __str__(self) -> str:
        lines = [list(map(printable, self.columns)), *self.cells()]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        numeric = self.numeric()
        return "\n".join(_aligned(line, widths, numeric) for line in lines)

    def _repr_html_(self) -> str:
        return _table_as_html(self)


def _aligned(cells: list[str], widths: list[int], numeric: list[bool]) -> str:
    """One line of a table, with numbers to the right of their columns and text to the left."""
    padded = []
    for cell, width, is_number in zip(cells, widths, numeric, strict=True):
        if is_number:
            padded.append(cell.rjust(width))
        else:
            padded.append(cell.ljust(width))
    return "  ".join(padded).rstrip()


def _table_as_html(table: Table) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

    body = "".join(row(cells, "td") for cells in table.cells())
    return f"<table><thead>{row(table.columns, 'th')}</thead><tbody>{body}</tbody></table>"


def _cell(value: Any, spec: str | None) -> str:
    if value is None:
        return ""
    if not isinstance(value, float):
        return printable(str(value))
    if spec and math.isfinite(value):
        return format(value, spec)
    return number(value)


def _inert(value: Any) -> Any:
    """A value that a spreadsheet will show, and not run."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    if text.lstrip().startswith(_FORMULA_STARTS):
        return "'" + text
    return text


Block = str | Table


class Result:
    """Gives a result its text, notebook and JSON forms, from `_blocks` and `_fields`."""

    def _blocks(self) -> list[Block]:
        raise NotImplementedError

    def _fields(self) -> dict[str, Any]:
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        """Return the result as a dictionary of plain values, which strict JSON can hold.

        A number that is infinite or unknown becomes None, and a date becomes ISO 8601 text. The
        key `format_version` gives the version of the layout.
        """
        return {"format_version": FORMAT_VERSION, **plain(self._fields())}

    def to_json(self) -> str:
        """Return the values of `to_dict` as indented JSON text."""
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def __repr__(self) -> str:
        return as_text(self._blocks())

    def _repr_html_(self) -> str:
        return "".join(_block_as_html(block) for block in self._blocks() if block)


# A result's two hooks have private names, to keep them out of every public class. These two
# functions are the way to call them from outside the class.


def blocks_of(result: Result) -> list[Block]:
    """The paragraphs and tables that a result shows."""
    return result._blocks()  # noqa: SLF001


def fields_of(result: Result) -> dict[str, Any]:
    """The values in a result's JSON, before infinities become None."""
    return result._fields()


def as_text(blocks: Iterable[Block]) -> str:
    return "\n".join(map(_block_as_text, blocks))


def _block_as_text(block: Block) -> str:
    if isinstance(block, str):
        return printable(block)
    return str(block)


def _block_as_html(block: Block) -> str:
    if isinstance(block, str):
        return f"<p>{html.escape(block)}</p>"
    return _table_as_html(block)


def plain(value: Any) -> Any:
    """A value in the types that strict JSON has."""
    if isinstance(value, Result):
        return plain(fields_of(value))
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value
