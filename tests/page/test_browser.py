"""The page as a user drives it, in Chromium."""

import html
import json
import os
import tomllib
from datetime import date, timedelta

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys

import srgm_plugins as srgm
from benchmarks.browser import CHROMIUM, DRIVER, Browser, served
from srgm_plugins._analysis.analysis import basis_of, briefing_of

MARKUP = "<a href=//x.invalid>A</a><img src=x onerror=alert(1)>"
DAYS = np.sort(np.random.default_rng(1).exponential(30, 60)).astype(int).tolist()
LOG = f"Created,Type,{MARKUP}\n" + "".join(
    f"{date(2024, 1, 8) + timedelta(day)},{'Bug' if k % 6 else 'Task'},{MARKUP if k % 2 else 'B'}\n"
    for k, day in enumerate(DAYS)
)


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    if not (CHROMIUM and DRIVER):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium or its driver is missing")
    (path := tmp_path_factory.mktemp("page") / "log.csv").write_text(LOG)
    with served(path) as address, Browser() as browser:
        browser.address = address.partition("#")[0]
        browser.get(address)
        browser.settle()
        browser.opened_with = browser.texts("#totals")
        yield browser


@pytest.fixture
def page(running, tmp_path):
    """Whatever a test does, the console stays empty and no other host is asked."""
    where = {"behavior": "allow", "downloadPath": str(tmp_path)}
    running.execute_cdp_cmd("Browser.setDownloadBehavior", where)
    if not running.one("#home").is_displayed():
        running.press("#other")
    yield running
    assert running.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in running.get_log("performance")]
    asked = [e["params"]["request"]["url"] for e in events if e["method"].endswith("WillBeSent")]
    web = [url for url in asked if not url.startswith(("data:", "blob:", "chrome:"))]
    assert web
    assert all(url.startswith(running.address) for url in web), web


def save(page, what, path):
    page.press(f"#save-{what}")
    page.until(lambda: path.exists() and path.stat().st_size)
    return path.read_text("utf-8")


def traces(page, plot):
    found = page.execute_script(f"return document.getElementById('plot-{plot}').data")
    return {trace["name"]: trace for trace in found}


def answers(page):
    return page.texts(".verdict h2, .verdict p, .large, .caution, .answers li")


def briefed(analysis):
    """What `answers` should find, in the page's order."""
    briefing = briefing_of(analysis)
    opening, advice = [briefing.direction], []
    if verdict := briefing.verdict:
        opening = list(filter(None, [verdict.headline(), verdict.outlook()]))
        advice = [*verdict.advice(), briefing.direction]
    figures = [figure.value for figure in briefing.figures]
    cautions = [f"Caution: {caution}" for caution in briefing.cautions]
    return [*opening, *figures, *cautions, *advice, *briefing.details]


def test_from_a_file_to_its_configuration(page, cli, tmp_path):
    assert "60 defects" in page.opened_with[0]
    (path := tmp_path / "log.csv").write_text(LOG)
    page.upload(path)
    assert page.texts("th option:checked") == ["dates", "not read", "not read"]
    page.choose("#row-filters .pick-column", "Type is…")
    assert page.texts("#row-filters .pick-value option")[1:] == ["Bug (50)", "Task (10)"]
    page.choose("#row-filters .pick-value", "Bug (50)")
    assert "50 defects" in page.texts("#totals")[0]

    page.press("#onward")
    page.fill("#target_mtbf", "1w")
    page.choose("#level", "80%")
    page.fill("#horizon", "soon")
    assert "“Horizon”" in page.one("#horizon + #error").text
    assert page.one("#scope time").value_of_css_property("white-space") == "nowrap"
    assert page.one("#horizon").get_property("value") == "soon"
    page.fill("#horizon", "3w")
    data, asked = srgm.read(path, where=["Type=Bug"]), {"target_mtbf": "1w", "level": 0.8}
    expected = srgm.analyze(data, horizon=21, **asked)
    assert answers(page) == briefed(expected)
    drawn = traces(page, "forecast")["forecast"]
    assert drawn["y"][-1] == 50 + expected.forecast().median
    assert drawn["x"][-1][:10] == f"{data.calendar.to_date(data.end + 21):%Y-%m-%d}"
    assert page.texts("#plot-rate .ytitle") == ["New defects a month"]
    assert traces(page, "rate")["target"]["y"][0] == pytest.approx(365.25 / 12 / 7, rel=1e-3)
    page.execute_script("document.querySelector('#rewind').scrollIntoView(false)")
    ActionChains(page).move_to_element(page.one("#plot-forecast")).perform()
    assert "2024" in page.until(lambda: page.texts("#plot-forecast .hoverlayer")[0])

    slider = page.one("#rewind")
    drag = ActionChains(page).move_to_element_with_offset(slider, slider.size["width"] // 2 - 6, 0)
    drag.click_and_hold().move_to_element(slider).release().perform()
    page.settle()
    then = srgm.analyze(data, until=page.one("#until").get_property("value"), horizon=21, **asked)
    assert answers(page) == briefed(then)
    shown = then.summary()
    came = data.until(then.data.end + 21).n_failures - then.data.n_failures
    assert f"In fact {came} came" in page.one("#outcome").text

    page.view("download")
    assert tomllib.loads(save(page, "config", tmp_path / "srgm.toml"))["use"] == ["Created=dates"]
    assert json.loads(cli("analyze --config srgm.toml --json").stdout)["summary"] == shown
    assert save(page, "table", tmp_path / "log-table.csv").startswith("rank,model")

    page.view("groups")
    page.choose("#pick-by", f"value of {MARKUP}")
    assert (
        set(page.texts("tbody td:first-child")) == set(page.texts(".legendtext")) == {MARKUP, "B"}
    )
    ActionChains(page).move_to_element(page.one(".plot")).perform()
    assert MARKUP in page.until(lambda: page.texts(".hoverlayer")[0])
    assert page.texts("#view a[*|href], #view img") == []


def test_exit_criteria_are_edited_and_reach_the_configuration(page, cli, tmp_path):
    (path := tmp_path / "log.csv").write_text(LOG)
    page.upload(path)
    page.press("#onward")
    page.fill("#deadline", "8w")
    for _ in range(3):
        page.press("#add-criterion")
    page.fill(".criterion .value", "9/week")
    page.press(".criterion .remove")
    page.fill(".criterion .name", MARKUP)
    page.choose(".criterion .pick-column", f"{MARKUP} is not…")
    page.choose(".criterion .pick-value", f"{MARKUP} (30)")
    page.fill(".criterion .value", "2/week")
    assert page.texts(".criterion .chips button") == [f"{MARKUP} is not {MARKUP}"]
    assert page.one(".criterion:last-child .unfinished").is_displayed()
    assert page.texts("#criteria td:first-child") == [MARKUP]
    assert "<a href=//x.invalid>A</a>" in page.texts("#plot-chances .legendtext")[0]
    assert page.texts("#plot-chances .annotation-text") == ["today", "deadline"]
    assert page.texts("#form a[*|href], #form img") == []
    shown = page.texts(".verdict h2, .verdict p")

    page.width(390)
    tops = [page.one(part).rect["y"] for part in ("#verdict", "#figure-chances", "#figures")]
    assert tops == sorted(tops)
    page.width(1366)

    page.view("download")
    page.fill("#title", MARKUP)
    report = save(page, "report", tmp_path / "log-report.html")
    assert shown[0] in html.unescape(report)
    assert f"<title>{html.escape(MARKUP)}</title>" in report
    text = save(page, "config", tmp_path / "srgm.toml")
    assert "[[criteria]]" in text
    wanted = {"name": MARKUP, "where": [f"3!={MARKUP}"], "target-rate": "2/week"}
    assert tomllib.loads(text)["criteria"] == [wanted]
    assert json.loads(cli("analyze --config srgm.toml --json").stdout)["summary"][:2] == shown


def test_covariates_have_effects_and_an_allocation(page, tmp_path):
    counts = [9, 21, 8, 19, 6, 13, 5, 7, 2, 5, 2, 1]
    cases = [40, 90, 35, 100, 30, 95, 50, 80, 25, 85, 60, 45]
    rows = [f"{k + 1},{counts[k]},{cases[k]}\n" for k in range(len(counts))]
    (path := tmp_path / "weeks.csv").write_text("".join(["week,failures,<i>cases</i>\n", *rows]))
    page.upload(path)
    assert not page.one("nav label:has([value=covariates])").is_displayed()
    page.choose("#role-3", "covariate")
    page.view("covariates")
    page.fill("#budget", "400")
    assert "= 400 costs 400" in page.texts("#allocation li")[0]
    page.fill("#cost-1", "5")
    ranking = srgm.compare_covariates(srgm.read(path, covariates=["<i>cases</i>"]))
    assert page.texts("#effects p") == [ranking.to_dict()["effects"][0]["sentence"]]
    assert page.texts("#allocation li")[0].startswith("Next period: <i>cases</i> = 80 costs 400")
    page.press("#subset-2")
    assert f"By the fit {ranking[1].model}:" in page.one("#effects + p").text
    assert page.texts("#form i") == []


def test_a_bad_file_then_ambiguous_cells_by_keyboard_on_a_phone(page, cli, tmp_path):
    page.width(390)
    (path := tmp_path / "bad.csv").write_text("gap\n3\n<b>soon</b>\n12\n7\n")
    page.upload(path)
    assert "'<b>soon</b>'" in page.one("#error").text
    assert page.texts("td") == ["3", "<b>soon</b>", "12", "7"]

    def keys(*pressed):
        ActionChains(page).send_keys(*pressed).perform()
        page.settle()

    page.press("#other")
    cells = "<b>x</b>\n3\n5\n8\n12\n13\n19\n25\n31\n44\n60\n"
    keys(Keys.TAB, cells, Keys.TAB, Keys.ENTER)
    assert len(page.texts(".card .plot .trace")) == len(page.texts(".choices .card")) > 1
    assert page.texts("#totals") == []
    (k,) = [k for k, text in enumerate(page.texts(".card p")) if "as failure times" in text]
    page.one(f"[aria-describedby=reading-{k + 1}]").send_keys(Keys.ENTER)
    page.settle()
    assert page.texts("th option:checked") == ["times"]
    page.choose("#role-1", "gaps")
    page.press("#settings > summary")
    page.fill("#unit", "<b>h</b>")
    assert page.texts("#plot-history .xtitle") == ["Test time (<b>h</b>)"]
    assert "10 failures over 220" in page.one("#totals").text

    # As if the server had forgotten an idle tab. The browser logs its answer, and recovers.
    page.execute_script("return post('close', values())")
    page.one("nav :checked").send_keys(Keys.RIGHT)
    page.settle()
    assert ["410" in entry["message"] for entry in page.get_log("browser")] == [True]
    shown = answers(page)
    for _ in range(5):
        assert page.execute_script("return document.documentElement.scrollWidth") <= 390
        keys(Keys.RIGHT)
    assert save(page, "data", tmp_path / "pasted.txt") == cells
    save(page, "config", tmp_path / "srgm.toml")
    assert json.loads(cli("analyze --config srgm.toml --json").stdout)["summary"][0] == shown[0]
    page.width(1366)


def test_the_models_trend_and_demonstration_of_an_example(page):
    page.press("[data-example=sys3]")
    expected = srgm.analyze(data := srgm.example("sys3"))
    assert answers(page) == briefed(expected)
    page.view("models")
    page.press("#sort-model")
    assert page.texts("tbody td:nth-child(3)") == sorted(fit.model for fit in expected.comparison)
    fit = next(
        f
        for f in expected.comparison
        if f.status == "boundary" and f not in basis_of(expected).leading()
    )
    page.press(f"#draw-{fit.model}")
    curve, last = traces(page, "curves")[fit.model], data.end + expected.forecast().horizon
    assert (curve["x"][-1], curve["y"][-1]) == pytest.approx((last, fit.mvf(last) - fit.mvf(0)))
    psse = srgm.holdout("goel-okumoto", data).psse
    assert f"{psse:,.1f}" in page.texts("tr:has(#draw-goel-okumoto) td")
    page.press(f"tr:has(#draw-{fit.model}) summary")
    assert page.one("#view details[open] p").text == fit.message
    page.view("trend")
    assert traces(page, "laplace")["so far: lower is better"]["y"][-1] == expected.trend.laplace
    page.view("demonstration")
    page.fill("#target_mtbf", "500")
    assert page.texts(".verdict, .answers li") == srgm.demonstrate(data, mtbf=500).summary


def test_a_dropped_file_is_read(page):
    page.execute_script(
        """const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["gap\\n4\\n9\\n30"], "é.csv"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }))"""
    )
    page.settle()
    assert page.texts("#totals") == ["Data (é.csv): 3 failures over 43 units of time."]
