"""Lehmann-type Laplace I: the Laplace distribution function raised to the power alpha."""

from math import inf

import numpy as np

from srgm_plugins import Array, Limit, ModelInfo, Parameter, Params, hookimpl, limits

from ._common import LAPLACE_PAPER, TOTAL


def _log_laplace(t: Array, params: Params) -> tuple[Array, Array]:
    """z, and the logarithm of the Laplace distribution function there."""
    z = (t - params["theta"]) / params["phi"]
    return z, np.minimum(z, 0) + np.log1p(-np.exp(-np.maximum(z, 0)) / 2)


@hookimpl
def describe() -> ModelInfo:
    return ModelInfo(
        "lehmann-laplace-1",
        [TOTAL, Parameter("alpha"), Parameter("theta", "threshold"), Parameter("phi", "time")],
        aliases=["lld-i", "lld-1"],
        formula="m(t) = a·L(z)^alpha; L(z) = e^z/2 for z ≤ 0, else 1 − e^(−z)/2; "
        "z = (t − theta)/phi",
        shape="S-shaped",
        source=LAPLACE_PAPER,
        limits=[
            Limit(
                limits.ConstantRate, {"a": inf, "alpha": 0, "theta": inf, "phi": inf}, mle_only=True
            ),
            Limit(
                limits.ExponentialGrowth,
                {"a": inf, "alpha": 1, "theta": inf, "phi": lambda p: 1 / p["b"]},
                mle_only=True,
            ),
            Limit("exponential rise that stops at theta", {"alpha": 0, "phi": 0}),
            Limit("constant rate that dies away after theta", {"alpha": 0}),
        ],
    )


@hookimpl
def log_mvf(t: Array, params: Params) -> Array:
    _, log_f = _log_laplace(t, params)
    return np.log(params["a"]) + params["alpha"] * log_f


@hookimpl
def log_intensity(t: Array, params: Params) -> Array:
    z, log_f = _log_laplace(t, params)
    alpha = params["alpha"]
    # Before theta, log_f + |z| is exactly −log 2: grouped so, a tiny alpha is not rounded away.
    density = np.where(z > 0, -z - np.log(2) - log_f, 0)
    return np.log(params["a"] * alpha / params["phi"]) + alpha * log_f + density
