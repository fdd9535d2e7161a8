"""When defects were closed: in trackers' exports, in weekly sheets, and in stored histories."""

import io
import json
import pickle
from math import inf

import pytest

import srgm_plugins as srgm
from srgm_compat._bridge.histories import restore, store
from srgm_compat._bridge.values import plain
from srgm_plugins._examples import example_file
from srgm_plugins._reading import closings_of

from ..samples.helpers import SAMPLES, notes, text

# 4 March 2024 is a Monday.
JIRA = """Issue key,Priority,Status,Created,Resolved
A-1,Major,Done,2024-03-04 12:00,2024-03-06 06:00
A-2,Critical,Open,2024-03-05 12:00,
A-3,Major,Done,2024-03-08 12:00,2024-03-20 18:00
A-4,Critical,Done,2024-03-12 12:00,2024-03-13 12:00
"""
OPENED = [0.5, 1.5, 4.5, 8.5]
CLOSED = [2.25, inf, 16.75, 9.5]


def times(closings):
    return closings.opened.tolist(), closings.closed.tolist()


@pytest.mark.parametrize(
    "header",
    [
        "Issue ID,Title,State,Created At (UTC),Closed At (UTC)",
        "#,Priority,Status,Created,Closed",
        "ID,Severity,State,Created Date,Closed Date",
        "Bug ID,Priority,Status,Opened,Last Resolved",
        "number,title,state,createdAt,closedAt",
        "id,priority,status,creation_time,cf_last_resolved",
        "key,priority,status,created,resolutiondate",
        "id,priority,status,created_on,closed_on",
        "id,Title,System.State,System.CreatedDate,Microsoft.VSTS.Common.ClosedDate",
    ],
)
def test_each_trackers_closing_dates_are_found(header):
    rows = JIRA.splitlines()[1:]
    records = [dict(zip(header.split(","), row.split(","), strict=True)) for row in rows]
    assert times(text(json.dumps(records)).closings) == (OPENED, CLOSED)
    if "System." not in header:
        assert times(text("\n".join([header, *rows])).closings) == (OPENED, CLOSED)


def test_the_role_can_be_stated_alone_or_with_the_rest():
    renamed = JIRA.replace("Resolved", "Shipped")
    assert text(renamed).closings is None
    for use in {"Shipped": "closed"}, {"Created": "dates", "Shipped": "closed"}:
        assert times(text(renamed, use=use).closings) == (OPENED, CLOSED)


def test_closings_outlast_the_last_report_unless_an_end_is_given():
    data = text(JIRA)
    assert (data.end, data.closings.open_at(inf)) == (8.5, 1)
    assert times(data.until(8.5).closings) == (OPENED, [2.25, inf, inf, inf])
    assert times(data.first(2).closings) == (OPENED[:2], [inf, inf])
    assert times(text(JIRA, end="2024-03-13").closings) == (OPENED, [2.25, inf, inf, 9.5])
    assert times(text(JIRA, end="2024-03-05").closings) == (OPENED[:2], [inf, inf])


def test_they_survive_bins_working_days_a_later_start_and_groups():
    weekly = text(JIRA, bin="week")
    assert times(weekly.closings) == (OPENED, CLOSED)
    assert times(weekly.until(8).closings) == (OPENED[:3], [2.25, inf, inf])
    assert text(JIRA, working_days=True).closings.closed.tolist() == [2.25, inf, 12.75, 7.5]
    assert text(JIRA, start="2024-03-07").closings.opened.tolist() == [-2.5, -1.5, 1.5, 5.5]
    groups = srgm.read_many(io.StringIO(JIRA), by="Priority")
    assert times(groups["Critical"].closings) == ([1.5, 8.5], [inf, 9.5])


def test_bare_dates_count_at_the_end_of_their_day_in_the_order_of_the_openings():
    data = text("Created,Closed\n01/03/24,01/03/24\n02/03/24,04/03/24\n13/03/24,\n")
    assert times(data.closings) == ([1, 2, 13], [1, 4, inf])


@pytest.mark.parametrize(
    ("cell", "said"),
    [
        ("2024-03-01 10:00", "is before the date"),
        ("", "says that the defect is closed"),
        ("2024-13-45", "is not a date"),
        ("2124-03-06 06:00", "in the future"),
    ],
)
def test_a_bad_closing_is_reported_by_row_and_leaves_its_defect_open(cell, said):
    data = text(JIRA.replace("2024-03-06 06:00", cell))
    [problem] = data.closings.problems
    assert problem.startswith("In row 2, column 'Resolved'")
    assert said in problem
    assert problem in data.source.notes
    assert data == text(JIRA)
    assert data.closings.closed[0] == inf
    other_rows = text(JIRA.replace("2024-03-06 06:00", cell), where="Priority=Critical")
    assert other_rows.closings.problems == ()


def test_a_reopened_defect_is_open():
    data = text(JIRA.replace("A-1,Major,Done", "A-1,Major,Reopened"))
    assert (data.closings.closed[0], data.closings.problems) == (inf, ())
    assert "row 2 as reopened" in notes(data)


def test_an_export_with_no_open_defect_gets_a_caution():
    assert not text(JIRA, where="Priority=Major").source.cautions
    [caution] = text(
        JIRA.replace("Open,2024-03-05 12:00,", "Done,2024-03-05 12:00,2024-03-07")
    ).source.cautions
    assert "only closed ones" in caution


@pytest.mark.parametrize(
    "period", [["1", "2", "3", "4"], ["2024-03-08", "2024-03-15", "2024-03-22", "2024-03-29"]]
)
@pytest.mark.parametrize(
    ("header", "fixed"),
    [("Fixed", [2, 5, 0, 4]), ("Closed", [2, 7, 7, 11]), ("Cumulative fixed", [2, 7, 7, 11])],
)
@pytest.mark.parametrize("way", [1, -1])
def test_a_sheet_gives_closings_without_ages(period, header, fixed, way):
    rows = [f"{p},{n},{x}" for p, n, x in zip(period, [9, 4, 2, 1], fixed, strict=True)]
    data = text("\n".join([f"Week,Found,{header}", *rows[::way]]))
    assert not data.closings.ages_known
    assert data.closings.open_at(data.ends).tolist() == [7, 6, 8, 5]


def test_a_dated_sheet_between_a_start_and_an_end():
    sheet = (
        "Week ending,Found,Fixed\n2024-03-10,9,2\n2024-03-17,4,5\n2024-03-24,2,0\n2024-03-31,1,4\n"
    )
    closings = text(sheet, start="2024-03-11", end="2024-03-24").closings
    assert closings.open_at([0, 7, 14, inf]).tolist() == [7, 6, 8, 8]


def test_a_sheet_of_two_running_totals():
    data = text("Week,Total found,Total fixed\n1,9,2\n2,15,6\n3,18,13\n4,19,17\n")
    assert data.closings.open_at(data.ends).tolist() == [7, 9, 5, 2]


def test_a_sheet_keeps_what_was_open_at_the_start_and_is_not_refused_for_its_closings():
    sheet = "Week,Found,Fixed\n1,9,2\n2,4,5\n3,2,0\n4,1,4\n"
    assert text(sheet, start=2).closings.open_at([0, 1, 2]).tolist() == [6, 8, 5]
    for cell in "?", "50":
        data = text(sheet.replace("2,4,5", f"2,4,{cell}"))
        assert data.closings.problems[0].startswith("In row 3, column 'Fixed'")
        assert data.closings.open_at(4) == 16


def test_a_further_filter_may_keep_few_rows_or_none_but_not_by_a_slip():
    data = text(JIRA)

    def further(where):
        return closings_of(io.StringIO(JIRA), data, where)

    assert times(further("Issue key=A-4").closings) == ([8.5], [9.5])
    assert times(further(["Priority=Major", "Status=Open"]).closings) == ([], [])
    none, [caution] = further("Priority=Blocker")
    assert times(none) == ([], [])
    assert "'Blocker'" in caution
    for slip in "Blokcer", "Highest":
        with pytest.raises(srgm.DataError, match=f"No defect has '{slip}'"):
            further({"Priority": ["Critical", slip]})


@pytest.mark.parametrize("options", [{}, {"bin": "week"}])
def test_they_are_kept_by_pickle_and_by_r(options):
    data = text(JIRA.replace("2024-03-06 06:00", ""), **options)
    for copy in pickle.loads(pickle.dumps(data)), restore(plain(store(data))):
        assert copy.closings == data.closings
        assert copy.closings.problems == data.closings.problems != ()


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_histories_that_earlier_releases_pickled_open_whole(release):
    exact, counted = pickle.loads((SAMPLES / "pickles" / f"{release}.pickle").read_bytes())
    assert exact.until(5) == srgm.FailureTimes.from_times([1, 3], 5)
    assert counted.first(2) == srgm.FailureCounts([1, 2], [4, 2])
    for data in exact, counted:
        assert (data.closings, data.source.cautions, data.calendar.holidays) == (None, (), ())
        assert restore(plain(store(data))) == data


def test_the_made_up_examples_say_so_and_have_closings():
    for name in "tracker", "weekly":
        data = srgm.example(name)
        assert data.source.notes[0].startswith("Made up")
        assert (data.source.cautions, data.closings.problems) == ((), ())
    assert srgm.example("weekly").effort is not None
    blockers = closings_of(example_file("tracker"), srgm.example("tracker"), "Priority=Blocker")
    assert blockers.closings.open_at(inf) == 2
