"""Search coordinates: each parameter's range laid out on the whole real line."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._history.failures import Array
from ..._plugins.declarations import Coefficient, Parameter, Params, set_log

# The first and last coordinate of a grid. None is symmetric, so that no point falls on a special
# value, such as a shape of 1, at which a formula may be 0/0.
# A number of either sign goes from about −11 to 14.
_ANY_NUMBER = (-3.1, 3.3)
# A positive number with no unit goes from about 1/30 to 37.
_POSITIVE_NUMBER = (-3.4, 3.6)
# A bounded number goes from 1% of its range to 99.85%.
_BOUNDED_NUMBER = (-4.5, 6.5)
# A total goes from a twentieth of the failures seen to 55 times as many.
_TOTAL = (-3, 4)
# The slowest time scale on a grid is 12 history lengths: this is its logarithm.
_LOG_SLOWEST = 2.5
# The fastest is a little before the first failure, or before this part of the history.
_EARLY_PART = 20
# Locations beyond the end of the data, in history lengths or their logarithms.
_LATER = np.array([0.0, 0.5, 1.5, 4.0, 10.0])


@dataclass(frozen=True)
class Extent:
    """What the grids need to know of a history."""

    n: int
    end: float
    # Times by which the first failure, and 10, 30, 50, 70 and 90% of them, had been seen.
    marks: Array

    @property
    def first_failure(self) -> float:
        return self.marks[0]


@dataclass(frozen=True)
class Axis:
    """A parameter that ranges from `low` to `high`, in the unit of time of the search."""

    parameter: Parameter
    low: float
    high: float
    extent: Extent

    @classmethod
    def of(cls, parameter: Parameter, extent: Extent, unit: float) -> Axis:
        low, high = parameter.bounds
        if parameter.role == "count":
            low = extent.n - 1
        elif parameter.role != "decay" and not isinstance(parameter.power, str):
            factor = unit**parameter.power
            low, high = low * factor, high * factor
        return cls(parameter, low, high, extent)

    @property
    def is_coefficient(self) -> bool:
        return isinstance(self.parameter, Coefficient)

    @property
    def is_threshold(self) -> bool:
        return self.parameter.role == "threshold"

    def decode(self, x: Any, params: Params) -> None:
        """Put the value at coordinate `x` into `params`."""
        parameter = self.parameter
        name = parameter.name
        low, high = self.low, self.high
        if parameter.role == "threshold":
            params[name] = x
        elif isinstance(parameter, Coefficient):
            params[name] = x * parameter.step
        elif parameter.role == "decay":
            set_log(params, name, -np.exp(x))
        elif high == np.inf and low == 0:
            params[name] = np.exp(x)
        elif high == np.inf and low == -np.inf:
            # asinh straightens the ridges along which a location grows as a power of a scale.
            params[name] = np.sinh(x)
        elif high == np.inf:
            params[name] = low + np.exp(x)
        elif low == -np.inf:
            params[name] = high - np.exp(-x)
        elif (low, high) == (0, 1):
            set_log(params, name, -np.logaddexp(0, -x))
        else:
            params[name] = low + (high - low) / (1 + np.exp(-x))

    def value(self, x: float) -> float:
        params = Params()
        self.decode(np.float64(x), params)
        return float(params[self.parameter.name])

    def encode(self, params: Params) -> float:
        """The coordinate of this parameter's value in `params`."""
        parameter = self.parameter
        low, high = self.low, self.high
        value = np.float64(params[parameter.name])
        if parameter.role == "threshold":
            return float(value)
        if isinstance(parameter, Coefficient):
            return float(value / parameter.step)
        if parameter.role == "decay":
            return np.log(-params.log(parameter.name))
        if high == np.inf and low == -np.inf:
            return np.arcsinh(value)
        if high == np.inf:
            return np.log(value - low)
        if low == -np.inf:
            return -np.log(high - value)
        return np.log(value - low) - np.log(high - value)

    def grid(self, size: int) -> Array:
        """Coordinates that cover the plausible values."""
        role = self.parameter.role
        if self.is_coefficient:
            return np.linspace(-1, 1, size)
        if self.low == -np.inf and self.high == np.inf:
            return self._unbounded_grid(size)
        if role in ("total", "count"):
            return np.log(self.extent.n) + _evenly(*_TOTAL, size)
        if np.isfinite(self.high) and role != "decay":
            return _evenly(*_BOUNDED_NUMBER, size)
        power = self.parameter.power
        if isinstance(power, str):
            power = 1.0
        if power == 0:
            return _evenly(*_POSITIVE_NUMBER, size)
        slowest = np.log(self.extent.end) + _LOG_SLOWEST
        fastest = np.log(min(self.extent.first_failure, self.extent.end / _EARLY_PART)) - 1
        return -power * _evenly(slowest, fastest, size)

    def _unbounded_grid(self, size: int) -> Array:
        """A location in time follows the failures, and then goes on beyond the data."""
        marks = self.extent.marks
        end = self.extent.end
        if self.parameter.role == "log-time":
            values = np.concatenate([np.log(marks), np.log(end) + _LATER])
        elif self.parameter.role == "time":
            earlier = -_LATER[::-2]
            values = np.concatenate([earlier, marks / end, 1 + _LATER]) * end
        else:
            return _evenly(*_ANY_NUMBER, size)
        places = _evenly(0, len(values) - 1, size)
        return np.interp(places, np.arange(len(values)), np.arcsinh(values))


def _evenly(first: float, last: float, size: int) -> Array:
    """The same as np.linspace, which takes as long as some likelihoods do."""
    return first + np.arange(size) * ((last - first) / (size - 1))
