"""Tracker exports and other dated tables."""

import io
import json
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from srgm_plugins import Calendar, DataError, FailureCounts, FailureTimes
from srgm_plugins._reading.reader import read_many
from tests.samples.helpers import notes, text

# Monday the 11th to Monday the 18th, out of order; the 16th is a Saturday.
FOUND = [datetime(2024, 3, d, h) for d, h in [(13, 12), (11, 18), (18, 6), (16, 9), (13, 3)]]
MONDAY = datetime(2024, 3, 11)
EXACT = FailureTimes.from_times([0.75, 2.125, 2.5, 5.375, 7.25])
DAILY = FailureCounts(range(1, 9), [1, 0, 2, 0, 0, 1, 0, 1])

JIRA = """Summary,Issue key,Issue Type,Status,Created,Updated,Labels,Labels,Description
Total,APP-3,Bug,Done,13/Mar/24 12:00 PM,20/Mar/24 1:00 PM,ui,crash,"Steps:
1, 2, 3

then ""Save"" fails"
"Crash, again",APP-1,Bug,Open,11/Mar/24 6:00 PM,20/Mar/24 1:00 PM,crash,,
Slow,APP-5,Bug,Open,18/Mar/24 6:00 AM,20/Mar/24 1:00 PM,,,
Add export,APP-4,Story,Open,16/Mar/24 9:00 AM,20/Mar/24 1:00 PM,ui,,
Typo,APP-2,bug ,Done,13/Mar/24 3:00 AM,20/Mar/24 1:00 PM,ui,,
"""


def column(form, header="Created", moments=FOUND):
    return "\n".join([f"Key,{header}", *(f'A-{i},"{m:{form}}"' for i, m in enumerate(moments))])


def issues(key="createdAt"):
    return [
        {"number": n, key: f"{m.isoformat()}Z", "closedAt": None, "labels": [{"name": "bug"}]}
        for n, m in enumerate(FOUND)
    ]


def test_jira():
    data = text(JIRA)
    assert (data, data.unit, data.calendar) == (EXACT, "days", Calendar(MONDAY))
    assert "starts at 2024-03-11 00:00" in notes(data)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.000+0000",
        "%Y-%m-%d %H:%M:%S UTC",
        "%Y/%m/%d %H:%M",
        "%d/%m/%Y %H:%M",
        "%m/%d/%y %I:%M %p",
        "%d.%m.%Y, %H:%M",
        "%d/Mär/%y %I:%M %p",
        "%d/mars/%y %H:%M",
        "%d-%b-%Y %H:%M",
        "%b %d, %Y at %I:%M%p",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%a %b %d %H:%M:%S %Y",
        "%Y年%m月%d日 %H:%M",
    ],
)
def test_ways_to_write_a_moment(form):
    assert text(column(form)) == EXACT


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d", "%Y-%m-%d 00:00:00", "%d %B %Y", "%Y%m%d", "%m/%d/%Y"]
)
def test_dates_without_a_time_become_daily_counts(form):
    data = text(column(form))
    assert (data, data.calendar) == (DAILY, Calendar(MONDAY))
    assert "no time of day" in notes(data)


def test_other_layouts_of_dates():
    assert text("\n".join(map(str, FOUND))) == EXACT
    assert text("\n".join(f"{m:%d %b %Y}" for m in FOUND)) == DAILY
    assert text("\n".join(f"{m:%b %d, %Y}" for m in FOUND)) == DAILY
    assert text("Date,Time\n" + "\n".join(f"{m:%Y-%m-%d,%H:%M}" for m in FOUND)) == EXACT
    assert text(column("%Y-%m-%d %H:%M", "Failure time")) == EXACT
    assert text(column("%Y-%m-%d %H:%M", "Gefunden")) == EXACT
    serials = [(m - datetime(1899, 12, 30)) / timedelta(1) for m in FOUND]
    assert text(column("", moments=serials)) == EXACT
    assert text(column("", moments=[m.replace(tzinfo=UTC).timestamp() for m in FOUND])) == EXACT
    assert text(column("%Y-%m-%d %H:%M").replace(" 09:00", "")) == DAILY


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(issues()),
        json.dumps(issues("created_at"), indent=2),
        "\n".join(map(json.dumps, issues())),
        json.dumps(issues()[:2]) + json.dumps(issues()[2:]),
        json.dumps([issues()[:2], issues()[2:]]),
        json.dumps({"total_count": 5, "items": issues()}),
        json.dumps({"items": issues()[:2]}) + json.dumps({"items": issues()[2:]}),
        json.dumps({"data": {"repository": {"issues": {"nodes": issues()}}}}),
        json.dumps({"issues": [{"key": "A", "fields": i} for i in issues("created")]}),
        json.dumps({"bugs": issues("creation_time")}),
        json.dumps([i | {"milestone": {"created_at": "2020-01-01T00:00:00Z"}} for i in issues()]),
        "// export\n" + json.dumps(issues())[:-1] + ",]",
    ],
)
def test_json_exports(content):
    assert text(content, where={"labels": "bug"}) == EXACT


def test_one_page_of_many_is_refused():
    with pytest.raises(DataError, match="5 of 80"):
        text(json.dumps({"total": 80, "issues": issues()}))


@pytest.mark.parametrize(
    "mark", [{"pull_request": {"url": "x"}}, {"url": "https://github.com/o/r/pull/9"}]
)
def test_pull_requests_are_not_defects(mark):
    data = text(json.dumps([*issues(), {"createdAt": "2024-01-01T10:00:00Z"} | mark]))
    assert data == EXACT
    assert "1 pull request: record 6" in notes(data)


@pytest.mark.parametrize("names", ["Bug ID,Changed,Opened", "bug_id,changeddate,opendate"])
def test_bugzilla_uses_the_opening_date(names):
    rows = [f"{100 + i},{m + timedelta(i)},{m}" for i, m in enumerate(FOUND)]
    assert text("\n".join([names, *rows])) == EXACT


def test_a_date_of_change_is_read_only_on_request():
    content = column("%Y-%m-%d %H:%M", "Changed")
    with pytest.raises(DataError, match="Opened in Bugzilla"):
        text(content)
    assert text(content, column="Changed") == EXACT


def test_ambiguous_day_and_month():
    content = "Date\n03/04/24\n05/04/24\n"
    with pytest.raises(DataError, match=r"(?s)row 2.*'03/04/24'.*order dmy.*order mdy"):
        text(content)
    assert text(content, date_order="dmy").calendar.start == datetime(2024, 4, 3)
    assert text(content, date_order="mdy").calendar.start == datetime(2024, 3, 4)
    with pytest.raises(DataError, match="--date-order ymd"):
        text(column("%y-%m-%d"))
    assert text(column("%y-%m-%d"), date_order="ymd") == DAILY


def test_rows_that_are_filtered_out_still_settle_the_order():
    data = text("Date,Type\n03/04/24,bug\n25/04/24,task\n", where=["Type=bug"])
    assert data.calendar.start == datetime(2024, 4, 3)


@pytest.mark.parametrize(
    "bad",
    ["", "soon", "2024-02-30", "Mar 2024", "12 Mar", "45000", "1970-01-01", "2024-03-12 25:00"],
)
@pytest.mark.parametrize("row", [2, 4, 7])
def test_a_bad_date_is_reported(bad, row):
    lines = column("%Y-%m-%d %H:%M").split("\n")
    lines.insert(row - 1, f"A-9,{bad}")
    with pytest.raises(DataError, match=f"row {row}, column 'Created', .?{bad}"):
        text("\n".join(lines))


def test_mixed_conventions_are_refused():
    with pytest.raises(DataError, match="--date-order"):
        text("Date\n13/04/2024\n04/14/2024\n")
    with pytest.raises(DataError, match="time zone"):
        text("Date\n2024-03-11T10:00Z\n2024-03-12T10:00\n")


def test_time_zones():
    content = "Created\n2024-03-12T03:00+09:00\n2024-03-12T07:00-05:00\n"
    assert text(content) == FailureTimes.from_times([0.75, 1.5])
    tokyo = text(content, start="2024-03-12T00:00+09:00")
    assert tokyo == FailureTimes.from_times([0.125, 0.875])
    assert tokyo.calendar.start == datetime(2024, 3, 12)
    with pytest.raises(DataError, match="no time zone"):
        text(JIRA, start="2024-03-11T00:00+09:00")


def test_no_defect_falls_at_time_zero_by_default():
    data = text("Created\n2024-03-11 00:00\n2024-03-11 06:00\n2024-03-12 12:00\n")
    assert data == FailureTimes.from_times([1, 1.25, 2.5])


def test_bins():
    assert text(JIRA, bin="day") == DAILY
    assert text(JIRA, bin="week") == FailureCounts([7, 8], [4, 1])
    assert text(JIRA, bin="week", end="2024-03-31") == FailureCounts([7, 14, 21], [4, 1, 0])


def test_working_days_keep_weekend_defects():
    exact = text(JIRA, working_days=True)
    assert exact == FailureTimes.from_times([0.75, 2.125, 2.5, 5, 5.25])
    assert (exact.unit, exact.calendar) == ("working days", Calendar(MONDAY, True))
    assert "1 defect dated at a weekend" in notes(exact)
    daily = FailureCounts(range(1, 7), [1, 0, 2, 0, 1, 1])
    assert text(JIRA, working_days=True, bin="day") == daily
    assert text(JIRA, working_days=True, bin="week") == FailureCounts([5, 6], [4, 1])
    weekend_first = text("Created\n2024-03-16 09:00\n2024-03-18 06:00\n", working_days=True)
    assert weekend_first == FailureTimes.from_times([1, 1.25])


def test_start_and_end():
    data = text(JIRA, start=date(2024, 3, 12), end="2024-03-16")
    assert data == FailureTimes.from_times([1.125, 1.5, 4.375], end=5)
    assert "Left out 2 defects" in notes(data)
    assert "rows 3-4" in notes(data)
    assert text(JIRA, end=datetime(2024, 3, 18, 6)) == EXACT
    assert text(JIRA, start="2024-03-01").times[0] == 10.75


@pytest.mark.parametrize(
    "options",
    [
        {"start": "2025-01-01"},
        {"start": "2024-03-15", "end": "2024-03-12"},
        {"end": 40},
        {"unit": "hours"},
        {"decimal": ","},
        {"kind": "counts"},
        {"kind": "gaps"},
    ],
)
def test_options_that_do_not_fit_dates(options):
    with pytest.raises(DataError, match=f"--{next(iter(options))}"):
        text(JIRA, **options)


@pytest.mark.parametrize(
    ("where", "n"),
    [
        ({"issue type": "BUG"}, 4),
        (["Issue Type!=Story", "Status=Done"], 2),
        (["Status=Done", "Status=Open"], 5),
        ({"Status": ["Done", "Closed"]}, 2),
        ("Labels=crash", 2),
        (["Labels!=crash"], 3),
        (["Labels="], 1),
    ],
)
def test_where(where, n):
    data = text(JIRA, where=where)
    assert data.n_failures == n
    assert "Kept the" in notes(data)


def test_where_that_matches_nothing_offers_the_values():
    with pytest.raises(DataError, match="Did you mean 'Story'"):
        text(JIRA, where=["Issue Type=Stroy"])


def test_repeated_keys_are_pointed_out():
    assert "'app-1' came more than once" in notes(text(JIRA.replace("APP-5", "APP-1")))


def test_groups_share_the_time_of_testing():
    groups = read_many(io.StringIO(JIRA), by="Labels")
    assert {name: data.n_failures for name, data in groups.items()} == {
        "ui": 3,
        "crash": 2,
        "(empty)": 1,
    }
    assert {(data.end, data.calendar) for data in groups.values()} == {(7.25, Calendar(MONDAY))}


def test_a_bad_date_spoils_only_its_group():
    groups = read_many([io.StringIO(JIRA.replace("16/Mar/24", "soon"))], by="Issue Type")
    assert groups["Bug"] == FailureTimes.from_times([0.75, 2.125, 2.5, 7.25])
    assert isinstance(groups["Story"], DataError)


@pytest.mark.parametrize(
    ("header", "dates", "start", "ends"),
    [
        ("Date", ["03-11", "03-12", "03-13"], date(2024, 3, 11), [1, 2, 3]),
        ("Week", ["03-11", "03-18", "03-25"], date(2024, 3, 11), [7, 14, 21]),
        ("Week ending", ["03-17", "03-24", "03-31"], date(2024, 3, 11), [7, 14, 21]),
        ("Month", ["01", "02", "03"], date(2024, 1, 1), [31, 60, 91]),
        ("Date", ["01-31", "02-29", "03-31"], date(2024, 1, 1), [31, 60, 91]),
        ("Date", ["01-01", "04-01", "07-01"], date(2024, 1, 1), [91, 182, 274]),
    ],
)
def test_dated_counts(header, dates, start, ends):
    rows = [f"2024-{day},{n}" for day, n in zip(dates, [5, 0, 2], strict=True)]
    data = text("\n".join([f"{header},Defects", *rows[::-1], "Total,7"]))
    assert (data, data.calendar.start.date()) == (FailureCounts(ends, [5, 0, 2]), start)


def test_dated_counts_with_options():
    daily = "Date,Count\n2024-03-11,1\n2024-03-13,2\n2024-03-16,1\n2024-03-18,1\n"
    assert text(daily) == DAILY
    assert text(daily, bin="week") == FailureCounts([7, 8], [4, 1])
    weekly = "Week,Count\n2024-03-04,5\n2024-03-11,3\n2024-03-25,2\n"
    assert text(weekly, working_days=True) == FailureCounts([5, 10, 15, 20], [5, 3, 0, 2])
    assert text(weekly, start="2024-03-11", end="2024-03-27") == FailureCounts(
        [7, 14, 17], [3, 0, 2]
    )
    with pytest.raises(DataError, match="cannot be split"):
        text(weekly, start="2024-03-13")
    with pytest.raises(DataError, match="--bin"):
        text(weekly, bin="day")


def test_running_totals_on_irregular_dates():
    content = "Date,Cumulative defects\n2024-03-10,5\n2024-03-15,8\n2024-03-28,9\n"
    assert text(content, start="2024-03-01") == FailureCounts([10, 15, 28], [5, 3, 1])


@pytest.mark.parametrize("top", ["Päivä,Määrä\n", "Päivä,Määrä,Huomio\n", ""])
def test_a_count_under_an_unknown_header_is_not_ignored(top):
    content = top + "2024-03-11,5\n2024-03-12,0\n2024-03-13,2\n"
    with pytest.raises(DataError, match="--kind counts"):
        text(content)
    assert text(content, column=2, kind="counts") == FailureCounts([1, 2, 3], [5, 0, 2])


def test_an_empty_count_column_is_not_one_defect_a_day():
    with pytest.raises(DataError, match="nothing in column 'Defects'"):
        text("Date,Defects\n2024-03-11,\n2024-03-12,\n")


@given(
    minutes=st.lists(st.integers(1, 60 * 24 * 40), min_size=1, max_size=15),
    bin=st.sampled_from([None, "day", "week"]),
    working_days=st.booleans(),
)
def test_no_defect_is_lost_and_order_does_not_matter(minutes, bin, working_days):
    moments = [MONDAY + timedelta(minutes=m) for m in minutes]
    data, ordered = (
        text(column("%d/%b/%y %I:%M %p", moments=rows), bin=bin, working_days=working_days)
        for rows in (moments, sorted(moments))
    )
    assert data == ordered
    assert data.n_failures == len(minutes)
    if isinstance(data, FailureTimes):
        assert data.times[0] > 0
        np.testing.assert_allclose(data.times, [data.calendar.to_time(m) for m in sorted(moments)])


def test_a_number_that_describes_a_defect_is_not_a_count():
    rows = [f"{100 + i},{m},{7 - i},{i * i}" for i, m in enumerate(FOUND)]
    assert text("\n".join(["Issue id,Created,Count,Elapsed time", *rows])) == EXACT


def test_a_log_of_gaps_with_the_newest_first_is_reversed():
    expected = FailureTimes.from_gaps([3, 30, 9])
    assert text("Date,TBF\n2024-03-14,9\n2024-03-13,30\n2024-03-11,3\n") == expected
    assert text("Failure ID,TBF\n180,9\n171,30\n104,3\n") == expected


def test_an_end_in_the_future_is_refused():
    assert text(JIRA, end=date.today()).n_failures == 5
    with pytest.raises(DataError, match="in the future"):
        text(JIRA, end=date.today() + timedelta(days=3))


def test_a_filter_ends_with_the_rows_left_out():
    assert text(JIRA, where=["Status=Done"]).end == text(JIRA).end == 7.25


def test_one_old_defect_is_pointed_out():
    days = "".join(f"2024-03-{day:02} 10:00\n" for day in range(1, 26))
    assert "nearly all" in notes(text(f"Created\n2021-01-05 09:00\n{days}"))
    assert "nearly all" not in notes(text(f"Created\n{days}"))


def test_a_spreadsheets_date_numbers_are_dates_under_a_periods_header():
    weekly = "Week ending,Defects found\n{},9\n{},4\n{},5\n"
    data = text(weekly.format(45303, 45310, 45317))
    assert data == FailureCounts([7, 14, 21], [9, 4, 5])
    assert data.calendar == text(weekly.format("2024-01-12", "2024-01-19", "2024-01-26")).calendar
    weekly = weekly.replace(" ending", "")
    assert text(weekly.format(45303, 45310, 45317)) == data
    for first in 1, 2410, 202410:
        assert text(weekly.format(first, first + 1, first + 2)).ends.tolist() == [1, 2, 3]
