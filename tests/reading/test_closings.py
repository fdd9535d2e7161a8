"""When defects were closed: in trackers' exports, in weekly sheets, and in stored histories."""

import io
import json
import pickle
from math import inf
from typing import Any, NamedTuple

import pytest

import srgm_plugins as srgm
from srgm_compat._bridge.histories import restore, store
from srgm_compat._bridge.values import plain
from srgm_plugins._analysis.analysis import story_of
from srgm_plugins._analysis.running import asked, basis_for
from srgm_plugins._decision.settings import Settings

from ..advice import remedies_in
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


class Counted(NamedTuple):
    closings: Any
    cautions: tuple


def closings_of(data, where):
    """What a criterion on the open defects of some rows counts, and its cautions."""
    settings = Settings.checked(criteria=[{"target_open": 0, "where": where}])
    analysis = asked(basis_for(data, settings), settings)
    [judgement] = story_of(analysis).decision.judgements
    return Counted(judgement.findings.data.closings, analysis.verdict.criteria[0].cautions)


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
        return closings_of(data, where)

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
    blockers = closings_of(srgm.example("tracker"), "Priority=Blocker")
    assert blockers.closings.open_at(inf) == 2


def weekly(**columns):
    rows = zip(*columns.values(), strict=True)
    lines = [",".join(map(str, (week, *row))) for week, row in enumerate(rows, 1)]
    return "\n".join([",".join(["Week", *columns]), *lines])


def open_by_week(data):
    return data.closings.open_at(data.ends).tolist()


@pytest.mark.parametrize("header", ["Open", "Backlog", "Remaining", "Open defects", "Total open"])
def test_a_steady_excess_of_open_defects_was_open_at_the_start(header):
    data = text(weekly(Found=[10, 8, 6, 4], Fixed=[2, 17, 9, 0], **{header: [28, 19, 16, 20]}))
    assert open_by_week(data) == [28, 19, 16, 20]
    assert (data.n_failures, data.closings.open_at(0), data.source.cautions) == (28, 20, ())


@pytest.mark.parametrize(
    ("columns", "expected", "said"),
    [
        ({"Open": [8, 9, 3, 1]}, [8, 9, 3, 1], None),
        ({"Open": [10, 18, 24, 28]}, [10, 18, 24, 28], None),
        ({"Open": [30, "", 3, ""]}, [30, 38, 3, 7], None),
        ({"Open": [8, 20, 3, 1]}, [8, 20, 3, 1], "taken as reopened"),
        ({"Fixed": [2, 7, 9, 8], "Open": [8, 9, 2, 15]}, [8, 9, 6, 15], "which leave 6"),
        ({"Fixed": [2, 7, 9, 8], "Open": [9, 10, 7, "?"]}, [9, 10, 7, 3], "passed over"),
        ({"Fixed": [2, "?", 9, 8], "Open": [8, 9, 6, 50]}, [10, 18, 24, 50], "every defect"),
        ({"Fixed": [1, 2, 3, 4], "Open": [9, 16, 21, 24]}, [9, 16, 21, 24], None),
        ({"Fixed": [1, 2, 3, 4], "Open": [9, 15, 18, 18]}, [9, 15, 18, 18], None),
        ({"Fixed": [1, 2, 3, 4]}, [9, 15, 18, 18], "which leaves 24"),
        ({"Fixed this week": [1, 2, 3, 4]}, [9, 15, 18, 18], None),
        ({"Fixed to date": [1, 2, 3, 4]}, [9, 16, 21, 24], None),
        ({"Fixed": [2, 7, 12, 18]}, [8, 11, 12, 10], "more are closed than were found"),
    ],
)
def test_what_a_sheet_leaves_open_and_the_doubts_about_it(columns, expected, said):
    data = text(weekly(Found=[10, 8, 6, 4], **columns))
    assert open_by_week(data) == expected
    assert data.source.cautions == data.closings.problems
    assert [said in caution for caution in data.source.cautions] == ([True] if said else [])


@pytest.mark.parametrize(
    ("found", "taken", "other"),
    [({"Found": [10, 8, 6, 4]}, 18, 24), ({"Total found": [10, 18, 24, 28]}, 24, 18)],
)
def test_rising_closings_take_the_form_of_those_found_and_offer_the_other(found, taken, other):
    sheet = weekly(**found, Fixed=[1, 2, 3, 4])
    data = text(sheet)
    [remedy] = remedies_in(*data.source.cautions)
    settled = text(sheet, **remedy)
    assert (open_by_week(data)[-1], open_by_week(settled)[-1]) == (taken, other)
    assert settled.source.cautions == ()


def test_a_dated_sheet_adds_up_the_open_defects_of_one_date_and_tells_of_later_ones():
    sheet = "Week ending,Team,Defects found,Open\n" + "".join(
        f"2024-03-{day},{team},3,{n}\n" for day, n in [(10, 5), (17, 1), (24, 4)] for team in "AB"
    )
    assert open_by_week(text(sheet)) == [10, 2, 8]
    assert open_by_week(text(sheet, where="Team=A")) == [5, 1, 4]
    [problem] = text(sheet, end="2024-03-17").closings.problems
    assert "8 defects would be open" in problem


def test_closings_that_match_those_found_by_chance_are_still_closings():
    zeros = "Week ending,Found,Fixed\n2025-01-03,0,0\n2025-01-10,0,0\n2025-01-17,0,0\n"
    assert open_by_week(text(zeros)) == [0, 0, 0]
    assert open_by_week(text(weekly(**{"Total found": [5, 8, 9]}, Fixed=[5, 3, 1]))) == [0, 0, 0]


def criterion(export, where, **options):
    return closings_of(text(export, **options), where)


def test_open_defects_after_the_end_are_told_of():
    export = JIRA + "A-5,Blocker,Open,2024-03-21 12:00,\n"
    [problem] = text(export, end="2024-03-10").closings.problems
    assert "1 open defect reported after" in problem
    closings, cautions = criterion(export, "Priority=Blocker", end="2024-03-10")
    assert cautions == closings.problems == (problem,)
    assert criterion(export, "Priority=Critical", end="2024-03-10").cautions == ()


def test_open_defects_with_nothing_in_a_filters_column_are_told_of():
    export = JIRA.replace("A-2,Critical", "A-2,").replace("A-1,Major", "A-1,")
    [problem] = text(export, where="Priority=Critical").closings.problems
    assert "1 open defect with nothing in column 'Priority'" in problem
    closings, cautions = criterion(export, "Priority=Critical")
    assert cautions == closings.problems == (problem,)
    assert criterion(export, ["Priority=Critical", "Status=Done"]).cautions == ()
    assert criterion(export, "Priority!=Major").cautions == ()


@pytest.mark.parametrize("shared", ["Priority=Major", "priority!=Critical"])
@pytest.mark.parametrize(
    "own", ["Priority=Critical", ["Priority=Major", "Priority=Critical"], "Priority!=Major"]
)
def test_a_criterion_whose_rows_the_shared_filter_removes_is_refused(shared, own):
    with pytest.raises(srgm.DataError, match="leaves out the 2 rows where column 'Priority'"):
        closings_of(text(JIRA, where=shared), own)


def test_a_shared_filter_on_another_column_may_leave_a_criterion_no_row():
    shared = "Status=Done"
    data = text(JIRA, where=shared)
    [caution] = closings_of(data, "Issue key=A-2").cautions
    assert "leaves out every row where column 'Issue key' is 'A-2' (row 3)" in caution


@pytest.mark.parametrize(
    ("where", "said"),
    [
        ("Priority=Major,Critical", "where Priority=Major and Priority=Critical"),
        ("Priority=Major or Critical", "where Priority=Major and Priority=Critical"),
        ("Priority=Majr", "Did you mean 'Major'"),
        ("Prio=Major", "Its filter names column 'Prio'"),
        ("Priority", "Its filter must be COLUMN=VALUE"),
    ],
)
def test_a_fault_in_a_criterions_filter_is_not_blamed_on_the_shared_one(where, said):
    with pytest.raises(srgm.InputError, match=said) as caught:
        criterion(JIRA, where)
    assert "--where" not in str(caught.value)


def test_hours_beside_weeks_are_the_clock_and_are_offered_as_the_effort():
    sheet = weekly(Found=[9, 4, 2, 1], **{"Test hours": [40, 40, 30, 20]})
    data = text(sheet)
    [remedy] = remedies_in(*data.source.notes)
    by_week = text(sheet, **remedy)
    assert (data.end, data.unit, by_week.end, by_week.unit) == (130, "hours", 4, "weeks")
