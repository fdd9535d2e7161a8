"""The Lehmann-Laplace paper, with its tables as recomputed in docs/papers.md."""

import numpy as np
import pytest

import srgm_plugins as srgm

PRINTED = {
    "xie30": {"a": 28.8803, "alpha": 1.3922e-5, "theta": 30, "phi": 0.0029},
    "poornima38": {"a": 36.4897, "alpha": 1.7721e-4, "theta": 80, "phi": 0.1148},
}


@pytest.mark.parametrize(
    ("name", "model", "loglik", "params"),
    [
        ("xie30", "goel-okumoto", -194.3812, {"b": 0.00417194}),
        ("xie30", "weibull", -193.6702, {"c": 1.1883}),
        ("xie30", "pareto3", -198.5488, {"alpha": 0.59134, "s": 30.02}),
        ("xie30", "lehmann-laplace-1", -195.6365, {"theta": 31.46}),
        ("xie30", "lehmann-laplace-2", -190.3670, {"phi": 0}),
        ("poornima38", "goel-okumoto", -288.4140, {"b": 0.00137426}),
        ("poornima38", "weibull", -285.8075, {"c": 1.3604}),
        ("poornima38", "pareto3", -300.4373, {"alpha": 0.53182, "s": 81}),
        (
            "poornima38",
            "lehmann-laplace-1",
            -287.1246,
            {"theta": 129, "alpha": 3.794, "phi": 432.3},
        ),
        ("poornima38", "lehmann-laplace-2", -283.9295, {"phi": 0}),
    ],
)
def test_the_distribution_fits(name, model, loglik, params):
    fit = srgm.fit(model, srgm.example(name), method="distribution")
    assert fit.loglik == pytest.approx(loglik, abs=1e-4)
    assert {key: fit.params[key] for key in params} == pytest.approx(params, rel=2e-4)


@pytest.mark.parametrize(
    ("name", "loglik", "curve", "alarm"),
    [
        ("xie30", -190.3710, [0.0028, 0.2017, 3.1343, 27.9185], 25),
        ("poornima38", -283.9883, [0.0563, 2.6582, 3.1250, 35.370], 17),
    ],
)
def test_the_printed_parameters_and_their_control_chart(name, loglik, curve, alarm):
    data = srgm.example(name)
    fit = srgm.evaluate("lehmann-laplace-2", data, PRINTED[name], method="distribution")
    assert fit.loglik == pytest.approx(loglik, abs=1e-4)
    assert fit.mvf(data.times[[0, 1, 2, -1]]) == pytest.approx(curve, abs=6e-4)
    assert srgm.control_chart(fit, limits="proportional").alarms == [alarm]


def test_the_profile_over_theta_peaks_at_the_estimate():
    fit = srgm.fit("lehmann-laplace-1", srgm.example("poornima38"), method="distribution")
    profile = fit.profile("theta")
    assert profile.values[np.argmax(profile.loglik)] == pytest.approx(129)
    assert profile.loglik.max() == pytest.approx(-287.1246, abs=1e-4)
