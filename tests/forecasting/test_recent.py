"""The last few weeks have a say in a long history with dates."""

from datetime import datetime

import numpy as np
import pytest

import srgm_plugins as srgm
from srgm_plugins._forecasting.recent import Weeks, blended


def test_they_speak_in_a_long_history_but_not_in_a_short_one_nor_far_ahead():
    def rates(history):
        found = np.where(7 * np.arange(52) < history, 28.0, 0)
        ahead = np.array([0.1, 5000])
        return np.median(blended(np.ones((64, 2)), np.ones(64), ahead, Weeks(found, history))[0], 0)

    assert rates(2000) == pytest.approx([4, 1], rel=0.05)
    assert rates(21) == pytest.approx([1, 1], rel=0.05)


def test_a_busy_last_month_of_five_years_is_seen():
    times = np.append(np.arange(3.5, 1790, 7), np.arange(1790, 1820, 0.5))
    data = srgm.FailureTimes.from_times(times, 1820, calendar=srgm.Calendar(datetime(2020, 1, 6)))
    # One failure a week for years, and then two a day.
    assert 0.8 < srgm.analyze(data).failure_rate().median < 2.5
