"""The forecast of open defects, against closed forms and brute force."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from srgm_plugins._forecasting import closing, draws, ledger
from srgm_plugins._forecasting.backlog import backlog_futures
from srgm_plugins._history.closings import Closings
from srgm_plugins._messages.errors import DataError

INF = math.inf
LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
RANKS = (np.arange(2000) + 0.5) / 2000


def steady(rate, burstiness=1.0):
    """Futures that all expect the same steady rate."""
    return lambda times: np.tile(rate * times, (64, 1)), np.full(64, burstiness)


def queue(rate, lives, end):
    """Poisson reports, each closed after a time that `lives(rng, n)` draws."""
    rng = np.random.default_rng(1)
    opened = np.sort(rng.uniform(0, end, rng.poisson(rate * end)))
    return Closings(opened, opened + lives(rng, len(opened))).until(end)


def memoryless(rng, n):
    return rng.exponential(20, n)


def young_first(rng, n):
    """The rate of closing is 2 / (10 + age)."""
    return 10 * rng.pareto(2, n)


def by_week(closings, weeks):
    ends = 7.0 * np.arange(weeks + 1)
    counts = [np.histogram(times, ends)[0] for times in (closings.opened, closings.closed)]
    return Closings.from_counts(ends[1:], *counts)


def with_known_rates(ages, rates, arrivals):
    """Futures from defects of these ages, with no doubt about the rate of closing in each band."""
    closings = Closings(100 - np.array(ages, float), np.full(len(ages), INF))
    certain = closing.ClosingRates(rates * np.ones(ledger.BANDS), np.zeros(ledger.BANDS), 1)
    return replace(backlog_futures(closings, 100, 1, *arrivals), rates=certain)


def test_closings_count_what_is_open_and_forget_the_future():
    closings = Closings([-2, 1, 3, 6], [3, INF, 5, 7])
    assert closings.open_at([-3, 0, 3, 5, 6, INF]).tolist() == [0, 1, 2, 1, 2, 1]
    assert closings.until(3) == Closings([-2, 1, 3], [3, INF, INF])
    assert closings != replace(closings, ages_known=False)
    copy = pickle.loads(pickle.dumps(closings))
    assert copy == closings
    assert not copy.opened.flags.writeable
    assert not copy.closed.flags.writeable


def test_a_sheet_keeps_its_running_totals():
    closings = Closings.from_counts([1, 2, 4], [5, 0, 2], [1, 4, 1])
    assert closings.open_at([1, 2, 4]).tolist() == [4, 0, 1]
    assert not closings.ages_known


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Closings([1, 2], [3]), "for each defect"),
        (lambda: Closings([1, 2], [3, 1]), "Defect 2 is closed before"),
        (lambda: Closings([1], [math.nan]), "Defect 1 has no time of closing"),
        (lambda: Closings([INF], [INF]), "Defect 1 has no time of opening"),
        (lambda: Closings.from_counts([1, 2], [1, 1], [0, 3]), "By period 2"),
        (lambda: Closings.from_counts([1, 2], [1, 1], [0.5, 0]), "closed in period 1"),
        (lambda: Closings.from_counts([2, 1], [1, 1], [0, 0]), "Period 2 ends too early"),
    ],
)
def test_impossible_closings_are_refused(build, cause):
    with pytest.raises(DataError, match=cause):
        build()


def test_the_ledger_agrees_with_a_count_of_each_defect():
    closings = queue(0.2, lambda rng, n: 1 + young_first(rng, n), 500)
    table = ledger.with_ages(closings, 500, 1)
    waited = np.zeros_like(table.waited)
    for opened, closed in zip(closings.opened, closings.closed, strict=True):
        starts = np.maximum.outer(500 - table.edges[1:], opened + ledger.AGE_EDGES[:-1])
        stops = np.minimum.outer(500 - table.edges[:-1], opened + ledger.AGE_EDGES[1:])
        waited += (np.minimum(stops, closed) - starts).clip(min=0)
    assert table.waited == pytest.approx(waited, abs=1e-3)
    done = np.isfinite(closings.closed)
    lives = (closings.closed - closings.opened)[done]
    cells = np.histogram2d(500 - closings.closed[done], lives, [table.edges, ledger.AGE_EDGES])[0]
    assert np.array_equal(table.closed, cells)


@pytest.mark.parametrize(
    "law",
    [
        stats.poisson(0.3),
        stats.poisson(40),
        stats.binom(12, 0.4),
        stats.binom(300, 0.2),
        stats.nbinom(0.5, 0.1),
        stats.nbinom(8, 0.1),
    ],
)
def test_counts_are_drawn_as_scipy_would(law):
    ones = np.ones(len(RANKS))
    drawn = draws.count_at_rank(RANKS, law.mean() * ones, law.var() * ones)
    counts = np.arange(200)
    assert (drawn[:, None] <= counts).mean(axis=0) == pytest.approx(law.cdf(counts), abs=0.005)


@pytest.mark.parametrize(("now", "rate"), [(0, 0.1), (1, 0.02), (5, 0.3), (30, 0.05), (400, 8)])
def test_a_memoryless_queue_is_binomial_plus_poisson(now, rate):
    futures = with_known_rates(np.linspace(1, 90, now), 1 / 20, steady(rate))
    counts = np.arange(600)
    for time in (3, 25, 120):
        staying = math.exp(-time / 20)
        old = stats.binom.pmf(counts, now, staying)
        new = stats.poisson.pmf(counts, rate * 20 * (1 - staying))
        truth = np.cumsum(np.convolve(old, new))[counts]
        forecast = futures.at(time)
        assert [forecast.cdf(k) for k in counts] == pytest.approx(truth, abs=0.015)


def test_rates_that_fall_with_age_agree_with_brute_force():
    rates = 0.4 / (2 + ledger.AGES)
    ages = [0.2, 5, 5, 80]
    futures = with_known_rates(ages, rates, steady(0.1))
    rng = np.random.default_rng(0)
    runs = 20_000
    edges = np.append(ledger.AGE_EDGES[:-1], 1e4)
    hazards = np.append(0, np.cumsum(rates * np.diff(edges)))

    def stays(age_now, age_then):
        met = np.interp(age_then, edges, hazards) - np.interp(age_now, edges, hazards)
        return rng.exponential(size=runs) > met

    came = sum(stays(age, age + 30).astype(int) for age in ages)
    reports = rng.poisson(3, runs)
    for report in range(reports.max()):
        came += (report < reports) & stays(0, rng.uniform(0, 30, runs))
    for target in range(7):
        chance = futures.chance_of_at_most(target, [30])[0]
        assert chance == pytest.approx(np.mean(came <= target), abs=0.02)


def test_bursts_that_are_never_closed_stay_negative_binomial():
    futures = with_known_rates([], 0.0, steady(0.5, burstiness=4))
    truth = stats.nbinom(5 / 3, 1 / 4).ppf(LEVELS)
    assert futures.quantiles(LEVELS, [10])[:, 0].tolist() == truth.tolist()


def test_one_blocker_has_a_smooth_chance_and_a_pace_that_meets_it():
    futures = with_known_rates([10], 1 / 20, steady(0))
    times = np.linspace(0, 100, 51)
    assert futures.chance_of_at_most(0, times) == pytest.approx(-np.expm1(-times / 20), abs=0.001)
    assert futures.factor_for(0, 10, 0.9) == pytest.approx(2 * math.log(10), rel=0.01)
    assert futures.pace_until(10, factor=2) == pytest.approx(-math.expm1(-1) / 10)
    assert futures.factor_for(1, 10, 0.9) == 0
    assert futures.factor_for(0, 0, 0.9) == INF


@pytest.mark.parametrize(
    ("lives", "truth"),
    [(memoryless, lambda age: 1 / 20 + 0 * age), (young_first, lambda age: 2 / (10 + age))],
)
def test_the_rate_at_each_age_is_recovered(lives, truth):
    table = ledger.with_ages(queue(60, lives, 700), 700, 1)
    rates = closing.closing_rates(table, closing.HABITS).median / closing.HABITS.median_pace
    assert rates[:8] == pytest.approx(truth(ledger.AGES[:8]), rel=0.15)


@pytest.mark.parametrize("lives", [memoryless, young_first])
@pytest.mark.parametrize("ages_known", [True, False])
def test_a_steady_queue_is_forecast_to_stay_near_its_level(lives, ages_known):
    closings = queue(10, lives, 700)
    level = 10 * lives(np.random.default_rng(0), 100_000).mean()
    if not ages_known:
        closings = by_week(closings, 100)
    futures = backlog_futures(closings, 700, 1, *steady(10))
    low, median, high = futures.quantiles([0.05, 0.5, 0.95], [56])[:, 0]
    assert low < level < high
    assert median == pytest.approx(level, rel=0.25)
    assert futures.pace == pytest.approx(10, rel=0.1)


def test_a_sweep_is_not_taken_for_the_pace():
    opened = np.arange(700.0)
    closed = np.where(opened % 2, opened + 3, INF)
    closed[:400:2] = 680
    futures = backlog_futures(Closings(opened, closed), 700, 1, *steady(1))
    # Half of the reports are never closed but for that one day, so the backlog should grow.
    assert futures.at(56).quantile(0.5) > futures.now


def test_the_pairing_is_not_used_without_ages():
    closings = by_week(queue(2, young_first, 210), 30)
    other = closings.closed.copy()
    # The last defects to be closed change places with those that were left open.
    other[np.flatnonzero(closings.opened < 210)[-1]] = closings.closed[np.isfinite(other)][-1]
    other[np.flatnonzero(np.isfinite(closings.closed))[-1]] = INF
    assert not np.array_equal(other, closings.closed)
    first, second = (
        backlog_futures(each, 210, 1, *steady(2)).at(30).draws
        for each in (closings, replace(closings, closed=other))
    )
    assert np.array_equal(first, second)


@pytest.mark.parametrize("ages_known", [True, False])
def test_the_unit_of_time_does_not_matter(ages_known):
    days = queue(2, young_first, 210)
    day_in_weeks = 1 / 7
    if not ages_known:
        days = by_week(days, 30)
        day_in_weeks = None
    weeks = Closings(days.opened / 7, days.closed / 7, ages_known)
    first = backlog_futures(days, 210, 1, *steady(2))
    second = backlog_futures(weeks, 30, day_in_weeks, *steady(14))
    assert np.array_equal(first.quantiles(LEVELS, [28]), second.quantiles(LEVELS, [4]))
    assert second.pace == pytest.approx(7 * first.pace)


@pytest.mark.parametrize("day", [1, None])
@pytest.mark.parametrize("ages_known", [True, False])
@pytest.mark.parametrize(
    ("opened", "closed"),
    [([], []), ([50], [INF]), ([50], [50]), ([-900, 5], [20, INF]), ([1, 2, 3] * 9, [INF] * 27)],
)
def test_tiny_backlogs_start_from_the_fact(opened, closed, ages_known, day):
    past = Closings(opened, closed, ages_known), 50, day
    futures = backlog_futures(*past, *steady(0.05))
    now = closed.count(INF)
    assert futures.now == now
    assert set(futures.at(0).draws) == {now}
    later = futures.quantiles(LEVELS, [1e-9, 1, 100, 1e7])
    assert np.array_equal(later, np.abs(later).round())
    assert np.isfinite(later).all()


def test_a_team_that_never_closed_anything_is_not_expected_to_start():
    closings = Closings(np.arange(0.0, 300, 3), np.full(100, INF))
    futures = backlog_futures(closings, 300, 1, *steady(0))
    assert futures.pace == 0
    assert futures.at(56).quantile(0.5) >= 98
