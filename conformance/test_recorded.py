"""The port against the recorded answers of the real package. No R is needed."""

from __future__ import annotations

import re
from typing import Any

import pytest
from harness import RECORD_IDS, RECORDS, assert_agrees, port, rule_for, series


@pytest.mark.parametrize("record", RECORDS, ids=RECORD_IDS)
def test_recorded_answer(record: dict[str, Any], request: pytest.FixtureRequest) -> None:
    request.node.user_properties.append(
        ("reference", "recorded, the real Reliability package 0.0-2 on R 4.2.2")
    )
    function, arguments = record["function"], dict(record["args"])
    if "data" in record:
        arguments["t"] = series(record["data"])
    if "error" in record:
        with pytest.raises(ValueError, match=re.escape(record["error"])):
            port(function, arguments)
    elif reason := rule_for(function, arguments).get("exempt"):
        pytest.skip(reason)
    else:
        assert_agrees(function, arguments, record["result"])
