"""No gate may pass that should fail, and better data may not get a worse verdict."""

import math

import numpy as np
import pytest
from scipy import stats

import srgm_plugins as srgm
from srgm_plugins._analysis.analysis import basis_of
from srgm_plugins._assessment.breaks import find_break

FADED = [30, 22, 15, 10, 6, 4, 2, 1, 1, *[0] * 8]


def weekly(counts):
    return srgm.FailureCounts(range(1, len(counts) + 1), counts, unit="weeks")


def exact(counts):
    times = np.repeat(range(len(counts)), counts) + np.random.default_rng(0).random(sum(counts))
    return srgm.FailureTimes.from_times(np.sort(times), len(counts))


@pytest.mark.parametrize("form", [weekly, exact])
@pytest.mark.parametrize(
    ("counts", "word"),
    [
        ([5, 8, 12, 15, 19, 24, 28, 33, 37, 0], "pause"),
        ([11, 9, 12, 8, 10, 11, 9, 10, 12, 0, 0], "pause"),
        ([*FADED, 3, 3, 3], "regression"),
        ([*FADED, 0, 0, 6], "regression"),
    ],
)
def test_a_pause_or_a_regression_is_named_and_fails_the_gate(form, counts, word):
    analysis = srgm.analyze(form(counts), target_rate=1.4)
    assert analysis.target_met is False
    said = " ".join(analysis.summary())
    assert word in said
    assert "even chance" not in said


def test_a_history_that_has_faded_passes():
    assert srgm.analyze(weekly([*FADED, 0, 0, 0]), target_rate=0.5).target_met


@pytest.mark.parametrize(("a", "end"), [(50, 2), (400, 6), (3000, 8), (1000, 0.3)])
def test_a_smooth_history_seldom_shows_a_break(a, end):
    histories = (srgm.simulate("go", {"a": a, "b": 1}, end=end, seed=seed) for seed in range(100))
    assert sum(find_break(data) is not None for data in histories) <= 5


def test_no_rate_is_lower_than_a_history_without_failures_would_show():
    analysis = srgm.analyze(weekly([20, 19, 22, 18, *[0] * 96]))
    rate, course = analysis.failure_rate(), basis_of(analysis).scenarios.rates[:, 0]
    least = stats.gamma.ppf([0.05, 0.5, 0.95], 0.5, scale=1 / 100)
    assert (np.quantile(course, [0.05, 0.5, 0.95]) >= 0.97 * least).all()
    assert rate.median < 1 / 20
    assert rate.high >= least[-1]


def test_a_late_cluster_gives_numbers_that_can_be_drawn(tmp_path):
    data = srgm.FailureTimes.from_times([112, 113.5, 114, 115.2, 115.9, 116.4])
    analysis = srgm.analyze(data)
    assert 6 < analysis.forecast(30).high < 10_000
    srgm.write_report(analysis, tmp_path / "report.html")


def test_a_worsening_history_is_promised_no_release_date():
    data = weekly([2, 3, 3, 5, 6, 6, 9, 10, 12, 15])
    analysis = srgm.analyze(data, cost_test_time=10, cost_test_failure=1, cost_field_failure=50)
    assert "do not plan on it" in analysis.summary()[-1]
    assert "does not bound" in analysis.summary()[-2]


def bound(data):
    """The lowest target that passes at 90%."""
    return srgm.analyze(data).failure_rate(0.8).high


def test_a_plateau_meets_no_target_below_it_and_is_promised_no_date():
    counts = [179, 131, 97, 72, 55, 42, 33, 26, 22, 18, 16, 14, 13, 12, 12, 11, 11, 11, *[10] * 6]
    analysis = srgm.analyze(weekly(counts), target_rate=5)
    assert analysis.time_to_target(rate=9.5).probability_met < 0.6
    assert analysis.time_to_target(rate=13).met
    assert analysis.time_to_target(rate=5).median == math.inf
    assert "levelled off" in analysis.summary()[2]


def test_the_plateau_is_found_where_it_is():
    t = np.arange(30) + 0.5
    data = weekly(np.random.default_rng(0).poisson(200 + 3000 * np.exp(-t / 3)))
    analysis = srgm.analyze(data)
    assert analysis.weights["plateau"] > 0.9
    assert analysis.forecast(30).median == pytest.approx(30 * 200, rel=0.1)


def test_fewer_failures_at_the_end_never_raise_the_bound_much():
    ends = (10, 10), (10, 5), (10, 1), (10, 0), (4, 0), (0, 0)
    bounds = [bound(weekly([11, 9, 12, 8, 10, 11, 9, 10, 12, *end])) for end in ends]
    assert (bounds[1:] < 1.1 * np.minimum.accumulate(bounds)[:-1]).all()


def test_each_late_failure_raises_the_bound_by_a_like_step():
    bounds = [bound(weekly([*FADED, 0, 0, late])) for late in range(6)]
    # With no other failure in ten weeks, a count of k in the last justifies a rate of about k.
    assert (np.diff(bounds) > 0).all()
    assert (np.diff(bounds) < 1).all()


def test_more_quiet_time_never_raises_the_bound_much():
    times = srgm.example("sys3").times
    ends = times[-1] * 1.04 ** np.arange(8)
    bounds = [bound(srgm.FailureTimes.from_times(times, end)) for end in ends]
    assert (bounds[1:] < 1.1 * np.minimum.accumulate(bounds)[:-1]).all()
    assert bounds[-1] < 0.7 * bounds[0]


def test_a_gentle_rise_is_not_carried_to_a_pole():
    # The rate rises from 2,500 to 4,200. Going on so, it would bring 5,500 in as long again.
    times = np.sort(np.log1p(0.7 * np.random.default_rng(0).random(3200))) / np.log(1.7)
    analysis = srgm.analyze(srgm.FailureTimes.from_times(times, 1), ["lv-linear", "lv-quadratic"])
    assert 4000 < analysis.forecast(1).median < 8000


@pytest.mark.parametrize("pause", [1.75, 2, 3])
def test_a_pause_after_very_regular_failures_passes_no_gate(pause):
    data = srgm.FailureTimes.from_times(np.arange(1, 401) / 20, end=20 + pause)
    assert not srgm.analyze(data, target_rate=5).target_met
