"""A filter, a group, a criterion and `history.where` give one answer for the same rows."""

import io
import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

import srgm_plugins as srgm
from srgm_plugins._analysis.analysis import story_of
from srgm_plugins._examples import example_file

FEW = ["goel-okumoto"]
MONDAY = datetime(2024, 1, 1)
DAYS = 280
READINGS = [{}, {"bin": "week"}, {"working_days": True}, {"end": "2024-10-20"}]


def export(seed, timed=True):
    """The text of an export, and for each part the times of its reports and the number open."""
    rng = np.random.default_rng(seed)
    lives = {
        "steady": (0, DAYS),
        "late": (rng.integers(120, 200), DAYS),
        "quiet": (0, rng.integers(100, 200)),
    }
    form = "%Y-%m-%d %H:%M" if timed else "%Y-%m-%d"
    lines, truth = [], {}
    for part, (first, last) in lives.items():
        days = np.sort(first + (last - first) * rng.beta(1, 1.3, rng.integers(40, 70)))
        if part == "steady":
            days[[0, -1]] = 0.5, DAYS - 0.5
        days = days.clip(0.5, DAYS - 0.5)
        closed = days + rng.exponential(20, len(days))
        is_open = closed > DAYS + 3
        reports = [MONDAY + timedelta(day) for day in days]
        truth[part] = reports, int(is_open.sum())
        for report, day, stays in zip(reports, closed, is_open, strict=True):
            resolved = "" if stays else f"{MONDAY + timedelta(day):{form}}"
            lines.append(f"{report:{form}},{resolved},{part}")
    return "\n".join(["Created,Resolved,Part", *rng.permutation(lines)]), truth


def judged(analysis):
    """For each criterion: its window and count, its value now, its state and its chances."""
    found = []
    for one in story_of(analysis).decision.judgements:
        data = one.findings.data
        window = data.calendar.start, data.calendar.to_date(data.end)
        found.append(
            (window, data.n_failures, one.now, one.met, one.probability_met, one.by_deadline)
        )
    return found


@pytest.mark.parametrize("seed", range(8))
def test_every_route_gives_a_part_the_same_window_count_rate_verdict_and_chance(seed):
    content, truth = export(seed, timed=seed % 2 == 0)
    options = READINGS[seed // 2]
    targets = {"target_rate": "1/week", "target_open": 2}
    asked = {"deadline": "2024-12-15", "until": "2024-09-15" if seed % 3 == 0 else None}
    whole = srgm.read(io.StringIO(content), **options)
    groups = srgm.read_many(io.StringIO(content), by="Part", **options)
    for part, (reports, still_open) in truth.items():
        where = f"Part={part}"
        alone = srgm.read(io.StringIO(content), where=where, **options)
        expected = judged(srgm.analyze(alone, FEW, **targets, **asked))
        for data in groups[part], whole.where(where), whole.by("Part")[part]:
            assert (data, data.calendar, data.closings) == (alone, alone.calendar, alone.closings)
            assert judged(srgm.analyze(data, FEW, **targets, **asked)) == expected
        criteria = [{"where": where, target: value} for target, value in targets.items()]
        assert judged(srgm.analyze(whole, FEW, criteria=criteria, **asked)) == expected

        assert (alone.n_failures, alone.closings.open_at(np.inf)) == (len(reports), still_open)
        assert alone.calendar.to_date(alone.end) == whole.calendar.to_date(whole.end)
        if part == "late":
            # A report at a weekend counts with the Friday before it.
            assert timedelta(0) <= reports[0] - alone.calendar.start < timedelta(3)
        else:
            assert alone.calendar.start == MONDAY


def test_the_command_agrees_with_itself_on_the_example(cli):
    line = "analyze --example tracker --deadline 2025-09-30 --json"

    def criterion(found):
        [only] = found["verdict"]["criteria"]
        return [only[key] for key in ("now", "met", "probability_by_deadline", "likely_date")]

    filtered = json.loads(cli(f"{line} --target-rate 2.5/week --where Component=Reports").stdout)
    own = json.loads(
        cli(f"{line} --criteria 'target-rate=2.5/week where Component=Reports'").stdout
    )
    batch = json.loads(cli(f"{line} --target-rate 2.5/week --by Component").stdout)
    [group] = (one["analysis"] for one in batch["histories"] if one["name"] == "Reports")
    assert criterion(filtered) == criterion(own) == criterion(group)
    assert filtered["target_met"] is True


def test_a_second_read_as_a_criterions_data_gives_the_same_verdict():
    content, _ = export(1)
    whole = srgm.read(io.StringIO(content))
    second = srgm.read(io.StringIO(content), where="Part=quiet")
    criteria = [
        {"target_rate": "1/week", **rows} for rows in ({"data": second}, {"where": "Part=quiet"})
    ]
    by_data, by_filter = judged(srgm.analyze(whole, FEW, criteria=criteria, deadline="6w"))
    assert by_data == by_filter


def test_a_part_that_has_long_been_silent_is_pointed_out_by_every_route():
    whole = srgm.read(io.StringIO(export(2)[0]))
    silent = "Where Part is quiet, there has been no defect in the last"
    criterion = {"target_rate": "1/week", "where": "Part=quiet"}
    by_criterion = srgm.analyze(whole, FEW, criteria=[criterion])
    assert by_criterion.to_dict()["verdict"]["criteria"][0]["cautions"][0].startswith(silent)
    batch = srgm.analyze_many(whole.by("Part"), models=FEW)
    for result in by_criterion, batch, srgm.analyze(whole.where("Part=quiet"), FEW):
        assert str(result).count(silent) == str(result).count("may be untested") == 1
        assert "export it again" not in str(result)


def test_every_part_counts_its_open_defects_on_the_exports_last_day():
    history = srgm.example("tracker")
    for data in history, *history.by("Priority").values():
        assert "On 2025-08-01, " in " ".join(srgm.analyze(data, FEW).summary())


def test_a_criterion_is_judged_at_the_level_of_the_analysis_unless_it_has_its_own(cli):
    line = (
        "analyze --example tracker --json --criteria 'target-rate=1/week{} where Component=Reports'"
    )

    def verdict(level, own=""):
        found = json.loads(cli(f"{line.format(own)} --level {level}").stdout)
        return found["verdict"]["criteria"][0]

    sure = verdict(0.9)["probability_met"]
    assert 0.55 < sure < 0.85
    assert [verdict(level)["met"] for level in (sure - 0.03, sure + 0.03)] == [True, False]
    assert verdict(0.5, " and level=0.95")["met"] is False


def test_the_chance_of_all_criteria_has_the_bounds_of_frechet():
    criteria = [
        {"target_rate": "2.5/week", "where": f"Component={one}"} for one in ("Web", "Server")
    ]
    verdict = srgm.analyze(
        srgm.example("tracker"), criteria=criteria, deadline="2025-09-30"
    ).verdict
    first, second = (one.by_deadline for one in verdict.criteria)
    assert 0.76 < min(first, second) <= max(first, second) < 0.9
    assert f"between {first + second - 1:.0%} and {min(first, second):.0%}." in verdict.outlook()


def open_by(*columns):
    """The number of open defects in the example, counted from its text."""
    header, *rows = (
        line.split(",") for line in example_file("tracker").read().decode().splitlines()
    )
    places = [header.index(column) for column in columns]
    still_open = [row for row in rows if not row[header.index("Resolved")]]
    return [tuple(row[place] for place in places) for row in still_open]


@pytest.mark.parametrize("jobs", [0, 2])
def test_a_criterion_chooses_its_rows_within_each_group(jobs):
    criteria = [{"target_open": 0, "where": "Priority>=Critical"}]
    groups = srgm.example("tracker").by("Component")
    with ThreadPoolExecutor(2) as pool:
        executor = pool if jobs else None
        batch = srgm.analyze_many(groups, executor=executor, models=FEW, criteria=criteria)
    still_open = open_by("Component", "Priority")
    for name, analysis in batch.analyses.items():
        severe = still_open.count((name, "Blocker")) + still_open.count((name, "Critical"))
        assert analysis.verdict.criteria[0].now == severe
        assert analysis.data.where("Priority=Major").n_failures > 0
    assert len(batch.analyses) == 4


def test_a_group_need_not_have_the_rows_of_a_criterion_on_its_own_column(cli):
    line = (
        "analyze --example tracker --by Priority --criteria 'target-open=0 where Priority=Blocker'"
    )
    shown = cli(f"{line} --require", 1).stdout
    assert shown.count("  ready  ") == len(set(srgm.example("tracker").by("Priority"))) - 1
    assert "Blocker does not meet “Open defects where Priority is Blocker” (2)." in shown


def test_a_criterion_chooses_its_rows_within_each_file(cli):
    parts = {}
    for seed in 3, 4:
        content, truth = export(seed)
        Path(f"{seed}.csv").write_text(content)
        parts[f"{seed}.csv"] = truth["late"][1]
    line = "analyze 3.csv 4.csv --models go --json --criteria 'target-open=0 where Part=late'"
    found = json.loads(cli(line).stdout)["histories"]
    assert {one["name"]: one["analysis"]["verdict"]["criteria"][0]["now"] for one in found} == parts


@pytest.fixture
def fitted(monkeypatch):
    """The number of failures in each history that models are fitted to."""
    sizes = []

    def compare(data, *arguments, **keywords):
        sizes.append(data.n_failures)
        return srgm.compare(data, FEW)

    monkeypatch.setattr("srgm_plugins._decision.basis.compare", compare)
    return sizes


def test_counting_open_defects_waits_for_no_fit(fitted):
    history = srgm.example("tracker")
    batch = srgm.analyze_many(history.by("Component"), target_open=9)
    assert [batch[name].target_met for name in ("Mobile", "Web")] == [True, False]
    assert "nothing was forecast" in str(batch)
    assert fitted == []
    assert batch.to_dict()["histories"][0]["analysis"]["failure_rate"]["median"] > 0
    assert len(fitted) == 4


def test_many_criteria_on_open_defects_are_counted_and_the_json_has_their_dates(fitted):
    pairs = sorted(set(open_by("Component", "Priority")))[:6]
    criteria = [f"target-open=0 where Component={one} and Priority={grade}" for one, grade in pairs]
    analysis = srgm.analyze(srgm.example("tracker"), criteria=criteria)
    assert "The 6 unmet criteria on some of the open defects were only counted" in str(analysis)
    assert fitted == [analysis.data.n_failures]
    assert all(one["advice"] for one in analysis.to_dict()["verdict"]["criteria"])


@pytest.mark.parametrize("closings", [{}, {"use": "Resolved=ignore"}])
def test_a_misspelt_value_is_refused_whether_or_not_there_are_closings(closings):
    history = srgm.read(example_file("tracker"), **closings)
    criterion = {"target_rate": 1, "where": {"Priority": ["Major", "Blokcer"]}}
    with pytest.raises(srgm.DataError, match="Did you mean 'Blocker'"):
        srgm.analyze(history, FEW, criteria=[criterion])


def test_a_condition_on_the_date_cannot_pass_a_rate_but_can_count_old_defects():
    history = srgm.example("tracker")
    old = "Created<2025-04-01"
    for asked in {"target_rate": 1}, {"target_mtbf": 1}:
        with pytest.raises(srgm.DataError, match="--until"):
            srgm.analyze(history.where(old), FEW, **asked)
        with pytest.raises(srgm.DataError, match="--until"):
            srgm.analyze(history, FEW, criteria=[{"where": old, **asked}])
    with pytest.raises(srgm.DataError, match="--until"):
        srgm.analyze(history.where("Resolved<2025-04-01"), FEW).time_to_target(rate=1)
    assert srgm.analyze(history.where(old), FEW, until="2025-03-31", target_rate=1).verdict
    analysis = srgm.analyze(history, FEW, criteria=[{"where": old, "target_open": 0}])
    expected = sum(created < "2025-04-01" for (created,) in open_by("Created"))
    assert analysis.verdict.criteria[0].now == expected > 0


def test_results_do_not_carry_the_table(tmp_path):
    lines = export(5)[0].splitlines()
    content = "\n".join([f"{lines[0]},Remark", *(f"{line},SECRET" for line in lines[1:])])
    history = srgm.read(io.StringIO(content))
    analysis = srgm.analyze(history, FEW, criteria=["target-open=0 where Part=late"])
    srgm.write_report(analysis, tmp_path / "report.html")
    assert "SECRET" not in analysis.to_json() + (tmp_path / "report.html").read_text("utf-8")
    assert b"SECRET" in pickle.dumps(history)


def test_a_rate_for_a_part_that_had_not_begun_comes_with_a_caution():
    whole = srgm.read(io.StringIO(export(2)[0]))
    criteria = ["target-rate=1/week where Part=late"]
    verdict = srgm.analyze(whole, FEW, criteria=criteria, until="2024-03-31").verdict
    assert "may be untested" in verdict.criteria[0].cautions[0]


def test_a_fit_that_was_put_off_and_then_fails_does_not_stop_the_others(monkeypatch):
    def compare(data, *arguments, **keywords):
        if data.n_failures == 48:
            raise srgm.FitError("No fit.")
        return srgm.compare(data, FEW)

    monkeypatch.setattr("srgm_plugins._decision.basis.compare", compare)
    batch = srgm.analyze_many(srgm.example("tracker").by("Component"), target_open=9)
    errors = {one["name"]: one["error"] for one in batch.to_dict()["histories"]}
    assert errors == {"Mobile": None, "Server": None, "Web": None, "Reports": "No fit."}
