"""The page as a user drives it, in Chromium."""

import json
import os
import tomllib
from datetime import date, timedelta

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys

import srgm_plugins as srgm
from benchmarks.browser import CHROMIUM, DRIVER, Browser, served
from srgm_plugins._analysis.basis import basis_of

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
    return page.texts(".verdict, .answers li")


def test_from_a_file_to_its_configuration(page, cli, tmp_path):
    assert "60 failures" in page.opened_with[0]
    (path := tmp_path / "log.csv").write_text(LOG)
    page.upload(path)
    assert page.texts("th option:checked") == ["dates", "not read", "not read"]
    page.fill("#where", "Type=Bug")
    assert "50 failures" in page.texts("#totals")[0]

    page.press("#onward")
    page.fill("#target_mtbf", "1w")
    page.choose("#level", "80%")
    page.fill("#horizon", "soon")
    assert "“Horizon”" in page.one("#horizon + #error").text
    assert page.one(".answers time").value_of_css_property("white-space") == "nowrap"
    assert page.one("#horizon").get_property("value") == "soon"
    page.fill("#horizon", "3w")
    data, asked = srgm.read(path, where=["Type=Bug"]), {"target_mtbf": 7, "level": 0.8}
    expected = srgm.analyze(data, horizon=21, **asked)
    assert answers(page) == expected.summary()
    drawn = traces(page, "forecast")["forecast"]
    assert drawn["y"][-1] == 50 + expected.forecast().median
    assert drawn["x"][-1][:10] == f"{data.calendar.to_date(data.end + 21):%Y-%m-%d}"
    assert traces(page, "rate")["target"]["y"][0] == 1 / 7
    ActionChains(page).move_to_element(page.one("#plot-forecast")).perform()
    assert "2024" in page.until(lambda: page.texts("#plot-forecast .hoverlayer")[0])

    slider = page.one("#rewind")
    drag = ActionChains(page).move_to_element_with_offset(slider, slider.size["width"] // 2 - 6, 0)
    drag.click_and_hold().move_to_element(slider).release().perform()
    page.settle()
    then = srgm.analyze(data, until=page.one("#until").get_property("value"), horizon=21, **asked)
    assert (shown := answers(page)) == then.summary()
    came = data.until(then.data.end + 21).n_failures - then.data.n_failures
    assert f"In fact {came} came" in page.one("#outcome").text

    page.view("download")
    assert tomllib.loads(save(page, "config", tmp_path / "srgm.toml"))["use"] == ["Created=dates"]
    assert json.loads(cli("analyze --config srgm.toml --json").stdout)["summary"] == shown
    assert save(page, "table", tmp_path / "log-table.csv").startswith("rank,model")
    assert shown[0] in save(page, "report", tmp_path / "log-report.html")

    page.view("groups")
    page.choose("#pick-by", f"value of {MARKUP}")
    assert (
        set(page.texts("tbody td:first-child")) == set(page.texts(".legendtext")) == {MARKUP, "B"}
    )
    ActionChains(page).move_to_element(page.one(".plot")).perform()
    assert MARKUP in page.until(lambda: page.texts(".hoverlayer")[0])
    assert page.texts("#view a[*|href], #view img") == []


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
    assert json.loads(cli("analyze --config srgm.toml --json").stdout)["summary"] == shown
    page.width(1366)


def test_the_models_trend_and_demonstration_of_an_example(page):
    page.press("[data-example=sys3]")
    expected = srgm.analyze(data := srgm.example("sys3"))
    assert answers(page) == expected.summary()
    page.view("models")
    page.press("#sort-model")
    assert page.texts("tbody td:nth-child(3)") == sorted(fit.model for fit in expected.comparison)
    fit = next(
        f
        for f in expected.comparison
        if f.status == "boundary" and f not in basis_of(expected).leading()
    )
    page.press(f"#draw-{fit.model}")
    assert traces(page, "curves")[fit.model]["y"][-1] == pytest.approx(
        fit.mvf(data.end) - fit.mvf(0)
    )
    page.press(f"tr:has(#draw-{fit.model}) summary")
    assert page.one("#view details[open] p").text == fit.message
    page.view("trend")
    assert traces(page, "laplace")["so far: lower is better"]["y"][-1] == expected.trend.laplace
    page.view("demonstration")
    page.fill("#target_mtbf", "500")
    assert answers(page) == srgm.demonstrate(data, mtbf=500).summary


def test_a_dropped_file_is_read(page):
    page.execute_script(
        """const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["gap\\n4\\n9\\n30"], "é.csv"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }))"""
    )
    page.settle()
    assert page.texts("#totals") == ["Data (é.csv): 3 failures over 43 units of time."]
