"""Made-up files like those that people publish. `expected.csv` says what each must give."""

import csv
import json

import pytest

import srgm_plugins as srgm
from srgm_plugins import DataError
from tests.advice import taken
from tests.samples.helpers import SAMPLES

CASES = SAMPLES / "cases"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text("utf-8").splitlines()))


def offered(path, options, depth=2):
    """The history, or else those that a user gets by following the refusal's advice."""
    try:
        return [srgm.read(path, **options)]
    except DataError as refusal:
        further = refusal.remedies if depth else []
        return [d for more in further for d in offered(path, taken(options, more), depth - 1)]


def is_as_expected(data, case):
    if case["failures"] and data.n_failures != int(case["failures"]):
        return False
    return not case["end"] or data.end == pytest.approx(float(case["end"]))


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_files_like_those_that_people_publish(case):
    path = CASES / case["file"]
    options = json.loads(case["options"])
    if case["expect"] == "refuse":
        with pytest.raises(DataError):
            srgm.read(path, **options)
    elif case["expect"] == "read or ask":
        assert any(is_as_expected(data, case) for data in offered(path, options))
    else:
        data = srgm.read(path, **options)
        assert is_as_expected(data, case)
        assert case["expect"] == "read" or data.source.cautions
