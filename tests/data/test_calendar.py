from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from srgm_plugins import Calendar

FRIDAY_NOON = datetime(2024, 3, 15, 12)


@pytest.mark.parametrize(
    ("moment", "days", "working_days"),
    [
        (datetime(2024, 3, 15, 18), 0.25, 0.25),
        (datetime(2024, 3, 16, 12), 1, 0.5),
        (datetime(2024, 3, 18, 6), 2.75, 0.75),
        (datetime(2024, 3, 29, 12), 14, 10),
        (datetime(2024, 3, 10, 12), -5, -4.5),
    ],
)
def test_time_at_a_date(moment, days, working_days):
    assert Calendar(FRIDAY_NOON).to_time(moment) == days
    assert Calendar(FRIDAY_NOON, working_days=True).to_time(moment) == working_days


def test_a_weekend_start_waits_for_monday():
    calendar = Calendar(datetime(2024, 3, 16, 9), working_days=True)
    assert calendar.to_time(datetime(2024, 3, 18, 12)) == 0.5
    assert calendar.to_date(0.5) == datetime(2024, 3, 18, 12)


@pytest.mark.parametrize("working_days", [False, True])
@pytest.mark.parametrize("time", [3e6, 1e300, np.inf, np.nan])
def test_a_time_past_the_calendar_has_no_date(time, working_days):
    assert Calendar(FRIDAY_NOON, working_days).to_date(time) is None


@given(hours=st.integers(0, 24 * 7), time=st.floats(0, 5000), working_days=st.booleans())
def test_dates_and_times_are_inverse(hours, time, working_days):
    calendar = Calendar(FRIDAY_NOON + timedelta(hours=hours), working_days)
    assert calendar.to_time(calendar.to_date(time)) == pytest.approx(time, abs=1e-9)
