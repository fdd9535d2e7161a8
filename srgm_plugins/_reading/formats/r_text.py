"""Vectors and data frames pasted from R, as code or as printed output."""

from __future__ import annotations

import re
from itertools import islice
from typing import TypeAlias

from ..._history.cells import Cell, show
from ..._messages.errors import DataError
from ..._messages.lists import spans
from .grid import keep_all
from .sizes import MAX_ROWS, check_rows

Vectors: TypeAlias = dict[str, list[Cell]]

_NAME = r"[^\W\d][\w.]*|`[^`\n]+`"
# A line that begins a vector, perhaps assigned to a name or inside calls such as data.frame().
_OPENING = re.compile(
    rf"^[> \t]*(?:(?:{_NAME})\s*(?:<<?-|=)\s*)?(?:[\w.]+\(\s*)*(?:(?:{_NAME})\s*=\s*)?"
    r"(?:c\s*\(|\d+:\d+,\s*\w+\s*=)",
    re.M,
)
# A first line with a delimiter before any sign of code is the header of a table.
_HEADER = re.compile(r"[^\n#(<]*[,;\t]")
_PRINTED_OPENING = re.compile(r"\s*(>.*\s+)?\[1\] +[^\s,]")
_VECTOR = re.compile(
    rf"(?:^|(?<=;))[ \t]*(?:(?P<left>{_NAME})\s*(?:<<?-|=)\s*)?c\s*\((?P<items>[^()]*)\)"
    rf"[ \t]*(?:->[ \t]*(?P<right>{_NAME})[ \t]*)?(?=;|$)",
    re.M,
)
_FRAME = re.compile(r"\b(?:structure\(\s*list|data\.frame|tibble|list)\s*\(")
_SWITCH = r"(?:,\s*(?:check\.names|stringsAsFactors)\s*=\s*\w+\s*)*"
_FIELD = re.compile(
    rf"\s*(?P<name>{_NAME})\s*=\s*(?:c\s*\((?P<items>[^()]*)\)|(?P<run>\d+:\d+))\s*"
    rf"{_SWITCH}(?P<closer>[,)])"
)
# What follows the fields in dput's output: the frame's class and row names.
_ATTRIBUTES = re.compile(r"\s*,[^()]*(\([^()]*\)[^()]*)*\)")
_ASSIGNMENT = re.compile(rf"[\s;]*(?P<name>{_NAME})\s*(\[.*\]\s*)?(<<?-|=)")
# An argument that sets up a plot or a fit, and so is not data.
_SETTING = re.compile(r"\b(?:[xy]lim|init|mfrow|mar|col|lty|legend|srm\.names)\s*=\s*c\s*\(")
# A further vector, or a line that carries on a calculation.
_MORE_DATA = re.compile(r"\bc\s*\(|^\s*[\d*/]")
_PRINTED = re.compile(r"^ *\[\d+\] +(.*)$", re.M)
_RUN = re.compile(r"(?P<first>\d{1,15})L?:(?P<last>\d{1,15})L?")
_NUMBER = re.compile(r"[+-]? ?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?L?")


def is_r_text(start: str) -> bool:
    """Whether a text that begins so is R's code or its output."""
    if _OPENING.search(start) and not _HEADER.match(start.lstrip()):
        return True
    return _PRINTED_OPENING.match(start) is not None


def read_r_text(text: str) -> tuple[Vectors, list[str]]:
    """The vectors in R code or printed output, by name, and notes. The code is never run."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = re.sub(r"#.*", "", text)
    if _PRINTED.search(text):
        vectors = {"": _printed_vector(text)}
        rest = _PRINTED.sub("", text)
    else:
        without_prompts = re.sub(r"^[ \t]*[>+] ", "", text, flags=re.M)
        vectors = {}
        rest = _take_vectors(_take_frame(without_prompts, vectors), vectors)
    skipped = []
    for number, line in enumerate(rest.split("\n"), 1):
        if line.strip(" \t;\x1a"):
            _refuse_calculation(number, line, vectors)
            skipped.append(number)
    if skipped:
        return vectors, [f"Skipped {spans('line', skipped)}: R code that defines no data."]
    return vectors, []


def _printed_vector(text: str) -> list[Cell]:
    if len(re.findall(r"^ *\[1\]", text, re.M)) > 1:
        raise DataError("It holds several printed vectors: paste one.")
    found = re.finditer(r'"[^"\n]*"|\S+', "\n".join(_PRINTED.findall(text)))
    return _items([item[0] for item in islice(found, MAX_ROWS + 1)])


def _refuse_calculation(number: int, line: str, vectors: Vectors) -> None:
    """Refuse a line that was not understood, if it may make or change data."""
    assignment = _ASSIGNMENT.match(line)
    changes_a_vector = assignment is not None and assignment["name"] in vectors
    if not vectors or changes_a_vector or _MORE_DATA.search(_SETTING.sub("", line)):
        raise DataError(
            f"Line {number}, {show(line)}, is R code that would have to be run: paste plain "
            "values such as t <- c(3, 30, 113), or save the result with saveRDS."
        )


def _take_frame(text: str, vectors: Vectors) -> str:
    """Add a data frame's columns to `vectors`, and give the text with its lines left empty."""
    frame = _FRAME.search(text)
    if frame is None:
        return text
    fields = _fields(text, frame.end())
    if not fields:
        return text
    named = keep_all([(field["name"].strip("`"), field) for field in fields])
    for name, field in named.items():
        _add(vectors, name, field["items"] or field["run"] or "")
    start = text.rfind("\n", 0, frame.start()) + 1
    stop = fields[-1].end()
    attributes = _ATTRIBUTES.match(text, stop)
    if attributes:
        stop = attributes.end()
    return text[:start] + _line_breaks(text[start:stop]) + text[stop:]


def _fields(text: str, position: int) -> list[re.Match[str]]:
    """The arguments from `position` to the closing bracket, or none unless all are plain."""
    fields = []
    while field := _FIELD.match(text, position):
        fields.append(field)
        if field["closer"] == ")":
            return fields
        position = field.end()
    return []


def _take_vectors(text: str, vectors: Vectors) -> str:
    """Add each c(...) that stands alone to `vectors`, and give the text without them."""

    def take(vector: re.Match[str]) -> str:
        _add(vectors, vector["left"] or vector["right"] or "", vector["items"])
        return _line_breaks(vector[0])

    return _VECTOR.sub(take, text)


def _line_breaks(text: str) -> str:
    """What replaces text that has been read, so that the lines after it keep their numbers."""
    return "\n" * text.count("\n")


def _add(vectors: Vectors, name: str, inside: str) -> None:
    name = name.strip("`")
    if name in vectors:
        raise DataError(f"It defines the vector {show(name)} twice: keep one.")
    check_rows(inside.count(","))
    inside = inside.strip()
    if inside:
        # The comma of a quoted date such as "Mar 11, 2024" divides nothing.
        vectors[name] = _items(re.split(r",(?! \d{4}\")", inside.removesuffix(",")))
    else:
        vectors[name] = []


def _items(items: list[str]) -> list[Cell]:
    cells: list[Cell] = []
    for item in map(str.strip, items):
        run = _RUN.fullmatch(item)
        if run:
            first = int(run["first"])
            last = int(run["last"])
            check_rows(len(cells) + abs(last - first) + 1)
            step = 1 if first <= last else -1
            cells += range(first, last + step, step)
        elif _NUMBER.fullmatch(item):
            cells.append(float(item.removesuffix("L").replace(" ", "")))
        elif re.fullmatch(r"[\d\s.]+", item):
            # Left as it is, "3 300" would pass for a number with a thousands separator.
            raise DataError(
                f"Value {len(cells) + 1}, {show(item)}, is not one number: add a comma."
            )
        else:
            cells.append(item.strip("\"'"))
    check_rows(len(cells))
    return cells
