"""Gamma priors, and ways to state them."""

from __future__ import annotations

import math
from dataclasses import dataclass

from srgm_plugins import InputError

# The logarithm of a shape is sought between these. Beyond them, percentiles underflow or coincide.
_LEAST_LOG_SHAPE = -4
_MOST_LOG_SHAPE = 25
# It is found to nearly the last digit.
_TOLERANCE = 1e-13


@dataclass(frozen=True)
class GammaPrior:
    """A gamma distribution, as a prior for the Bayesian Jelinski-Moranda model.

    Give one to `srgm_plugins.fit` as `rate_prior`, for the failure rate at the start of testing, or
    as `phi_prior`, for the fall in that rate with each fix. Both are per unit of the data's time.
    The density is proportional to `x^(shape − 1)·e^(−rate·x)`, so the defaults give a flat prior.

    Attributes:
        shape: The shape, above 0. For a given mean, a larger shape gives a narrower prior.
        rate: The distribution's rate parameter, 0 or more. The mean is `shape / rate`.

    Raises:
        InputError: A value is out of its range.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_models import GammaPrior
        >>> prior = GammaPrior.from_moments(mean=0.1, variance=0.0004)
        >>> round(prior.shape), round(prior.rate)
        (25, 250)
        >>> fit = srgm.fit("bayesian-jelinski-moranda", srgm.example("xie30"), rate_prior=prior)
        >>> round(fit.params["rate"], 3)
        0.103
    """

    shape: float = 1.0
    rate: float = 0.0

    def __post_init__(self) -> None:
        if not (0 < self.shape < math.inf and 0 <= self.rate < math.inf):
            raise InputError(
                f"A gamma prior needs a shape above 0 and a rate of 0 or more, "
                f"not {self.shape!r} and {self.rate!r}."
            )

    @classmethod
    def from_moments(cls, mean: float, variance: float) -> GammaPrior:
        """Return the prior that has a given mean and variance.

        Args:
            mean: The value that you expect, above 0.
            variance: The square of the standard deviation, above 0.

        Raises:
            InputError: A value is not a finite number above 0.
        """
        if not (0 < mean < math.inf and 0 < variance < math.inf):
            raise InputError(f"A mean and a variance must be above 0, not {mean} and {variance}.")
        return cls(mean**2 / variance, mean / variance)

    @classmethod
    def from_percentiles(
        cls, low: float, high: float, levels: tuple[float, float] = (0.25, 0.75)
    ) -> GammaPrior:
        """Return the prior that has two given percentiles.

        Args:
            low: The lower percentile, above 0.
            high: The higher percentile, above `low`.
            levels: The probabilities that the value is below `low`, and below `high`. With the
                default, `low` and `high` are the quartiles.

        Raises:
            InputError: The values or the levels do not rise, or no usable gamma prior has them.

        Example:
            >>> from srgm_models import GammaPrior
            >>> prior = GammaPrior.from_percentiles(0.0005, 0.005, levels=(0.05, 0.95))
            >>> round(prior.shape, 2), round(prior.rate)
            (2.44, 1088)
        """
        from scipy.optimize import brentq
        from scipy.special import gammaincinv

        low_level, high_level = levels
        if not (0 < low < high < math.inf and 0 < low_level < high_level < 1):
            raise InputError(
                "Percentiles need 0 < low < high, and two rising levels between 0 and 1."
            )

        def excess(log_shape: float) -> float:
            below, above = gammaincinv(math.exp(log_shape), levels)
            return float(below / above - low / high)

        if not excess(_LEAST_LOG_SHAPE) < 0 < excess(_MOST_LOG_SHAPE):
            raise InputError(f"No usable gamma prior has the percentiles {low} and {high}.")
        shape = math.exp(brentq(excess, _LEAST_LOG_SHAPE, _MOST_LOG_SHAPE, xtol=_TOLERANCE))
        return cls(shape, float(gammaincinv(shape, low_level)) / low)
