import html
import json
import os
import re
import shutil
import subprocess
from datetime import datetime
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

import srgm_plugins as srgm
from srgm_plugins import plots

HISTORIES = {
    "growing": srgm.example("sys3"),
    "flat": srgm.FailureCounts(np.arange(1, 21), np.random.default_rng(0).poisson(4, 20)),
    "dated": srgm.FailureTimes.from_gaps(
        srgm.example("sys3").gaps / 500,
        unit="<b>$\\days$",
        calendar=srgm.Calendar(datetime(2024, 1, 1)),
        source=srgm.Source("<script>alert(1)</script>.csv", "f" * 64),
    ),
}

# Loads the report in frames of two widths, and writes down what the browser made of it.
PROBE = """<body><iframe src="report.html" width="1200"></iframe>
<iframe src="report.html" width="375"></iframe><pre id="out"></pre><script>
onload = () => out.textContent = JSON.stringify([0, 1].map(i => frames[i].document).map(d => ({
    drawn: [...d.images].map(image => image.naturalWidth > 0),
    overflow: d.documentElement.scrollWidth - d.documentElement.clientWidth,
    scripts: d.scripts.length,
    title: d.querySelector("h1").innerText,
    verdict: d.querySelector(".verdict").innerText,
    rows: d.querySelector("#models ~ .scroll tbody").rows.length,
})))</script>"""


@pytest.fixture(scope="module")
def chromium():
    found = shutil.which("chromium") or shutil.which("chromium-browser")
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync --allow-file-access-from-files --dump-dom"
    )
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    return [found, *flags.split(), *["--no-sandbox"] * as_root]


@pytest.mark.parametrize("name", HISTORIES)
def test_the_report_opens_wide_and_narrow(chromium, tmp_path, name):
    analysis = srgm.analyze(HISTORIES[name])
    srgm.write_report(analysis, tmp_path / "report.html")
    (tmp_path / "probe.html").write_text(PROBE)
    command = [
        *chromium,
        f"--user-data-dir={tmp_path / 'profile'}",
        (tmp_path / "probe.html").as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    for seen in json.loads(html.unescape(re.search(r'id="out">(.*?)</pre>', dom)[1])):
        assert seen["drawn"] == [True] * 9
        assert (seen["overflow"], seen["scripts"]) == (0, 0)
        assert seen["verdict"] == analysis.summary()[0]
        assert seen["rows"] == len(analysis.comparison)
        assert ("<script>" in seen["title"]) == (name == "dated")


def test_the_report_stands_alone_and_ends_with_its_provenance(tmp_path):
    data = HISTORIES["growing"]
    srgm.write_report(srgm.analyze(data, ["go"], mission=77), tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert set(re.findall(r'(?:src|href)="(\w+)', page)) == {"data"}
    order = [
        "have fallen by",
        "Failures so far",
        "Earlier forecasts",
        "Laplace test<",
        "u-plot",
        "Control chart",
    ]
    order += [data.source.sha256, "<dd>77 seconds</dd>", srgm.__version__ + "."]
    places = [page.index(text) for text in order]
    assert places == sorted(places)


def test_the_shortest_history_still_has_a_report(tmp_path):
    srgm.write_report(srgm.analyze(srgm.FailureTimes.from_gaps([3, 9])), tmp_path / "r.html")
    assert "only 2 failures" in (tmp_path / "r.html").read_text("utf-8")


def test_the_report_does_not_replace_its_input(tmp_path):
    (tmp_path / "in.csv").write_text("gap\n3\n9\n4\n20\n")
    analysis = srgm.analyze(srgm.read(tmp_path / "in.csv"), ["go"])
    with pytest.raises(srgm.InputError, match="overwritten"):
        srgm.write_report(analysis, tmp_path / "in.csv")


def test_the_band_is_the_forecast():
    analysis, ax = srgm.analyze(HISTORIES["growing"]), Figure().subplots()
    assert plots.cumulative(analysis, ax, horizon=9000) is ax
    corners = ax.collections[0].get_paths()[0].vertices
    last = corners[corners[:, 0] == analysis.data.end + 9000, 1]
    forecast = analysis.forecast(9000)
    assert (last.min(), last.max()) == (38 + forecast.low, 38 + forecast.high)
    # The data, three models, the forecast, and the end of the data.
    assert len(ax.lines) == 6
    assert ax.get_xlabel() == "Test time (seconds)"


def test_plots_are_saved_as_png_or_svg(cli):
    for format in "png", "svg":
        cli(f"analyze --example xie30 --models go --plots out --plot-format {format}")
    assert [path.read_bytes()[1:4] for path in Path("out").glob("*.png")] == [b"PNG"] * 9
    assert "Test time (hours)" in ElementTree.parse("out/trend.svg").getroot().itertext()


def test_the_curves_shown_follow_a_history_kept_in_office_hours():
    working = srgm.simulate("musa-okumoto", {"theta0": 150, "theta1": 0.05}, end=90, seed=0).times
    data = srgm.FailureTimes.from_times(working // 1 + 0.4 + working % 1 / 4)
    ax = srgm.plots.cumulative(srgm.analyze(data))
    ends = [line.get_ydata()[-1] for line in ax.lines if line.get_label() in srgm.models()]
    assert ends == pytest.approx([data.n_failures] * 3, rel=0.1)
