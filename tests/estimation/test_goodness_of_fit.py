"""The test of fit: its level, its power, and what it cannot test."""

import numpy as np
import pytest
from scipy import stats

import srgm_plugins as srgm

times = srgm.FailureTimes.from_times
SYS3 = srgm.example("sys3")
GO = {"a": 110, "b": 0.025}


@pytest.mark.parametrize(
    ("model", "params", "stop"),
    [
        ("go", GO, {"end": 100}),
        ("go", GO, {"ends": np.arange(1, 101)}),
        ("moranda", {"D": 4, "theta": 0.024}, {"n_failures": 60}),
    ],
)
def test_a_true_model_is_rejected_as_often_as_the_level_says(model, params, stop):
    histories = (srgm.simulate(model, params, seed=seed, **stop) for seed in range(150))
    p = [srgm.fit(model, data).goodness_of_fit().p_value for data in histories]
    for level in 0.05, 0.2:
        assert stats.binomtest(int(np.less(p, level).sum()), len(p), level).pvalue > 0.01


@pytest.mark.parametrize("seed", range(3))
def test_wrong_models_are_rejected(seed):
    for stop in {"end": 100}, {"ends": np.arange(5, 101, 5)}:
        peak = srgm.simulate("weibull", {"a": 100, "b": 8e-6, "c": 3}, seed=seed, **stop)
        assert all(srgm.fit(name, peak).goodness_of_fit().rejected for name in ("go", "duane"))
    working = srgm.simulate("musa-okumoto", {"theta0": 150, "theta1": 0.05}, end=90, seed=seed)
    office = times(working.times // 1 + 0.4 + working.times % 1 / 4)
    for name in "lv-linear", "lv-quadratic":
        assert "fails the test of fit" in srgm.fit(name, office).goodness_of_fit().summary


def test_the_test_does_not_depend_on_the_unit():
    for name in "weibull", "gompertz", "lv-quadratic", "jm":
        one, other = (srgm.fit(name, SYS3.in_units_of(u)).goodness_of_fit() for u in (1, 1e7))
        assert one.p_value == pytest.approx(other.p_value, rel=1e-3)


def test_what_cannot_be_tested_says_why():
    for fit, why in [
        (srgm.fit("go", times([1, 2, 9], 20)), "too little data"),
        (srgm.fit("duane", times([1, 9])), "too little data"),
        (srgm.fit("go", srgm.FailureCounts([1, 2, 3, 4], [6, 4, 2, 1])), "too little data"),
        (srgm.fit("go", SYS3, "least-squares"), "maximum likelihood"),
        (srgm.evaluate("go", SYS3, GO), "maximum likelihood"),
        (srgm.fit("duane", times([0, 1, 2, 5])), "failed"),
    ]:
        test = fit.goodness_of_fit()
        assert (test.p_value, test.rejected) == (None, False)
        assert why in repr(test)
