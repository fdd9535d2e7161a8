"""Control charts: their limits and their alarms."""

import numpy as np
import pytest
from scipy import stats

import srgm_plugins as srgm
from srgm_plugins import FailureCounts

SYS3 = srgm.example("sys3")
COUNTS = FailureCounts(np.arange(1, 13), [9, 7, 8, 4, 5, 3, 4, 1, 2, 0, 1, 1])


def test_exponential_limits_have_the_stated_false_alarm_rate():
    params = {"a": 60_000, "b": 1}
    data = srgm.simulate("go", params, end=2, seed=0)
    chart = srgm.control_chart(srgm.evaluate("go", data, params))
    assert (chart.lower, chart.upper) == pytest.approx(stats.expon.ppf([0.00135, 0.99865]))
    for beyond in chart.alarms, chart.lulls:
        assert len(beyond) / data.n_failures == pytest.approx(0.00135, rel=0.35)


def test_a_chart_of_counts_flags_a_burst():
    counts = COUNTS.counts.copy()
    counts[8] = 15
    assert srgm.control_chart(srgm.fit("go", FailureCounts(COUNTS.ends, counts))).alarms == [9]


@pytest.mark.parametrize(
    ("model", "limits", "message"),
    [
        ("jm", "exponential", "gaps"),
        ("duane", "proportional", "no finite"),
        ("go", "exp", "Choose"),
    ],
)
def test_a_chart_that_cannot_be_drawn_says_why(model, limits, message):
    with pytest.raises(srgm.InputError, match=message):
        srgm.control_chart(srgm.fit(model, SYS3), limits)
