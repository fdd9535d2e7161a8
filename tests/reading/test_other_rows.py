"""Logs in which not every row is a failure, several systems, moments, and no failure at all."""

import io
import pickle

import numpy as np
import pytest

import srgm_plugins as srgm
from srgm_compat._bridge.histories import restore, store
from srgm_compat._bridge.values import plain
from srgm_plugins import DataError, FailureCounts, FailureTimes

from ..advice import remedies_in
from ..samples.helpers import SAMPLES, notes, text

CASES = SAMPLES / "cases"


def offered(content, **options):
    """The histories on offer for a table that must be asked about."""
    with pytest.raises(DataError) as refusal:
        text(content, **options)
    found = srgm.readings(io.BytesIO(content.encode()), **options)
    assert len(refusal.value.offers) == len(found)
    for reading in found:
        assert text(content, **reading.options) == reading.data
    return [reading.data for reading in found]


@pytest.mark.parametrize(
    ("name", "options", "failures", "end"),
    [
        ("small-fleet.csv", {}, 5, 56),
        ("observation-windows.csv", {}, 11, 1832),
        ("observation-windows.csv", {"kind": "times"}, 11, 1832),
        (
            "fuzz-progress.csv",
            {"use": {"# unix_time": "ends", "unique_crashes": "cumulative"}},
            14,
            8700,
        ),
        (
            "fuzz-progress.csv",
            {"use": {"# unix_time": "dates", "unique_crashes": "cumulative"}},
            14,
            8700 / 86400,
        ),
        ("no-failure-yet.csv", {}, 0, 191),
        ("origin-row.csv", {}, 13, 76.1),
        ("one-date-for-all.xlsx", {}, 20, 12.97),
        ("bare-gaps.txt", {}, 60, 583),
        ("many-bare-gaps.txt", {}, 5000, 1395977),
    ],
)
def test_made_up_files_of_each_kind(name, options, failures, end):
    data = srgm.read(CASES / name, **options)
    assert (data.n_failures, data.end) == (failures, pytest.approx(end))


def test_runs_that_passed_are_asked_about():
    content = (CASES / "passes-counted.csv").read_text()
    filtered, marked, every = offered(content)
    assert [data.n_failures for data in (filtered, marked, every)] == [9, 9, 36]
    assert filtered == text(content, where="Result=Fail")
    assert marked.end == every.end
    assert "no failure in 27 rows" in every.source.cautions[0]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("conclusion", "failure success skipped failure"),
        ("Smoke", "NG OK OK NG"),
        ("Passed", "no yes yes no"),
        ("Failed", "true false false true"),
        ("Status", "Failed Passed Retest Failed"),
    ],
)
def test_other_ways_to_say_that_a_run_passed(header, cells):
    rows = [f"2024-03-0{k} 10:00,{cell},x" for k, cell in enumerate(cells.split(), 1)]
    content = "\n".join([f"Date,{header},Suite", *rows])
    for where in None, "Suite=x", {"Suite": "x"}:
        assert offered(content, where=where)[0].n_failures == 2


def test_the_time_of_runs_that_passed_is_kept():
    found = offered("Cumulative hours,Result\n2,Pass\n5,Fail\n9,Fail\n12,Pass\n")
    assert found[0] == FailureTimes.from_times([5, 9], 12)


def test_the_earliest_row_of_each_id_counts():
    header, *rows = (CASES / "row-per-update.csv").read_text().splitlines()
    firsts = text("\n".join([header, *rows[::3]]))
    for order in rows, rows[::-1]:
        content = "\n".join([header, *order])
        assert offered(content)[0] == text(content, use={"incident_id": "id"}) == firsts
    timed = text("Bug,Failure time\nB1,3\nB2,5\nB1,6\nB3,9\n", use={"Bug": "id"})
    assert timed.times.tolist() == [3, 5, 9]


def test_a_few_repeated_ids_are_read_with_a_caution():
    rows = [f"B-{key},2024-03-0{day}" for day, key in enumerate([1, 2, 3, 2, 4, 5], 1)]
    content = "\n".join(["Bug ID,Opened", *rows])
    data = text(content)
    [remedy] = remedies_in(*data.source.cautions)
    assert (data.n_failures, text(content, **remedy).n_failures) == (6, 5)


def test_the_latest_row_of_an_id_says_whether_it_is_closed():
    content = "Incident,Date,Closed\nA1,2024-03-01,\nA2,2024-03-02,\nA1,2024-03-03,2024-03-04\n"
    closings = text(content, use={"Incident": "id"}).closings
    assert (closings.opened.tolist(), closings.closed.tolist()) == ([1, 2], [4, np.inf])


def test_one_date_for_all_is_no_clock():
    with pytest.raises(DataError, match="same in every row"):
        text("Created,Summary\n2024-03-01,a\n2024-03-01,b\n2024-03-01,c\n")
    weekly = text("Date,Week,Failures\n2024-03-01,1,9\n2024-03-01,2,4\n2024-03-01,3,5\n")
    assert weekly.counts.tolist() == [9, 4, 5]
    assert text("Date,Time\n2024-03-01,09:00\n2024-03-01,10:00\n2024-03-01,12:00\n").end == 0.5


def random_fleet(rng):
    """The rows of a log, and the failures on the total time on test, added up hour by hour."""
    rows = []
    watched = np.zeros(200)
    for system in range(rng.integers(2, 5)):
        edges = np.sort(rng.choice(200, 2 * rng.integers(1, 4), replace=False))
        for start, end in edges.reshape(-1, 2):
            watched[start:end] += 1
            rows.append((system, start, "Start"))
            for age in np.sort(rng.integers(start + 1, end + 1, rng.integers(3))):
                rows.append((system, age, "Failure"))
            rows.append((system, end, "End"))
    times = sorted(watched[:age].sum() for _, age, event in rows if event == "Failure")
    return rows, FailureTimes.from_times(times, watched.sum())


@pytest.mark.parametrize("seed", range(8))
def test_the_clock_of_several_systems_is_their_total_time_on_test(seed):
    rows, truth = random_fleet(np.random.default_rng(seed))
    for order in rows, sorted(rows, key=lambda row: row[1]):
        content = "Rig,Hours,Event\n" + "".join(f"R{s},{age},{event}\n" for s, age, event in order)
        assert text(content) == truth
        assert text(content, use={"Rig": "system", "Hours": "times", "Event": "events"}) == truth


def test_systems_under_other_headers_and_marks():
    truth = FailureTimes.from_times([8, 12], 18)
    assert text("Who,Hours,Event\na,4,Failure\na,10,End\nb,6,Failure\nb,8,End\n") == truth
    assert text("Car,Mileage,Event\n1,4,F\n1,10,E\n2,6,F\n2,8,E\n") == truth
    assert text("System ID,Age,Event\n1,4,1\n1,10,0\n2,6,1\n2,8,0\n") == truth
    assert len(offered("Rig,Miles,Landings,Event\na,4,5,F\na,10,30,E\nb,6,7,F\nb,8,9,E\n")) > 1
    assert text("Unit,Time,Failed\n1,4,1\n1,10,0\n2,6,1\n2,8,0\n") == truth
    assert text("Unit,TBF,Event\na,4,Failure\na,6,End\nb,6,Failure\nb,2,End\n") == truth


def test_systems_without_ends_are_asked_about():
    content = "Rig,Hours\nA,4\nA,9\nA,15\nB,2\nB,11\n"
    assert offered(content)[0] == text(content, use={"Rig": "system"})
    assert text(content, use={"Rig": "system"}).times.tolist() == [4, 8, 18, 22, 26]


def test_sessions_whose_clock_starts_again():
    content = "Hours,Event\n0,Start\n4,Fail\n10,End\n0,Start\n3,Fail\n5,End\n"
    assert text(content) == FailureTimes.from_times([4, 13], 15)


def test_a_failure_while_nothing_was_observed_is_refused():
    with pytest.raises(DataError, match=r"row 4.*between an end"):
        text("Hours,Event\n0,Start\n10,End\n12,Fail\n20,Start\n25,Fail\n30,End\n", kind="times")


def test_a_dated_log_with_gaps_in_observation():
    events = {1: "Start", 2: "Failure", 4: "End", 11: "Start", 13: "Failure", 15: "End"}
    rows = [f"2024-03-{day:02} 09:00,{event}" for day, event in events.items()]
    for order in rows, rows[::-1]:
        assert offered("\n".join(["Date,Event", *order]))[0] == FailureTimes.from_times([1, 5], 7)


@pytest.mark.parametrize(("factor", "unit"), [(1, "seconds"), (1000, "milliseconds")])
def test_seconds_since_1970_are_moments(factor, unit):
    moments = [(1_700_000_000 + second) * factor for second in (100, 130, 400, 900)]
    content = "Failure time\n" + "\n".join(map(str, moments))
    data = text(content)
    assert (data.unit, (data.times / factor).tolist()) == (unit, [30, 60, 330, 830])
    assert "since 1970" in notes(data)
    assert text(content, start=1_700_000_000 * factor).end == 900 * factor
    with pytest.raises(DataError, match="since 1970"):
        text(content, use={"Failure time": "gaps"})


def test_large_test_times_are_not_moments():
    assert text("Failure time\n700000000\n1900000000\n4000000000\n").end == 4e9


CLEAN_RUNS = [
    FailureTimes.from_times([], 300),
    FailureTimes.from_gaps([], quiet=300),
    FailureTimes.from_times([400]).until(300),
    FailureCounts([100, 300], [0, 0]),
    FailureCounts([1, 2], [0, 0], effort=[100, 200]),
]


@pytest.mark.parametrize("data", CLEAN_RUNS)
def test_a_run_with_no_failure_can_be_accepted_but_not_fitted(data):
    per_unit = "/effort" if getattr(data, "effort", None) is not None else ""
    shown = srgm.demonstrate(data, rate=f"0.01{per_unit}")
    assert shown.passed
    assert shown.decided_at == pytest.approx(100 * np.log(9))
    assert shown.mtbf_bound == pytest.approx(300 / np.log(10))
    assert "no failure" in str(shown)
    assert not srgm.demonstrate(data, rate=f"0.001{per_unit}").passed
    for needs_one in (
        lambda: srgm.fit("weibull", data),
        lambda: srgm.evaluate("goel-okumoto", data, {"a": 1, "b": 1}),
        lambda: srgm.compare(data),
        lambda: srgm.trend(data),
        lambda: srgm.holdout("weibull", data),
        lambda: srgm.prequential("weibull", data),
    ):
        with pytest.raises(DataError, match="no failure yet"):
            needs_one()
    assert pickle.loads(pickle.dumps(data)) == restore(plain(store(data))) == data


def test_tables_with_no_failure():
    assert text("Hours,Event\n0,Start\n50,End\n") == FailureTimes.from_times([], 50)
    assert text("Rig,Hours,Event\nA,50,End\nB,30,End\n") == FailureTimes.from_times([], 80)
    assert text("Date,Failures\n2024-03-01,0\n2024-03-02,0\n") == FailureCounts([1, 2], [0, 0])
    assert offered("Date,Result\n2024-03-01,Pass\n2024-03-05,Pass\n")[0].n_failures == 0


def test_whole_number_gaps_that_grow_are_read_and_rising_counts_are_not_taken_for_them():
    rng = np.random.default_rng(0)
    for _ in range(10):
        means = 3 * np.exp(np.linspace(0, 2, 60))
        gaps = np.ceil(rng.exponential(means)).astype(int)
        assert text("\n".join(map(str, gaps))) == FailureTimes.from_gaps(gaps)
        with pytest.raises(DataError, match="could be"):
            text("\n".join(map(str, rng.poisson(means))))
