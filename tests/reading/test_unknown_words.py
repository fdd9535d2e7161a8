"""Words for events, results and statuses: the usual ones are known, and others get a caution."""

import pytest

from srgm_plugins import DataError

from ..samples.helpers import text
from .test_other_rows import offered

DAYS = ["2024-03-04 09:00", "2024-03-06 11:00", "2024-03-09 14:00", "2024-03-15 10:00"]


def dated(header, values):
    rows = (f"{day},{value}\n" for day, value in zip(DAYS, values.split(), strict=True))
    return f"Date,{header}\n{''.join(rows)}"


def cautions(data):
    return " ".join(data.source.cautions)


def test_suspended_systems_did_not_fail():
    data = text(
        "Rig,Hours,Event\nA,4,Failure\nA,9,Failure\nA,30,Suspended\n"
        "B,12,Failure\nB,35,Suspended\nC,50,Suspended\n"
    )
    assert (data.times.tolist(), data.end) == ([12, 27, 36], 115)


@pytest.mark.parametrize(("stop", "start"), [("Pause", "Resume"), ("Stopped", "Restart")])
def test_a_pause_is_not_test_time(stop, start):
    data = text(f"Hours,Event\n0,Start\n4,Failure\n10,{stop}\n100,{start}\n106,Failure\n120,End\n")
    assert (data.times.tolist(), data.end) == ([4, 16], 30)
    assert "restart" not in cautions(data)


def test_a_restart_that_cures_a_failure_is_no_event():
    assert text("TBF,Cure\n4,Restart\n9,Patch\n7,Restart\n").n_failures == 3


def test_a_restart_that_may_be_a_failure_gets_a_caution():
    data = text("Failure time,Event\n4,Crash\n9,Restart\n17,Crash\n")
    assert data.n_failures == 2
    assert "restart in row 3" in cautions(data)


@pytest.mark.parametrize("last", ["End", "Failure"])
def test_an_unknown_event_gets_a_caution_whose_advice_works(last):
    log = f"Failure time,Event\n4,Failure\n9,Inspection\n17,Failure\n30,{last}\n"
    assert "not understood ('Inspection')" in cautions(text(log))
    assert not cautions(text(log.replace("Inspection", "Failure")))


def test_an_unknown_result_gets_a_caution():
    assert "('nice' and 'poor')" in cautions(text(dated("Result", "nice poor nice nice")))


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Status", "red green green red"),
        ("Exit code", "1 0 0 1"),
        ("Exit code", "139 0 0 -6"),
        ("Ref", "A17 A17 A18 A18"),
        ("Thing", "INC001 INC001 INC002 INC002"),
    ],
)
def test_passes_and_updates_are_asked_about(header, values):
    assert offered(dated(header, values))[0].n_failures == 2


def test_colours_that_grade_defects_are_no_results():
    assert text(dated("Risk", "red green green red")).n_failures == 4


@pytest.mark.parametrize(
    ("header", "status", "still_open"),
    [
        ("상태", "재오픈", 2),
        ("Bug状态", "激活", 2),
        ("Stage", "Reopened", 2),
        ("Status", "Again", 1),
    ],
)
def test_a_reopened_defect_is_open_or_gets_a_caution(header, status, still_open):
    data = text(
        f"{header},Created,Closed\nClosed,2024-03-04,2024-03-05\n"
        f"{status},2024-03-05,2024-03-06\nOpen,2024-03-08,\n"
    )
    assert data.closings.open_at(data.end) == still_open
    assert ("not understood ('Again')" in cautions(data)) == (status == "Again")


def test_a_curve_in_progress_is_offered_with_its_dates():
    curve = (
        "日付,バグ予定累計,バグ実績累計,修正累計\n"
        "2024/4/1,5,3,0\n2024/4/2,10,9,2\n2024/4/3,15,16,8\n2024/4/4,20,,\n2024/4/5,24,,\n"
    )
    [first] = offered(curve)
    with pytest.raises(DataError) as refusal:
        text(curve)
    assert "--kind" not in str(refusal.value)
    assert (first.counts.tolist(), first.end, first.unit) == ([3, 6, 7], 3, "days")
    assert first.closings.open_at(3) == 8


@pytest.mark.parametrize("row", ["修正件数,3,9,9,6,4", "残件数,6,9,7,5,3", "未解決件数,6,9,7,5,3"])
def test_a_japanese_sheet_keeps_its_closings(row):
    data = text(f"項目,第1週,第2週,第3週,第4週,第5週\n摘出件数,9,12,7,4,2\n{row}\n")
    assert data.closings.open_at(5) == 3


def test_years_of_an_era():
    data = text("起票日\n平成31年4月30日\n令和元年5月1日\n令和2年1月1日\n")
    assert data == text("Created\n2019-04-30\n2019-05-01\n2020-01-01\n")
    assert f"{data.calendar.start:%Y-%m-%d}" == "2019-04-30"
    with pytest.raises(DataError, match="name its era in full"):
        text("起票日,件名\nR6.3.4,a\nR6.3.9,b\n")
