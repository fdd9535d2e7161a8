"""How much input is accepted. Each limit keeps reading within a few gigabytes of memory."""

from ..._history.checks import MAX_FAILURES
from ..._messages.errors import DataError

# A row holds at most one failure time.
MAX_ROWS = MAX_FAILURES
# As many as a sheet of Excel has.
MAX_COLUMNS = 16_384
MAX_BYTES = 200_000_000
MAX_CELLS = 50_000_000
# Sheets and JSON are held whole, where text is split only as it is needed.
MAX_HELD = 20_000_000
# Far deeper than any export, and well within Python's limit on recursion.
MAX_NESTING = 100
# Room for a title, a header and totals, which do not count as data.
MARGIN = 200


def check(n: int, limit: int, what: str, remedy: str) -> None:
    if n > limit:
        raise DataError(f"There are more than {limit:,} {what}, which is the limit: {remedy}.")


def check_rows(n: int, margin: int = 0) -> None:
    check(n - margin, MAX_ROWS, "rows", "export a part of the history")


def check_columns(n: int) -> None:
    check(n, MAX_COLUMNS, "columns", "export only the columns that are needed")


def check_cells(n: int) -> None:
    check(n, MAX_CELLS, "cells", "export only the columns that are needed")


def check_bytes(n: int, what: str = "The input") -> None:
    if n > MAX_BYTES:
        raise DataError(
            f"{what} is larger than {MAX_BYTES / 1e6:g} MB, which is the limit: "
            "export only the rows and columns that are needed."
        )
