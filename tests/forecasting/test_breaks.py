"""Histories whose end breaks with their trend must not pass a release gate."""

import numpy as np
import pytest
from scipy import stats

import srgm_plugins as srgm
from srgm_plugins._analysis.basis import basis_of
from srgm_plugins._forecasting.breaks import find_break
from srgm_plugins._forecasting.timeline import Past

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
    assert word in analysis.summary()[1]


def test_a_history_that_has_faded_passes():
    assert srgm.analyze(weekly([*FADED, 0, 0, 0]), target_rate=0.5).target_met


@pytest.mark.parametrize(("a", "end"), [(50, 2), (400, 6), (3000, 8), (1000, 0.3)])
def test_a_smooth_history_seldom_shows_a_break(a, end):
    histories = (srgm.simulate("go", {"a": a, "b": 1}, end=end, seed=seed) for seed in range(100))
    assert sum(find_break(Past.of(data)) is not None for data in histories) <= 5


def test_no_rate_is_lower_than_a_history_without_failures_would_show():
    analysis = srgm.analyze(weekly([20, 19, 22, 18, *[0] * 96]))
    rate, course = analysis.failure_rate(), basis_of(analysis).futures.rates[:, 0]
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
