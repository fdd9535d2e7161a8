"""Hand-kept logs, where a count, a date and a time are easily taken for one another."""

import pytest

from srgm_plugins import DataError, FailureCounts, FailureTimes
from tests.samples.helpers import notes, text

COUNTS = FailureCounts([1, 2, 3], [4, 0, 2])
DAYS = ["2024-03-04", "2024-03-05", "2024-03-06"]
COUNTED = {"kind": "counts"}


def log(header, periods, form="{},{}"):
    rows = (form.format(period, n) for period, n in zip(periods, COUNTS.counts, strict=True))
    return "\n".join([header, *rows])


@pytest.mark.parametrize("found", ["Found", "Opened", "New", "Created"])
@pytest.mark.parametrize(("name", "periods"), [("Date", DAYS), ("Week", [1, 2, 3])])
def test_found_beside_fixed_is_a_count(found, name, periods):
    assert text(log(f"{name},{found},Fixed", periods, "{},{},1")) == COUNTS


def test_the_build_in_which_a_defect_was_found_is_not_a_count():
    assert text("ID,Date,Found\n1,2024-03-04,17\n2,2024-03-04,17\n3,2024-03-09,18").n_failures == 3


@pytest.mark.parametrize(
    ("content", "options", "settled"),
    [
        (log("Week,Minor,Major", [1, 2, 3], "{},9,{}"), {"column": "Major"}, COUNTED),
        (log("Date,Found,Notes", DAYS, "{},{},ok"), {}, COUNTED | {"column": "Found"}),
        (log("Date,Defects fixed", DAYS), {}, COUNTED | {"column": 2}),
        (log("Date,Snags", DAYS, "{} 17:00,{}"), {}, COUNTED | {"column": 2}),
        (log("Date,Team,Snags", DAYS, "{0},A,{1}\n{0},B,0"), {}, COUNTED | {"column": 3}),
    ],
)
def test_what_may_be_counts_is_not_read_as_gaps_or_as_defects(content, options, settled):
    with pytest.raises(DataError, match="--kind counts"):
        text(content, **options)
    assert text(content, **options, **settled) == COUNTS


def test_counts_that_fit_no_other_reading():
    assert text(log("Date,Minor,Major", DAYS, "{},9,{}"), column="Major") == COUNTS
    assert text(log("Week,Total defects", [1, 2, 3])) == COUNTS
    assert text("Week,1,2,3,4,5\nDefects,12,9,7,4,2").counts.tolist() == [12, 9, 7, 4, 2]


def test_weekly_hours_that_happen_to_rise():
    content = log("Week,Test hours,Defects", ["1,20", "2,30", "3,35"])
    with pytest.raises(DataError, match=r"(?s)--kind times.*--kind gaps"):
        text(content)
    assert text(content, kind="gaps").ends.tolist() == [20, 50, 85]
    assert text(content, kind="times").ends.tolist() == [20, 30, 35]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Date,Bugs\n4-Mar,12\n5-Mar,9\n6-Mar,5", "'4-Mar' is not a date"),
        ("FN,IF\n1,3:30\n2,0:45", "h:mm:ss"),
    ],
)
def test_layouts_that_cannot_be_read_say_why(content, message):
    with pytest.raises(DataError, match=message):
        text(content)


def test_the_day_of_a_failure_is_not_the_sum_of_its_gaps():
    content = "Failure Number,Failure Interval Length,Day of Failure\n1,3,1\n2,30,2\n3,11,9"
    assert text(content) == FailureTimes.from_gaps([3, 30, 11])
    with pytest.raises(DataError, match="disagrees"):
        text(content.replace("Length", "(days)"))


def test_columns_that_mark_failures_are_not_called_unused():
    assert "Did not use" not in notes(text("time,fault,indicator\n3,0,1\n30,0,1\n5,0,0"))


def test_stories_among_bugs_and_rows_with_no_label_are_pointed_out():
    content = "Key,Issue Type,Created\nA,Bug,2024-03-04\nB,Story,2024-03-05\nC,,2024-03-09"
    assert "1 'Story'" in text(content).source.cautions[0]
    said = notes(text(content, where=["Issue Type=Bug"]))
    assert "1 of them with nothing in that column" in said
    assert "every type" not in said
