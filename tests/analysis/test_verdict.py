"""Deadlines, open defects and exit criteria, from the library and from the command."""

import io
import json
import math
import pickle
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

import srgm_plugins as srgm

FEW = ["goel-okumoto"]
START = date(2025, 1, 6)


def export(open_rows=(56, 58, 59), last_closing=None):
    """Sixty reports that thin out, each closed after three days. Every third is a blocker."""
    days = np.cumsum(np.linspace(0.2, 3, 60)).round().astype(int).tolist()
    lines = ["Created,Resolved,Priority"]
    for row, day in enumerate(days):
        closed = "" if row in open_rows else START + timedelta(min(day + 3, days[-1]))
        if row == 57 and last_closing:
            closed = last_closing
        lines.append(f"{START + timedelta(day)},{closed},{['Blocker', 'Major', 'Minor'][row % 3]}")
    return "\n".join(lines)


def test_the_chance_by_a_deadline_is_that_of_the_known_curve():
    a, b, end = 20_000, 0.03, 100
    data = srgm.simulate("go", {"a": a, "b": b}, ends=np.arange(1, end + 1), seed=2)
    wait = srgm.analyze(data, FEW).time_to_target(rate=a * b * math.exp(-b * end) / 10)
    due = math.log(10) / b
    assert wait.probability_by(0) == wait.probability_met == 0
    assert wait.probability_by(0.7 * due) < 0.02
    assert wait.probability_by(1.4 * due) > 0.98
    assert wait.probability_by(wait.median) == pytest.approx(0.5, abs=0.1)
    assert pickle.loads(pickle.dumps(wait)).probability_by(due) == wait.probability_by(due)


def test_a_deadline_is_a_time_a_span_or_a_date():
    data = srgm.read(io.StringIO(export()), end="2025-04-13")
    analysis = srgm.analyze(data, FEW, target_rate="1/week", deadline="2025-05-11")
    wait = analysis.time_to_target(rate="1/week")
    chances = {wait.probability_by(one) for one in (28, "4w", timedelta(28), date(2025, 5, 11))}
    assert chances == {wait.probability_by_deadline}
    assert wait.probability_by("2025-04-13") == wait.probability_met
    assert analysis.forecast().horizon == 28
    assert analysis.to_dict()["verdict"]["deadline_date"] == "2025-05-11"
    with pytest.raises(srgm.DataError, match="give a later date"):
        wait.probability_by("2025-04-01")


def test_the_backlog_now_is_counted_and_its_target_is_a_fact():
    analysis = srgm.analyze(srgm.read(io.StringIO(export())), FEW, target_open=2)
    backlog = analysis.backlog(horizon=56)
    assert (backlog.now, backlog.oldest_age) == (3, pytest.approx(9, abs=1))
    assert backlog.low <= backlog.quantile(0.5) == backlog.median <= backlog.high
    assert (analysis.target_met, analysis.time_to_target(open=2).probability_met) == (False, 0)
    assert analysis.time_to_target(open=3).probability_met == 1
    assert analysis.summary()[0] == "Not yet: 3 defects are open, and the target is at most 2."
    by_then = analysis.time_to_target(open=1).probability_by(56)
    assert by_then == pytest.approx(backlog.probability_at_most(1), abs=0.04)


def test_a_closing_after_the_last_report_counts_until_it_is_cut_off():
    data = srgm.read(io.StringIO(export(open_rows=(), last_closing="2025-05-01")))
    assert srgm.analyze(data, FEW, target_open=0).target_met is True
    assert srgm.analyze(data, FEW, target_open=0, until="2025-04-12").target_met is False


def test_the_pace_that_is_needed_is_given_beside_the_recent_one():
    analysis = srgm.analyze(srgm.example("weekly"), FEW, target_open=5, deadline="4w")
    [criterion] = analysis.to_dict()["verdict"]["criteria"]
    # All but five of those open now must be closed, and the new ones too.
    assert 28 * criterion["closing_rate_needed"] > analysis.backlog().now - 5
    assert " a week, against" in " ".join(analysis.summary())


def test_the_effort_that_is_advised_does_meet_the_deadline():
    counts = np.round(400 * 0.85 ** np.arange(16))
    data = srgm.FailureCounts(range(1, 17), counts, effort=np.full(16, 40))
    asked = {"target_rate": 12, "deadline": 5}
    [criterion] = srgm.analyze(data, FEW, **asked).to_dict()["verdict"]["criteria"]
    assert criterion["probability_by_deadline"] < 0.9
    advised = srgm.analyze(data, FEW, plan=criterion["effort_needed"] or 40, **asked)
    chance = advised.time_to_target(rate=12).probability_by_deadline
    assert (chance >= 0.9) == (criterion["effort_needed"] is not None)
    assert "of effort" in criterion["advice"][-1]


CRITERIA = """
files = ["bugs.csv"]
models = "go"
deadline = 2025-06-30

[[criteria]]
name = "No blocker is open"
where = {Priority = ["Blocker", "Critical"]}
target-open = 0

[[criteria]]
target-rate = "30/week"
"""


@pytest.mark.parametrize(("open_rows", "status"), [((58, 59), 0), ((57, 59), 1)])
def test_a_gate_needs_every_criterion(cli, open_rows, status):
    Path("bugs.csv").write_text(export(open_rows))
    Path("a.toml").write_text(CRITERIA)
    found = json.loads(cli("analyze --config a.toml --require --json", status).stdout)
    blockers, rate = found["verdict"]["criteria"]
    assert (blockers["name"], blockers["now"], rate["met"]) == ("No blocker is open", status, True)
    assert found["target_met"] is found["verdict"]["ready"] is (status == 0)
    assert 0 < blockers["probability_by_deadline"] < 1
    assert "probability_by_deadline" not in found["verdict"]


def test_a_criterion_on_the_command_line_drops_none_of_the_configurations(cli):
    Path("bugs.csv").write_text(export((57, 59)))
    Path("a.toml").write_text(CRITERIA)
    found = cli("analyze --config a.toml --criteria target-open=9 --require --json", 1).stdout
    assert [one["met"] for one in json.loads(found)["verdict"]["criteria"]] == [False, True, True]


def test_a_day_that_the_export_already_covers_is_a_fact():
    data = srgm.read(io.StringIO(export(open_rows=(), last_closing="2025-05-01")))
    analysis = srgm.analyze(data, FEW)
    wait = analysis.time_to_target(open=0)
    assert (wait.probability_by("2025-04-30"), wait.probability_by("2025-05-01")) == (0, 1)
    assert analysis.backlog("2025-04-30").high == 1
    assert "--end 2025-05-01" in " ".join(analysis.summary())


def test_a_rate_that_fell_with_the_effort_comes_with_a_caution():
    hours = [40, 40, 40, 40, 30, 20, 10, 5, 2, 1]
    analysis = srgm.analyze(srgm.FailureCounts(range(1, 11), hours, effort=hours), target_rate=9)
    assert "at the recent effort" in analysis.summary()[0]
    assert "Caution: Testing has dwindled" in str(analysis)


def test_a_criterion_as_a_flag_reads_a_pipe_again(cli):
    line = "analyze - --models go --require --criteria 'target-open=0 where Priority=Blocker'"
    shown = cli(line, 1, stdin=export((57,))).stdout
    assert shown.startswith("Not yet: where Priority is Blocker, 1 defect is open, and the target")


@pytest.mark.parametrize(
    ("criterion", "message"),
    [
        ("target-open=0 where Priority=Bloker", "Bloker"),
        ("target-opn=0", "Did you mean 'target_open'"),
        ("target-open=0 and target-rate=1", "exactly one"),
        ("target-open=1.5", "whole number"),
        ("Priority", "write a criterion as in"),
    ],
)
def test_a_faulty_criterion_is_refused_and_never_passes(cli, criterion, message):
    Path("bugs.csv").write_text(export())
    assert message in cli(f"analyze bugs.csv --models go --criteria '{criterion}'", 2).stderr


def test_a_criterions_filter_narrows_the_analysiss_own(cli):
    Path("bugs.csv").write_text(export())
    line = "analyze bugs.csv --models go --json --use Resolved=ignore --where Priority=Major"
    line += " --criteria 'target-rate=1 where Priority=Blocker'"
    assert "--where (where=) leaves out the 20 rows" in cli(line, 2).stderr
    found = json.loads(cli(f"{line} --where Priority=Blocker").stdout)
    assert found["verdict"]["criteria"][0]["now"] < 0.75 * found["failure_rate"]["median"]


@pytest.mark.parametrize("more", ["", "--bin week", "--working-days"])
def test_a_criterion_keeps_the_quiet_days_after_its_last_row(cli, more):
    days = [START + timedelta(day) for day in range(0, 70) if day % 7 < 5]
    rows = [f"{day},B" for day in days] + [f"{day},A" for day in days[:10]] * 2
    Path("bugs.csv").write_text("\n".join(["Created,Team", *rows]))
    line = f"analyze bugs.csv --models go --json {more} --criteria 'target-rate=1 where Team=A'"
    assert json.loads(cli(line).stdout)["verdict"]["criteria"][0]["now"] < 0.1


def test_a_week_of_test_hours_comes_with_a_caution():
    data = srgm.FailureCounts([40, 80, 120, 160], [9, 6, 4, 2], unit="hours")
    assert "168 hours of testing" in " ".join(srgm.analyze(data, target_rate="2/week").summary())


def test_open_defects_need_closings():
    with pytest.raises(srgm.DataError, match="when defects were closed"):
        srgm.analyze(srgm.example("sys3"), FEW, target_open=0)


def test_the_bundled_export_answers_a_release_meeting(cli):
    blockers = "--criteria 'target-open=0 where Priority=Blocker'"
    line = f"analyze --example tracker --deadline 2025-09-30 --target-rate 3/week {blockers}"
    shown = cli(f"{line} --require", 1).stdout
    assert shown.startswith(
        "Not yet: neither criterion is met.\nThe chance of meeting every criterion"
    )
    assert "at most 3 a week" in shown


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"target_rate": "1/week"}, "the target is at most 1"),
        ({"target_rate": "1/week"}, "new defects a week"),
        ({"horizon": "2w"}, "in the next 2 weeks"),
        ({"horizon": "2025-06-01"}, "by 2025-06-01"),
        ({}, "in the next 4 weeks"),
    ],
)
def test_answers_come_in_the_users_units(asked, words):
    data = srgm.read(io.StringIO(export()), end="2025-04-12")
    assert words in " ".join(srgm.analyze(data, FEW, **asked).summary())


@pytest.mark.parametrize(
    ("end", "is_doubted"), [("2025-04-20", False), ("2025-06-01", True), ("2025-12-01", True)]
)
def test_an_end_long_after_the_export_comes_with_a_caution(end, is_doubted):
    analysis = srgm.analyze(srgm.read(io.StringIO(export()), end=end), FEW, target_rate="9/week")
    assert (f"exported before {end}" in " ".join(analysis.summary())) == is_doubted


def test_a_grade_that_no_defect_has_had_is_judged_by_ruling_out_the_others(cli):
    grades = {"Blocker": "P1 - High", "Major": "P2 - Medium", "Minor": "P3 - Low"}
    text = export()
    for usual, own in grades.items():
        text = text.replace(usual, own)
    Path("bugs.csv").write_text(text)
    line = "analyze bugs.csv --models go --require --criteria 'target-open=0 {}'"
    refusal = cli(line.format("where Priority=P0 - Showstopper"), 2).stderr
    assert "Did you mean" not in refusal
    remedy = refusal.rpartition("“")[2].partition("”")[0]
    assert cli(line.format(remedy)).stdout.startswith("Ready")


def test_a_verdict_of_ready_says_if_it_left_out_the_open_defects():
    data = srgm.read(io.StringIO(export()))

    def said(**targets):
        return " ".join(srgm.analyze(data, FEW, **targets).summary())

    assert "leaves out the 3 open defects" in said(target_rate="50/week")
    assert "leaves out" not in said(target_rate="50/week", target_open=3)
    assert "leaves out" not in said(target_rate="0.01/week")
