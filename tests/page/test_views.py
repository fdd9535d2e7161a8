"""The page's views and downloads say what the command says."""

import csv
import html
import io
import json
import re
import tomllib

import openpyxl
import pytest

import srgm_plugins as srgm
from srgm_plugins._analysis import replay
from srgm_plugins._decision.questions import COSTS
from srgm_plugins._decision.settings import Settings
from srgm_plugins._messages import Remedy, say
from srgm_plugins._page import explaining, form
from srgm_plugins._page.study import Study
from srgm_plugins._page.views import VIEWS
from tests.page.client import WEEKS
from tests.places import ROOT


def test_questions_need_no_refit_and_the_configuration_repeats_them(page, cli, monkeypatch):
    page.open(WEEKS, "../-a 'b'.csv")
    read = {"use": "week=ends\nfailures=counts\nhours=effort", "unit": "weeks", "until": "7"}
    assert "effort" in page.view("answers", **read)["has"]
    asked = read | {"plan": "60, 20", "horizon": "21d", "level": "0.8", "target_rate": "1/week"}
    asked |= {"mission": "1", "target_reliability": "0.5", "lifetime": "50"}
    asked |= {"cost_test_time": "2", "cost_test_failure": "1", "cost_field_failure": "9"}
    monkeypatch.setattr("srgm_plugins._page.study.run", None)
    shown = html.unescape(page.view("answers", **asked)["html"])
    page.save("data"), page.save("config", **asked)
    again = json.loads(cli("analyze --config srgm.toml --json").stdout)
    assert again == json.loads(page.save("json", **asked))
    assert again["settings"]["plan"] == [60, 20]
    assert again["verdict"]["headline"] in shown
    assert again["summary"][-1] in shown
    assert "given the 40 hours of effort. In fact 3 came" in shown.replace("units", "hours")
    rows = list(csv.reader(io.StringIO(page.save("table", **asked))))
    assert [row[1] for row in rows[1:]] == [fit["model"] for fit in again["models"]]


def test_sheets_are_choices_or_groups(page, cli):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for sheet, counts in (book.active, [9, 5, 2]), (book.create_sheet("<i>B"), [4, 4, 5]):
        for row in ["week", "failures"], *enumerate(counts, 1):
            sheet.append(row)
    book.save(content)
    page.open(content.getvalue(), "book.xlsx")
    asked = page.view("answers")
    assert asked["view"] == "data"
    assert (
        asked["html"].count("Read it this way")
        == len(srgm.readings(io.BytesIO(content.getvalue())))
        > 1
    )
    assert "13 failures" in page.view("data", sheet="<i>B")["html"]
    grouped = {"view": "groups", "by": "-sheets"}
    assert "<td>&lt;i&gt;B</td>" in page.view(**grouped)["html"]
    page.save("data", **grouped)
    assert tomllib.loads(page.save("config", **grouped))["all_sheets"]
    again = cli("analyze --config srgm.toml --json").stdout
    assert json.loads(again) == json.loads(page.save("json", **grouped))


@pytest.mark.parametrize(
    "content",
    [
        "gap\n5\n",
        "week,failures\n1,4\n",
        "week,failures\n1,0\n2,0\n3,0\n",
        "Created,Resolved\n2024-03-25,\n",
        "",
        "\0\1\2",
    ],
)
def test_every_view_survives_too_little_data(page, content):
    page.open(content)
    for view in VIEWS:
        for asked in {}, {"target_mtbf": "3", "deadline": "2", "by": "1"}:
            assert page.post("/view", view=view, **asked).status_code == 200


def test_an_error_names_its_field_as_the_page_does(page):
    page.open(WEEKS)
    for name, field in form.FIELDS.items():
        if name not in ("unit", "working_days", "title", *form.ALLOCATION):
            others = {"target_mtbf": "3"} if name in form.RISKS else {}
            others |= dict.fromkeys(COSTS, "1") if name == "lifetime" else {}
            cause, message = page.view(field.views.split()[0], **others, **{name: "<?>"})["error"]
            assert cause == name, message
            assert field.label in message
            assert "--" not in message


def test_a_registered_plugin_appears_among_the_models(page, cli):
    srgm.register(ROOT / "plugins/example/srgm_imperfect_debugging.py")
    page.open(WEEKS)
    assert 'id="draw-imperfect-debugging"' in page.view("models")["html"]


@pytest.mark.parametrize(
    "options", [{}, {"bin": "week"}, {"bin": "day", "working_days": True}, None]
)
def test_each_stop_of_the_slider_cuts_the_data_there(options):
    log = "found\n" + "".join(f"2024-0{m}-{d:02} 10:30\n" for m in (1, 2) for d in range(1, 29, m))
    data = srgm.example("sys3") if options is None else srgm.read(io.StringIO(log), **options)
    stops = replay.stops(data)
    assert len(stops) > 4
    assert [*stops] == sorted(stops)
    for end, until in stops.items():
        assert Settings.checked(until=until).cut(data).end == end < data.end


@pytest.mark.parametrize("header", ["", "week\t1st found\t2\n"])
def test_columns_known_by_number_are_the_same_in_the_configuration(page, cli, header):
    page.open(header + "1\t14\t3\n2\t17\t8\n3\t11\t2\n4\t5\t4\n")
    keys = re.findall('value="([^"]*)=counts"', page.view("data")["html"])
    use = f"{keys[0]}=periods\n{keys[1]}=counts"
    assert "47 failures in 4 periods" in page.view("data", use=use)["html"]
    page.save("data"), page.save("config", use=use)
    assert "47 failures in 4 periods" in cli("analyze --config srgm.toml --models duane").stdout


def test_a_role_that_is_not_in_doubt_stays_when_another_is_set(page):
    page.open("Week;Bugs;Staff\n1;14;3\n2;31;2\n3;42;4\n4;53;2\n5;61;3\n6;63;1\n")
    chosen = re.findall(r'value="([^"]*)" selected', page.view("data")["html"])
    assert chosen == ["Week=periods"]
    assert "Read it this way" in page.view("data", use="Week=periods\nStaff=effort")["html"]
    assert "over 6 weeks" in page.view("data", use="Week=periods\nBugs=cumulative")["html"]


def test_groups_warn_that_their_configuration_would_fail(page, cli):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in csv.reader(WEEKS.splitlines()):
        book.active.append(row[:2])
    book.create_sheet("Notes").append(["Ask the test team"])
    book.save(file)
    page.open(file.getvalue(), "book.xlsx")
    assert re.search(r'id="unread"[^“]*“Notes”\.', page.view("groups", by="-sheets")["html"])
    for what in "data", "config":
        page.save(what, view="groups", by="-sheets")
    cli("analyze --config srgm.toml", 2)


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ({"effort": "Test (h)"}, "“effort” in the drop-down above “Test (h)”"),
        (
            {"use": {"a b": "ends", 2: "counts"}},
            "“ends” in the drop-down above “a b” and “counts” in the drop-down above column 2",
        ),
        ({"where": "Team=Q's $"}, "“Filters” set to “Team=Q's $”"),
        ({"by": "Team"}, "the Groups view (by “Team”)"),
    ],
)
def test_options_are_named_in_plain_words(option, words):
    assert explaining.relabel(say("Try ", Remedy(option), ".")) == f"Try {words}."


def test_a_refusal_names_the_drop_downs(page):
    page.open("a,b\nx,y\nz,w\n")
    assert "with the drop-downs above the columns, as gaps, times" in page.view("data")["error"][1]


def test_good_news_is_marked_apart_from_bad(page):
    page.open(WEEKS)
    read = {"use": "week=ends\nfailures=counts", "until": "7"}
    for rate, mark in (
        ("1000", 'verdict good">\\s*<h2>Ready'),
        ("0.01", 'verdict ">\\s*<h2>Not yet'),
    ):
        shown = page.view("answers", **read, target_rate=rate)["html"]
        assert re.search(mark, shown)
    assert re.search('class="outcome good"[^<]*came, within', shown)


def open_example(page, name):
    opened = page.client.post("/open", query_string={"example": name}).json
    page.token = opened["token"]
    return {name: text for name, text in opened["fields"].items() if name != "view"}


def test_a_filtered_criterion_is_fitted_once_and_judged_as_by_the_command(page, cli, monkeypatch):
    asked = open_example(page, "tracker")
    assert "Not yet" in page.view("answers", **asked)["html"]
    monkeypatch.setattr("srgm_plugins._decision.basis.compare", None)
    changed = {"name": "", "target": "target_open", "value": "5", "where": ["Priority=Blocker"]}
    asked |= {"criteria": json.dumps([changed]), "target_open": "40"}
    page.save("data"), page.save("config", **asked)
    verdict = json.loads(page.save("json", **asked))["verdict"]
    monkeypatch.setattr("srgm_plugins._decision.basis.compare", srgm.compare)
    assert verdict == json.loads(cli("analyze --config srgm.toml --json").stdout)["verdict"]
    assert [criterion["met"] for criterion in verdict["criteria"]] == [False, True, True]


def test_the_examples_with_a_decision_come_first_and_are_read_as_the_library_does(page):
    assert re.findall('data-example="(.*?)"', page.client.get("/").text)[:2] == [
        "tracker",
        "weekly",
    ]
    for name in srgm.examples():
        fields = open_example(page, name)
        assert Study(page.tabs.get(page.token), fields).data() == srgm.example(name)


def test_values_are_counted_among_the_rows_that_other_columns_keep(page):
    page.open("Created,Type,Team\n" + "2024-03-25,Bug,A\n2024-03-26,bug,\n2024-03-27,Task,A\n" * 2)

    def counted(column, where):
        return page.post(f"/values?column={column}", where=where).json["values"]

    assert counted("Type", "Type=Task") == [["Bug", 4], ["Task", 2]]
    assert counted("Team", "Type=Bug") == [["A", 2], ["", 2]]
    assert "Rows in all: 2" in page.view("data", where="Type=Bug\nTeam=")["html"]


def test_a_long_history_shows_its_recent_defects_with_the_same_number_open(page):
    asked = open_example(page, "tracker") | {"deadline": "1w", "criteria": "", "target_open": "9"}
    shown = page.view("answers", **asked)["html"]
    figure = json.loads(re.search("id=.plot-stock.*?data-figure='(.*?)'", shown)[1])
    lines = {trace["name"]: trace["y"] for trace in figure["data"]}
    still_open = sum(row.endswith(",") for row in page.post("/download/data").text.splitlines())
    assert lines["closed"][0] == 0
    assert lines["found"][-1] - lines["closed"][-1] == lines["open"][-1] == still_open
    assert lines["target"][0] == 9


def test_the_columns_that_are_read_come_first(page):
    page.open("Key,Summary,Created\nA-1,x,2024-03-25\nA-2,y,2024-03-28\n")
    shown = page.view("data")["html"]
    assert re.findall('aria-label="Role of (.*?)"', shown) == ["Created", "Key", "Summary"]


def test_an_offered_reading_keeps_the_filters_that_were_set(page):
    rows = [
        f"2024-03-{day},{('Pass', 'Fail')[day % 2]},{'AB'[day % 3 > 0]}\n" for day in range(13, 29)
    ]
    page.open("Date,Result,Rig\n" + "".join(rows))
    offers = re.findall("data-set='(.*?)'>Read it", page.view("data", where="Rig=B")["html"])
    assert json.loads(offers[0])["where"] == "Rig=B\nResult=Fail"


def test_releases_are_overlaid_by_age_with_the_worst_first(page):
    days = {"old": ["01-15", "01-17", "02-20"], "new": ["03-20", "03-21", "03-23", "03-24"]}
    rows = [f"2024-{day} 12:00,{name}\n" for name in days for day in days[name]]
    page.open("Created,Version\n" + "".join(rows))
    shown = page.view("groups", by="Version")["html"]
    new, old = json.loads(re.search("data-figure='(.*?)'", shown)[1])["data"]
    assert (new["name"], new["x"][:5]) == ("new", [0, 0.5, 1.5, 3.5, 4.5])
    assert (old["name"], old["x"][:3]) == ("old", [0, 0.5, 2.5])


def test_a_filter_a_group_and_a_criterion_give_the_librarys_verdict(page, cli):
    asked = open_example(page, "tracker") | {"criteria": "", "target_rate": "2.5/week"}
    own = {"name": "", "target": "target_rate", "value": "2.5/week", "where": ["Component=Reports"]}
    by_criterion = asked | {"target_rate": "", "criteria": json.dumps([own])}
    reports = srgm.example("tracker").where("Component=Reports")
    expected = srgm.analyze(reports, target_rate="2.5/week", deadline="2025-09-30").to_dict()

    def group(fields):
        batch = json.loads(page.save("json", **fields | {"view": "groups", "by": "Component"}))
        return next(one["analysis"] for one in batch["histories"] if one["name"] == "Reports")

    filtered = json.loads(page.save("json", **asked | {"where": "Component=Reports"}))
    found = [expected, filtered, json.loads(page.save("json", **by_criterion)), group(by_criterion)]
    criteria = [one["verdict"]["criteria"][0] for one in found]
    assert len({(one["now"], one["met"], one["probability_by_deadline"]) for one in criteria}) == 1
    assert criteria[0]["met"]
