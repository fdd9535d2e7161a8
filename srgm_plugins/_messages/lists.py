"""Several things in one phrase: lists, numbers of things, and runs of rows."""

from collections.abc import Iterable

import numpy as np

# What a message shows at most: the items of a list, and runs of rows.
_ITEMS = 12
_RUNS = 10


def listing(items: Iterable[str], most: int = _ITEMS) -> str:
    """Such as "a, b and c". The result is plain text, even if the items are messages."""
    items = list(items)
    if len(items) > most:
        items[most:] = [f"{len(items) - most:,} more"]
    halves = [", ".join(items[:-1]), *items[-1:]]
    return " and ".join(half for half in halves if half)


def plural(n: int, noun: str) -> str:
    if n == 1:
        return f"1 {noun}"
    return f"{n:,} {noun}s"


def spans(noun: str, numbers: Iterable[int]) -> str:
    """Such as "rows 2, 5-9 and 12"."""
    ordered = np.sort(np.fromiter(numbers, dtype=np.int64))
    if len(ordered) == 0:
        return f"{noun}s "
    breaks = np.flatnonzero(np.diff(ordered) > 1)
    firsts = ordered[np.append(0, breaks + 1)]
    lasts = ordered[np.append(breaks, -1)]
    parts = list(map(_span, firsts[:_RUNS], lasts[:_RUNS]))
    if len(firsts) > _RUNS:
        parts.append(f"{(lasts - firsts + 1)[_RUNS:].sum():,} more")
    if ordered[0] == ordered[-1]:
        return f"{noun} {parts[0]}"
    return f"{noun}s {listing(parts)}"


def _span(first: int, last: int) -> str:
    if first == last:
        return str(first)
    return f"{first}-{last}"
