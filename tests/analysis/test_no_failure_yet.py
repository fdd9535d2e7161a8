"""A test without failures gives the classical bound, and the time that is still needed."""

import math
from pathlib import Path

import pytest

import srgm_plugins as srgm

QUIET = [
    srgm.FailureTimes.from_times([], 500, unit="hours"),
    srgm.FailureCounts([100, 300, 500], [0, 0, 0], unit="hours"),
    srgm.FailureCounts([250, 500], [0, 0], effort=[30, 30], unit="hours"),
]


@pytest.mark.parametrize("data", QUIET)
def test_the_bound_and_the_time_needed_are_the_chi_squared_ones(data):
    analysis = srgm.analyze(data, target_mtbf=400)
    assert analysis.failure_rate(0.8).high == pytest.approx(math.log(10) / 500, rel=0.005)
    assert analysis.target_met is False
    wait = analysis.time_to_target(mtbf=400)
    assert wait.assured == pytest.approx(400 * math.log(10) - 500, rel=0.01)
    assert "pass without a failure" in str(analysis)
    assert analysis.time_to_target(mtbf=200).met
    assert analysis.to_dict()["models"] == []


def test_one_failure_is_judged_no_better_than_none():
    for time in 5, 250, 495:
        one = srgm.analyze(srgm.FailureTimes.from_times([time], 500))
        assert one.failure_rate(0.8).high > math.log(10) / 500


def test_a_criterion_that_keeps_no_row_has_nothing_open(cli):
    rows = [f"2025-01-{day:02},2025-01-{day + 1:02},Major" for day in range(2, 20, 2)]
    Path("bugs.csv").write_text("\n".join(["Created,Resolved,Priority", *rows]))
    line = "analyze bugs.csv --models go --criteria 'target-open=0 where Priority=Blocker'"
    shown = cli(f"{line} --require").stdout
    assert shown.startswith("Ready: where Priority is Blocker, no defect is open")
    assert "No defect in the export has 'Blocker'" in shown
