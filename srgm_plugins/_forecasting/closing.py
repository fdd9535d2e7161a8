"""How fast defects are closed, by their age, and how far that may change. Time is in days.

A young report is far likelier to be closed than an old one. So each band of age has its own rate,
estimated from the whole history and then brought to the team's recent pace. Each future multiplies
those rates by its own luck, which matters most for old defects: they are left alone for long, and
then closed in bulk.

Functions take the array library as `xp`, so that `benchmarks.learn_closing` can differentiate them.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._history.closings import Closings
from .._history.failures import Array
from . import ledger
from .ledger import AGES, BANDS, EVEN_ROWS, Ledger


@dataclass(frozen=True)
class Habits:
    """What teams usually do. `python -m benchmarks.learn_closing` learns these from real trackers.

    Attributes:
        usual_rate: The daily rate of closing of a new report, before any closing is seen.
        usual_weight: How many closings that rate is worth.
        shape_weight: How many closings the usual fall with age is worth, in each band.
        pace_memory: The days over which the weight of the past halves, for the recent pace.
        pace_weight: How many closings it takes to half believe a change of pace.
        median_pace: The pace in the median future, over the recent one.
        spread: The standard deviation of the log of the pace, at `_MIDDLE_AGE`.
        spread_by_age: The power of age with which that grows.
        spread_by_few: The standard deviation added where a band has seen no closings.
        surge: How much wider the spread is toward a faster pace than toward a slower one.
        neglect: How far closing turns away from old defects when reports become fewer.
        catch_up: The power with which the pace answers a backlog above its usual size.
    """

    usual_rate: float = 0.039
    usual_weight: float = 1.2
    shape_weight: float = 0.92
    pace_memory: float = 83.0
    pace_weight: float = 4.5
    median_pace: float = 0.86
    spread: float = 0.48
    spread_by_age: float = 0.2
    spread_by_few: float = 0.52
    surge: float = 1.7
    neglect: float = 0.17
    catch_up: float = 0.071


HABITS = Habits()

# The rate of closing usually falls in proportion to age, after the first day.
_USUAL_SHAPE = 1 / (1 + AGES)
# Where ages are unknown, closings are shared out by this power of the usual shape. Powers from 0.7
# to 1 forecast about as well, and the lower ones give intervals that hold more often.
_ASSUMED_STEEPNESS = 0.8
# Powers of age are taken about this age. The few days added keep the youngest bands together.
_MIDDLE_AGE = 60
_LOG_AGES = np.log((AGES + 3) / _MIDDLE_AGE)
# How a team treats each age changes slowly: the weight of the past halves in two years.
_LONG_MEMORY = 730
# What happens in one band counts this much in the next, and so on.
_NEIGHBOURLY = 0.3
_NEARNESS = _NEIGHBOURLY ** np.abs(np.subtract.outer(np.arange(BANDS), np.arange(BANDS)))
# A week's closings count up to this many times those expected. The rest was a sweep, not a pace.
_BULK = 12
# The variance of the pace from week to week is never taken to be less than this.
_LEAST_UNSTEADINESS = 0.06
# A team is taken to be that steady for this many weeks, besides those that were seen.
_STEADY_WEEKS = 4
# Added to both sides of a ratio of counts, so that a few defects cannot make it extreme.
_FEW_DEFECTS = 3


@dataclass(frozen=True)
class ClosingRates:
    """For each band of age, the median daily rate of closing and the spread of its logarithm."""

    median: Array
    spread: Array
    surge: float

    def at_ranks(self, ranks: Array, xp: Any = np) -> Array:
        """The rates of the future at each rank, from the slowest near 0: a row for each."""
        from scipy.special import ndtri

        normal = ndtri(ranks)[:, None]
        luck = xp.where(normal > 0, self.surge * normal, normal)
        return self.median * xp.exp(self.spread * luck)


def ledger_of(closings: Closings, end: float, day: float) -> Ledger:
    if closings.ages_known:
        return ledger.with_ages(closings, end, day)
    return ledger.without_ages(closings, end, day, _USUAL_SHAPE**_ASSUMED_STEEPNESS)


def closing_rates(table: Ledger, habits: Habits, xp: Any = np) -> ClosingRates:
    """The rates of closing from now on."""
    lasting = 0.5 ** (table.ago / _LONG_MEMORY)
    recent = 0.5 ** (table.ago / habits.pace_memory)
    waited = lasting @ table.waited

    rough = _by_age(lasting @ table.closed, waited, habits)
    limit = _BULK * ((table.waited * rough) @ _NEARNESS + 1)
    closed = table.closed * limit / xp.maximum(table.closed @ _NEARNESS, limit)
    rates = _by_age(lasting @ closed, waited, habits)
    expected = table.waited * rates

    pace = _ratio(recent @ closed @ _NEARNESS, recent @ expected @ _NEARNESS, habits.pace_weight)
    median = rates * pace * habits.median_pace * _attention(table, recent, lasting, habits, xp)

    unsteadiness = _unsteadiness(closed.sum(axis=1), expected.sum(axis=1), lasting, xp)
    spread = habits.spread * xp.exp(habits.spread_by_age * _LOG_AGES)
    from_few = habits.spread_by_few**2 / (lasting @ closed @ _NEARNESS + 1)
    return ClosingRates(median, xp.sqrt(spread**2 * unsteadiness + from_few), habits.surge)


def _ratio(seen: Array, expected: Array, weight: float) -> Array:
    """A ratio of counts that is drawn toward 1, as by a gamma prior worth `weight` events."""
    return (seen + weight) / (expected + weight)


def _by_age(closed: Array, waited: Array, habits: Habits) -> Array:
    """The rate in each band. A band with little evidence follows the usual fall with age."""
    usual = habits.usual_rate * _USUAL_SHAPE
    usual = usual * _ratio(closed.sum(), waited @ usual, habits.usual_weight)
    return usual * _ratio(closed, waited * usual, habits.shape_weight)


def _attention(table: Ledger, recent: Array, lasting: Array, habits: Habits, xp: Any) -> Array:
    """A factor for each band, for where a team's attention goes next.

    When reports dry up, as for a past release, its old defects are left. When the backlog is
    larger than it used to be, the team catches up.
    """
    # A day is added so that a history with no report at all divides by something.
    days = lasting @ table.days + 1
    usual_reports = (lasting @ table.found) / days * (recent @ table.days)
    activity = _ratio(recent @ table.found, usual_reports, _FEW_DEFECTS)
    usual_backlog = lasting @ table.waited.sum(axis=1) / days
    load = _ratio(table.open_counts.sum(), usual_backlog, _FEW_DEFECTS)
    return xp.exp(habits.neglect * xp.log(activity) * _LOG_AGES + habits.catch_up * xp.log(load))


def _unsteadiness(closed: Array, expected: Array, weights: Array, xp: Any) -> Array:
    """The variance of the pace from one week to the next, beyond the scatter of counts."""
    # Half a defect is added to each count, as is usual before a square root.
    due = expected[:EVEN_ROWS] + 0.5
    roots = xp.sqrt((closed[:EVEN_ROWS] + 0.5) / due)
    by_chance = expected[:EVEN_ROWS] / due**2
    # The variance of a root is a quarter of the pace's, and that of a difference is twice as much.
    excess = 2 * xp.diff(roots) ** 2 - (by_chance[1:] + by_chance[:-1]) / 2
    # Weeks in which hardly any closing was due say little.
    fewer = xp.minimum(expected[1:EVEN_ROWS], expected[: EVEN_ROWS - 1])
    weights = weights[1:EVEN_ROWS] * fewer / (fewer + _FEW_DEFECTS)
    return xp.maximum(weights @ excess, 0) / (weights.sum() + _STEADY_WEEKS) + _LEAST_UNSTEADINESS
