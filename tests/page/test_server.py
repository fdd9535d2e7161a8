"""The page's server: who may ask, and what it keeps."""

import socket
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from srgm_plugins._page import server, tabs
from tests.page.client import WEEKS, Page


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Origin": "http://localhost"}, 200),
        ({"Host": "other.invalid"}, 403),
        ({"Host": "localhost.other.invalid", "Origin": "http://localhost.other.invalid"}, 403),
        ({"Origin": "http://other.invalid"}, 403),
        ({"Origin": "http://localhost:81"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_only_the_page_itself_may_ask(page, headers, status):
    for answer in page.client.get("/", headers=headers), page.client.post("/open", headers=headers):
        assert answer.status_code == status
        assert "unsafe" not in answer.headers["Content-Security-Policy"]


def test_it_listens_on_loopback_and_says_when_the_port_is_taken(cli):
    listening, address = server.listen(0)
    with listening:
        host, port = listening.socket.getsockname()
        assert (host, address) == ("127.0.0.1", f"http://127.0.0.1:{port}/")
        assert listening.socket.family == socket.AF_INET
        assert "leave out --port" in cli(f"serve --no-browser --port {port}", 2).output


def test_without_the_extra_it_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly", None)
    monkeypatch.setattr(sys, "executable", "/my env/python")
    assert '"/my env/python" -m pip install ".[web]"' in cli("serve --no-browser", 1).output


def test_nothing_that_is_sent_names_a_file(page, tmp_path):
    (path := tmp_path / "own.csv").write_text(WEEKS)
    assert page.open(str(path), str(path))["name"] == "own.csv"
    assert page.view("answers")["error"]
    assert page.client.post("/open", query_string={"example": str(path)}).json["error"]
    page.open(WEEKS)
    use = "week=ends\nfailures=counts\nhours=effort"
    (path := tmp_path / "plan.txt").write_text("40\n40\n")
    assert page.view("answers", use=use, plan=str(path))["error"][0] == "plan"
    assert page.view("data", holidays=str(path))["error"][0] == "holidays"
    (path := tmp_path / "model.py").write_text("raise SystemExit")
    assert not page.view("data", plugin=str(path), config=str(path), files=str(path))["error"]


def test_the_file_of_the_command_needs_its_key():
    page = Page({"secret": ("log.csv", WEEKS.encode())})
    assert page.client.post("/open?key=secret").json["name"] == "log.csv"
    assert page.client.post("/open?key=guess").status_code == 404
    assert "secret" not in page.client.get("/").text


def test_an_upload_obeys_the_size_limit(monkeypatch):
    monkeypatch.setattr(server.sizes, "MAX_BYTES", 1000)
    answer = Page().client.post("/open", data=b"1\n" * 501)
    assert (answer.status_code, "0.001 MB" in answer.json["error"][1]) == (413, True)


def test_tabs_are_apart_bounded_and_freed(page, monkeypatch):
    first = page.open(WEEKS)["token"]
    page.open("gap\n3\nx\n")
    assert page.view("data")["error"]
    assert "71 failures" in page.view("data", token=first)["html"]
    held = weakref.ref(page.tabs.get(page.token))
    page.post("/close")
    assert held() is None
    assert page.post("/view").status_code == 410

    monkeypatch.setattr(tabs.gc, "collect", lambda: None)
    tokens = [page.open("1")["token"] for _ in range(tabs.MOST_TABS)]
    assert not page.tabs.get(first)
    assert all(map(page.tabs.get, tokens))
    monkeypatch.setattr(tabs, "MOST_BYTES", 2)
    page.tabs.sweep()
    assert [token for token in tokens if page.tabs.get(token)] == tokens[-2:]
    monkeypatch.setattr(tabs, "IDLE_SECONDS", -1)
    page.tabs.sweep()
    assert not any(map(page.tabs.get, tokens))


def test_long_work_shows_progress_blocks_no_other_tab_and_stops_when_unwanted(page):
    tab, begun, go = (
        page.tabs.get(slow := page.open("")["token"]),
        *(threading.Event() for _ in "ab"),
    )

    def work(progress):
        progress("Fitting", 1, 4)
        begun.set()
        assert go.wait(60)
        progress("Fitting", 2, 4)

    with ThreadPoolExecutor() as pool:
        running = pool.submit(tab.kept, "fits", 1, work)
        assert begun.wait(60)
        page.open(WEEKS)
        assert "71 failures" in page.view("data")["html"]
        assert page.post("/progress").json == []
        assert page.post("/progress", token=slow).json == [["Fitting", 1, 4]]
        assert tab.kept("fits", 2, lambda _: "newer") == "newer"
        go.set()
        assert isinstance(running.exception(), tabs.Dropped)
