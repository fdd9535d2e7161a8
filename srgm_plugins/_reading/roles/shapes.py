"""What the first values of a column allow it to be."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import date

import numpy as np

from ..._history.cells import Cell, text_of
from ..._history.failures import Array
from ..date_cells import ORDERS, date_of_number, parse_date

# So many values are in order by chance once in 40,000 times.
TOO_MANY_FOR_CHANCE = 8
# The fewest steps that show a direction: if they are strict, and if some may be 0.
_STRICT_STEPS = 3
_LOOSE_STEPS = 5
# A column mostly rises if this share of its steps does.
_MOSTLY = 0.75
# A sorted column may have one slip in this many steps, and must have this many rises for each.
_STEPS_PER_SLIP = 10
_RISES_PER_SLIP = 3
# It must also rise in more than this share of its steps.
_SOME = 0.25
# A clock that starts from 0 has a first value of at most this many of its longest steps.
_FIRST_STEPS = 3
# Two equal values could be a running sum by chance. Its terms may be rounded this much.
_TERMS = 3
_ROUNDING = 1e-6
# Fewer values than this do not show how they scatter.
_TO_JUDGE_SCATTER = 5
# Gaps are seldom 0 in more than one row of this many.
_ROWS_PER_ZERO = 5
# Counts change by less than this factor from row to row, and from one half to the other.
_GENTLE = 2
# The scatter of gaps is a third, and that of Poisson counts is 0. Of 663 stretches of real counts,
# about 2 in 100 exceed the first bound and also grow, or exceed the second and are seldom 0.
_SCATTER_IF_GROWING = 0.07
_SCATTER_OF_GAPS = 0.2
_GROWTH = 1.2
_ROWS_PER_ZERO_IF_LEVEL = 10
# Moments from 1989 to the 2120s lie in this range of seconds since 1970.
_EARLIEST_MOMENT = 6e8
_LATEST_MOMENT = 5e9
_PER_SECOND = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
# Test time runs from near 0. The last of a log's moments is less than this many times its first.
_SPREAD_OF_MOMENTS = 1.5
# The fewest dates that show a spacing.
_DATES = 3
# Steps are alike within this factor, because months differ in length by a ninth.
_LIKE_STEPS = 1.12


class Shape:
    """Bad cells are left out here. They are reported when the column is read."""

    def __init__(self, values: Array) -> None:
        values = values[~np.isnan(values)]
        steps = np.diff(values)
        self.values = values
        self.n = len(values)
        self.distinct = len(set(values.tolist()))
        self.whole = not (values % 1).any() and not (values < 0).any()
        self.constant = self.n > 2 and self.distinct == 1
        # How often a value is below the one before.
        self.falls = int((steps < 0).sum())
        self.rises = bool((steps > 0).all())
        self.mostly_rises = len(steps) >= _STRICT_STEPS and (steps > 0).mean() >= _MOSTLY
        self.only_falls = len(steps) >= _STRICT_STEPS and bool((steps < 0).all())
        self.never_rises = len(steps) >= _LOOSE_STEPS and bool((steps <= 0).all())
        self.nearly_sorted = _is_nearly_sorted(steps, self.falls)
        self.consecutive = self.n > 1 and any((steps == step).all() for step in (1, -1))
        self.numbers_rows = self.consecutive and values.min() in (0, 1)
        self.from_zero = self.n > 1 and values[0] <= _FIRST_STEPS * steps.max()

    def sums_to(self, other: Shape) -> bool:
        """Whether the other column is the running sum of this one, from the top or the bottom."""
        if self.n < _TERMS or self.n != other.n:
            return False
        return any(
            np.allclose(np.cumsum(self.values[::way]), other.values[::way], rtol=_ROUNDING, atol=0)
            for way in (1, -1)
        )

    @property
    def looks_counted(self) -> bool:
        """Whole numbers that are often 0 or alike, or that vary gently and do not grow.

        Gaps scatter widely, with one typically three times the next, and lengthen in testing.
        """
        if not self.whole or self.n < _TO_JUDGE_SCATTER:
            return False
        values = self.values
        half = self.n // 2
        zeros = (values == 0).sum()
        if _ROWS_PER_ZERO * zeros > self.n:
            return True
        if self.n >= TOO_MANY_FOR_CHANCE and _scatters_like_gaps(values):
            return False
        if self.distinct <= half:
            return True
        gentle = np.median(np.abs(np.diff(np.log(values + 1)))) < np.log(_GENTLE)
        growing = values[-half:].sum() > _GENTLE * values[:half].sum()
        return bool(gentle and not growing)


def _scatters_like_gaps(values: Array) -> bool:
    """Whether neighbours differ by far more than counts do, even counts that come in bursts."""
    sums = values[1:] + values[:-1]
    differences = np.diff(values)[sums > 0]
    sums = sums[sums > 0]
    # For two Poisson counts of one mean, the squared difference is on average their sum.
    scatter = np.mean((differences / sums) ** 2 - 1 / sums)
    half = len(values) // 2
    if values[-half:].sum() > _GROWTH * values[:half].sum():
        return bool(scatter > _SCATTER_IF_GROWING)
    seldom_zero = _ROWS_PER_ZERO_IF_LEVEL * (values == 0).sum() <= len(values)
    return bool(seldom_zero and scatter > _SCATTER_OF_GAPS)


def unit_since_1970(values: Array, stated: str | None) -> str | None:
    """The unit in which some numbers count from 1970, if they are moments and not test time."""
    if len(values) < 2 or values.max() / _SPREAD_OF_MOMENTS > values.min():
        return None
    for unit, per_second in _PER_SECOND.items():
        if _EARLIEST_MOMENT <= values.min() / per_second < _LATEST_MOMENT and stated in (
            None,
            unit,
        ):
            return unit
    return None


def _is_nearly_sorted(steps: Array, falls: int) -> bool:
    """Whether the values fall, but as seldom as a running sum with a slip in it does."""
    if len(steps) < TOO_MANY_FOR_CHANCE or not 0 < falls <= max(1, len(steps) // _STEPS_PER_SLIP):
        return False
    return bool((steps > 0).sum() > max(_SOME * len(steps), _RISES_PER_SLIP * falls))


def evenly_dated(cells: Sequence[Cell]) -> bool:
    """Whether the dates are like the rows of a log: mostly a step apart, and all as frequent."""
    rows = Counter(cells)
    if len(rows) < _DATES or len(set(rows.values())) > 1:
        return False
    for order in ORDERS:
        found = [_date_of(cell, order) for cell in rows]
        steps = np.diff(sorted(moment.toordinal() for moment in found if moment))
        if len(steps) < _DATES - 1:
            continue
        # Two moments on one day are those of defects.
        if steps.min() == 0:
            return False
        if (steps <= _LIKE_STEPS * steps.min()).sum() > len(steps) / 2:
            return True
    return False


def _date_of(cell: Cell, order: str) -> date | None:
    if written := parse_date(text_of(cell), order):
        return written
    if numbered := date_of_number(cell):
        return numbered.moment
    return None
