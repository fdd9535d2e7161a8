"""Cells and tables, and how messages point at them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from typing import Any, TypeAlias

from .words import folded, spaced, split_words

# Text, a number, a date, a duration, a tuple of labels, or None.
Cell: TypeAlias = Any


class Formula(str):
    """A workbook's formula whose result was never saved. It stands where a value would."""


class Misfit(str):
    """Text that is not in the stated format of dates, in a column where other cells are."""


BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_INVISIBLE = re.compile("[\0\x1a\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
# Longer text is a title or a remark, and is not searched for the words of a header.
LONGEST_HEADER = 100
# Up to here, a float holds every whole number exactly.
LARGEST_WHOLE = 1e15
# What a message shows at most: the letters of a cell, the items of a list, and runs of rows.
_LETTERS = 60
_ITEMS = 12
_RUNS = 10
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


def fold(cell: Cell) -> str:
    """What is compared when case and spacing should not matter."""
    return folded(text_of(cell))


def undotted(header: str) -> str:
    """A header as it was before R's read.csv: "Test.time..h." was "Test time (h)"."""
    if len(header) > LONGEST_HEADER or not re.fullmatch(r"[\w.]+", header):
        return header
    return re.sub(r"\.\.(\w.*)\.$", r" (\1)", header).replace(".", " ").strip()


def words_of(header: str) -> list[str]:
    """The words of a header in lower case, also where its language joins them."""
    return split_words(phrase_of(header))


def phrase_of(header: str) -> str:
    """A header in lower case, with a space where spaces, signs or capitals divide its words."""
    return spaced(folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", tidy(header))))


def show(cell: Cell) -> str:
    """The user's text, short, quoted, and with control characters escaped."""
    text = text_of(cell)
    if len(text) > _LETTERS:
        text = text[: _LETTERS - len(_ELLIPSIS)] + _ELLIPSIS
    return repr(text)


def listing(items: Iterable[str], most: int = _ITEMS) -> str:
    """Such as "a, b and c". The result is plain text, even if the items are messages."""
    items = list(items)
    if len(items) > most:
        items[most:] = [f"{len(items) - most:,} more"]
    halves = [", ".join(items[:-1]), *items[-1:]]
    return " and ".join(half for half in halves if half)


def plural(n: int, noun: str) -> str:
    if n == 1:
        return f"1 {noun}"
    return f"{n:,} {noun}s"


def spans(noun: str, numbers: Iterable[int]) -> str:
    """Such as "rows 2, 5-9 and 12"."""
    runs: list[range] = []
    for number in sorted(numbers):
        if runs and number <= runs[-1].stop:
            runs[-1] = range(runs[-1].start, number + 1)
        else:
            runs.append(range(number, number + 1))
    parts = [_span(run) for run in runs[:_RUNS]]
    if len(runs) > _RUNS:
        parts.append(f"{sum(map(len, runs[_RUNS:])):,} more")
    if len(runs) == 1 and len(runs[0]) == 1:
        return f"{noun} {parts[0]}"
    return f"{noun}s {listing(parts)}"


def _span(run: range) -> str:
    if len(run) == 1:
        return str(run.start)
    return f"{run.start}-{run[-1]}"
