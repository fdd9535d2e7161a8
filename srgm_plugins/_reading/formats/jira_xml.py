"""Jira's XML export, which is an RSS feed with one item for each issue."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ..._history.cells import Cell
from ..._messages.errors import DataError
from . import sizes
from .grid import Grid, keep_all
from .jira_pages import Page, to_grid
from .markup import PROLOGUE, Target, parse_xml

_OPENING = re.compile(rf"{PROLOGUE}(?:<!doctype rss|<rss)\b", re.I | re.S)
# The path to an issue, and the depth of its fields.
_ITEM = ["documents", "rss", "channel", "item"]
_FIELD_DEPTH = len(_ITEM) + 1
# The element that says which part of the search's result a page holds.
_RANGE = ["documents", "rss", "channel", "issue"]
# An issue repeats these elements, once for each value.
_LISTS = ("component", "version", "fixVersion", "labels")
# These hold other things than the issue's own fields, with dates and keys of their own.
_SKIPPED = ("comments", "attachments", "issuelinks", "subtasks", "customfields")
# Old versions name the zone after its offset, as in "16:45:02 -0600 (CST)".
_ZONE_NAME = re.compile(r"(?<=:\d\d [+-]\d{4}) \([\w:+-]+\)$")


def is_jira_xml(text: str) -> bool:
    return _OPENING.match(text) is not None


def read_jira_xml(text: str) -> Grid:
    """A column is named after its element or, for a custom field, as Jira shows it."""
    reader = _Reader()
    parse_xml(text, reader)
    first = next((page.issues[0] for page in reader.pages if page.issues), None)
    if first is not None and "key" not in first and "created" not in first:
        raise DataError(
            "It is a news feed, which holds only the latest changes: in Jira's list of issues, "
            "choose Export and then XML."
        )
    return to_grid(reader.pages)


class _Reader(Target):
    def __init__(self) -> None:
        super().__init__()
        self.pages: list[Page] = []
        self._n_issues = 0
        self._in_item = False
        self._text: list[str] = []
        # The values of each of the present issue's own fields, and its custom fields.
        self._fields: dict[str, list[str]] = {}
        self._custom: list[tuple[str, Cell]] = []
        # The name and the values of the present custom field.
        self._custom_name = ""
        self._custom_values: list[str] = []

    def data(self, text: str) -> None:
        self._text.append(text)

    def begin(self, tag: str, attributes: Mapping[str, str]) -> None:
        if self._in_item:
            # Markup inside a field, as in a description, is part of its text.
            if len(self.path) == _FIELD_DEPTH:
                self._text.clear()
        elif self.path == _ITEM:
            self._in_item = True
        elif self.path == _ITEM[:-1]:
            self.pages.append(Page(key="key"))
        elif self.path == _RANGE:
            total = attributes.get("total", "").strip()
            if re.fullmatch(r"[0-9]{1,15}", total):
                self.pages[-1].total = int(total)

    def finish(self, tag: str) -> None:
        if not self._in_item:
            self._text.clear()
        elif len(self.path) < _FIELD_DEPTH:
            self._finish_issue()
        elif len(self.path) == _FIELD_DEPTH:
            if tag not in _SKIPPED:
                self._add(tag)
        elif self.path[_FIELD_DEPTH - 1] == "labels":
            self._add("labels")
        elif self.path[_FIELD_DEPTH - 1] == "customfields":
            self._finish_in_custom_field(tag)

    def _take_text(self) -> str:
        text = "".join(self._text).strip()
        self._text.clear()
        if text.endswith(")"):
            return _ZONE_NAME.sub("", text)
        return text

    def _add(self, name: str) -> None:
        values = self._fields.setdefault(name, [])
        text = self._take_text()
        if text:
            values.append(text)

    def _finish_in_custom_field(self, tag: str) -> None:
        if tag == "customfieldname":
            self._custom_name = self._take_text()
        elif tag in ("customfieldvalue", "label", "customfieldvalues"):
            text = self._take_text()
            if text:
                self._custom_values.append(text)
        elif tag == "customfield":
            self._custom.append((self._custom_name, _cell(self._custom_values)))
            self._custom_name = ""
            self._custom_values = []

    def _finish_issue(self) -> None:
        cells: list[tuple[str, Cell]] = []
        for name, values in self._fields.items():
            if name in _LISTS and values:
                cells.append((name, tuple(values)))
            else:
                cells.append((name, _cell(values)))
        taken = {name.casefold() for name in (*self._fields, *_LISTS, "resolved")}
        for name, cell in self._custom:
            if name.casefold() in taken:
                name = f"Custom field ({name})"
            cells.append((name, cell))
        self.pages[-1].issues.append(keep_all(cells))
        self._n_issues += 1
        sizes.check_rows(self._n_issues, sizes.MARGIN)
        self._in_item = False
        self._fields.clear()
        self._custom.clear()


def _cell(values: list[str]) -> Cell:
    if not values:
        return None
    if len(values) == 1:
        return values[0]
    return tuple(values)
