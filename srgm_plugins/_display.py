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


def number(value: float, digits: int = 4) -> str:
    """A number to a few significant digits, with an exponent only where it is unwieldy."""
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.15g}" if 1 <= abs(rounded) < 1e12 else f"{value:.{digits}g}"


def printable(text: str) -> str:
    """Text with its control characters spelled out, so that it cannot drive a terminal."""
    return "".join(
        ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cf", "Cs") else c for c in text
    )


@dataclass(frozen=True)
class Table:
    """Rows of values. `formats` gives a format specification for the numbers in some columns."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    formats: Mapping[str, str] | None = None

    def cells(self) -> list[list[str]]:
        """The rows as text for people to read."""
        formats = [(self.formats or {}).get(column) for column in self.columns]
        return [[_cell(v, f) for v, f in zip(row, formats, strict=True)] for row in self.rows]

    def numeric(self) -> list[bool]:
        return [
            not any(isinstance(row[i], str) for row in self.rows) for i in range(len(self.columns))
        ]

    def to_csv(self) -> str:
        """Numbers in full, control characters spelled out, and a quote before any formula."""
        out = io.StringIO()
        rows = [self.columns, *self.rows]
        csv.writer(out).writerows([_inert(value) for value in row] for row in rows)
        return out.getvalue()

    def __str__(self) -> str:
        lines, numeric = [list(map(printable, self.columns)), *self.cells()], self.numeric()
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join(
            "  ".join(
                cell.rjust(width) if right else cell.ljust(width)
                for cell, width, right in zip(line, widths, numeric, strict=True)
            ).rstrip()
            for line in lines
        )

    def _repr_html_(self) -> str:
        def row(cells: Sequence[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

        body = "".join(row(cells, "td") for cells in self.cells())
        return f"<table><thead>{row(self.columns, 'th')}</thead><tbody>{body}</tbody></table>"


def _cell(value: Any, spec: str | None) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return format(value, spec) if spec and math.isfinite(value) else number(value)
    return printable(str(value))


def _inert(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    text = printable(value)
    return "'" + text if text.lstrip().startswith(tuple("=+-@＝＋－＠")) else text


Block = str | Table


class Result:
    """Gives a result its text, notebook and JSON forms, from `_blocks` and `_fields`."""

    def _blocks(self) -> list[Block]:
        raise NotImplementedError

    def _fields(self) -> dict[str, Any]:
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        """Plain values that strict JSON can hold: whatever is infinite or unknown is None."""
        return {"format_version": FORMAT_VERSION, **plain(self._fields())}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def __repr__(self) -> str:
        return as_text(self._blocks())

    def _repr_html_(self) -> str:
        return "".join(
            f"<p>{html.escape(b)}</p>" if isinstance(b, str) else b._repr_html_()
            for b in self._blocks()
            if b
        )


# A result's two hooks have private names, to keep them out of every public class. These two
# functions are the way to call them from outside the class.


def blocks_of(result: Result) -> list[Block]:
    """The paragraphs and tables that a result shows."""
    return result._blocks()


def fields_of(result: Result) -> dict[str, Any]:
    """The values in a result's JSON, before infinities become None."""
    return result._fields()


def as_text(blocks: Iterable[Block]) -> str:
    lines = [printable(block) if isinstance(block, str) else str(block) for block in blocks]
    return "\n".join(lines)


def plain(value: Any) -> Any:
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
    return None if isinstance(value, float) and not math.isfinite(value) else value
