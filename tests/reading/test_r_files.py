"""Files written by R, and R code pasted as text."""

import io
from datetime import datetime

import pytest

from srgm_plugins import DataError, FailureCounts, FailureTimes
from srgm_plugins._reading.reader import read
from tests.samples.helpers import CLEAN, GAPS, SAMPLES, text


@pytest.mark.parametrize(
    "name",
    [
        "vector.rds",
        "named.rds",
        "frame.rds",
        "matrix.rds",
        "difftime.rds",
        "one.RData",
        "write.csv",
        "write2.csv",
        "write-vector.csv",
        "write2-vector.csv",
        "write-table.txt",
        "dput.txt",
        "print.txt",
        "print-frame.txt",
    ],
)
def test_files_written_by_r(name):
    assert read(SAMPLES / f"r-{name}") == CLEAN


def test_r_objects():
    quiet = FailureTimes.from_gaps(GAPS, quiet=40)
    assert read(SAMPLES / "r-quiet.rds") == quiet
    assert read(SAMPLES / "r-faultdata.rds") == quiet
    high = read(SAMPLES / "r-dates.rds", where={"severity": "high"})
    assert high == FailureCounts(range(1, 6), [1, 0, 0, 0, 1])
    assert read(SAMPLES / "r-instants.rds") == FailureTimes.from_times([0.25, 1, 4.5])
    with pytest.raises(DataError, match="value 2"):
        read(SAMPLES / "r-missing.rds")
    with pytest.raises(DataError, match="'gaps' and 'grouped'"):
        read(SAMPLES / "r-two.RData")
    grouped = read(SAMPLES / "r-two.RData", sheet="grouped")
    assert grouped == FailureCounts([2, 4, 5, 8], [5, 3, 0, 1])


@pytest.mark.parametrize(
    ("pasted", "expected"),
    [
        ("t <- c(3, 30, 113)", FailureTimes.from_gaps([3, 30, 113])),
        ("c(3,300,113)", FailureTimes.from_gaps([3, 300, 113])),
        ("x = c(3, 30, 113, -50);", FailureTimes.from_gaps([3, 30, 113], quiet=50)),
        ("> t <- c(30L, 3, # first day\n+   1e2)", FailureTimes.from_gaps([30, 3, 100])),
        ("library(Reliability)\nt <- c(30,\n 3)\nduane(t, 1, 1)", FailureTimes.from_gaps([30, 3])),
        ("time <- c(2, 1)\nfault <- c(5, 3)", FailureCounts([2, 3], [5, 3])),
        ("d <- data.frame(T = 1:2, FC = c(5, 3))", FailureCounts([1, 2], [5, 3])),
    ],
)
def test_pasted_r(pasted, expected):
    assert read(pasted) == expected
    assert read(io.StringIO(pasted)) == expected


@pytest.mark.parametrize(
    ("pasted", "message"),
    [
        ("t <- c(3, 1, 2) * 60", "R code"),
        ("t <- cumsum(c(3, 1, 2))", "R code"),
        ("t <- c(3, 1, 2)\nt <- t / 60", "R code"),
        ("t <- c(3, 1, 2", "R code"),
        ("t <- c(3, NA, 2)", "value 2, column 't', 'NA'"),
        ("t <- c(3, 1 200, 2)", "add a comma"),
        ("t <- c()", "empty"),
        ("t <- c(3, 33, 146, 227, 342, 351)", "--kind times"),
        ("t <- c(1:999999999)", "limit"),
    ],
)
def test_pasted_r_that_is_refused(pasted, message):
    with pytest.raises(DataError, match=message):
        read(pasted)


@pytest.mark.parametrize("call", ["plot(t, xlim = c(0, 10))", "duane(t, init = c(1, 1))"])
def test_settings_in_a_script_are_not_data(call):
    assert text(f"t <- c(3, 30, 11)\n{call}\n") == FailureTimes.from_gaps([3, 30, 11])


def test_data_inside_a_call_is_not_skipped():
    with pytest.raises(DataError, match="Line 2"):
        text("time <- c(3, 30, 11)\nfit.srm.nhpp(time, fault = c(1, 0, 2))\n")


def test_a_printed_tibble_is_refused():
    with pytest.raises(DataError, match="rounded"):
        text("# A tibble: 2 x 1\n    gap\n  <dbl>\n1  3.12\n2 30.5\n")


def test_a_list_of_frames_is_like_a_workbook():
    with pytest.raises(DataError, match="'a' and 'b'"):
        read(SAMPLES / "r-frames.rds")
    assert read(SAMPLES / "r-frames.rds", sheet="b") == FailureTimes.from_gaps([7, 2])


def test_the_result_of_table_holds_counts():
    assert read(SAMPLES / "r-table.rds") == FailureCounts([1, 2, 4], [2, 1, 3])


def test_the_result_of_strptime_holds_dates():
    data = read(SAMPLES / "r-strptime.rds")
    assert (data, data.calendar.start) == (
        FailureTimes.from_times([0.25, 2.5]),
        datetime(2024, 3, 4),
    )


@pytest.mark.parametrize("name", [".rds", "-matrix.rds", ".RData", "-dput.txt"])
def test_two_columns_of_one_name_are_both_kept(name):
    path = SAMPLES / f"r-twins{name}"
    with pytest.raises(DataError, match="gap"):
        read(path)
    assert [list(read(path, column=n).gaps) for n in (1, 2)] == [[3, 1], [7, 2]]


def test_a_file_that_names_no_encoding_is_utf8():
    assert read(SAMPLES / "r-version2.rds", where={"team": "é"}).n_failures == 5
