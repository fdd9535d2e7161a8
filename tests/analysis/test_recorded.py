"""What the product says about a few varied histories, so that no change to it goes unnoticed.

These are not truths: other tests hold those. After a change that is meant to alter the answers, run
`python -m tests.analysis.test_recorded`, and read the difference.
"""

import json
import re

import pytest

import srgm_plugins as srgm
from tests.places import REFERENCE

RECORD = REFERENCE / "recorded.json"
ANSWERS = "failure_rate", "forecast", "as_long_again", "reliability", "target_rate", "release"
NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?(?:e-\d+)?")


def weekly(counts, **more):
    return srgm.FailureCounts(range(1, len(counts) + 1), counts, unit="weeks", **more)


CASES = {
    "times": (srgm.example("sys3"), {"target_mtbf": "1h", "mission": 100}),
    "bursts": (
        weekly([4, 31, 9, 60, 22, 18, 55, 12, 9, 30, 7, 3, 21, 6, 2, 14, 1, 5]),
        {"target_rate": 3},
    ),
    "rising": (
        weekly([2, 3, 3, 5, 9, 6, 9, 17, 12, 15]),
        {"cost_test_time": 10, "cost_test_failure": 1, "cost_field_failure": 50},
    ),
    "effort": (
        weekly(
            [31, 38, 29, 8, 27, 16, 1, 15, 8, 7, 4, 4],
            effort=[40, 62, 58, 15, 75, 60, 0, 70, 48, 52, 40, 45],
            effort_unit="hours",
        ),
        {"target_mtbf": "20h", "plan": 60},
    ),
}


def said(name):
    data, questions = CASES[name]
    found = srgm.analyze(data, **questions).to_dict()
    answers = {key: found[key] for key in ANSWERS if found[key]}
    figures = {f"{key} {end}": answers[key][end] for key in answers for end in ("median", "high")}
    figures = {name: value for name, value in figures.items() if value is not None}
    return {"words": [NUMBER.sub("#", line) for line in found["summary"]], "figures": figures}


@pytest.mark.parametrize("name", CASES)
def test_the_answers_are_the_recorded_ones(name):
    now, recorded = said(name), json.loads(RECORD.read_text("utf-8"))[name]
    assert now["words"] == recorded["words"]
    # Another processor may end a fit at a slightly different point.
    assert now["figures"] == pytest.approx(recorded["figures"], rel=0.02)


if __name__ == "__main__":
    RECORD.write_text(json.dumps({name: said(name) for name in CASES}, indent=1) + "\n", "utf-8")
