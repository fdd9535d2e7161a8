"""What releases 0.1 and 0.2 read in their own tests is still read, and gives the same histories.

The corpus has one line of JSON for each call of `read` or `read_many` in those tests that gave a
history: the file's bytes, the options, and the histories that the release itself returned. Of the
tests that make up many files, it keeps the first 30, and what 0.2 reads as 0.1 did stands once.
"""

import base64
import io
import json
import lzma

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
