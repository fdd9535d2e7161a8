"""What effort does is never known exactly, and no progress is made without any."""

import numpy as np
import pytest

import srgm_plugins as srgm


def history(counts, effort):
    return srgm.FailureCounts(range(1, len(counts) + 1), counts, effort=effort)


def test_an_untried_plan_widens_the_interval():
    counts = np.random.default_rng(0).poisson(400, 20)
    forecast = srgm.analyze(history(counts, np.full(20, 40))).forecast(1, effort=160)
    # Four times the effort finds 4^p times as many, and p could be anything from 0.3 to 1.
    assert forecast.low < 400 * 4**0.3
    assert forecast.high > 400 * 4


def test_no_target_comes_nearer_without_effort():
    counts = np.round(60 * 0.85 ** np.arange(16))
    idle, busy = (
        srgm.analyze(history(counts, np.full(16, 40)), ["go"], plan=plan).time_to_target(rate=2)
        for plan in ([0] * 500 + [40], 40)
    )
    assert idle.median == pytest.approx(500 + busy.median, abs=0.2)
    assert idle.effort == pytest.approx(busy.effort, rel=0.03)


def test_growth_is_judged_on_failures_per_effort():
    effort = np.linspace(100, 10, 20)
    less_effort = srgm.trend(history(np.round(0.3 * effort), effort))
    assert (less_effort.direction, less_effort.verdict) == ("unclear", "none")
    more_effort = srgm.trend(history([4] * 22, np.geomspace(1, 100, 22)))
    assert (more_effort.direction, more_effort.verdict) == ("falling", "growth")


def test_the_laplace_test_with_effort_is_that_on_the_axis_of_effort():
    counts, effort = [9, 2, 14, 0, 5, 3], np.array([10, 5, 30, 0, 25, 20])
    on_effort = srgm.FailureCounts([10, 15, 45, 70, 90], [9, 2, 14, 5, 3])
    assert srgm.trend(history(counts, effort)).laplace == pytest.approx(
        srgm.trend(on_effort).laplace
    )
