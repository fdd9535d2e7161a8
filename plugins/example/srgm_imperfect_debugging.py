"""Yamada's imperfect-debugging model with a linear fault content.

Fixes bring new faults, so the program holds a(1 + alpha·t) of them, and those not yet seen are
found at rate b: m′ = b·(a(1 + alpha·t) − m). The failure rate levels off at a·alpha, not at 0.
"""

import numpy as np

from srgm_plugins import Array, ModelInfo, Parameter, Params, hookimpl

# For smaller x, which the search reaches near a limit, x − (1 − e^(−x)) would lose its digits.
SERIES_BELOW = 1e-3


@hookimpl
def describe() -> ModelInfo:
    return ModelInfo(
        "imperfect-debugging",
        [Parameter("a", "total"), Parameter("b", "rate"), Parameter("alpha", "rate")],
        formula="m(t) = a(1 − e^(−bt))(1 − alpha/b) + a·alpha·t",
        shape="concave for alpha < b; no finite total",
        source="Yamada's second imperfect-debugging model",
    )


@hookimpl
def mvf(t: Array, params: Params) -> Array:
    a, b, alpha = params["a"], params["b"], params["alpha"]
    x = b * t
    found = -np.expm1(-x)
    series = x * x * (1 / 2 - x * (1 / 6 - x / 24))
    added = np.where(x < SERIES_BELOW, series, x - found)
    return a * (found + alpha / b * added)


@hookimpl
def intensity(t: Array, params: Params) -> Array:
    a, b, alpha = params["a"], params["b"], params["alpha"]
    return a * (b * np.exp(-b * t) - alpha * np.expm1(-b * t))
