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
