"""What a test manager asks: the direction, MTBF, times with units, effort and plans."""

import json
import math
import pickle
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest

import srgm_plugins as srgm
from benchmarks import forecasts
from benchmarks import histories as real
from srgm_plugins._analysis import replay
from tests import histories

FEW = ["goel-okumoto", "delayed-s"]
PEAKED = [2, 5, 11, 19, 30, 41, 38, 33, 27, 22, 18, 15, 13, 12, 12, 11]


def counts(values, **about):
    return srgm.FailureCounts(range(1, len(values) + 1), values, **about)


def test_the_first_sentence_gives_the_peak_and_the_fall():
    analysis = srgm.analyze(counts(PEAKED, unit="weeks"), FEW)
    # Weeks 6 and 7 had 79, and the last two had 23.
    assert (
        analysis.summary()[0] == "Failures peaked around week 6 and have fallen by about 70% since."
    )
    assert analysis.to_dict()["trend"]["direction"] == "falling"
    assert srgm.trend(counts(sorted(PEAKED))).direction == "rising"


def test_bursts_are_no_direction():
    rng = np.random.default_rng(0)
    trends = [srgm.trend(counts(1 + rng.negative_binomial(0.3, 0.03, 60))) for _ in range(200)]
    assert np.mean([t.verdict != "none" for t in trends]) > 0.4
    assert np.mean([t.direction != "unclear" for t in trends]) <= 0.08


def test_directions_in_real_histories():
    if not (histories.DATA / "histories").is_dir():
        histories.skip_for_want_of("The folder histories/")
    found = list(forecasts.directions([h for h in real.real(histories.DATA) if h.group != "musa"]))
    assert np.mean([row for name, row in found if "shuffled" in name]) <= 0.08
    assert np.mean([row for name, row in found if "faded" in name]) <= 0.15


def test_no_faults_are_counted_where_no_growth_is_seen():
    level = np.round(77 / (1 + np.exp(4 - 0.42 * np.arange(1, 31))))
    said = " ".join(srgm.analyze(counts(level), target_rate=5).summary())
    assert "no clear trend lately" in said
    assert "does not bound the number of faults" in said
    for promise in "faults remain ", "that leaves", "even chance":
        assert promise not in said


def test_an_unbounded_total_comes_with_what_can_be_tested():
    analysis = srgm.analyze(srgm.example("r-example"))
    again = analysis.forecast(analysis.data.end)
    assert f"would bring about {again.median} failures" in analysis.summary()[-1]
    assert "The models that assume a finite total" in analysis.summary()[-1]


def test_a_single_period_shows_no_trend():
    shown = str(srgm.analyze(counts([12])))
    assert shown.startswith("A single period cannot show a trend")
    assert "12 failures in 1 period." in shown


def test_times_and_counts_give_nearly_the_same_answer():
    data = srgm.example("sys40")
    edges = np.linspace(0, data.end, 97)
    binned = srgm.FailureCounts(edges[1:], np.histogram(data.times, edges)[0])
    one, other = (srgm.analyze(form).failure_rate() for form in (data, binned))
    assert [one.median, one.high] == pytest.approx([other.median, other.high], rel=0.1)


def test_a_plugin_wins_weight_where_it_is_true(register):
    def mvf(t, params):
        return params["a"] * (params["b"] * t / 2 + (params["b"] * t - 1) ** 3 + 1)

    parameters = srgm.Parameter("a", role="total"), srgm.Parameter("b", role="rate")
    info = srgm.ModelInfo("bathtub", parameters)
    register(describe=lambda: info, mvf=mvf)
    ends, truth = np.arange(1, 61), {"a": 3000, "b": 0.03}
    data = counts(np.random.default_rng(0).poisson(np.diff(mvf(ends, truth), prepend=0)))
    analysis = srgm.analyze(data)
    assert analysis.weights["bathtub"] > 0.9
    assert analysis.forecast(6).median == pytest.approx(mvf(66, truth) - mvf(60, truth), rel=0.15)


def test_mtbf_is_the_rate_turned_over_and_drives_the_gate(cli):
    analysis = srgm.analyze(srgm.example("sys3"), FEW, target_mtbf="1h")
    rate, mtbf = analysis.failure_rate(), analysis.mtbf()
    assert (mtbf.low, mtbf.median) == (1 / rate.high, 1 / rate.median)
    assert analysis.time_to_target(mtbf=3600) == analysis.time_to_target(rate="1/hour")
    assert analysis.to_dict()["settings"]["target_mtbf"] == 3600
    surely = analysis.mtbf(0.8).low
    line = "analyze --example sys3 --models go,delayed-s --require --target-mtbf"
    cli(f"{line} {0.95 * surely}", 0)
    cli(f"{line} {1.05 * surely}", 1)


def test_times_may_have_units_or_be_dates(cli):
    days = [date(2025, 1, 6) + timedelta(7 * week) for week in range(len(PEAKED))]
    rows = (f"{day},{n}" for day, n in zip(days, PEAKED, strict=True))
    Path("log.csv").write_text("\n".join(["Date,Defects found", *rows]))
    Path("a.toml").write_text('horizon = 2025-05-11\nmission = "12h"\ntarget-rate = "7/week"')
    for given in "--horizon 2w --mission 0.5 --target-rate 1", "--config a.toml":
        asked = json.loads(cli(f"analyze log.csv --models go --json {given}").stdout)["settings"]
        assert (asked["horizon"], asked["mission"], asked["target_rate"]) == (14, 0.5, 1)
    with pytest.raises(srgm.DataError, match="--unit"):
        srgm.analyze(counts(PEAKED), horizon="2w")


@pytest.fixture(scope="module")
def worked():
    """Half a failure for each hour at first, and a tenth as many after 3,000 hours."""
    rng = np.random.default_rng(3)
    hours = rng.uniform(20, 180, 30).round()
    hours[-8:] = 100
    means = -np.diff(650 * np.exp(-np.cumsum(np.append(0, hours)) / 1300))
    return counts(rng.poisson(means), effort=hours, effort_unit="hours", unit="weeks")


def test_effort_is_the_clock(worked):
    analysis = srgm.analyze(worked, ["go"])
    left = 650 * math.exp(-worked.effort.sum() / 1300)
    assert analysis.to_dict()["effort"] == pytest.approx({"recent_level": 100, "exponent": 1}, 0.15)
    for hours in 200, 800:
        forecast, due = analysis.forecast(4, effort=hours), -left * math.expm1(-hours / 1300)
        assert forecast.median == pytest.approx(due, rel=0.25)
    assert analysis.forecast(4) == analysis.forecast(4, effort=400)
    assert pickle.loads(pickle.dumps(analysis)).forecast(4) == analysis.forecast(4)
    assert "assume that effort stays" in " ".join(analysis.summary())


def test_more_effort_brings_the_date_forward(worked):
    slow, fast, late = (
        srgm.analyze(worked, ["go"], plan=plan).time_to_target(rate="0.01/hour")
        for plan in (50, 150, [0, 0, 150])
    )
    due = 1300 * math.log(0.5 / 0.01) - worked.effort.sum()
    assert [slow.effort, fast.effort] == pytest.approx([due, due], rel=0.3)
    assert (slow.effort, fast.effort) == pytest.approx((50 * slow.median, 150 * fast.median))
    assert late.median == pytest.approx(fast.median + 2, abs=0.1)
    assert slow.probability_met == fast.probability_met


def test_weeks_without_testing_are_not_reliable_weeks():
    found, hours = [9, 11, 8, 10, 12, 9, 10, 11, 9, 10, 1, 0, 0, 0, 0], [40] * 10 + [0] * 5
    analysis = srgm.analyze(counts(found, effort=hours), target_rate=4)
    assert analysis.failure_rate().median > 6
    assert (analysis.target_met, analysis.trend.direction) == (False, "unclear")
    assert srgm.trend(counts(found)).direction == "falling"


def test_a_plan_comes_from_a_flag_a_file_or_a_configuration(cli, worked):
    rows = zip(range(1, 31), worked.counts, worked.effort, strict=True)
    Path("log.csv").write_text(
        "Week,Defects found,Hours\n" + "".join(f"{w},{n},{h}\n" for w, n, h in rows)
    )
    Path("plan.csv").write_text("Week,Hours\n31,20\n32,60\n")
    Path("a.toml").write_text("plan = [20, 60]")
    line = "analyze log.csv --effort Hours --models go --horizon 3"
    for given in "--plan 20,60", "--plan plan.csv", "--config a.toml":
        assert json.loads(cli(f"{line} --json {given}").stdout)["forecast"]["effort"] == 140
    assert "overwritten" in cli(f"{line} --plan plan.csv --csv plan.csv", 2).stderr
    assert "--effort" in cli("analyze --example sys3 --plan 20", 2).stderr
    cli(f"{line} --report r.html")
    assert "Effort explains the failures" in Path("r.html").read_text("utf-8")


def test_a_replay_sees_only_the_past():
    data = counts(PEAKED)
    made = replay.replays(srgm.analyze(data, FEW))[1]
    assert made.forecast == srgm.analyze(counts(PEAKED[:8]), FEW).forecast(2)
    assert (made.start, made.came, made.naive) == (8, 27 + 22, 38 + 33)


def test_a_curve_that_collapses_inside_the_last_period_passes_no_gate():
    relapse = counts([30, 24, 18, 14, 10, 7, 5, 4, 3, 3, 2, 2, 8])
    analysis = srgm.analyze(relapse, ["change-point"], target_rate=1)
    assert analysis.failure_rate().median > 2
    assert analysis.target_met is False


def test_a_demonstration_counts_effort():
    logged = counts([0, 1, 0, 0, 2], effort=[40, 0, 50, 30, 0], effort_unit="hours", unit="weeks")
    chart = srgm.demonstrate(logged, mtbf="20h")
    plain = srgm.demonstrate(srgm.FailureCounts([40, 90, 120], [1, 0, 2]), mtbf=20)
    assert chart.unit == "hours of effort"
    assert (chart.decision, chart.decided_at) == (plain.decision, pytest.approx(plain.decided_at))


def test_a_hazard_model_keeps_its_effort_in_an_analysis(worked):
    fit = srgm.analyze(worked, ["cox-geometric"]).comparison.best
    assert fit.loglik == pytest.approx(srgm.fit("cox-geometric", worked).loglik)
    with pytest.raises(srgm.DataError, match="amount of effort"):
        srgm.analyze(worked, horizon="40h")


def test_almost_no_faults_left_still_has_an_upper_end():
    fit = srgm.fit("weibull", counts([12, 9, 7, 4, 2, *[0] * 20]))
    high = fit.interval("remaining_faults").high
    assert fit.profile("remaining_faults", [high]).loglik == pytest.approx(
        fit.loglik - 1.9207, 1e-4
    )
