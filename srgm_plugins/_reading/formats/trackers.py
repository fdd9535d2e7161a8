"""Join the pages of a tracker's answer into one list of records."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..._history.cells import show
from ..._messages.errors import DataError
from ..._messages.lists import plural
from .missing_pages import check_pages, doubts_about
from .pages import (
    ADDRESSES,
    COUNTS,
    CREATED,
    IDS,
    TOTALS,
    Page,
    issue_fields,
    page_of,
    signs_in_headers,
)

# An object with no other fields than these says nothing of any issue.
_ABOUT_PAGE = {*TOTALS, *IDS, *ADDRESSES, "startAt", "maxResults", "incomplete_results", "expand"}
# The fields in which an API words an error, and those that may stand beside them.
_ERROR = ("errorMessages", "errors", "message", "error")
_ABOUT_ERROR = {
    *_ERROR,
    "documentation_url",
    "documentation",
    "status",
    "code",
    "error_description",
    "warningMessages",
    "data",
    "scope",
    "extensions",
}
_WORD = re.compile(r"[^\W\d]{3}")


class Answer(NamedTuple):
    records: list[Any]
    notes: list[str]
    cautions: list[str]


def join_pages(documents: list[tuple[Any, str]]) -> Answer | None:
    """The records of some documents, each with its HTTP headers, or None if they hold none."""
    pages = _pages_in(documents)
    if pages is None:
        return None
    records = _distinct(pages)
    if not records:
        raise DataError("It holds no records: check the query and your access, and export again.")
    _check_fields(records[0])
    repeats = sum(len(page.records) for page in pages) - len(records)
    notes = []
    if repeats:
        notes.append(f"Skipped {plural(repeats, 'record')} that came twice.")
    ended = check_pages(pages, len(records))
    return Answer(records, notes, doubts_about(pages, records, ended, repeats))


def _pages_in(documents: list[tuple[Any, str]]) -> list[Page] | None:
    """The pages, of which the first holds any records that stand in none."""
    pages: list[Page] = []
    loose: list[Any] = []
    for document, headers in documents:
        for part in _unbundled(document, any_key=len(documents) == 1):
            if isinstance(part, Page):
                part.signs |= signs_in_headers(headers)
                pages.append(part)
            else:
                loose.append(part)
    if not loose:
        return pages
    if not all(isinstance(value, dict) for value in loose):
        return None
    # A week's record, in which "bugs" is an empty list, looks like a page.
    alike = any(page.signs.keys() == loose[0].keys() for page in pages)
    if alike or (len(loose) == 1 and not pages):
        _check_fields(loose[0])
        return None
    return [Page(loose, {}), *pages]


def _unbundled(value: Any, any_key: bool = False) -> Iterator[Any]:
    """Pages and loose records, from whatever lists or objects a script gathered them in."""
    _check_error(value)
    page = page_of(value, any_key)
    parts = _gathered_pages(value, page)
    if not parts:
        yield page or value
    for part in parts:
        yield from _unbundled(part)


def _gathered_pages(value: Any, page: Page | None) -> list[Any]:
    """The items of a list or the values of an object, if those are pages themselves."""
    if page is not None:
        if not page.is_marked() and any(map(page_of, page.records[:2])):
            return page.records
    elif isinstance(value, dict):
        inner = map(page_of, value.values())
        if all(part is not None and part.is_marked() for part in inner):
            return list(value.values())
    return []


def _check_error(value: Any) -> None:
    """Refuse an answer that reports an error."""
    if not isinstance(value, dict) or value.keys().isdisjoint(_ERROR):
        return
    # A record may well have a field named "errors". Azure DevOps marks its own with "typeKey".
    if not value.keys() <= _ABOUT_ERROR and "typeKey" not in value:
        return
    # GraphQL puts errors beside data, where a "message" is none.
    keys = ("errors",) if value.get("data") else _ERROR
    for key in keys:
        said = _first_message(value.get(key))
        if isinstance(said, str) and _WORD.search(said):
            raise DataError(
                f"It holds the tracker's error {show(said)}: put that right, and export again."
            )


def _first_message(errors: Any) -> Any:
    if isinstance(errors, list) and errors:
        errors = errors[0]
    if isinstance(errors, dict) and errors:
        return errors.get("message", str(errors))
    return errors


def _check_fields(record: Any) -> None:
    """An answer's counts and ids are numbers, but never a history."""
    if not isinstance(record, dict):
        return
    while len(record) == 1 and "id" not in record:
        [inner] = record.values()
        if not isinstance(inner, dict):
            break
        record = inner
    keys = set(record)
    if "workItems" in keys or (keys & {*COUNTS, "id"} and keys <= _ABOUT_PAGE):
        raise DataError(
            "It holds only the tracker's counts or ids: export the issues, with the date on which "
            "each was created (Jira: fields=created; Azure DevOps: az boards query)."
        )


def _distinct(pages: list[Page]) -> list[Any]:
    """Pages overlap where an issue was filed during the export, or one was saved twice."""
    several = len(pages) > 1
    found: dict[object, Any] = {}
    for page in pages:
        whole_page = None
        for i, record in enumerate(page.records):
            fields = issue_fields(record)
            # A record that nothing identifies is always new.
            key: object = len(found)
            if any(map(fields.get, IDS)) and (several or any(map(fields.get, ADDRESSES))):
                key = repr([*map(fields.get, (*IDS, *ADDRESSES, *CREATED))])
            elif several and (fields or page.total() is not None):
                # Without an id, it is a repeat only if its whole page is.
                if whole_page is None:
                    whole_page = repr([page.records, page.offset()])
                key = whole_page, i
            found.setdefault(key, record)
    return list(found.values())
