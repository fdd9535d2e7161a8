"""The port against R running in this process."""

from __future__ import annotations

from typing import Any

import numpy as np
import pytest
from harness import CASES, assert_agrees, port, series

import srgm_plugins as srgm
from srgm_compat import _objectives
from srgm_compat._arithmetic import Array
from srgm_compat._estimates import Duane
from srgm_compat._live_r import LiveR, RError

BUNDLED = [f"papers/{name}" for name in srgm.examples() if name not in ("tracker", "weekly")]
RANDOM = [f"random/{number}" for number in range(CASES["random"]["series"])]


def compare(r: LiveR, case: dict[str, Any], t: Array) -> None:
    arguments = {**case, "t": t}
    function = arguments.pop("function")
    try:
        expected = r.call(function, **arguments)
    except RError:
        with pytest.raises(srgm.InputError):
            port(function, arguments)
    else:
        assert_agrees(function, arguments, expected)


@pytest.mark.parametrize("name", BUNDLED + RANDOM)
def test_default_fits_and_curves(r: LiveR, name: str) -> None:
    t = series(name)
    for case in CASES["fits"]["defaults"] + CASES["curves"]["cases"]:
        compare(r, case, t)


@pytest.mark.parametrize("name", BUNDLED + RANDOM[: CASES["random"]["series_with_options"]])
def test_options(r: LiveR, name: str) -> None:
    t = series(name)
    for case in CASES["fits"]["options"]:
        compare(r, case, t)


@pytest.mark.parametrize(
    "t", [[5], [5, 3], [0, 3, 4], [3, 0, 0], [0, 0, 0], [7] * 12, [1e-300, 3e-300], [1e150, 3e150]]
)
def test_degenerate_series(r: LiveR, t: list[float]) -> None:
    for case in CASES["fits"]["defaults"]:
        compare(r, case, np.array(t, dtype=float))


@pytest.mark.parametrize("case", CASES["fits"]["defaults"], ids=lambda case: case["function"])
def test_a_broken_objective_is_caught(
    r: LiveR, case: dict[str, Any], monkeypatch: pytest.MonkeyPatch
) -> None:
    # This unit keeps Musa-Okumoto off the end of its interval, where any objective would do.
    t = series("papers/xie30") / 10
    compare(r, case, t)
    for name in dir(_objectives):
        if name.startswith(case["function"].replace(".", "_")):
            build = getattr(_objectives, name)
            monkeypatch.setattr(_objectives, name, lambda t, *a, f=build: f(t[:-1], *a))
    with pytest.raises(AssertionError, match="Not equal to tolerance"):
        compare(r, case, t)


@pytest.mark.usefixtures("r")
def test_results_print_as_r_prints_them() -> None:
    from rpy2 import robjects

    shown = robjects.r("function(a, b) capture.output(print(list(rho = a, theta = b)))")
    random = np.random.default_rng(1)
    values = [0, 1e5, 123456, 1e-4, 1.2e-4, 99999999.7, 1e15, 1e-100, np.nan, np.inf]
    values += [float(f"{x:.{k % 9}e}") for k, x in enumerate(10 ** random.uniform(-9, 14, 200))]
    for value in map(float, values):
        assert str(Duane(value, -value)) == "\n".join(shown(value, -value))
