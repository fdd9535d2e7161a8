"""What releases 0.1 and 0.2 read in their own tests is still read, and gives the same histories.

The corpus has one line of JSON for each call of `read` or `read_many` in those tests that gave a
history: the file's bytes, the options, and the histories that the release itself returned. Of the
tests that make up many files, it keeps the first 30, and what 0.2 reads as 0.1 did stands once.
"""

import base64
import io
import json
import lzma
from datetime import datetime

import pytest

import srgm_plugins as srgm
from srgm_plugins import DataError
from tests.samples.helpers import SAMPLES

CORPUS = SAMPLES / "earlier-releases.jsonl.xz"
CALLS = [json.loads(line) for line in lzma.decompress(CORPUS.read_bytes()).splitlines()]
# The calls whose one history has changed on purpose, each with the fields that are now different.
CORRECTIONS = {
    # "Woche" is now understood.
    "0.2 ambiguity_is_refused_and_the_named_option_settles_it 7": {"unit": "weeks"},
    # Since 0.2, a column that is the running sum of the gaps lends them its unit.
    "0.1 forms_of_the_same_gaps 1": {"unit": "hours"},
}
# The calls for a part of a table that used to end with its own last row, and now ends with the
# table's. Each has its length, and the table's first day if that is before its own.
WINDOWS = {
    "0.2 rows_that_are_filtered_out_still_settle_the_order 1": (23, None),
    "0.2 where 2": (7.25, "2024-03-11"),
    "0.2 where 4": (7.25, "2024-03-11"),
    "0.2 where 5": (7.25, None),
    "0.2 where 6": (7.25, "2024-03-11"),
    "0.2 where 7": (7.25, "2024-03-11"),
    "0.2 a_filter_says_when_the_rows_left_out_run_later 1": (7.25, "2024-03-11"),
    "0.2 a_severity_keeps_the_times_of_its_failures 1": (90, None),
    "0.2 a_severity_keeps_the_times_of_its_failures 2": (90, None),
    "0.2 a_severity_keeps_the_times_of_its_failures 3": (90, None),
    "0.2 stories_among_bugs_and_rows_with_no_label_are_pointed_out 2": (6, None),
    "0.2 files_like_those_that_people_publish 13": (114.90442129629629, None),
    "0.2 each_label_of_a_cell_counts 2": (5, "2024-03-04"),
}


def in_window(history, end, start):
    """The same failures on the same days, in a longer time of testing."""
    earlier = 0
    if start:
        earlier = (datetime.fromisoformat(history["start"]) - datetime.fromisoformat(start)).days
        history = history | {"start": f"{start}T00:00:00"}
    times, seen = [time + earlier for time in history["times"]], history["seen"]
    if history["kind"] == "FailureCounts":
        times = list(range(1, end + 1))
        seen = [0] * earlier + seen + seen[-1:] * (end - earlier - len(seen))
    return history | {"times": times, "seen": seen, "end": end}


def described(data):
    times, seen = data.cumulative()
    history = {
        "kind": type(data).__name__,
        "times": pytest.approx(times.tolist(), rel=1e-12),
        "seen": seen.tolist(),
        "end": pytest.approx(data.end, rel=1e-12),
        "unit": data.unit,
        "start": data.calendar.start.isoformat() if data.calendar else None,
    }
    if getattr(data, "effort", None) is not None:
        history["effort"] = pytest.approx(data.effort.tolist(), rel=1e-12)
    return history


def read_today(call):
    """Each history or refusal, under the name of its group."""
    source = io.BytesIO(base64.b64decode(call["content"]))
    results = srgm.read_many(source, **call["options"])
    if "" in call["histories"]:
        return {"": next(iter(results.values()))}
    return results


def expected(call):
    if window := WINDOWS.get(call["name"]):
        return {name: in_window(history, *window) for name, history in call["histories"].items()}
    if call["name"] in CORRECTIONS:
        corrected = call["histories"][""] | CORRECTIONS[call["name"]]
        assert corrected != call["histories"][""]
        return {"": corrected}
    return call["histories"]


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_the_same_histories_apart_from_the_corrections(release):
    calls = [call for call in CALLS if call["name"].startswith(release)]
    assert calls
    for call in calls:
        results = read_today(call).items()
        today = {name: described(data) for name, data in results if not isinstance(data, DataError)}
        assert today == expected(call), call["name"]
