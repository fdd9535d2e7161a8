"""One page of a tracker's answer: its records, and what it says of the other pages.

The names here are those of the trackers' APIs, which are the same in every language.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from ..._history.cells import show
from ..._messages.errors import DataError
from .grid import AGAIN

# The fields under which an API puts its records.
_RECORDS = ("issues", "items", "bugs", "nodes", "edges", "data", "records", "results", "value")
# The fields and HTTP headers that count all the records, or that mark a page as one of several.
COUNTS = ("total_count", "totalCount", "issueCount", "total_matches", "@odata.count")
TOTALS = ("total", *COUNTS, "x-total", "x-total-count")
_NEXT = (
    "nextPageToken",
    "hasNextPage",
    "@odata.nextLink",
    "nextLink",
    "rel=next",
    "x-next-page",
    "continuationToken",
    "x-ms-continuationtoken",
)
_MARKS = ("isLast", "isLastBatch", "link", "x-page", *_NEXT)
# An object with one of these is an issue.
CREATED = (
    "created",
    "created_at",
    "createdAt",
    "created_on",
    "creation_time",
    "CreatedDate",
    "System.CreatedDate",
)
IDS = ("id", "key", "number", "iid", "WorkItemId")
ADDRESSES = ("url", "self", "html_url", "web_url", "node_id")
SAVE_ALL_PAGES = "save every page, in order, in the one file"
_WHOLE_NUMBER = re.compile("[0-9]{1,15}")


@dataclass
class Page:
    records: list[Any]
    # The fields around the records, and the HTTP headers in lower case.
    signs: dict[str, Any]

    def number(self, *keys: str) -> int | None:
        """The first of these signs that is a whole number."""
        for key in keys:
            text = str(self.signs.get(key))
            if _WHOLE_NUMBER.fullmatch(text):
                return int(text)
        return None

    def total(self) -> int | None:
        # GitLab's GraphQL has `count` for the total; in Azure DevOps it counts one page.
        if "pageInfo" in self.signs:
            return self.number(*TOTALS, "count")
        return self.number(*TOTALS)

    def offset(self) -> int | None:
        """How many records stand before this page."""
        return self.number("startAt", "offset")

    def has_next(self) -> bool:
        last = self.signs.get("isLast", self.signs.get("isLastBatch"))
        if last is not None:
            return not last
        return any(map(self.signs.get, _NEXT))

    def has_previous(self) -> bool:
        return bool(self.signs.get("hasPreviousPage")) or "rel=prev" in self.signs

    def is_marked(self) -> bool:
        """Whether it says anything of the other pages."""
        return self.total() is not None or not self.signs.keys().isdisjoint(_MARKS)

    def place(self) -> int | None:
        """The page's number, from 1."""
        if own := self.number("x-page"):
            return own
        if before := self.number("rel=prev"):
            return before + 1
        if after := self.number("rel=next"):
            return after - 1
        return None


def page_of(value: Any, any_key: bool = False) -> Page | None:
    """The records that an API wraps in objects, under a usual name or, if allowed, any."""
    if isinstance(value, list):
        return _bare_page(value)
    if not isinstance(value, dict) or (not any_key and _is_issue(value)):
        return None
    usual = [key for key in _RECORDS if key in value]
    pages = _pages_within(value, usual, any_key)
    if not pages or (len(pages) > 1 and not usual):
        return None
    if any(f"{key}{AGAIN}2" in value for key in usual):
        raise DataError(f"It has {show(usual[0])} twice in one object: {SAVE_ALL_PAGES}.")
    page = max(pages, key=lambda page: bool(page.records))
    around = dict(value)
    if isinstance(value.get("pageInfo"), dict):
        around |= value["pageInfo"]
    page.signs = around | page.signs
    return page


def _bare_page(items: list[Any]) -> Page | None:
    """A list as a page, if it is empty or its innermost items are objects."""
    first: Any = items
    while isinstance(first, list):
        first = next(filter(None, first[:2]), None)
    if not items or isinstance(first, dict):
        return Page(items, {})
    return None


def _pages_within(value: dict[str, Any], usual: list[str], any_key: bool) -> list[Page]:
    keys = usual
    if not usual and (any_key or len(value) == 1):
        keys = list(value)
    pages = []
    for key in keys:
        # Under GraphQL's "data", the names are those that the query chose.
        page = page_of(value[key], any_key=key == "data" or (any_key and len(value) == 1))
        if page and (page.records or page.signs or usual):
            pages.append(page)
    return pages


def signs_in_headers(block: str) -> dict[str, Any]:
    """The HTTP headers, and for each link among them, the page that it leads to."""
    signs = {key.lower(): text.strip() for key, text in re.findall(r"\n([\w-]+):(.*)", block)}
    for address, relation in re.findall(r'<([^<>]*)>; *rel="?(\w+)', signs.get("link", "")):
        number = re.search(r"[?&]page=(\d+)", address)
        signs[f"rel={relation}"] = number[1] if number else address
    return signs


def issue_fields(record: Any) -> dict[str, Any]:
    """A record's own fields and its wrapped ones, or none unless it is a tracker's."""
    if not isinstance(record, dict):
        return {}
    inner = record.get("fields", record.get("node"))
    if isinstance(inner, dict):
        record = record | inner
    return record if _is_issue(record) else {}


def _is_issue(fields: dict[str, Any]) -> bool:
    return not fields.keys().isdisjoint(CREATED)
