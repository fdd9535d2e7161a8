"""The command's flags for confidence bounds and for the criterion of ranking."""

import json
from pathlib import Path

import pytest

from tests.models.test_crow_amsaa import HANDBOOK


def test_fit_gives_the_handbooks_bounds(cli):
    Path("log.csv").write_text("\n".join(["failure time", *map(str, HANDBOOK)]))
    line = "fit log.csv --end 300 --model duane --intervals --level 0.9"
    found = json.loads(cli(f"{line} --json").stdout)
    assert found["intervals"]["mtbf"] == pytest.approx({"low": 9.867, "high": 26.086}, abs=1e-3)
    assert all(text in cli(line).stdout for text in ("26.086", "theta = 0.6898", "passes"))


def test_the_criterion_leaves_the_forecast_alone(cli):
    line = "analyze --example sys3 --models go,gompertz,duane,weibull --json"
    usual, other = (json.loads(cli(line + more).stdout) for more in ("", " --criterion sse"))
    assert (other["criterion"], other["forecast"]) == ("sse", usual["forecast"])
    assert "psse" in cli(f"{line} --criterion r2", 2).stderr
