"""Lehmann-type Laplace II. The paper's equations 2.6.1 and 2.6.2 have sign slips; this is 4.1.2."""

from math import inf

import numpy as np

from srgm_plugins import Array, Limit, ModelInfo, Parameter, Params, hookimpl, limits

from ._common import LAPLACE_PAPER, TOTAL


class _ShiftedExponential:
    """m(t) = a(1 − e^(−b(t − theta))) from theta on."""

    @staticmethod
    @hookimpl
    def describe() -> ModelInfo:
        parameters = [TOTAL, Parameter("b", "rate"), Parameter("theta", "threshold")]
        return ModelInfo("exponential curve shifted to theta", parameters)

    @staticmethod
    @hookimpl
    def mvf(t: Array, params: Params) -> Array:
        return -params["a"] * np.expm1(-params["b"] * np.maximum(t - params["theta"], 0))

    @staticmethod
    @hookimpl
    def log_intensity(t: Array, params: Params) -> Array:
        since = t - params["theta"]
        return np.where(since >= 0, np.log(params["a"] * params["b"]) - params["b"] * since, -inf)


@hookimpl
def describe() -> ModelInfo:
    return ModelInfo(
        "lehmann-laplace-2",
        [TOTAL, Parameter("alpha"), Parameter("theta", "threshold"), Parameter("phi", "time")],
        aliases=["lld-ii", "lld-2"],
        formula="m(t) = a·k·e^((alpha + 1)z) for z ≤ 0, "
        "else a(1 − e^(−alpha·z) + k·e^(−(alpha + 1)z)); "
        "k = alpha/(2(alpha + 1)), z = (t − theta)/phi",
        shape="S-shaped",
        source=LAPLACE_PAPER,
        limits=[
            Limit(
                limits.ConstantRate, {"a": inf, "alpha": 0, "theta": inf, "phi": inf}, mle_only=True
            ),
            Limit(
                limits.ExponentialGrowth,
                {"a": inf, "alpha": 1, "theta": inf, "phi": lambda p: 2 / p["b"]},
                mle_only=True,
            ),
            Limit(
                _ShiftedExponential,
                {"a": lambda p: p["a"], "alpha": 0, "theta": lambda p: p["theta"], "phi": 0},
            ),
            Limit("Laplace curve", {"alpha": inf, "phi": inf}),
            Limit("rise to a constant rate", {"alpha": 0}),
        ],
    )


@hookimpl
def mvf(t: Array, params: Params) -> Array:
    alpha = params["alpha"]
    z = (t - params["theta"]) / params["phi"]
    after = np.maximum(z, 0)
    at_theta = alpha / (2 * (alpha + 1))
    rise = at_theta * np.exp(-(alpha + 1) * after) - np.expm1(-alpha * after)
    return params["a"] * rise * np.exp((alpha + 1) * np.minimum(z, 0))


@hookimpl
def log_intensity(t: Array, params: Params) -> Array:
    alpha = params["alpha"]
    z = (t - params["theta"]) / params["phi"]
    after = np.maximum(z, 0)
    tails = (alpha + 1) * np.minimum(z, 0) - alpha * after
    return np.log(params["a"] * alpha / params["phi"]) + np.log1p(-np.exp(-after) / 2) + tails
