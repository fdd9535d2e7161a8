"""The report's first page, and the plots that go with a decision."""

import html
import pickle
import re
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from matplotlib.dates import date2num
from matplotlib.figure import Figure

import srgm_plugins as srgm
from srgm_plugins import plots
from srgm_plugins._analysis import changes
from srgm_plugins._examples import example_file
from srgm_plugins._history.closings import Closings
from srgm_plugins._plots import releases

NAME = "_<i>No blocker</i> $x^$"
DEADLINE = date(2025, 9, 30)


def tracker(**options):
    return srgm.read(example_file("tracker"), **options)


def gate(**settings):
    blockers = tracker(where="Priority=Blocker", end="2025-07-30")
    criteria = [{"name": NAME, "target_open": 0, "data": blockers}]
    data = tracker(where="Priority!=Minor", end="2025-07-30")
    return srgm.analyze(data, ["go"], target_rate="3/week", criteria=criteria, **settings)


@pytest.fixture(scope="module")
def gated():
    return gate(deadline=DEADLINE)


def lines_of(plot, analysis):
    ax = plot(analysis, Figure().subplots())
    return {line.get_label().strip(): line.get_xydata() for line in ax.lines}


def text_of(page):
    return html.unescape(re.sub("<[^>]*>", "", page[page.index("<body>") :]))


def test_the_first_page_holds_the_decision_in_order_and_without_jargon(gated, tmp_path):
    srgm.write_report(gated, tmp_path / "r.html", title="<b>Ship?</b>")
    page = (tmp_path / "r.html").read_text("utf-8")
    first, rest = text_of(page).split("Other answers")
    order = ["<b>Ship?</b>", "Data up to 2025-07-30", "Priority is not Minor", "Not yet"]
    order += ["New defects a week, now", "What has changed since 2025-07-23", "Chance of each"]
    places = [first.index(text) for text in order]
    assert places == sorted(places)
    assert NAME in first
    assert "<i>" not in page
    assert not re.search("model|AIC|Laplace|MTBF|interval|okumoto", first)
    for setting in "2025-09-30, 62 days after", "3 a week", f"{NAME}: target open 0":
        assert setting in rest


@pytest.mark.parametrize("deadline", [DEADLINE, "62d", 62])
def test_a_week_before_is_what_was_said_then_of_the_same_day(deadline):
    said_then = gate(deadline=DEADLINE, until="2025-07-23").verdict
    worked_out = changes.earlier(gate(deadline=deadline)).verdict
    assert worked_out.deadline == 69
    for ours, theirs in zip(worked_out.criteria, said_then.criteria, strict=True):
        assert (ours.now, ours.by_deadline) == (theirs.now, theirs.by_deadline)


def test_counts_go_back_a_period_and_the_plan_keeps_its_place():
    data = srgm.FailureCounts([1, 2, 3, 4, 5], [9, 7, 4, 3, 2], effort=[8, 8, 9, 7, 5])
    then = changes.earlier(srgm.analyze(data, ["go"], plan=[20], deadline=3, target_rate=1))
    assert (then.data.end, then.settings.deadline, then.settings.plan) == (4, 4, (5, 20))
    assert changes.changes(srgm.analyze(srgm.FailureCounts([1], [1]))) is None


def test_the_plots_mark_the_target_today_and_the_deadline(gated):
    for plot in plots.chance, plots.failure_rate, plots.cumulative, plots.backlog:
        lines = lines_of(plot, gated)
        # A day is over at the midnight that follows it.
        assert lines["deadline"][0, 0] == date2num(date(2025, 10, 1))
        assert lines["today"][0, 0] == pytest.approx(date2num(date(2025, 7, 31)), abs=1)
        # The target for the blockers is not one for all the open defects.
        assert ("target" in lines) == (plot is plots.failure_rate)
    rates = lines_of(plots.failure_rate, gated)
    assert rates["target"][0, 1] == pytest.approx(3)
    assert rates["forecast"][0, 1] == pytest.approx(7 * gated.failure_rate().median)


def test_each_chance_passes_through_that_of_the_verdict(gated):
    lines = lines_of(plots.chance, gated)
    for criterion in gated.verdict.criteria:
        [curve] = [xy for label, xy in lines.items() if label.startswith(criterion.name)]
        at_deadline = np.interp(lines["deadline"][0, 0], *curve.T)
        assert at_deadline == pytest.approx(100 * criterion.by_deadline, abs=1)


def test_the_backlog_is_found_less_closed():
    closings = Closings([1, 2, 4, 7], [3, np.inf, 9, np.inf])
    data = srgm.FailureTimes.from_times([1, 2, 4, 7], 10, closings=closings)
    lines = lines_of(plots.backlog, srgm.analyze(data, ["go"], target_open=1))
    assert [lines[name][-1, 1] for name in ("found", "closed", "open", "target")] == [4, 2, 2, 1]


def test_a_plot_says_what_it_lacks():
    analysis = srgm.analyze(srgm.example("xie30"), ["go"])
    with pytest.raises(srgm.InputError, match="no target"):
        plots.chance(analysis)
    with pytest.raises(srgm.DataError, match="when defects were closed"):
        plots.backlog(analysis)


@pytest.mark.parametrize(
    "data",
    [
        srgm.FailureTimes.from_times([], 300, closings=Closings([], [])),
        srgm.FailureTimes.from_times([40], 300, closings=Closings([40], [np.inf])),
        srgm.FailureCounts([100, 200, 300], [0, 0, 0], effort=[1, 2, 1]),
        srgm.FailureCounts([300], [1]),
    ],
)
def test_one_failure_or_none_has_a_report(data, tmp_path):
    analysis = srgm.analyze(data, target_mtbf=200, deadline=0)
    srgm.write_report(analysis, tmp_path / "r.html")
    assert analysis.verdict.headline() in text_of((tmp_path / "r.html").read_text("utf-8"))


def test_the_title_comes_from_a_configuration(cli):
    Path("gaps.csv").write_text("gap\n3\n")
    Path("srgm.toml").write_text('files = ["gaps.csv"]\nreport = "r.html"\ntitle = "Go & see"')
    cli("analyze --config srgm.toml")
    assert "<h1>Go &amp; see</h1>" in Path("r.html").read_text("utf-8")


def test_a_batch_has_the_worst_first_and_the_newest_release_on_top(tmp_path):
    histories = srgm.read_many(example_file("tracker"), by="Version")
    assert histories["3.1"].source.filters == ("Version=3.1",)
    batch = srgm.analyze_many(dict(sorted(histories.items())), models=["go"])
    srgm.write_report(batch, tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert batch["3.1"].failure_rate().median > batch["3.0"].failure_rate().median
    assert re.findall('class="part">(.*)<', page) == ["3.1", "3.0"]
    assert "Found, by age" in page
    lines = lines_of(releases.by_age, releases.comparable(histories))
    assert next(iter(lines)) == "3.1"
    assert lines["3.1"][-1, 0] < lines["3.0"][-1, 0]


def test_a_source_that_was_pickled_without_filters_has_none():
    source = srgm.Source("old.csv")
    del vars(source)["filters"]
    assert pickle.loads(pickle.dumps(source)) == srgm.Source("old.csv")
