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
    """A gamma distribution by its shape and rate. The default is flat."""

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
        if not (0 < mean < math.inf and 0 < variance < math.inf):
            raise InputError(f"A mean and a variance must be above 0, not {mean} and {variance}.")
        return cls(mean**2 / variance, mean / variance)

    @classmethod
    def from_percentiles(
        cls, low: float, high: float, levels: tuple[float, float] = (0.25, 0.75)
    ) -> GammaPrior:
        """The prior that is below `low` and below `high` with the probabilities in `levels`."""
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
