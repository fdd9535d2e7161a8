"""These tests need the plugin installed: they find it through its entry point."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import srgm_plugins as srgm

NAME = "imperfect-debugging"
TRUE = {"a": 300, "b": 0.15, "alpha": 0.01}


@pytest.fixture(scope="module")
def data():
    return srgm.simulate(NAME, TRUE, end=100, seed=1)


def test_the_hooks_agree():
    assert srgm.check_model(NAME)


def test_the_curve_solves_its_differential_equation(data):
    a, b, alpha = TRUE.values()
    times = [1e-3, 1, 10, 100]
    solved = solve_ivp(
        lambda t, m: b * (a * (1 + alpha * t) - m),
        (0, 100),
        [0],
        t_eval=times,
        rtol=1e-11,
        atol=1e-13,
    )
    np.testing.assert_allclose(srgm.evaluate(NAME, data, TRUE).mvf(times), solved.y[0], rtol=1e-8)


def test_the_command_lists_it():
    command = [sys.executable, "-m", "srgm_plugins", "models"]
    assert NAME in subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_it_wins_on_its_own_data(data):
    assert srgm.compare(data).best.model == NAME


def test_it_takes_part_in_the_forecast_and_the_report(data, tmp_path):
    analysis = srgm.analyze(data)
    # Its rate levels off, so it shares the lead with the forecast's own plateaus.
    assert set(list(analysis.weights)[:2]) == {NAME, "plateau"}
    forecast = analysis.forecast(horizon=25)
    assert forecast.low < 25 * TRUE["a"] * TRUE["alpha"] < forecast.high
    srgm.write_report(analysis, tmp_path / "report.html")
    assert f"<td>{NAME}</td>" in (tmp_path / "report.html").read_text("utf-8")
