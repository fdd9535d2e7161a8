"""Where spaces divide the columns, keep "Run time" and "(CPU minutes)" as one cell each."""

from __future__ import annotations

import re
from dataclasses import dataclass

# The last lines of the sample are data, so they show whether the columns are padded to line up.
_LINES_TO_SEE_ALIGNMENT = 5
# A word, with any spaces inside its brackets.
_WORD = re.compile(r"(?:\([^()]*\)|\[[^\[\]]*\]|\S)+")
_WORD_WITH_UNIT = re.compile(rf"{_WORD.pattern}(?: [(\[][^()\[\]]*[)\]])?")
# Two letters, a colon or a bracket show that a line holds more than figures.
_PROSE = re.compile(r"[^\W\d]{2}|[:(\[]")


@dataclass(frozen=True)
class _Layout:
    # The usual number of cells in a line.
    width: int
    # Whether runs of spaces line the columns up.
    aligned: bool
    # Where each column ends, if they are aligned.
    column_ends: list[int]


def quote_phrases(lines: list[str], sample: list[str]) -> list[str]:
    """The lines, with quotes around each cell of those that hold words."""
    layout = _layout_of(sample)
    quoted = []
    for line in lines:
        if '"' not in line and _PROSE.search(line.strip("0123456789. ")):
            line = " ".join(f'"{cell}"' for cell in _cells(line, layout))
        quoted.append(line)
    return quoted


def _layout_of(sample: list[str]) -> _Layout:
    widths = [len(line.split()) for line in sample]
    width = max(set(widths), key=widths.count, default=0)
    aligned = all("  " in line.strip() for line in sample[-_LINES_TO_SEE_ALIGNMENT:])
    ends = []
    if aligned and sample:
        ends = [word.end() for word in re.finditer(r"\S+", sample[-1])]
    return _Layout(width, aligned, ends)


def _cells(line: str, layout: _Layout) -> list[str]:
    cells = re.split(r"\s{2,}|\t", line.strip())
    words = _WORD.findall(line)
    if len(words) > layout.width:
        # Such as "Failure Time (CPU minutes)", over two columns.
        words = _WORD_WITH_UNIT.findall(line)
    is_title = len(cells) == 1 and len(words) > layout.width and not line[:1].isdigit()
    padded_apart = len(cells) == layout.width or (layout.aligned and len(cells) > 1)
    if not (padded_apart or is_title):
        cells = words
    missing = layout.width - len(cells)
    if missing > 0 and cells[0].startswith(("(", "[")):
        # A unit stands under its own column.
        indent = len(line) - len(line.lstrip())
        columns_passed = sum(end <= indent for end in layout.column_ends)
        return [""] * min(columns_passed, missing) + cells
    return cells
