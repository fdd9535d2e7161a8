"""The pages of a tracker's answer, in the shapes that each tracker documents."""

import json
import random
from datetime import datetime, timedelta

import pytest

from srgm_plugins import DataError
from tests.samples.helpers import text

N, SIZE = 17, 7
STARTS = range(0, N, SIZE)


def day(i):
    return (datetime(2024, 3, 1, 9) + timedelta(hours=7 * i * i)).isoformat() + "Z"


def jira(i):
    return {"id": str(i), "key": f"A-{i}", "fields": {"created": day(i)}}


def github(i):
    return {"number": i, "created_at": day(i), "state": "closed", "comments": i % 3}


def node(i):
    return {"number": i, "createdAt": day(i)}


def azure(i):
    return {"id": i, "rev": 2, "fields": {"System.CreatedDate": day(i)}}


def info(at, more):
    return {"hasNextPage": more, "hasPreviousPage": at > 0}


# Each gives the page that starts at a record, from its records' numbers and whether more follow.
COUNTED = {
    "Jira Data Center": lambda at, ids, more: {
        "startAt": at,
        "maxResults": SIZE,
        "total": N,
        "issues": [*map(jira, ids)],
    },
    "GitHub search": lambda at, ids, more: {
        "total_count": N,
        "incomplete_results": False,
        "items": [*map(github, ids)],
    },
    "GitHub GraphQL search": lambda at, ids, more: {
        "data": {"search": {"issueCount": N, "edges": [{"node": node(i)} for i in ids]}}
    },
    "GitLab GraphQL": lambda at, ids, more: {
        "data": {
            "project": {
                "issues": {"count": N, "pageInfo": info(at, more), "nodes": [*map(node, ids)]}
            }
        }
    },
    "Bugzilla": lambda at, ids, more: {
        "total_matches": N,
        "offset": at,
        "limit": str(SIZE),
        "bugs": [{"id": i, "creation_time": day(i)} for i in ids],
    },
    "Redmine": lambda at, ids, more: {
        "issues": [{"id": i, "created_on": day(i)} for i in ids],
        "total_count": N,
        "offset": at,
        "limit": SIZE,
    },
}
CHAINED = {
    "Jira Cloud": lambda at, ids, more: (
        {"issues": [*map(jira, ids)], "isLast": not more} | ({"nextPageToken": "t"} if more else {})
    ),
    "GitHub GraphQL": lambda at, ids, more: {
        "data": {"repository": {"issues": {"nodes": [*map(node, ids)], "pageInfo": info(at, more)}}}
    },
    "Azure Analytics": lambda at, ids, more: (
        {"value": [{"WorkItemId": i, "CreatedDate": day(i)} for i in ids]}
        | ({"@odata.nextLink": "next"} if more else {})
    ),
}
BARE = {
    "GitHub REST": lambda at, ids, more: [*map(github, ids)],
    "Azure work items": lambda at, ids, more: {"count": len(ids), "value": [*map(azure, ids)]},
}
TRACKERS = COUNTED | CHAINED | BARE
JOINS = {
    "end to end": lambda pages: "".join(map(json.dumps, pages)),
    "indented": lambda pages: "\n".join(json.dumps(page, indent=2) for page in pages),
    "commas": lambda pages: ",\n".join(map(json.dumps, pages)),
    "list": json.dumps,
    "lists in a list": lambda pages: json.dumps([pages[:1], pages[1:]]),
    "list in an object": lambda pages: json.dumps({"pages": pages}),
}


def pages_of(tracker):
    return [TRACKERS[tracker](at, range(at, min(at + SIZE, N)), at + SIZE < N) for at in STARTS]


def cautions(content):
    return " ".join(text(content).source.cautions)


@pytest.fixture(scope="module")
def whole():
    return text("Created\n" + "\n".join(map(day, range(N))))


@pytest.mark.parametrize("tracker", TRACKERS)
def test_pages_are_read_however_they_were_joined(tracker, whole):
    pages = pages_of(tracker)
    for name, join in JOINS.items():
        data = text(join(pages))
        assert (data, data.source.cautions) == (whole, ()), name
        assert text(join(random.Random(name).sample(pages, len(pages)))) == whole, name
    assert text(json.dumps([pages[0], *pages])) == whole


@pytest.mark.parametrize("tracker", COUNTED | CHAINED)
def test_a_missing_last_page_is_refused(tracker):
    pages = pages_of(tracker)
    for content in json.dumps(pages[0]), *(join(pages[:-1]) for join in JOINS.values()):
        with pytest.raises(DataError, match="are missing"):
            text(content)


@pytest.mark.parametrize("tracker", COUNTED)
def test_a_total_shows_any_missing_page(tracker, whole):
    first, middle, last = pages_of(tracker)
    assert text(json.dumps({"page 1": first, "page 2": middle, "page 3": last})) == whole
    for pages in [first, last], [middle, last], [first, first, last]:
        with pytest.raises(DataError, match="10 of 17 records"):
            text(json.dumps(pages))


def answers(header):
    """As `curl -i` saves them."""
    return [
        f"HTTP/2 200\r\ncontent-type: application/json\r\n{header(n)}\r\n\r\n{json.dumps(page)}"
        for n, page in enumerate(pages_of("GitHub REST"), 1)
    ]


def link(n):
    near = [(m, name) for m, name in [(n - 1, "prev"), (n + 1, "next")] if 1 <= m <= 3]
    return "Link: " + ", ".join(f'<issues?per_page=7&page={m}>; rel="{name}"' for m, name in near)


@pytest.mark.parametrize(
    "header",
    [link, lambda n: f"X-Total: {N}", lambda n: f"x-page: {n}\r\nx-next-page: {(n + 1) % 4 or ''}"],
)
def test_http_headers_show_any_missing_page(header, whole):
    saved = answers(header)
    assert text("".join(saved)) == whole
    for lost in range(3):
        with pytest.raises(DataError, match="are missing"):
            text("".join(saved[:lost] + saved[lost + 1 :]))


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ({"total_count": 1, "incomplete_results": True, "items": [github(1)]}, "narrow"),
        ({"total_count": 1500, "incomplete_results": False, "items": [github(1)]}, "gh issue"),
        (pages_of("GitHub GraphQL")[1:], "the first is not here"),
        ([*pages_of("GitHub REST"), {"message": "API rate limit exceeded"}], "rate limit"),
        ([[github(1)], [github(2)], {"errorMessages": ["Bad JQL"], "errors": {}}], "Bad JQL"),
        ({"data": {"issues": {"nodes": [node(1)]}}, "errors": [{"message": "Late"}]}, "Late"),
        ({"total_count": 0, "items": []}, "no records"),
        ({"startAt": 0, "maxResults": 0, "total": 9, "issues": []}, "no records"),
        ({"total_count": 100}, "only the tracker's counts"),
        ([{"total_count": 9, "incomplete_results": False}] * 4, "only the tracker's counts"),
        ({"data": {"repository": {"issues": {"totalCount": 9}}}}, "only the tracker's counts"),
        ({"issues": [{"id": "12"}, {"id": "10"}], "isLast": True}, "fields=created"),
        ({"columns": [{"name": "Id"}], "workItems": [{"id": 3, "url": "u"}]}, "az boards"),
    ],
)
def test_answers_that_are_no_history(answer, message):
    with pytest.raises(DataError, match=message):
        text(json.dumps(answer))


@pytest.mark.parametrize(
    ("record", "size"), [(github, 30), (github, 100), (jira, 50), (azure, 200)]
)
def test_a_usual_page_size_is_a_caution(record, size):
    records = [*map(record, range(size + 1))]
    assert f"exactly {size} records" in cautions(json.dumps(records[:-1]))
    assert not cautions(json.dumps(records))
    assert not cautions(json.dumps({"total": size, "issues": records[:-1]}))


def test_other_cautions():
    assert "exactly 14" in cautions(json.dumps(pages_of("GitHub REST")[:2]))
    assert "more follow" in cautions(json.dumps(pages_of("Jira Cloud")[::-1]))
    assert "--state all" in cautions(json.dumps([github(i) | {"state": "OPEN"} for i in range(9)]))
    rows = "".join(f"A-{i},{day(i % 50)}\n" for i in range(1000))
    assert "exactly 1,000" in cautions("Issue key,Created\n" + rows)


def test_a_record_with_an_empty_list_is_no_page():
    weeks = [[], [4, 5], [], [6]]
    records = [{"week": n, "failures": len(ids), "bugs": ids} for n, ids in enumerate(weeks, 1)]
    assert list(text(json.dumps(records)).counts) == [0, 2, 0, 1]
