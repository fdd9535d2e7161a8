"""Layouts in which a plausible reading is the wrong one."""

import io
from itertools import accumulate

import pytest

import srgm_plugins as srgm
from srgm_plugins import DataError, FailureCounts, FailureTimes
from tests.samples.helpers import text

GAPS, FOUND, HOURS = [7, 3, 19, 12, 41, 8], [11, 15, 9, 12, 6, 4], [40, 35, 42, 20, 45, 30]
TIMES, TOTALS, ENDS = (list(accumulate(values)) for values in (GAPS, FOUND, HOURS))
SIX = range(1, 7)
SUNDAYS = ["2024-01-07", "2024-01-14", "2024-01-21", "2024-01-28", "2024-02-04", "2024-02-11"]
TIMED, WEEKLY = FailureTimes.from_gaps(GAPS), FailureCounts(SIX, FOUND)
UNEVEN = FailureCounts(ENDS, FOUND)


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


@pytest.mark.parametrize(
    ("header", "columns", "expected"),
    [
        ("Cumulative hours", [TIMES], TIMED),
        ("Cumulative (h)", [TIMES], TIMED),
        ("No,Time,Cumulative", [SIX, GAPS, TIMES], TIMED),
        ("Week,Cumulative", [SIX, TOTALS], WEEKLY),
        ("Cumulative days,Cumulative defects", [ENDS, TOTALS], UNEVEN),
        ("Test hours,Cumulative test hours,Failures", [HOURS, ENDS, FOUND], UNEVEN),
        ("Hours,Defects", [map("{}-{}".format, [0, *ENDS], ENDS), FOUND], UNEVEN),
        ("Days,Defects", [["1-7", "8-14", "15-17"], [5, 3, 1]], ([7, 14, 17], [5, 3, 1])),
        ("Week,Cumulative failures", [range(7), [0, *TOTALS]], WEEKLY),
        ("Month,Defects", [[202310, 202311, 202312, 202401, 202402, 202403], FOUND], WEEKLY),
        ("Year,Quarter,Defects", [[2023] * 3 + [2024] * 3, [2, 3, 4, 1, 2, 3], FOUND], WEEKLY),
        ("Year,Defects", [[2000, 2002, 2004], [5, 3, 1]], ([2, 4, 6], [5, 3, 1])),
        (
            "Date,Defects",
            [["2023-01-15", "2023-02-15", "2023-03-15"], [5, 3, 1]],
            ([31, 59, 90], [5, 3, 1]),
        ),
        ("Build,Tests run,Failed", [SIX, HOURS, FOUND], WEEKLY),
        ("Week,Bugs,Week,Bugs,Note", [SIX[:3], FOUND[:3], SIX[3:], FOUND[3:], "abc"], WEEKLY),
    ],
)
def test_read_unaided(header, columns, expected):
    expected = FailureCounts(*expected) if isinstance(expected, tuple) else expected
    assert text(table(header, *columns)) == expected


@pytest.mark.parametrize(
    "content",
    [
        "Jan,Feb,Mar,Apr,May,Jun\n11,15,9,12,6,4",
        "W1,W2,W3,W4,W5,W6\n11,15,9,12,6,4",
        "1,11,4,12\n2,15,5,6\n3,9,6,4",
    ],
)
def test_periods_across_or_folded_without_labels_are_on_offer(content):
    with pytest.raises(DataError) as refusal:
        text(content)
    assert WEEKLY in [text(content, **more) for more in refusal.value.remedies]


def test_the_named_column_is_not_made_a_clock_unasked():
    content = table("Week,Found,Fixed", SIX, HOURS, FOUND)
    assert text(content, column="Fixed", kind="counts") == WEEKLY
    with pytest.raises(DataError, match="'Fixed' could be"):
        text(content, column="Fixed")
    dated = table("Week ending,Defects found,Test hours", SUNDAYS, FOUND, HOURS)
    assert text(dated, column="Test hours") == UNEVEN


@pytest.mark.parametrize(
    ("header", "columns", "ends"),
    [
        ("Week,Cumulative failures", [SIX, TOTALS], [1, 2, 3]),
        ("Week,Failures,Cumulative failures", [SIX, FOUND, TOTALS], [1, 2, 3]),
        ("Date,Cumulative failures", [SUNDAYS, TOTALS], [7, 14, 21]),
        ("T,FC", [ENDS, FOUND], [20, 65, 95]),
    ],
)
def test_a_filter_takes_only_what_its_rows_add(header, columns, ends):
    data = text(table(f"{header},Phase", *columns, "aaabbb"), where="Phase=b")
    assert data == FailureCounts(ends, [12, 6, 4])


def test_units_with_running_totals_of_their_own_keep_them():
    content = table("Unit,Week,CFC", "aaabbb", [1, 2, 3] * 2, [1, 2, 4, 20, 25, 27])
    assert text(content, where="Unit=b") == FailureCounts([1, 2, 3], [20, 5, 2])


@pytest.mark.parametrize("header", ["Hours", "FN,IF,Severity"])
def test_a_severity_keeps_the_times_of_its_failures(header):
    content = table(header, SIX, GAPS, [2, 1, 2, 2, 1, 3])
    assert text(content, where="Severity=1") == FailureTimes.from_times([10, 82], end=90)
    if header == "Hours":
        groups = srgm.read_many(io.BytesIO(content.encode()), by="Severity")
        assert groups["3"] == FailureTimes.from_times([90])


def test_labels_that_were_merged_before_saving_as_text_are_refused():
    content = table("Release,Week,Defects", ["A", "", "", "B", "", ""], [1, 2, 3] * 2, FOUND)
    with pytest.raises(DataError, match="fill it in"):
        text(content, where="Release=B")


def test_a_repeated_period_is_not_a_matter_of_sorting():
    with pytest.raises(DataError, match="add the two up"):
        text(table("Week,Severity,Defects", [1, 1, 2, 2, 3, 3], "ababab", FOUND))


def test_covariates_and_effort_as_running_totals():
    content = table("Week,Bugs,Cum cases,Documents,Coverage", SIX, FOUND, ENDS, HOURS, TIMES)
    data = text(content, covariates="Documents,Cum cases,Coverage", effort="Documents")
    assert [values.tolist() for values in data.covariates.values()] == [HOURS, HOURS, TIMES]
    assert data.effort.tolist() == HOURS
    assert "Coverage=cumulative-covariate" in data.source.cautions[0]


def test_cautions_name_only_rivals_that_were_left_open():
    assert (
        "'Duration' as the ends"
        in text(table("Duration,FC", range(5, 90, 9), [3, 1] * 5)).source.cautions[0]
    )
    assert not text(table("", SIX, GAPS, TIMES), column=2, kind="gaps").source.cautions


def test_hours_beside_an_empty_column_of_counts_are_not_gaps():
    with pytest.raises(DataError, match="nothing in column 'Failures'"):
        text(table("Test hours,Cumulative test hours,Failures", HOURS, ENDS, [""] * 6))
