"""Jira's exports "Excel" and "HTML". Both are a web page with one row for each issue."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ..._history.cells import show
from ..._messages.errors import DataError
from . import sizes
from .grid import Grid, keep_all
from .jira_pages import Page, to_grid
from .markup import Target, parse_html

_TABLE_ID = "issuetable"
_ISSUE_TABLE = re.compile(rf"""<table\s[^<>]*\bid\s*=\s*["']?{_TABLE_ID}\b""", re.I)
# What a whole page has after its last cell.
_CLOSING = re.compile(r"</(?:table|html)\s*>", re.I)
_CELL_TAGS = ("td", "th")
# Text runs on through these. Any other element parts the words on either side of it.
_INLINE_TAGS = frozenset({"a", "b", "em", "font", "i", "span", "strong", "sub", "sup", "tt", "u"})
_UNSEEN_TAGS = ("script", "style")
# A count of issues, perhaps with its thousands set apart.
_COUNT = r"\d{1,3}(?:[,. ]\d{3}){1,3}|\d{1,9}"
# The line above the table, for a page that has lost the bold type which marks its counts.
_DISPLAYING = re.compile(rf"Displaying (?:(?:{_COUNT}) (?:out )?of )?(?P<total>{_COUNT}) issues")
# In every language, an export has its counts in bold. A page saved from the browser shows only
# the first issues, and gives their total in an element of this class.
_BOLD_TAGS = ("strong", "b")
_TOTAL_CLASS = "results-count-total"
# The header of the keys is known by this mark in any language, and otherwise by its English name.
_KEY_ID = "issuekey"
_KEY_HEADER = "Key"


def is_jira_html(text: str) -> bool:
    return _ISSUE_TABLE.search(text) is not None


def read_jira_html(text: str) -> Grid:
    # The parser closes whatever is left open, so it would not notice a file that was cut short.
    last_cell = max(text.rfind("<td"), text.rfind("<TD"), 0)
    if not _CLOSING.search(text, last_cell):
        raise DataError("The export is cut short, in the middle of its table: export it again.")
    reader = _Reader()
    parse_html(text, reader)
    return to_grid(reader.pages)


class _Reader(Target):
    def __init__(self) -> None:
        super().__init__()
        self.pages: list[Page] = []
        self._n_issues = 0
        self._text: list[str] = []
        # The counts of issues that stand above the next table.
        self._counts: list[int] = []
        # The depth of an open element that may hold a count, and where its pieces of text begin.
        self._count_depth = 0
        self._count_start = 0
        # The depths of the open table of issues and of its open cell, or 0 if there is none.
        self._table_depth = 0
        self._cell_depth = 0
        self._header: list[str] = []
        self._row: list[str] = []
        self._key_column: int | None = None
        # The description of an icon in the present cell, which stands for it if it has no text.
        self._icon = ""

    def data(self, text: str) -> None:
        if self.path and self.path[-1] not in _UNSEEN_TAGS:
            self._text.append(text)

    def begin(self, tag: str, attributes: Mapping[str, str]) -> None:
        if tag not in _INLINE_TAGS:
            self._text.append(" ")
        if self._cell_depth:
            # A table in a description is only more text of its cell.
            if tag == "img":
                self._icon = attributes.get("alt", "")
        elif self._table_depth:
            if tag in _CELL_TAGS:
                self._begin_cell(attributes)
        elif tag == "table" and attributes.get("id") == _TABLE_ID:
            self._begin_table()
        elif tag in _BOLD_TAGS or _TOTAL_CLASS in attributes.get("class", ""):
            self._count_depth = len(self.path)
            self._count_start = len(self._text)

    def finish(self, tag: str) -> None:
        if tag not in _INLINE_TAGS:
            self._text.append(" ")
        depth = len(self.path)
        if self._cell_depth:
            if depth == self._cell_depth:
                self._row.append(self._take_text() or self._icon)
                self._cell_depth = 0
        elif self._table_depth:
            if tag == "tr" or depth == self._table_depth:
                self._finish_row()
            if depth == self._table_depth:
                self._table_depth = 0
        elif depth == self._count_depth:
            self._count_depth = 0
            count = _joined(self._text[self._count_start :])
            if re.fullmatch(_COUNT, count):
                self._counts.append(_number(count))

    def _take_text(self) -> str:
        text = _joined(self._text)
        self._text.clear()
        return text

    def _begin_table(self) -> None:
        displaying = _DISPLAYING.search(self._take_text())
        if displaying:
            self._counts.append(_number(displaying["total"]))
        self.pages.append(Page(total=max(self._counts, default=None)))
        self._counts.clear()
        self._table_depth = len(self.path)
        self._header = []
        self._key_column = None

    def _begin_cell(self, attributes: Mapping[str, str]) -> None:
        self._cell_depth = len(self.path)
        self._text.clear()
        self._icon = ""
        sizes.check_columns(len(self._row) + 1)
        if not self._header and attributes.get("data-id") == _KEY_ID:
            self._key_column = len(self._row)

    def _finish_row(self) -> None:
        row = self._row
        self._row = []
        if not any(row):
            return
        page = self.pages[-1]
        if not self._header:
            # A name that is repeated is made distinct, and the grid restores it.
            self._header = list(keep_all([(name, None) for name in row]))
            page.key = _KEY_HEADER
            if self._key_column is not None:
                page.key = self._header[self._key_column]
            return
        self._n_issues += 1
        sizes.check_rows(self._n_issues, sizes.MARGIN)
        if len(row) != len(self._header):
            raise DataError(
                f"Issue {self._n_issues:,}, {show(tuple(row))}, has {len(row)} cells but the "
                f"header has {len(self._header)}: export fewer fields, or export CSV."
            )
        page.issues.append(dict(zip(self._header, row, strict=True)))


def _joined(pieces: list[str]) -> str:
    return " ".join("".join(pieces).split())


def _number(count: str) -> int:
    return int(re.sub(r"\D", "", count))
