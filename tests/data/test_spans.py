"""Times and rates as people say them."""

from datetime import date, datetime, timedelta

import pytest

import srgm_plugins as srgm
from srgm_plugins._reading import spans


def history(unit=None, **about):
    return srgm.FailureCounts([5, 10], [3, 1], unit=unit, **about)


# Both start on Monday 3 March: the first ends with Wednesday 12th, the second with Friday 14th.
DATED = history("days", calendar=srgm.Calendar(datetime(2025, 3, 3)))
WORKING = history("working days", calendar=srgm.Calendar(datetime(2025, 3, 3), True))


@pytest.mark.parametrize(
    ("said", "data", "expected"),
    [
        (12, history(), 12),
        (" 1e3 ", history(), 1000),
        ("2w", DATED, 14),
        ("2 Weeks", WORKING, 10),
        ("3 days", WORKING, 3),
        ("10 working days", history("weeks"), 2),
        ("8h", DATED, 1 / 3),
        ("90 min", history("hours"), 1.5),
        (".5h", history("CPU seconds"), 1800),
        ("1y", history("months"), 12),
        ("4mo", DATED, 121.75),
        ("200 runs", history("runs"), 200),
        (timedelta(hours=36), DATED, 1.5),
        (timedelta(days=14), WORKING, 10),
        ("2025-03-13", DATED, 1),
        (date(2025, 3, 31), DATED, 19),
        ("2025-03-13T06:00", DATED, 0.25),
        ("2025-03-21", WORKING, 5),
        ("2025-03-23", WORKING, 5),
        (datetime(2025, 3, 24, 12), WORKING, 5.5),
    ],
)
def test_durations(said, data, expected):
    assert spans.duration(said, data, "it") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("said", "data", "expected"),
    [
        ("0.25", history(), 0.25),
        ("1/200", history(), 0.005),
        ("1/week", DATED, 1 / 7),
        ("1/week", WORKING, 0.2),
        ("0.5 per day", history("hours"), 1 / 48),
        ("1/100h", history("minutes"), 1 / 6000),
        ("3 failures per 2 weeks", history("weeks"), 1.5),
    ],
)
def test_rates(said, data, expected):
    assert spans.rate(said, data, "it") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("said", "data", "why"),
    [
        ("2w", history(), "--unit"),
        ("2w", history("runs"), "no fixed length"),
        ("2w", history("1000 h"), "no fixed length"),
        ("8h", WORKING, "no fixed length"),
        (timedelta(days=3), WORKING, "no fixed length"),
        ("5 working days", DATED, "no fixed length"),
        ("2025-03-31", history("days"), "the data has none"),
        ("2025-03-12", DATED, "later date"),
        ("2025-03-16", WORKING, "later date"),
    ],
)
def test_what_the_data_cannot_convert_is_refused(said, data, why):
    with pytest.raises(srgm.DataError, match=why):
        spans.duration(said, data, "it")


def test_a_misspelling_is_refused_without_data():
    times = "", "w", "3m", "0h", "-2w", "1,5h", "1h30min", "nan", "1e999", "2025-02-30", "31/03/25"
    for said in *times, "2025-03-31T00:00Z", True, None, timedelta(0):
        with pytest.raises(srgm.InputError, match="--horizon"):
            spans.parse_duration(said, "--horizon")
    with pytest.raises(srgm.InputError, match=r"6mo\.$"):
        spans.parse_duration(date(2025, 3, 31), "--mission", dates=False)
    for said in "8h", "1/", "/week", "1/0h", "0/week", "1/m", "1/week/2", "-1", 0:
        with pytest.raises(srgm.InputError, match="--target-rate"):
            spans.parse_rate(said, "--target-rate")
