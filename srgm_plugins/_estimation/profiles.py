"""Profile likelihoods, and the intervals that they give."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._history.failures import Array, FailureData
from .._messages.display import Block, Result, Table
from .._messages.errors import InputError, suggest
from .._plugins.declarations import Parameter, Params
from .._plugins.model import Model
from .general import RATE, REMAINING, TOTAL, Axis, Scaled, Surface, search
from .intervals import FAILURE_RATE, MTBF, Interval, reciprocal
from .process import Process

# A smaller share of faults remaining is lost in the rounding of the total, and counts as none.
_NONE_LEFT = 1e-12
# Rounding may put a count this far below the failures seen.
_COUNT_ROUNDING = 1e-9
# An end of an interval this near a whole number includes it.
_WHOLE_ROUNDING = 1e-6

# A profile that is drawn spans the interval at this level, in enough points for a smooth curve.
DRAWN_LEVEL = 0.99
_DRAWN_POINTS = 41
# A threshold's profile has corners, so it is drawn at more points.
_DRAWN_THRESHOLDS = 100

# Distances in search coordinates.
# How far from its centre a parameter is followed at most, and how far it is drawn.
_REACH = 40.0
_DRAWN_REACH = _REACH / 4
# The steps toward an end of an interval start short and grow, but never enough to jump a dip.
_FIRST_STEP = 0.05
_STEP_GROWTH = 2.5
_LONGEST_STEP = 3
# A profile has levelled off above the cut if, this far out, a step this long changes its excess
# by less than this share.
_FAR_OUT = 8
_LONG_STEP = 2
_LEVELLED = 1e-4
# Where the estimate is infinite, a value inside the interval is looked for at these distances.
_TRIAL_DISTANCES = (0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512)
# The ends are found to about seven digits.
_ROOT_TOLERANCE = 1e-7
# The root finder needs finite values, so the profile is taken to fall no further below the cut.
_LOWEST_EXCESS = -1e3


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Result):
    """The profile likelihood of one quantity, as `Fit.profile` returns it.

    Attributes:
        name: The parameter, or other quantity, that was held fixed.
        values: The values at which it was held.
        loglik: For each of those values, the highest log-likelihood that the other parameters
            can reach. It is −∞ at a value that the data rules out.

    Example:
        >>> import srgm_plugins as srgm
        >>> fit = srgm.fit("goel-okumoto", srgm.example("xie30"))
        >>> profile = fit.profile("a", [25, 35, 45])
        >>> profile.loglik.round(2).tolist()
        [-121.37, -120.37, -121.34]
    """

    name: str
    values: Array
    loglik: Array

    def _fields(self) -> dict[str, Any]:
        return {"name": self.name, "values": self.values, "loglik": self.loglik}

    def _blocks(self) -> list[Block]:
        rows = list(zip(self.values.tolist(), self.loglik.tolist(), strict=True))
        return [Table([self.name, "log-likelihood"], rows, {"log-likelihood": ".4f"})]


def _held_for(name: str, model: Model) -> Parameter:
    """What is held fixed to profile `name`: a parameter, or a quantity that `Surface` can hold."""
    parameters = {p.name: p for p in model.info.parameters}
    if name in (TOTAL, REMAINING):
        for parameter in parameters.values():
            if parameter.role == "count":
                return parameter
    if name in parameters:
        return parameters[name]
    if name == FAILURE_RATE:
        return Parameter(RATE, "total", power=1)
    if name == MTBF:
        return Parameter(RATE, "total", power=-1)
    return Parameter(name, "total")


class Profiler:
    """The profile likelihood of a parameter, the faults in all or remaining, or the rate now."""

    def __init__(
        self,
        model: Model,
        data: FailureData,
        method: str,
        loglik: float,
        process: Process,
        estimates: Mapping[str, float],
        name: str,
    ) -> None:
        if name not in estimates:
            raise InputError(
                f"{model.name} has no parameter {name!r}.{suggest(name, estimates)} "
                f"Choose from {', '.join(estimates)}."
            )
        self._model = model
        self._data = data
        self._method = method
        self._top = loglik
        self._process = process
        self._scaled = Scaled(data, process.unit)
        self._label = name
        self._held = _held_for(name, model)
        if method == "distribution" and self._held.role == "total":
            raise InputError(f"The distribution method's likelihood does not depend on {name}.")
        # A model that counts its faults has the remaining ones less those seen.
        self._seen = 0
        self._estimate = estimates[name]
        if name == REMAINING and self._held.role == "count":
            self._seen = data.n_failures
            self._estimate += self._seen
        # The peak that was found at each coordinate of the held value, for later searches to use.
        self._tried: dict[float, Array] = {}
        if process.model is model:
            self._remember_estimate()

    @np.errstate(all="ignore")
    def _remember_estimate(self) -> None:
        x = self._surface(1.0).locate(self._process.scaled)
        place = self._encode(self._estimate)
        if x is not None and np.isfinite(place):
            self._tried[place] = x

    def _surface(self, held: float) -> Surface:
        return Surface(self._model, self._scaled, self._method, {self._held.name: held})

    def at(self, value: float) -> float:
        """The highest log-likelihood with the quantity held at `value`."""
        if self._held.role == "count" and value < self._data.n_failures - _COUNT_ROUNDING:
            return -math.inf
        if self._held.name == RATE and self._label == MTBF:
            surface = self._surface(reciprocal(value))
        else:
            surface = self._surface(value)
        place = self._encode(value)
        peak = search(surface, starts=self._starts_near(place))
        if peak.end in ("maximum", "flat") and np.isfinite(place):
            self._tried[place] = peak.x
        return peak.value + self._scaled.jacobian

    def _starts_near(self, place: float) -> list[Array]:
        """The peak at the nearest value already tried, and the line through the nearest two."""
        near = sorted(self._tried, key=lambda tried: abs(tried - place))[:2]
        starts = [self._tried[tried] for tried in near]
        if len(near) < 2 or not np.isfinite(place):
            return starts
        nearest, second = near
        first_peak, second_peak = starts
        on_line = first_peak + (second_peak - first_peak) * (place - nearest) / (second - nearest)
        return [first_peak, on_line]

    @np.errstate(all="ignore")
    def profile(self, values: ArrayLike | None, drop: float) -> Profile:
        """By default, at values across the interval at whose ends it has fallen by `drop`."""
        if values is None:
            points = self._default_values(drop)
        else:
            points = np.atleast_1d(np.asarray(values, dtype=float)) + self._seen
        heights = np.array([self.at(point) for point in points])
        return Profile(self._label, points - self._seen, heights)

    def _default_values(self, drop: float) -> Array:
        if self._held.role == "threshold":
            times, _ = self._data.cumulative()
            times = np.unique(times)
            picks = np.linspace(0, len(times) - 1, _DRAWN_THRESHOLDS).round().astype(int)
            return times[np.unique(picks)]
        ends = [self._encode(end + self._seen) for end in self.interval(drop)]
        low, high = np.clip(ends, -_DRAWN_REACH, _DRAWN_REACH)
        return np.array([self._decode(x) for x in np.linspace(low, high, _DRAWN_POINTS)])

    # Roots are found on the parameter's own axis, centred on a value that suits the user's unit.

    @cached_property
    def _axis(self) -> Axis:
        held = self._held
        if held.role == "threshold":
            held = Parameter(held.name, "time")
        return Axis.of(held, self._scaled.extent, 1.0)

    @cached_property
    def _centre(self) -> float:
        axis = self._axis
        held = axis.parameter
        if axis.low == -np.inf or (np.isfinite(axis.high) and held.role != "decay"):
            return 0.0
        # A typical value is the number of failures to one power, over the length to another.
        time_power = held.power
        if isinstance(time_power, str):
            time_power = self._process.params.get(time_power, 1.0)
        if not np.isfinite(time_power):
            time_power = 1.0
        size_power = 0.0
        if held.name == RATE:
            size_power = time_power
        elif held.role in ("total", "count"):
            size_power = 1.0
        return math.log(axis.extent.n) * size_power - time_power * math.log(self._data.end)

    @property
    def _unit(self) -> float:
        """A time that may have either sign is measured in history lengths."""
        if self._held.role == "time" and self._held.bounds == (-np.inf, np.inf):
            return self._data.end
        return 1.0

    def _decode(self, x: float) -> float:
        return self._axis.value(x + self._centre) * self._unit

    def _encode(self, value: float) -> float:
        params = Params({self._held.name: value / self._unit})
        return float(self._axis.encode(params)) - self._centre

    @np.errstate(all="ignore")
    def interval(self, drop: float) -> Interval:
        """The values whose log-likelihood is within `drop` of the highest."""
        n = self._data.n_failures
        if self._held.name in (TOTAL, REMAINING) and not self._has_total():
            return Interval(math.inf, math.inf)
        x = self._encode(self._estimate)
        if self._held.name == REMAINING and self._estimate < _NONE_LEFT * n:
            x = -math.inf
        ends = []
        for side in -1, 1:
            if x == side * np.inf:
                ends.append(self._estimate)
            else:
                ends.append(self._decode(self._crossing(x, side, self._top - drop)))
        low, high = sorted(ends)
        if self._held.role == "count":
            low = max(float(np.ceil(low - _WHOLE_ROUNDING)), n)
            high = float(np.floor(high + _WHOLE_ROUNDING))
        return Interval(low - self._seen, high - self._seen)

    def _has_total(self) -> bool:
        """Whether the model's total is finite at any parameters."""
        if self._model.of_gaps or not self._model.traits.multiplier:
            if self._estimate == math.inf:
                return False
            raise InputError(
                f"The total of {self._model.name} cannot be profiled: it needs a count, or one "
                "total that multiplies the whole curve. Write any other total as a ratio to it."
            )
        return self._estimate < math.inf or self.at(2.0 * self._data.n_failures) > -math.inf

    def _crossing(self, x: float, side: int, height: float) -> float:
        """Where the profile falls to `height`, going from `x` toward one side."""

        @cache
        def excess(point: float) -> float:
            return max(self.at(self._decode(point)) - height, _LOWEST_EXCESS)

        if np.isfinite(x):
            return _root(excess, x, side)
        # The estimate is at the other end of the range: first find any value inside.
        for distance in _TRIAL_DISTANCES:
            if excess(-side * distance) > 0:
                return _root(excess, -side * distance, side)
        return x


def _root(excess: Callable[[float], float], x: float, side: int) -> float:
    """Where `excess` first falls below 0 on one side of `x`; infinite if it never does."""
    from scipy.optimize import brentq

    step = _FIRST_STEP
    reach = abs(x) + _REACH
    here = excess(x)
    while side * (x + side * step) < reach:
        ahead = x + side * step
        there = excess(ahead)
        if there < 0:
            if here > 0:
                return float(brentq(excess, *sorted((x, ahead)), xtol=_ROOT_TOLERANCE))
            return x
        if step > _LONG_STEP and side * x > _FAR_OUT and abs(there - here) < _LEVELLED * there:
            break
        x = ahead
        here = there
        step = min(step * _STEP_GROWTH, _LONGEST_STEP)
    return side * math.inf
