"""Equally likely futures of the failure rate. Every answer about the future is read from them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from .._estimation import Fit
from .._history.failures import Array, FailureData
from . import recent
from .counts import CountMixture
from .experience import LEARNED_UP_TO, Learned, Usual, from_experience, learned, log_swings
from .mixing import Drawn, from_curves
from .points import lattice, ranks
from .timeline import AHEAD, MIDDLES, SPELL, STEPS, Past

COUNT = 2048
# The curves' say grows from this to 1 with a power of the probability that they are exact. Further
# ahead they must be surer, so the power grows over a history length. These, and the next few,
# were chosen on the back-tests, whose results change slowly with them.
_LEAST_SAY = 0.1
_POWER_NOW = 1.25
_POWER_ADDED = 4.75
# A curve may fit a pause as well as the end of the faults. So the curves count as at most this much
# more hopeful than experience, on the log scale: now, and added with each history length ahead.
_MOST_HOPE_NOW = 0.3
_MOST_HOPE_ADDED = 8
# A future's rank, to this power, is the share in which it follows the worse of the two opinions.
_CAUTION = 8
# The share of experience's swings that is kept: where the curves are surely exact, and surely not.
_LEAST_SWING = 0.3
_MOST_SWING = 0.9
# From about this many failures on, the odds on an exact curve count this many times for that.
_LONG_HISTORY = 180
_LONG_ODDS = 5
# In history lengths: how long a relapse lasts.
_RELAPSE = 0.25
# Beyond this many history lengths, or times the failures seen, a number is no longer an estimate.
REACH = 100
# A future has ended if the last tenth of the grid adds less than this share to its failures.
_NEGLIGIBLE_SHARE = 0.01
_NEGLIGIBLE_FAILURES = 1e-3
# With a smaller share of the curves that come to an end, their total is infinite too.
_RARE = 0.05
# A rate that has underflowed is held here, so that it has a logarithm.
_TINY = 1e-300


@dataclass(frozen=True)
class Scenarios:
    """One future in each row. Times are on the clock of the testing, from the end of the data.

    Attributes:
        end: The length of the history, in its own unit.
        rates: The course of the rate, in each step of the grid.
        cumulative: The failures expected by each edge of the grid.
        swings: The factor by which the rate is off its course, in any one spell.
        burstiness: The variance of a count, as a multiple of its mean.
        weights: The share of each family in the curves' opinion.
        remaining: The failures to come for ever.
        finite_totals: The same in rising order, by only those curves that come to an end.
    """

    end: float
    rates: Array
    cumulative: Array
    swings: Array
    burstiness: Array
    weights: Mapping[str, float]
    remaining: CountMixture
    finite_totals: Array

    def expected(self, t: Array, rows: slice = slice(None)) -> Array:
        """The failures expected by each time: a column for each."""
        k = self._step(t)
        return self.cumulative[rows, k] + self.rates[rows, k] * (t - AHEAD[k] * self.end)

    def rates_at(self, t: Array, rows: slice = slice(None)) -> Array:
        """The rate that a user meets at each time."""
        return self.rates[rows, self._step(t)] * self.swings[rows, None]

    def moments(self) -> Array:
        """Now, and the middle of each later step within reach: where `rates` are most exact."""
        later = MIDDLES[1:]
        return np.append(0, later[later <= REACH]) * self.end

    def _step(self, t: Array) -> NDArray[np.intp]:
        return np.minimum(np.searchsorted(AHEAD * self.end, t, side="right"), len(STEPS)) - 1


@np.errstate(all="ignore")
def scenarios(
    data: FailureData, fits: Iterable[Fit], alone: bool, known: Learned | None = None
) -> Scenarios:
    """With `alone`, the fits are taken at their word, as when the user has named them."""
    # 1. The opinion of the curves.
    curves = from_curves(fits, Past.of(data), COUNT, alone)
    curves = curves._replace(rates=_not_below_chance(curves.rates))

    # 2. The opinion of experience, and the two together.
    if alone:
        rates, burstiness, log_swing = curves.rates, curves.burstiness, _swings_of_bursts(curves)
    else:
        usual = from_experience(data, ranks(COUNT), known or learned())
        rates, burstiness, log_swing = _together(curves, usual, data.n_failures)
        # 3. With dates, the opinion of the last few weeks, unless the curves are exact.
        rates, burstiness = _with_last_weeks(rates, burstiness, data, 1 - curves.exact**_POWER_NOW)

    # 4. What follows from those rates.
    return Scenarios(
        end=data.end,
        rates=rates / data.end,
        cumulative=_cumulative(rates),
        swings=np.exp(log_swing),
        burstiness=burstiness,
        weights=curves.weights,
        remaining=CountMixture(_totals(rates, data.n_failures), burstiness),
        finite_totals=_finite(_totals(curves.rates, data.n_failures)),
    )


def without_failures(end: float) -> Scenarios:
    """A steady rate, as unsure as a test without failures leaves it: the classical bound."""
    rates = np.repeat(_rates_without_failures(), len(STEPS), axis=1)
    ones, unbounded = np.ones(COUNT), np.full(COUNT, np.inf)
    remaining = CountMixture(unbounded, ones)
    return Scenarios(end, rates / end, _cumulative(rates), ones, ones, {}, remaining, unbounded)


def _cumulative(rates: Array) -> Array:
    return np.pad(np.cumsum(rates * STEPS, axis=1), ((0, 0), (1, 0)))


def _together(curves: Drawn, usual: Usual, failures: int) -> tuple[Array, Array, Array]:
    """The two opinions, averaged rank by rank on the log scale: rates, burstiness and swings."""
    # Experience knows only of the times up to this step.
    last = np.searchsorted(MIDDLES, LEARNED_UP_TO)
    ahead = MIDDLES[: last + 1]
    power = _POWER_NOW + _POWER_ADDED * np.minimum(ahead, 1)
    say = _LEAST_SAY + (1 - _LEAST_SAY) * curves.exact**power
    rates = np.sort(curves.rates, axis=0)
    by_curves = np.log(rates[:, : last + 1])
    by_experience = np.log(_not_below_chance(usual.rates)[:, : last + 1])
    most_hope = _MOST_HOPE_NOW + _MOST_HOPE_ADDED * ahead
    average = by_experience + say * np.maximum(by_curves - by_experience, -most_hope)
    # Too much hope is the worse mistake, so the worst futures follow whichever opinion is worse.
    caution = ranks(COUNT)[:, None] ** _CAUTION
    log_rates = average + caution * np.maximum(by_curves - average, 0)
    # Experience is the worse opinion mostly for fear of a relapse, which passes.
    relapse = np.exp(-ahead / _RELAPSE)
    log_rates += caution * relapse * np.maximum(by_experience - average, 0)
    rates[:, : last + 1] = np.exp(log_rates)
    # Beyond that, only the curves can tell how a future goes on.
    rates[:, last + 1 :] *= np.exp(log_rates[:, [last]] - by_curves[:, [last]])
    say_now = say[0]
    burstiness = curves.burstiness**say_now * usual.burstiness ** (1 - say_now)
    hope = by_experience[COUNT // 2, 0] - by_curves[COUNT // 2, 0]
    swing = _share_of_swings(curves.exact, failures, hope)
    return rates, burstiness, swing * log_swings(usual.outlook, _swing_scores())


def _share_of_swings(exact: float, failures: int, hope: float) -> float:
    """How much of the swings that experience expects is kept.

    A short history may look calm by luck. A long real one hardly ever does, so there the odds on
    an exact curve count for more. But not if its `hope`, the log of how far it is under
    experience now, is so large that it may be fitting a pause.
    """
    is_long = 1 / (1 + (_LONG_HISTORY / failures) ** 4)
    is_modest = min(np.exp(_MOST_HOPE_NOW - hope), 1) ** 2
    odds_factor = 1 + (_LONG_ODDS - 1) * is_long * is_modest
    inexact = (1 - exact) / (1 - exact + odds_factor * exact)
    return _LEAST_SWING + (_MOST_SWING - _LEAST_SWING) * inexact**2


def _with_last_weeks(
    rates: Array, burstiness: Array, data: FailureData, trust: float
) -> tuple[Array, Array]:
    day = recent.day_of(data)
    if day is None:
        return rates, burstiness
    weeks = recent.last_weeks(data, day)
    days = weeks.history
    daily, burstiness = recent.blended(rates / days, burstiness, MIDDLES * days, weeks, trust=trust)
    return daily * days, burstiness


def _not_below_chance(rates: Array) -> Array:
    """No history can show a lower rate than one without any failure would.

    That limit fades over a history length, as the quiet would have gone on.
    """
    return np.maximum(rates, _limits())


def _rates_without_failures() -> Array:
    """The classical bounds on a steady rate, at each rank, in a column."""
    return -np.log1p(-ranks(COUNT))[:, None]


@cache
def _limits() -> Array:
    return np.maximum(_rates_without_failures() * np.exp(-MIDDLES), _TINY)


def _swings_of_bursts(curves: Drawn) -> Array:
    """What bursts alone do to the log rate over a spell, with a standard deviation of up to 1."""
    failures = curves.rates[:, 0] * SPELL
    variance = np.minimum(np.log1p((curves.burstiness - 1) / failures), 1)
    return np.sqrt(variance) * _swing_scores()


@cache
def _swing_scores() -> Array:
    """Normal scores that have nothing to do with a future's rank."""
    from scipy.special import ndtri

    return ndtri(lattice(COUNT, 2)[:, 1])


def _totals(rates: Array, failures_seen: int) -> Array:
    """The failures expected for ever; infinite for a future that has not ended."""
    failures = rates * STEPS
    total = failures.sum(1)
    late = failures[:, AHEAD[1:] > AHEAD[-1] / 10].sum(1)
    has_ended = late <= _NEGLIGIBLE_SHARE * total + _NEGLIGIBLE_FAILURES
    return np.where(has_ended & (total < REACH * failures_seen), total, np.inf)


def _finite(totals: Array) -> Array:
    """The finite totals, in rising order, spread over as many futures as there were."""
    finite = totals[totals < np.inf]
    if len(finite) <= _RARE * len(totals):
        return np.full(len(totals), np.inf)
    return np.quantile(finite, ranks(len(totals)))
