"""Join the pages of an XML or HTML export from Jira, and see whether any issue is missing."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from ..._history.cells import Cell
from ..._messages.errors import DataError
from ..._messages.lists import plural
from . import sizes
from .grid import Grid
from .records import from_nested

# Jira exports no more issues than this at once, unless its administrator allows it.
_CAP = 1000


@dataclass
class Page:
    """One export. A file may hold several, one after the other."""

    issues: list[dict[str, Cell]] = field(default_factory=list)
    # The name of the field that holds an issue's key.
    key: str | None = None
    # How many issues the search found, where the export says so.
    total: int | None = None


def cautions_on_size(n_issues: int) -> tuple[str, ...]:
    if n_issues != _CAP:
        return ()
    return (
        f"The export has exactly {_CAP:,} issues, which is where Jira stops by default: "
        "check that the tracker has no more.",
    )


def to_grid(pages: list[Page]) -> Grid:
    issues = _distinct(pages)
    if not issues:
        raise DataError("It holds no issues: check the query and your access, and export again.")
    sizes.check_rows(len(issues))
    totals = {page.total for page in pages if page.total is not None}
    if len(issues) < max(totals, default=0):
        raise DataError(
            f"Issues are missing from the export (it has {len(issues):,} of {max(totals):,}): "
            "export the rest too, and save every page in the one file."
        )
    repeats = sum(len(page.issues) for page in pages) - len(issues)
    notes = []
    if repeats:
        notes.append(f"Skipped {plural(repeats, 'issue')} that came twice.")
    cautions = list(cautions_on_size(len(issues)))
    # Searches that were split by hand each give their own total, and one may still be cut short.
    if len(totals) > 1 and any(len(page.issues) < (page.total or 0) for page in pages):
        cautions.append("The pages give different totals: check that each query is complete.")
    grid = from_nested(issues, "")
    return replace(grid, noun="issue", notes=tuple(notes), cautions=tuple(cautions))


def _distinct(pages: list[Page]) -> list[dict[str, Cell]]:
    """Pages overlap where an issue was filed during the export, or one was saved twice."""
    if len(pages) == 1:
        return pages[0].issues
    found: dict[Cell, dict[str, Cell]] = {}
    for page in pages:
        for place, issue in enumerate(page.issues):
            key = issue.get(page.key or "")
            if not key:
                # Without keys, only a page that was saved twice can be known.
                key = (place, *issue.values())
            found.setdefault(key, issue)
    return list(found.values())
