"""The cells of a table: their text, and how two of them are compared."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import Any, TypeAlias

# Text, a number, a date, a duration, a tuple of labels, or None.
Cell: TypeAlias = Any
Row: TypeAlias = Sequence[Cell]


class Formula(str):
    """A workbook's formula whose result was never saved. It stands where a value would."""


class Misfit(str):
    """Text that is not in the stated format of dates, in a column where other cells are."""


_INVISIBLE = re.compile("[\0\x1a\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
# Longer text is a title or a remark, and is not searched for the words of a header.
LONGEST_HEADER = 100
# Up to here, a float holds every whole number exactly.
LARGEST_WHOLE = 1e15
# A message shows at most this many letters of a cell.
_LETTERS = 60
_ELLIPSIS = "..."


def tidy(text: str) -> str:
    """Text without padding, invisible marks, or full-width forms."""
    if text.isascii():
        return text.strip(" \t\r\n\v\f\0\x1a")
    return unicodedata.normalize("NFKC", _INVISIBLE.sub("", text)).replace("−", "-").strip()


def blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not tidy(cell))


def text_of(cell: Cell) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < LARGEST_WHOLE:
        return str(int(cell))
    if isinstance(cell, tuple):
        return ", ".join(map(text_of, cell))
    if cell is None:
        return ""
    return " ".join(tidy(str(cell)).split())


def folded(text: str) -> str:
    """Text in lower case. The two Turkish letters i become one, since their capitals vary."""
    if text.isascii():
        return text.lower()
    return text.casefold().replace("\u0307", "").replace("ı", "i")


def fold(cell: Cell) -> str:
    """What is compared when case and spacing should not matter."""
    return folded(text_of(cell))


def undotted(header: str) -> str:
    """A header as it was before R's read.csv: "Test.time..h." was "Test time (h)"."""
    if len(header) > LONGEST_HEADER or not re.fullmatch(r"[\w.]+", header):
        return header
    return re.sub(r"\.\.(\w.*)\.$", r" (\1)", header).replace(".", " ").strip()


def show(cell: Cell) -> str:
    """The user's text, short, quoted, and with control characters escaped."""
    text = text_of(cell)
    if len(text) > _LETTERS:
        text = text[: _LETTERS - len(_ELLIPSIS)] + _ELLIPSIS
    return repr(text)
