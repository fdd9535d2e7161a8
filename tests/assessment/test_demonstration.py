"""The demonstration chart, against tables, hand calculation and simulation."""

import csv
import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import chi2

import srgm_plugins as srgm
from tests.places import REFERENCE

times = srgm.FailureTimes.from_times
LOG2, LOG9 = math.log(2), math.log(9)


def test_the_boundaries_are_those_of_the_table():
    with (REFERENCE / "demonstration.csv").open() as file:
        rows = [{k: float(v) for k, v in row.items()} for row in csv.DictReader(file)]
    assert rows
    for row in rows:
        n, accept, reject = (row.pop(k) for k in ("failures", "accept_at", "reject_at"))
        chart = srgm.demonstrate(times(range(1, 17)), mtbf=50, **row)
        found = chart.accept_times[int(n)] / 50, chart.reject_times[int(n)] / 50
        assert found == pytest.approx((accept, reject), rel=1e-5)


def test_the_first_boundary_crossed_decides():
    early = srgm.demonstrate(times([1, 4, *np.linspace(4.01, 4.2, 12)]), rate=1)
    assert (early.decision, early.decided_after, early.further_time) == ("accept", 1, 0)
    assert early.decided_at == pytest.approx(LOG9 + LOG2)
    assert "other boundary" in repr(early)
    late = srgm.demonstrate(times([0.1, 0.2, 0.3, 0.5], end=100), rate=1)
    assert (late.decision, late.decided_at, late.further_time) == ("reject", 0.5, None)
    assert "assumes a constant failure rate" in repr(late)
    neither = srgm.demonstrate(times([90, 260], end=300), mtbf=100)
    assert (neither.decision, neither.decided_at, neither.warnings) == ("continue", None, [])
    assert neither.further_time == pytest.approx(100 * (LOG9 + 2 * LOG2) - 300)


def test_counts_decide_only_what_they_show():
    def chart(ends, counts):
        return srgm.demonstrate(srgm.FailureCounts(ends, counts), rate=1)

    assert chart([1, 9], [1, 0]).decided_at == pytest.approx(LOG9 + LOG2)
    assert chart([1, 9], [1, 1]).decided_at == 9
    assert chart([1, 2], [1, 6]).decision == "reject"
    unsure = chart([3], [4])
    assert unsure.decision == "continue"
    assert "rejected within period 1" in repr(unsure)
    assert "accepted within period 1" in repr(unsure)


@pytest.mark.parametrize("seed", range(20))
def test_the_highest_mtbf_is_where_the_decision_changes(seed):
    rng = np.random.default_rng(seed)
    gaps = rng.exponential(np.linspace(0.05, 2, rng.integers(1, 30)))
    data = srgm.FailureTimes.from_gaps(gaps, seed % 3)
    if seed % 2:
        counts, edges = np.histogram(data.times, 8, (0, data.end))
        data = srgm.FailureCounts(edges[1:], counts)
    highest = srgm.demonstrate(data, mtbf=1).highest_mtbf
    assert srgm.demonstrate(data, mtbf=highest * 0.9999).decision == "accept"
    assert srgm.demonstrate(data, mtbf=highest * 1.0001).decision != "accept"


@pytest.mark.parametrize(("rate", "wrong", "risk"), [(1, "reject", 0.079), (2, "accept", 0.102)])
def test_the_risks_are_about_those_asked_for(rate, wrong, risk):
    histories = np.random.default_rng(1).exponential(1 / rate, (1500, 120)).cumsum(1)
    share = np.mean([srgm.demonstrate(times(t), rate=1).decision == wrong for t in histories])
    assert share == pytest.approx(risk, abs=0.02)


def quiet_start():
    """Four gaps of twice the target of 100, and then 60 of a fifth of it."""
    return srgm.FailureTimes.from_gaps([190, 210, 200, 200] + [20] * 60)


def test_a_lucky_start_does_not_pass():
    chart = srgm.demonstrate(quiet_start(), mtbf=100)
    assert (chart.decision, chart.decided_after, chart.passed) == ("accept", 1, False)
    assert chart.summary[0].startswith("Not passed: the whole test has 64 failures in 2,000,")
    assert chart.to_dict()["passed"] is False
    # With equal risks, the whole test must show an MTBF above log 2 times the target.
    for end, whole in (64 * LOG2 * 100 - 1, True), (64 * LOG2 * 100 + 1, False):
        longer = srgm.demonstrate(times(quiet_start().times, end), mtbf=100)
        assert ("the whole test" in longer.summary[0]) == whole
    # The last 61 failures, in 1,200, set the highest target that passes.
    highest = 1200 / (61 * LOG2 - 2 * LOG9)
    assert f"that passes on this data is an MTBF of {highest:.4g}." in chart.summary[2]
    assert srgm.demonstrate(quiet_start(), mtbf=highest * 0.999).passed
    assert not srgm.demonstrate(quiet_start(), mtbf=highest * 1.001).passed


def test_a_program_that_turned_bad_does_not_pass_on_its_credit():
    burst = 1000 + 0.1 * np.arange(10)
    chart = srgm.demonstrate(times(burst), rate=1)
    assert (chart.decision, chart.passed) == ("accept", False)
    assert chart.summary[0].startswith("Not passed: the test ends with 10 failures in 0.9,")
    assert "The data after the decision overturns it." in chart.warnings
    needed = 1000 + 10 * LOG2 - 2 * LOG9
    assert f"take {needed - burst[-1]:.4g} more" in chart.summary[0]
    assert not srgm.demonstrate(times(burst, end=needed - 0.01), rate=1).passed
    assert srgm.demonstrate(times(burst, end=needed + 0.01), rate=1).passed
    counted = srgm.demonstrate(srgm.FailureCounts([1000, 1001], [0, 10]), rate=1)
    assert (counted.decision, counted.passed) == ("accept", False)
    at_once = srgm.demonstrate(times([1000] * 7), rate=1)
    assert "7 failures at one moment" in at_once.summary[0]
    assert "No target passes" in at_once.summary[2]


def test_a_dip_back_over_the_boundary_still_passes():
    chart = srgm.demonstrate(times([2.3, 2.4], end=2.5), rate=1)
    assert chart.times[-1] < chart.accept_times[2]
    assert chart.passed
    assert chart.summary[0].startswith("Accept")
    assert not srgm.demonstrate(rate=1).passed


def test_a_long_test_keeps_the_suppliers_risk_and_passes_no_bad_program():
    def share_passed(rate):
        histories = np.random.default_rng(2).exponential(1 / rate, (1000, 200)).cumsum(1)
        return np.mean([srgm.demonstrate(times(t[t < 50], 50), rate=1).passed for t in histories])

    assert share_passed(1) == pytest.approx(0.9, abs=0.025)
    assert share_passed(2) < 0.01


@pytest.mark.parametrize("counted", [False, True])
def test_more_failures_never_turn_a_failed_gate_into_a_pass(counted):
    rng = np.random.default_rng(3)
    overturned = 0
    for _ in range(40):
        # The failures crowd toward the end, so that many acceptances are overturned.
        failures = 20 * rng.random(30) ** rng.uniform(0.1, 1)
        terms = {"ratio": rng.uniform(1.5, 4), "supplier_risk": rng.uniform(0.02, 0.3)}
        passes = []
        for n in range(1, 31):
            data = times(np.sort(failures[:n]), 20)
            if counted:
                counts, edges = np.histogram(data.times, 10, (0, 20))
                data = srgm.FailureCounts(edges[1:], counts)
            chart = srgm.demonstrate(data, rate=1, **terms)
            passes.append(chart.passed)
        overturned += chart.decision == "accept" and not chart.passed
        assert passes == sorted(passes, reverse=True)
    assert overturned > 10


def test_the_gate_fails_and_says_why(cli):
    Path("log.csv").write_text("gap\n" + "\n".join(map(str, quiet_start().gaps)))
    line = "demonstrate log.csv --target-mtbf 100 --require"
    assert cli(line, 1).stdout.startswith("Not passed: the whole test")
    found = json.loads(cli(f"{line} --json", 1).stdout)
    assert (found["decision"], found["passed"]) == ("accept", False)


def test_the_page_and_r_show_no_plain_acceptance():
    from srgm_compat._bridge import call
    from srgm_plugins._page import server, tabs

    gaps = "gap\n" + "\n".join(map(str, quiet_start().gaps))
    client = server.create(tabs.Tabs(), {}).test_client()
    token = client.post("/open?name=log.csv", data=gaps).json["token"]
    for target, shown in ("100", '"verdict ">Not passed'), ("10", '"verdict good">Accept'):
        form = {"token": token, "view": "demonstration", "target_mtbf": target}
        assert shown in client.post("/view", data=form).json["html"]

    history = call("read", None, {"gaps": quiet_start().gaps.tolist()})["value"]
    answer = call("make", ["demonstration", history, {"mtbf": 100}])
    assert answer["value"]["passed"] is False
    assert answer["value"]["text"][0].startswith("Not passed")
    assert any("after the decision" in warning for warning in answer["warnings"])


def test_the_drawing_shows_the_data_that_overturns_an_acceptance():
    from matplotlib.figure import Figure

    for data in quiet_start(), times(100_000 + 10 * np.arange(30)):
        ax = srgm.plots.demonstration(srgm.demonstrate(data, mtbf=100), Figure().subplots())
        assert ax.get_xlim()[1] >= data.end
        assert ax.get_ylim()[1] >= data.n_failures


def test_fixed_lengths_and_bounds_are_chi_squared():
    for risk, length in (0.1, 2.303), (0.05, 2.996), (0.01, 4.605):
        assert round(srgm.demonstrate(rate=1, consumer_risk=risk).test_length, 3) == length
    plan = srgm.demonstrate(mtbf="100h", allowed_failures=3)
    assert (plan.test_length, plan.unit) == (pytest.approx(50 * chi2.ppf(0.9, 8)), "hours")
    for end, freedom in (7, 4), (9, 6):
        bound = srgm.demonstrate(times([2, 7], end), rate=1).mtbf_bound
        assert bound == pytest.approx(2 * end / chi2.ppf(0.9, freedom))


def test_the_command(cli):
    Path("log.csv").write_text("gap (min)\n200\n190\n250\n")
    found = json.loads(cli("demonstrate log.csv --target-mtbf 1h --require --json").stdout)
    assert (found["decision"], found["decided_at"]) == ("accept", pytest.approx(60 * LOG9))
    assert "Continue" in cli("demonstrate log.csv --target-rate 1/5h --require", 1).stdout
    assert "2.303 weeks" in cli("demonstrate --target-rate 1/week --plot plan.svg").stdout
    assert "<svg" in Path("plan.svg").read_text("utf-8")
    for line, why in {
        "log.csv": "one target",
        "log.csv --target-mtbf 1 --target-rate 1": "one target",
        "log.csv --target-mtbf 1 --allowed-failures 2": "plans a test",
        "--target-mtbf 1 --require": "needs a FILE",
        "--target-mtbf 1 --ratio 1": "above 1",
        "--target-mtbf 1 --supplier-risk 0.9": "add up",
        "--target-mtbf 1 --plot chart.txt": ".png",
    }.items():
        assert why in cli(f"demonstrate {line}", 2).stderr
