"""Every sign that some pages of a tracker's answer are missing."""

from __future__ import annotations

from typing import Any

from ..._messages.errors import DataError
from ..._messages.lists import plural
from ..words import words
from .pages import SAVE_ALL_PAGES, Page, issue_fields

# GitHub's search gives no more records than this.
_SEARCH_LIMIT = 1000
# The default and the largest pages of GitHub and Bugzilla.
_PAGE_SIZES = (30, 100, 1000, 10_000)
# The default pages of GitLab, Azure DevOps, Jira and Redmine, by a field that only it has.
_PAGE_SIZE_BY_FIELD = {"iid": 20, "rev": 200, "key": 50, "created_on": 25}


def _missing(why: str, remedy: str = SAVE_ALL_PAGES) -> DataError:
    return DataError(f"Pages of the tracker's answer are missing ({why}): {remedy}.")


def check_pages(pages: list[Page], n: int) -> bool:
    """Refuse if pages with `n` records lack some. Otherwise, say whether they vouch for the end."""
    if any(page.signs.get("incomplete_results") for page in pages):
        raise _missing("incomplete_results is true", "narrow the search, and export again")
    totals = [total for total in map(Page.total, pages) if total is not None]
    total = max(totals, default=0)
    if n < total:
        why = f"it has {n:,} of {total:,} records"
        if total > _SEARCH_LIMIT and "incomplete_results" in pages[0].signs:
            raise _missing(why, f"a search gives {_SEARCH_LIMIT:,} at most, so use gh issue list")
        raise _missing(why)
    _check_offsets(pages)
    if totals:
        return True
    _check_links(pages, n)
    return not pages[-1].records or any(page.is_marked() for page in pages)


def _check_offsets(pages: list[Page]) -> None:
    covered = []
    for page in pages:
        start = page.offset()
        if start is not None and page.records:
            covered.append((start, start + len(page.records)))
    reached = 0
    for start, stop in sorted(covered):
        if start > reached:
            raise _missing(f"none starts at record {reached + 1:,}")
        reached = max(reached, stop)


def _check_links(pages: list[Page], n: int) -> None:
    # A shell puts page10 before page2, so the first and the last may stand anywhere.
    if all(page.has_next() for page in pages):
        raise _missing(f"after {plural(n, 'record')}, it says that more follow")
    if all(page.has_previous() for page in pages):
        raise _missing("the first is not here")
    places = {place for place in map(Page.place, pages) if place}
    absent = set(range(1, len(places) + 1)) - places
    if absent:
        raise _missing(f"there is no page {min(absent)}")


def doubts_about(pages: list[Page], records: list[Any], ended: bool, repeats: int) -> list[str]:
    """Cautions that records may be missing. `ended` says that the pages vouch for the end."""
    first = issue_fields(records[0])
    doubts = []
    if first and not ended and _stops_at_a_limit(pages, len(records), first):
        doubts.append(
            f"The export has exactly {plural(len(records), 'record')}, as if it stopped at the end "
            "of a page or at a limit: check that the tracker has no more."
        )
    elif repeats and not ended:
        doubts.append("Some records came twice: check that no page was left out in their place.")
    if pages[-1].has_next() and pages[-1].total() is None:
        doubts.append("The last page here says that more follow: check that they stand above it.")
    if len({page.total() for page in pages} - {None}) > 1:
        doubts.append("The pages give different totals: check that each query is complete.")
    if first and all(_is_open(issue_fields(record)) for record in records):
        doubts.append(
            "Every issue in the export is open, and trackers leave out closed ones unless asked: "
            "export those too (gh: --state all; Redmine: status_id=*)."
        )
    return doubts


def _stops_at_a_limit(pages: list[Page], n: int, fields: dict[str, Any]) -> bool:
    """Whether there are as many records as a usual page has, or the last page is full."""
    own_sizes = [size for field, size in _PAGE_SIZE_BY_FIELD.items() if field in fields]
    if n in _PAGE_SIZES or n in own_sizes:
        return True
    last = len(pages[-1].records)
    if limit := pages[-1].number("limit"):
        return last == limit
    return len(pages) > 1 and last == len(pages[0].records)


def _is_open(fields: dict[str, Any]) -> bool:
    state = str(fields.get("state")).lower()
    return state in words("cells.open") or fields.get("closed_on", "") is None
