"""The predictive distribution: against known truth, and against what really came."""

import math
import pickle

import mpmath
import numpy as np
import pytest
from scipy import stats

import srgm_plugins as srgm
from benchmarks import backtest
from benchmarks import histories as real_histories
from srgm_plugins._forecasting import weighing
from srgm_plugins._forecasting.counts import CountMixture
from tests import histories

A, B, END = 20_000, 0.03, 100
RATE = A * B * math.exp(-B * END)


@pytest.fixture(scope="module")
def known():
    """So much data from one model that the answers must be near that model's closed forms."""
    data = srgm.simulate("go", {"a": A, "b": B}, ends=np.arange(1, END + 1), seed=2)
    return srgm.analyze(data, models=["goel-okumoto"])


@pytest.fixture(scope="module")
def example():
    return srgm.analyze(srgm.example("r-example"))


def near(answer, truth, rel):
    return answer.low <= truth <= answer.high and answer.median == pytest.approx(truth, rel=rel)


def test_rate_count_and_remaining_faults(known):
    assert near(known.failure_rate(), RATE, 0.04)
    assert near(known.forecast(20), RATE / B * (1 - math.exp(-20 * B)), 0.05)
    assert near(known.remaining_faults(), RATE / B, 0.06)


def test_reliability_and_the_next_failure(known):
    assert known.reliability(0.02).probability == pytest.approx(math.exp(-0.02 * RATE), rel=0.03)
    wait = known.time_to_next_failure()
    due = stats.expon.ppf([0.05, 0.5, 0.95], scale=1 / RATE)
    assert [wait.low, wait.median, wait.high] == pytest.approx(due, rel=0.05)


def test_time_to_a_target(known):
    assert near(known.time_to_target(rate=RATE / 10), math.log(10) / B, 0.04)
    by_reliability = known.time_to_target(reliability=math.exp(-0.01 * RATE / 10), mission=0.01)
    assert near(by_reliability, math.log(10) / B, 0.04)
    assert not by_reliability.met
    assert by_reliability.median < by_reliability.assured < by_reliability.high
    easy = known.time_to_target(rate=2 * RATE)
    assert (easy.met, easy.high, easy.probability_met) == (True, 0, 1)


def test_the_release_time_is_okumoto_and_goels(known):
    # Testing pays until the rate falls to the cost of time over the saving on each failure.
    release = known.release(cost_test_time=100, cost_test_failure=5, cost_field_failure=25)
    due = math.log(RATE / (100 / 20)) / B
    assert release.time == pytest.approx(due, rel=0.05)
    assert release.expected_cost == pytest.approx(100 * due + 5 * RATE / B + 100 / B, rel=0.05)
    assert known.release(1e5, 5, 25).time == 0


def test_a_flat_history_promises_nothing():
    data = srgm.FailureTimes.from_gaps(np.random.default_rng(1).exponential(size=200))
    analysis = srgm.analyze(data, target_rate=0.1)
    assert near(analysis.forecast(50), 50, 0.15)
    assert analysis.remaining_faults().high == analysis.time_to_target(rate=0.1).high == math.inf
    assert "no significant reliability growth" in analysis.summary()[2]
    assert "may never reach" in analysis.summary()[1]
    assert analysis.target_met is False


def test_a_finished_history_bounds_its_faults():
    data = srgm.simulate("go", {"a": 400, "b": 1}, end=6, seed=0)
    assert srgm.analyze(data).remaining_faults().high < 20


def test_bursts_widen_the_interval():
    rng, ends = np.random.default_rng(0), np.arange(1, 49)
    calm, bursty = (
        srgm.analyze(srgm.FailureCounts(ends, counts)).forecast(12)
        for counts in (rng.poisson(12, 48), 6 * rng.poisson(2, 48))
    )
    assert bursty.high - bursty.low > 1.7 * (calm.high - calm.low)


def test_intervals_nest_and_forecasts_rise(example):
    narrow, wide, later = example.forecast(1e4, 0.5), example.forecast(1e4), example.forecast(5e4)
    assert wide.low < narrow.low <= narrow.median <= narrow.high < wide.high < later.high
    assert wide.probability_at_most(wide.high - 1) < 0.95 <= wide.probability_at_most(wide.high)
    assert example.forecast(0).high == 0


def test_the_answers_are_repeatable_in_any_unit_and_after_pickling(example):
    assert srgm.analyze(example.data).to_json() == example.to_json()
    assert pickle.loads(pickle.dumps(example)).forecast(777) == example.forecast(777)
    hours = srgm.analyze(example.data.in_units_of(3600))
    one, other = example.forecast(36_000), hours.forecast(10)
    assert (one.low, one.median, one.high) == (other.low, other.median, other.high)
    assert hours.failure_rate().high == pytest.approx(3600 * example.failure_rate().high, rel=1e-3)


def test_until_hides_the_future(example):
    gaps = example.data.gaps
    cut = float(gaps[:80].sum()) + 1
    other = srgm.FailureTimes.from_gaps([*gaps[:80], 2, 1, 1, 1])
    one, two = (srgm.analyze(data, until=cut).forecast(5000) for data in (example.data, other))
    assert one == two


def test_a_model_that_repeats_another_is_counted_once():
    data = srgm.simulate("inflection-s", {"a": 200, "b": 6, "c": 20}, end=1, seed=0)
    assert list(srgm.analyze(data, ["inflection-s", "logistic"]).weights) == ["inflection-s"]


def test_the_count_distribution_matches_scipy():
    mixture = CountMixture(np.array([7.0, 30.0, np.inf]), np.array([1.0, 4.0, 1.0]))
    due = (stats.poisson.cdf(np.arange(99), 7) + stats.nbinom.cdf(np.arange(99), 10, 0.25)) / 3
    assert mixture.cdf(20) == pytest.approx(due[20])
    assert mixture.quantile(0.6) == np.argmax(due >= 0.6)
    assert mixture.quantile(0.7) == math.inf


def test_the_middle_cuts_of_the_back_test():
    """A fifth of the study in benchmarks/, held to its targets as nearly as 33 forecasts allow."""
    cases = backtest.real_cases(histories.DATA)
    coverage, score = np.mean([backtest.judge(case) for case in cases[2::5]], axis=0)
    assert len(cases) == 5 * len(real_histories.musa(histories.DATA))
    assert coverage >= 0.85
    assert score <= 5.6


def test_simulated_histories_are_covered():
    """Two histories from each of the models, where the benchmark has forty."""
    assert np.mean([backtest.judge(case)[0] for case in backtest.simulated_cases(22)]) >= 0.88


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"level": 90}, "0.9 for 90%"),
        ({"horizon": -1}, "above 0"),
        ({"target_reliability": 0.9}, "needs --mission"),
        ({"cost_test_time": 1}, "also needs --cost-test-failure"),
        ({"until": "2024-01-01"}, "data has none"),
        ({"until": 1e9}, "data ends"),
        ({"models": ["wiebull"]}, "Did you mean 'weibull'"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(srgm.InputError, match=message):
        srgm.analyze(srgm.example("sys3"), **settings)


def test_a_quantile_is_the_least_count_that_reaches_its_probability():
    rng = np.random.default_rng(0)
    counts = np.arange(4000)[:, None]
    for size in 0.01, 1, 30, 300:
        means, burstiness = size * rng.gamma(2, 0.5, 6), rng.uniform(1.1, 9, 6)
        due = stats.nbinom.cdf(counts, means / (burstiness - 1), 1 / burstiness).mean(1)
        for p in 0.001, 0.05, 0.5, 0.95, 0.999:
            assert CountMixture(means, burstiness).quantile(p) == np.argmax(due >= p)


@pytest.mark.parametrize("factors", [1, 2, 25, 26, 400])
def test_the_rising_factorial_is_a_ratio_of_gamma_functions(factors):
    sizes = np.array([1e-12, 0.3, 7, 1e6])
    due = [float(mpmath.log(mpmath.rf(size, factors))) for size in sizes]
    assert weighing._log_rising_factorial(sizes, factors) == pytest.approx(due, rel=1e-9)
