"""Leave out the pull requests that GitHub's API lists among the issues."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..._history.cells import fold, text_of
from ..._history.conditions import Condition
from ..._messages.errors import DataError
from ..._messages.lists import plural
from .table import Column, Table

# These are the names and values of GitHub's fields, which are the same in every language.
_PULL_FLAGS = ("pull_request", "ispullrequest", "is_pull_request", "pull_request.url")
_NOT_FLAGGED = ("", "false", "0", "na")
_ADDRESSES = ("url", "html_url")
_PULL_ADDRESS = re.compile(r"https?://[^/]+/[^/]+/[^/]+/pull/\d+")


def without_pull_requests(table: Table, conditions: Iterable[Condition]) -> Table:
    """They stay if one of the conditions is about them."""
    if any(fold(condition.column) in _PULL_FLAGS for condition in conditions):
        return table
    pulls: set[int] = set()
    for column in table.columns:
        pulls.update(_pull_requests_in(column))
    if not pulls:
        return table
    if len(pulls) == len(table):
        raise DataError(f"Every {table.noun} is a pull request, not a defect: export the issues.")
    kept = [i for i in range(len(table)) if i not in pulls]
    return table.take(kept, f"Left out {plural(len(pulls), 'pull request')}: {table.where(pulls)}.")


def _pull_requests_in(column: Column) -> list[int]:
    name = fold(column.name)
    if name in _PULL_FLAGS:
        return [i for i, cell in enumerate(column.cells) if fold(cell) not in _NOT_FLAGGED]
    if name in _ADDRESSES:
        return [i for i, cell in enumerate(column.cells) if _PULL_ADDRESS.match(text_of(cell))]
    return []
