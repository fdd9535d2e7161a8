"""A history of closings as a table: how many were closed, and of how many, by period and by age.

Time is in days here. The rows of a table go back from the end of the data, mostly a week at a time.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._history.closings import Closings
from .._history.failures import Array

WEEK = 7.0
YEAR = 365.0
# Bands of age, each twice as wide as the last. Their edges lie between whole days, so that an
# export with dates and one with times of day fill them alike.
AGE_EDGES = np.concatenate([[0], 2.0 ** np.arange(12) - 0.5, [np.inf]])
BANDS = len(AGE_EDGES) - 1
# The last band has no end, so it stands for the ages up to twice its start.
AGES = (AGE_EDGES[:-1] + np.minimum(AGE_EDGES[1:], 2 * AGE_EDGES[-2])) / 2
# This many of the latest rows are of equal length. Each earlier one reaches further by a factor.
EVEN_ROWS = 52
_WIDENING = 1.25
# A defect closed on the day of its report was open for some hours, though its dates are equal.
_SHORTEST_LIFE = AGES[0]
# Without ages, the reports of a period are taken to come at this many evenly spaced moments.
_MOMENTS = 3
# Newton's method shares out a period's closings to this precision, in defects.
_PRECISION = 1e-3
_MOST_STEPS = 60


@dataclass(frozen=True)
class Ledger:
    """`closed` and `waited` have a row for each period, latest first, and a column for each band.

    Attributes:
        edges: How long ago each row ends, and then how long ago the last one begins.
        found: The defects reported in each row.
        closed: The defects closed at that age.
        waited: The days that defects spent open at that age, whether or not they were then closed.
        open_counts: The defects open now, in groups of like age. Whole only if ages are known.
        open_ages: The mean age of each group.
        history: The days since the first report, or since testing began if that was earlier.
    """

    edges: Array
    found: Array
    closed: Array
    waited: Array
    open_counts: Array
    open_ages: Array
    history: float

    @property
    def ago(self) -> Array:
        """How long ago the middle of each row was."""
        return (self.edges[:-1] + self.edges[1:]) / 2

    @property
    def days(self) -> Array:
        """The days of each row that lie within the history."""
        seen = self.edges.clip(max=self.history)
        return seen[1:] - seen[:-1]


def days_in_bands(younger: Array, older: Array) -> Array:
    """The days that a defect spends in each band between two ages. The bands are the last axis."""
    first = younger[..., None].clip(AGE_EDGES[:-1], AGE_EDGES[1:])
    last = older[..., None].clip(AGE_EDGES[:-1], AGE_EDGES[1:])
    return last - first


def assumed_day(closings: Closings, end: float) -> float:
    """The length of a day where no calendar gives it.

    A period of a sheet is taken for a week. A history of single defects is taken for a year.
    """
    if closings.ages_known:
        return _length(closings, end) / YEAR
    return _period(closings, end) / WEEK


def recent_span(closings: Closings, end: float, wanted: float) -> float:
    """The span nearest to `wanted` in which the closings can be counted."""
    if not closings.ages_known:
        period = _period(closings, end)
        periods = max(round(wanted / period), 1)
        wanted = periods * period
        # Periods such as months differ in length, so begin at the true end of one if it is near.
        gaps = end - np.append(closings.opened, closings.closed)
        near = gaps[np.abs(gaps - wanted) < period / 2]
        if len(near) > 0:
            wanted = near[np.abs(near - wanted).argmin()]
    return float(min(wanted, end))


def reports(closings: Closings, end: float, day: float) -> tuple[Array, Array]:
    """The edges of the rows, in days ago, and the defects reported in each row."""
    step = WEEK
    if not closings.ages_known:
        period = _period(closings, end) / day
        step = period * max(round(WEEK / period), 1)
    ago = _days_ago(closings.opened, closings, end, day)
    edges = _row_edges(step, ago.max(initial=0))
    return edges, np.bincount(_place(edges, ago), minlength=len(edges) - 1).astype(float)


def with_ages(closings: Closings, end: float, day: float) -> Ledger:
    """The table of defects whose ages are known."""
    edges, found = reports(closings, end, day)
    opened = -_days_ago(closings.opened, closings, end, day)
    closed = -_days_ago(closings.closed, closings, end, day)
    done = np.isfinite(closed)
    lives = np.maximum(closed - opened, _SHORTEST_LIFE)
    cells = _place(edges, -closed[done]) * BANDS + _place(AGE_EDGES, lives[done])
    counts = np.bincount(cells, minlength=(len(edges) - 1) * BANDS).reshape(-1, BANDS)
    groups = _grouped(np.ones((~done).sum()), -opened[~done])
    waited = _waited(opened, lives, edges)
    history = _length(closings, end) / day
    return Ledger(edges, found, counts.astype(float), waited, *groups, history)


def without_ages(closings: Closings, end: float, day: float, usual: Array) -> Ledger:
    """The likely table, where only the totals of each period are known.

    Each period's closings are shared among the defects then open, as if the rate of closing in each
    band were in proportion to `usual`. Openings and closings are counted apart, never paired.
    """
    from scipy.special import exprel

    edges, found = reports(closings, end, day)
    rows = len(found)
    closed = _days_ago(closings.closed[np.isfinite(closings.closed)], closings, end, day)
    closed_in_row = np.bincount(_place(edges, closed), minlength=rows)

    moments = (np.arange(_MOMENTS) + 0.5) / _MOMENTS
    ages_now = (edges[:-1, None] + np.diff(edges)[:, None] * moments).ravel()
    left = np.repeat(found / _MOMENTS, _MOMENTS)
    shared = np.zeros((rows, BANDS))
    waited = np.zeros((rows, BANDS))
    for row in reversed(range(rows)):
        present = slice(row * _MOMENTS, None)
        days = days_in_bands(ages_now[present] - edges[row + 1], ages_now[present] - edges[row])
        risks = days @ usual
        hazards = risks * _pace_that_closes(closed_in_row[row], left[present], risks)
        gone = -left[present] * np.expm1(-hazards)
        shared[row] = (gone / risks) @ days * usual
        # Under a steady hazard, `exprel` is the share of the row that a defect stays open for.
        waited[row] = (left[present] * exprel(-hazards)) @ days
        left[present] -= gone
    history = _length(closings, end) / day
    groups = _grouped(left, ages_now)
    return Ledger(edges, found, shared, waited, *groups, history)


def _pace_that_closes(wanted: float, counts: Array, risks: Array) -> float:
    """The factor on `risks` at which `wanted` of the defects are expected to be closed."""
    pace = 0.0
    # The number closed is concave in the pace, so Newton's steps rise to it and never overshoot.
    for _ in range(_MOST_STEPS):
        staying = counts * np.exp(-pace * risks)
        short = wanted - (counts.sum() - staying.sum())
        if short < _PRECISION:
            break
        pace += short / (staying @ risks)
    return pace


def _period(closings: Closings, end: float) -> float:
    """The length of a sheet's period. Periods in which nothing happened leave longer gaps."""
    times = np.unique(np.concatenate([closings.opened, closings.closed, [end]]))
    gaps = np.diff(times[np.isfinite(times)])
    if len(gaps) == 0:
        return end
    return float(np.quantile(gaps, 0.25, method="lower"))


def _length(closings: Closings, end: float) -> float:
    return float(end - closings.opened.min(initial=0))


def _days_ago(times: Array, closings: Closings, end: float, day: float) -> Array:
    """Rounded, so that a time on an edge falls on the same side in any unit."""
    ago = end - times
    if not closings.ages_known:
        # A sheet counts each event at the end of its period; it happened at about the middle.
        ago = ago + _period(closings, end) / 2
    return np.round(ago / day, 6)


def _row_edges(step: float, oldest: float) -> Array:
    steps = list(range(EVEN_ROWS + 1))
    while steps[-1] * step <= oldest:
        steps.append(round(steps[-1] * _WIDENING))
    return step * np.array(steps, dtype=float)


def _place(edges: Array, values: Array) -> NDArray[np.intp]:
    return np.searchsorted(edges, values, side="right") - 1


def _grouped(counts: Array, ages: Array) -> tuple[Array, Array]:
    """The number of defects and their mean age, in each band that holds any."""
    bands = _place(AGE_EDGES, ages)
    totals = np.bincount(bands, counts, BANDS).astype(float)
    held = totals > 0
    return totals[held], np.bincount(bands, counts * ages, BANDS)[held] / totals[held]


def _waited(opened: Array, lives: Array, edges: Array) -> Array:
    """The days spent open in each row and band."""
    order = np.argsort(opened)
    opened = opened[order]
    lives = lives[order]
    order = np.argsort(opened + lives)
    closed = (opened + lives)[order]
    lives_of_closed = lives[order]
    # First find the days spent beyond each age. A band's are then the difference of two columns.
    beyond = np.zeros((len(edges) - 1, BANDS + 1))
    for band, age in enumerate(AGE_EDGES[:-1]):
        since_reaching = _days_since(opened[lives > age] + age, -edges)
        since_closing = _days_since(closed[lives_of_closed > age], -edges)
        beyond[:, band] = -np.diff(since_reaching - since_closing)
    # Rounding takes the noise of these differences out of the cells that are truly empty.
    return np.round(-np.diff(beyond, axis=1), 4).clip(min=0)


def _days_since(events: Array, times: Array) -> Array:
    """For each time, the sum of the days since each of the sorted events that came before it."""
    before = np.searchsorted(events, times)
    return before * times - np.append(0, np.cumsum(events))[before]
