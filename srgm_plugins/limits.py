"""Curves that many models tend to at the edge of their parameters' range.

On some data a model has no best parameters. For example, if failures do not slow down, the
likelihood of Goel-Okumoto keeps rising as its total `a` grows and its rate `b` shrinks. Its curve
then tends to a straight line, which is `ConstantRate`. The fit gets the status "boundary", and
predicts from that limiting curve.

This module is for the authors of plugins. Name one of its classes in a `Limit`, and the curve is
fitted beside your model. If a model declares no limits, the estimator looks among these curves for
the one that its search was heading to.

Each class is a small plugin whose hooks are static methods, so use the class itself and not an
instance. Where it has a `fit` hook, the estimator starts from that answer and needs no wider
search. In the formulas, `m(t)` is the expected number of failures by time `t`.
"""

import numpy as np

from ._history.failures import Array, FailureData
from ._plugins import exponents
from ._plugins.declarations import ModelInfo, Parameter, Params
from ._plugins.marker import hookimpl

__all__ = [
    "ConstantRate",
    "ExponentialDecay",
    "ExponentialGrowth",
    "LinearRate",
    "Logarithmic",
    "PowerLaw",
]

_TOTAL = Parameter("a", "total")
_RATE = Parameter("b", "rate")


class ConstantRate:
    """The curve `m(t) = rate·t`, whose failure rate never changes.

    Most growth models tend to it when the data shows no growth.

    Example:
        These are the failures expected by the times 1 and 4.

        >>> import numpy as np
        >>> import srgm_plugins as srgm
        >>> params = srgm.Params({"rate": 2.0})
        >>> srgm.limits.ConstantRate.mvf(np.array([1.0, 4.0]), params).round(2).tolist()
        [2.0, 8.0]
    """

    @staticmethod
    @hookimpl
    def describe() -> ModelInfo:
        """Return the curve's name and its parameter, `rate`."""
        return ModelInfo("constant rate", [Parameter("rate", "total", power=1)])

    @staticmethod
    @hookimpl
    def mvf(t: Array, params: Params) -> Array:
        """Return the expected number of failures by each time.

        Args:
            t: An array of times.
            params: The value of `rate`.
        """
        return params["rate"] * t

    @staticmethod
    @hookimpl
    def intensity(params: Params) -> Array:
        """Return the failure rate, which is the same at all times.

        Args:
            params: The value of `rate`.
        """
        return params["rate"]


class LinearRate:
    """The curve `m(t) = rho·t²`, whose failure rate rises in proportion to time.

    The delayed S-shaped model tends to it when the data ends long before the rate's peak.

    Example:
        These are the failures expected by the times 1 and 4.

        >>> import numpy as np
        >>> import srgm_plugins as srgm
        >>> params = srgm.Params({"rho": 2.0})
        >>> srgm.limits.LinearRate.mvf(np.array([1.0, 4.0]), params).round(2).tolist()
        [2.0, 32.0]
    """

    @staticmethod
    @hookimpl
    def describe() -> ModelInfo:
        """Return the curve's name and its parameter, `rho`."""
        return ModelInfo("linearly rising rate", [Parameter("rho", "total", power=2)])

    @staticmethod
    @hookimpl
    def mvf(t: Array, params: Params) -> Array:
        """Return the expected number of failures by each time.

        Args:
            t: An array of times.
            params: The value of `rho`.
        """
        return params["rho"] * t**2

    @staticmethod
    @hookimpl
    def intensity(t: Array, params: Params) -> Array:
        """Return the failure rate at each time.

        Args:
            t: An array of times.
            params: The value of `rho`.
        """
        return 2 * params["rho"] * t


class PowerLaw:
    """The curve `m(t) = rho·t^theta`, whose failure rate falls if `theta` is below 1.

    The Weibull model tends to it as its total of faults grows without bound.

    Example:
        These are the failures expected by the times 1 and 4.

        >>> import numpy as np
        >>> import srgm_plugins as srgm
        >>> params = srgm.Params({"rho": 2.0, "theta": 0.5})
        >>> logs = srgm.limits.PowerLaw.log_mvf(np.array([1.0, 4.0]), params)
        >>> np.exp(logs).round(2).tolist()
        [2.0, 4.0]
    """

    @staticmethod
    @hookimpl
    def describe() -> ModelInfo:
        """Return the curve's name and its parameters, `rho` and `theta`."""
        return ModelInfo(
            "power law", [Parameter("rho", "total", power="theta"), Parameter("theta")]
        )

    @staticmethod
    @hookimpl
    def log_mvf(t: Array, params: Params) -> Array:
        """Return the logarithm of the expected number of failures by each time.

        Args:
            t: An array of times.
            params: The values of `rho` and `theta`.
        """
        return np.log(params["rho"]) + params["theta"] * np.log(t)

    @staticmethod
    @hookimpl
    def log_intensity(t: Array, params: Params) -> Array:
        """Return the logarithm of the failure rate at each time.

        Args:
            t: An array of times.
            params: The values of `rho` and `theta`.
        """
        return np.log(params["rho"] * params["theta"]) + (params["theta"] - 1) * np.log(t)

    @staticmethod
    @hookimpl
    def fit(data: FailureData, method: str) -> dict[str, float] | None:
        """Estimate `rho` and `theta` by maximum likelihood.

        Args:
            data: The history.
            method: The method of fitting. Only "mle" gets an answer.

        Returns:
            The parameters by name, or None to leave the case to the general estimator.
        """
        if method != "mle":
            return None
        theta = exponents.of_power(data)
        if not theta:
            return None
        return {"rho": data.n_failures * np.exp(-theta * np.log(data.end)), "theta": theta}


class Logarithmic:
    """The curve `m(t) = a·log(1 + b·t)` of Musa and Okumoto.

    Its failure rate falls, but the number of failures has no bound.

    Example:
        These are the failures expected by the times 1 and 4.

        >>> import numpy as np
        >>> import srgm_plugins as srgm
        >>> params = srgm.Params({"a": 10.0, "b": 0.5})
        >>> srgm.limits.Logarithmic.mvf(np.array([1.0, 4.0]), params).round(2).tolist()
        [4.05, 10.99]
    """

    @staticmethod
    @hookimpl
    def describe() -> ModelInfo:
        """Return the curve's name and its parameters, `a` and `b`."""
        return ModelInfo("logarithmic (Musa-Okumoto) curve", [_TOTAL, _RATE])

    @staticmethod
    @hookimpl
    def mvf(t: Array, params: Params) -> Array:
        """Return the expected number of failures by each time.

        Args:
            t: An array of times.
            params: The values of `a` and `b`.
        """
        return params["a"] * np.log1p(params["b"] * t)

    @staticmethod
    @hookimpl
    def log_intensity(t: Array, params: Params) -> Array:
        """Return the logarithm of the failure rate at each time.

        Args:
            t: An array of times.
            params: The values of `a` and `b`.
        """
        return np.log(params["a"] * params["b"]) - np.log1p(params["b"] * t)


class ExponentialDecay:
    """The curve `m(t) = a·(1 − e^(−b·t))` of Goel and Okumoto.

    Its failure rate falls exponentially, and `a` failures are expected in all.

    Example:
        These are the failures expected by the times 1 and 4.

        >>> import numpy as np
        >>> import srgm_plugins as srgm
        >>> params = srgm.Params({"a": 10.0, "b": 0.5})
        >>> srgm.limits.ExponentialDecay.mvf(np.array([1.0, 4.0]), params).round(2).tolist()
        [3.93, 8.65]
    """

    @staticmethod
    @hookimpl
    def describe() -> ModelInfo:
        """Return the curve's name and its parameters, `a` and `b`."""
        return ModelInfo("exponential (Goel-Okumoto) curve", [_TOTAL, _RATE])

    @staticmethod
    @hookimpl
    def mvf(t: Array, params: Params) -> Array:
        """Return the expected number of failures by each time.

        Args:
            t: An array of times.
            params: The values of `a` and `b`.
        """
        return -params["a"] * np.expm1(-params["b"] * t)

    @staticmethod
    @hookimpl
    def log_intensity(t: Array, params: Params) -> Array:
        """Return the logarithm of the failure rate at each time.

        Args:
            t: An array of times.
            params: The values of `a` and `b`.
        """
        return np.log(params["a"] * params["b"]) - params["b"] * t

    @staticmethod
    @hookimpl
    def fit(data: FailureData, method: str) -> dict[str, float] | None:
        """Estimate `a` and `b` by maximum likelihood.

        Args:
            data: The history.
            method: The method of fitting. Only "mle" gets an answer.

        Returns:
            The parameters by name, or None to leave the case to the general estimator.
        """
        if method != "mle":
            return None
        b = exponents.of_decay(data)
        if not b:
            return None
        return {"a": -data.n_failures / np.expm1(-b), "b": b / data.end}


class ExponentialGrowth:
    """The curve `m(t) = a·(e^(b·t) − 1)`, whose failure rate rises exponentially.

    The logistic model tends to it when the data ends long before the rate's peak.

    Example:
        These are the failures expected by the times 1 and 4.

        >>> import numpy as np
        >>> import srgm_plugins as srgm
        >>> params = srgm.Params({"a": 10.0, "b": 0.5})
        >>> logs = srgm.limits.ExponentialGrowth.log_mvf(np.array([1.0, 4.0]), params)
        >>> np.exp(logs).round(2).tolist()
        [6.49, 63.89]
    """

    @staticmethod
    @hookimpl
    def describe() -> ModelInfo:
        """Return the curve's name and its parameters, `a` and `b`."""
        return ModelInfo("exponentially rising rate", [_TOTAL, _RATE])

    @staticmethod
    @hookimpl
    def log_mvf(t: Array, params: Params) -> Array:
        """Return the logarithm of the expected number of failures by each time.

        Args:
            t: An array of times.
            params: The values of `a` and `b`.
        """
        bt = params["b"] * t
        return np.log(-params["a"] * np.expm1(-bt)) + bt

    @staticmethod
    @hookimpl
    def log_intensity(t: Array, params: Params) -> Array:
        """Return the logarithm of the failure rate at each time.

        Args:
            t: An array of times.
            params: The values of `a` and `b`.
        """
        return np.log(params["a"] * params["b"]) + params["b"] * t

    @staticmethod
    @hookimpl
    def fit(data: FailureData, method: str) -> dict[str, float] | None:
        """Estimate `a` and `b` by maximum likelihood.

        Args:
            data: The history.
            method: The method of fitting. Only "mle" gets an answer.

        Returns:
            The parameters by name, or None to leave the case to the general estimator.
        """
        if method != "mle":
            return None
        b = exponents.of_growth(data)
        if not b:
            return None
        return {"a": data.n_failures / np.expm1(b), "b": b / data.end}
