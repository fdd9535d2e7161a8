"""Crow's exact results for the Duane model, against MIL-HDBK-189 and its tables."""

import math

import numpy as np
import pytest

import srgm_plugins as srgm
from tests import histories

times = srgm.FailureTimes.from_times
# The worked example of MIL-HDBK-189.
HANDBOOK = [
    *(2.6, 16.5, 16.5, 17.0, 21.4, 29.1, 33.3, 56.5, 63.1, 70.6, 73.0, 77.7, 93.9, 95.5, 98.1),
    *(101.1, 132.0, 142.2, 147.7, 149.0, 167.2, 190.7, 193.0, 198.7, 251.9, 282.5, 286.1),
]
SYS3 = srgm.example("sys3")


def table(name):
    rows = [{k: float(v) for k, v in row.items()} for row in histories.reference(name)]
    assert rows
    return rows


def test_the_handbooks_example():
    fit = srgm.fit("crow-amsaa", times(HANDBOOK, 300))
    assert fit.params == pytest.approx({"rho": 0.45384, "theta": 0.71634}, abs=1e-5)
    assert fit.unbiased_params == pytest.approx({"theta": 0.68981}, abs=1e-5)
    assert (fit.mtbf, *fit.interval("mtbf", 0.9)) == pytest.approx(
        (15.511, 9.867, 26.086), abs=1e-3
    )
    assert fit.interval("failure_rate", 0.9) == pytest.approx((1 / 26.086, 1 / 9.867), rel=1e-4)
    test = fit.goodness_of_fit()
    assert (test.statistic, test.rejected) == (pytest.approx(0.09106, abs=1e-5), False)

    fit = srgm.fit("duane", times(HANDBOOK))
    assert fit.unbiased_params["theta"] == pytest.approx(0.74154 * 25 / 27, abs=1e-5)
    assert (fit.mtbf, *fit.interval("mtbf", 0.9)) == pytest.approx(
        (14.290, 9.877, 24.584), abs=1e-3
    )

    fit = srgm.fit("duane", srgm.FailureCounts([20, 40, 60, 80, 100], [13, 16, 5, 8, 7]))
    assert fit.params == pytest.approx({"rho": 1.52931, "theta": 0.75285}, abs=1e-5)
    test = fit.goodness_of_fit()
    assert (test.statistic, test.p_value) == pytest.approx((5.450, 0.142), abs=1e-3)
    assert (test.test, fit.unbiased_params) == ("chi-squared", {})


def test_crows_factors():
    for row in table("crow_factors.csv"):
        n = int(row["failures"])
        for kind, end in ("time", n + 1), ("failure", n):
            fit = srgm.fit("duane", times(range(1, n + 1), end))
            factors = np.divide(fit.interval("mtbf", row["level"]), fit.mtbf)
            assert factors == pytest.approx([row[f"{kind}_lower"], row[f"{kind}_upper"]], rel=1e-5)


def test_crows_critical_values():
    from srgm_models._crow import _SETTLED, _null

    for row in table("cramer_von_mises.csv"):
        null = _null(min(int(row.pop("M")), _SETTLED))
        for share, critical in row.items():
            # The table is rounded, and both sides are simulated.
            error = 4 * math.sqrt(float(share) / len(null))
            assert np.mean(null > critical + 5e-4) - error < float(share)
            assert np.mean(null > critical - 5e-4) + error > float(share)


def test_the_hosts_test_agrees_with_crows_on_a_long_history(register):
    info = srgm.ModelInfo("plain-power", srgm.describe("duane").parameters)
    register(describe=lambda: info, mvf=lambda t, params: params["rho"] * t ** params["theta"])
    data = srgm.simulate("duane", {"rho": 3000, "theta": 0.6}, end=1, seed=0)
    general, exact = (srgm.fit(name, data) for name in ("plain-power", "duane"))
    assert general.goodness_of_fit().p_value == pytest.approx(
        exact.goodness_of_fit().p_value, abs=0.03
    )
    assert general.interval("mtbf") == pytest.approx(exact.interval("mtbf"), rel=2e-3)


def test_exact_results_go_only_with_the_fit_that_they_are_for(register):
    assert not srgm.fit("duane", SYS3, "least-squares").unbiased_params
    exact = srgm.fit("duane", SYS3).interval("mtbf")

    class Doubled:
        @srgm.hookimpl(wrapper=True)
        def mvf(self, t):
            return (yield) * (1 + t / (1 + t))

    register(Doubled())
    changed = srgm.fit("duane", SYS3)
    assert not changed.unbiased_params
    assert changed.interval("mtbf") != pytest.approx(exact, rel=0.01)
