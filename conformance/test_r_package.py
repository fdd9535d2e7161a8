"""The functions of our R package against the recorded answers of the real Reliability package.

They are the stand-in too. They run R's own optimisers, so no method is exempt.
"""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pytest
from harness import RECORD_IDS, RECORDS, series

from srgm_compat._live_r import LiveR, RError

# The search is the same, so only the last bit of the C library's functions may differ.
RELATIVE = 1e-13


@pytest.fixture(scope="module")
def ours(started_r: LiveR) -> LiveR:
    return LiveR(stand_in=True)


@pytest.mark.parametrize("record", RECORDS, ids=RECORD_IDS)
def test_recorded_answer(ours: LiveR, record: dict[str, Any]) -> None:
    arguments = dict(record["args"])
    if "data" in record:
        arguments["t"] = series(record["data"])
    if "error" in record:
        with pytest.raises(RError, match=re.escape(record["error"])):
            ours.call(record["function"], **arguments)
        return
    expected = record["result"]
    if isinstance(expected, dict):
        expected = list(expected.values())
    found = ours.call(record["function"], **arguments)
    np.testing.assert_allclose(found, np.array(expected, dtype=float), rtol=RELATIVE, strict=True)
