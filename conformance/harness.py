"""The cases, the data they run on, and what counts as agreeing with R."""

from __future__ import annotations

import json
import warnings
from collections.abc import Mapping
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

import numpy as np
import tomli

import srgm_compat
import srgm_plugins as srgm
from benchmarks import datasets
from srgm_compat._arithmetic import Array

HERE = Path(__file__).resolve().parent
CASES = tomli.loads((HERE / "cases.toml").read_text("utf-8"))
RULES = tomli.loads((HERE / "tolerances.toml").read_text("utf-8"))["rule"]
# The real package's answers.
RECORDS = [json.loads(line) for line in (HERE / "r_reliability.jsonl").read_bytes().splitlines()]
RECORD_IDS = [f"{k}-{r['function']}-{r.get('data', '')}" for k, r in enumerate(RECORDS, 1)]


def series(name: str) -> Array:
    """The gaps of `papers/NAME`, `musa/NAME` or `random/NUMBER`."""
    family, member = name.split("/")
    if family == "random":
        return _random_series(int(member))
    if family == "papers":
        return srgm.example(member).gaps
    data = datasets.musa_history(member)
    assert isinstance(data, srgm.FailureTimes)
    return data.gaps


def _random_series(number: int) -> Array:
    """Growth or decay in any unit; every third has heavy tails, every second ties and zeros."""
    plan = CASES["random"]
    random = np.random.default_rng([plan["seed"], number])
    n, scale = (np.exp(random.uniform(*np.log(plan[k]))) for k in ("failures", "first_mean_gap"))
    means = scale * np.exp(np.linspace(0, random.uniform(*plan["log_growth"]), round(n)))
    gaps = random.exponential(means)
    if number % 3 == 0:
        gaps /= random.gamma(1.5, size=len(gaps))
    return np.round(gaps) if number % 2 and gaps.mean() > 5 else gaps


def rule_for(function: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
    method = arguments.get("method", "Nelder-Mead")
    return next(
        rule
        for rule in RULES
        if fnmatch(function, rule.get("function", "*"))
        and rule.get("method", method).startswith(method)
    )


def port(function: str, arguments: Mapping[str, Any]) -> Any:
    """Call the port by R's dotted name. Its warnings are tested elsewhere."""
    target: Any = srgm_compat
    for part in function.split("."):
        target = getattr(target, part)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return target(**arguments)


def assert_agrees(function: str, arguments: Mapping[str, Any], expected: Any) -> None:
    """Hold the port to R's numbers, given in order or by name."""
    result = port(function, arguments)
    if isinstance(expected, dict):
        assert list(result) == list(expected)
        expected = list(expected.values())
    np.testing.assert_allclose(
        list(result.values()) if isinstance(result, Mapping) else result,
        np.array(expected, dtype=float),
        rtol=rule_for(function, arguments)["relative"],
        atol=0,
        err_msg=f"{function} with { {k: v for k, v in arguments.items() if k != 't'} }",
        strict=True,
    )
