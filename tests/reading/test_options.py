"""Options on undated tables: each takes effect, or is an error."""

import io

import pytest

import srgm_plugins as srgm
from srgm_plugins import DataError, FailureCounts, FailureTimes, InputError
from srgm_plugins._messages import Option, Remedy, say
from tests.advice import spelled_by_hand
from tests.samples.helpers import CSV, GAPS, text


def test_unit_and_end_options():
    data = text(CSV, unit="CPU hours", end="1519.75")
    assert (data, data.unit) == (FailureTimes.from_gaps(GAPS, quiet=40), "CPU hours")
    assert text("gap\n0.1\n0.2\n", end=0.3).quiet == 0
    assert text("T,FC\n1,5\n2,1\n", end=5) == FailureCounts([1, 2, 5], [5, 1, 0])


@pytest.mark.parametrize(
    "options",
    [
        {"sheet": "a"},
        {"bin": "day"},
        {"working_days": True},
        {"holidays": "2024-03-04"},
        {"start": "2024-03-04"},
        {"end": "2024-03-04"},
        {"end": 1},
        {"date_order": "dmy"},
        {"unit": "days"},
        {"kind": "dates"},
        {"column": "nothing"},
        {"where": ["nothing=1"]},
    ],
)
@pytest.mark.parametrize("content", ["FN,gap (h)\n1,30\n2,9\n", "T (h),FC\n1,5\n2,1\n"])
def test_an_option_that_does_not_apply_is_an_error(content, options):
    with pytest.raises(DataError, match="--" + next(iter(options)).replace("_", "-") + "|--column"):
        text(content, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"kind": "gap"},
        {"bin": "year"},
        {"use": {"gap": "gap"}},
        {"use": ["gaps"]},
        {"holidays": "2024-03-05..2024-03-04"},
        {"decimal": ";"},
        {"column": 0},
        {"encoding": "zip"},
        {"start": "03/04/24"},
        {"end": "nan"},
        {"end": -1},
        {"where": ["Status"]},
        {"where": 3},
        {"working_days": "no"},
    ],
)
def test_impossible_option_values(options):
    with pytest.raises(InputError) as refusal:
        text(CSV, **options)
    assert not isinstance(refusal.value, DataError)


@pytest.mark.parametrize(
    "labels",
    [
        ["App sprint 9", "App sprint 10", "App sprint 11", "App sprint 12"],
        ["Dec 21", "Dec 28", "Jan 4", "Jan 11"],
        ["21. Okt", "28. Okt", "4. Nov", "2. Dez"],
        ["November", "December", "January", "February"],
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_labelled_periods_are_read_oldest_first(labels, order):
    rows = [f"{label},{count}\n" for label, count in zip(labels, [9, 4, 5, 1], strict=True)]
    assert text("Period,Defects found\n" + "".join(rows[::order])).counts.tolist() == [9, 4, 5, 1]


def test_missing_period_numbers_are_announced():
    data = text("Week,Defects found\n1,9\n2,4\n3,5\n7,3\n")
    assert "Numbers are missing in column 'Week' before row 5" in " ".join(data.source.notes)


def test_a_refusal_carries_its_offers_as_values():
    with pytest.raises(srgm.DataError) as refusal:
        srgm.read(io.BytesIO(b"Created\n03/04/2024\n05/04/2024\n06/05/2024\n"))
    assert refusal.value.remedies == ({"date_order": "dmy"}, {"date_order": "mdy"})
    assert refusal.value.cause.endswith("could be 2024-04-03 or 2024-03-04.")


def test_the_suite_notices_an_option_that_has_lost_its_parts():
    message = say("Give ", Option("bin"), " or ", Remedy({"date_order": "dmy"}), ".")
    assert list(spelled_by_hand(message)) == []
    assert list(spelled_by_hand(f"Oh. {message}")) == ["--bin", "--date-order"]
