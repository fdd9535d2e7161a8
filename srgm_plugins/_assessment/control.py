"""Control charts: where did failures come faster than a fitted model allows?"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._estimation import Fit, expected_between, multiplier, of_gaps
from .._history.failures import Array, FailureCounts, FailureTimes
from .._messages.display import Block, Result
from .._messages.errors import InputError, suggest

_LIMITS = ("exponential", "proportional")
# The centre, and the probabilities beyond three standard deviations of a normal distribution.
_LEVELS = np.array([0.00135, 0.5, 0.99865])
# The sentence lists no more alarms than this.
_MOST_LISTED = 20
# SciPy's Poisson quantiles need a mean above 0.
_LEAST_MEAN = 1e-300


@dataclass(frozen=True, eq=False, repr=False)
class ControlChart(Result):
    """The points, limits and alarms of a control chart, as `control_chart` returns them.

    The points are numbered from 1, so point `i` is `values[i - 1]`.

    Attributes:
        fit: The fit that is charted.
        limits: The kind of limits: "exponential" or "proportional" for failure times, and
            "Poisson" for counts.
        values: The points. For failure times, point `i` is the number of failures that the fit
            expects between failure `i` and the next. For counts, it is the count of period `i`.
        lower: The lower limit, at the probability 0.00135. It is one number for failure times,
            and an array with a number for each period for counts.
        center: The centre line, at the probability 0.5, in the same form as `lower`.
        upper: The upper limit, at the probability 0.99865, in the same form as `lower`.
        alarms: The numbers of the points at which failures came too fast. Those are the points
            under `lower` for failure times, and over `upper` for counts.
        lulls: The numbers of the points beyond the other limit, where failures came too slowly.

    Example:
        >>> import srgm_plugins as srgm
        >>> data = srgm.FailureCounts(ends=range(1, 9), counts=[20, 16, 13, 10, 27, 7, 5, 4])
        >>> chart = srgm.control_chart(srgm.fit("goel-okumoto", data))
        >>> chart.alarms, chart.lulls
        ([5], [])
        >>> int(chart.values[4]), int(chart.upper[4])
        (27, 22)
    """

    fit: Fit
    limits: str
    values: Array
    lower: float | Array
    center: float | Array
    upper: float | Array
    alarms: list[int]
    lulls: list[int]

    def _fields(self) -> dict[str, Any]:
        names = "limits", "values", "lower", "center", "upper", "alarms", "lulls"
        return {"model": self.fit.model, **{name: getattr(self, name) for name in names}}

    def _blocks(self) -> list[Block]:
        return [control_sentence(self)]


def control_sentence(chart: ControlChart) -> str:
    """What a chart found, in one sentence."""
    title = f"Control chart of {chart.fit.model}, with {chart.limits} limits"
    if not chart.alarms:
        return f"{title}: no alarms."
    point = "failure" if isinstance(chart.fit.data, FailureTimes) else "interval"
    listed = [str(alarm) for alarm in chart.alarms[:_MOST_LISTED]]
    if len(chart.alarms) > _MOST_LISTED:
        listed.append("…")
    return f"{title}: alarms at {point} {', '.join(listed)}."


@np.errstate(all="ignore")
def control_chart(fit: Fit, limits: str = "exponential") -> ControlChart:
    """Find where failures came faster or slower than a fitted model allows.

    Args:
        fit: A result of `fit` or `evaluate` for a Poisson-process model.
        limits: The kind of limits for failure times. With "exponential", 0.135% of the points
            are false alarms if the model is true. "proportional" limits are 0.00135, 0.5 and
            0.99865 times the model's total, as in the Lehmann-Laplace paper. For counts, leave
            this out: their limits are Poisson quantiles.

    Returns:
        The chart. `srgm.plots.control_chart` draws it.

    Raises:
        InputError: The fit is of a model of gaps, or "proportional" limits are asked for with
            counts or with no finite total.
        FitError: The fit failed.

    Example:
        >>> import srgm_plugins as srgm
        >>> chart = srgm.control_chart(srgm.fit("goel-okumoto", srgm.example("xie30")))
        >>> len(chart.values), chart.alarms, round(chart.upper, 2)
        (29, [], 6.61)
    """
    if not isinstance(fit, Fit):
        raise InputError("control_chart needs the result of srgm.fit or srgm.evaluate.")
    if limits not in _LIMITS:
        raise InputError(
            f"limits is {limits!r}.{suggest(str(limits), _LIMITS)} Choose {' or '.join(_LIMITS)}."
        )
    if of_gaps(fit):
        raise InputError(f"{fit.model} is a model of gaps: chart a Poisson-process model instead.")
    if isinstance(fit.data, FailureTimes):
        return _chart_of_times(fit, fit.data, limits)
    if limits == "proportional":
        raise InputError("Proportional limits need failure times: leave limits out for counts.")
    return _chart_of_counts(fit, fit.data)


def _chart_of_times(fit: Fit, data: FailureTimes, limits: str) -> ControlChart:
    values = expected_between(fit, data.times)
    lines = -np.log1p(-_LEVELS) if limits == "exponential" else _total(fit) * _LEVELS
    lower, center, upper = lines.tolist()
    alarms = _numbers_of(values < lower)
    lulls = _numbers_of(values > upper)
    return ControlChart(fit, limits, values, lower, center, upper, alarms, lulls)


def _chart_of_counts(fit: Fit, data: FailureCounts) -> ControlChart:
    values = data.counts.astype(float)
    means = np.maximum(expected_between(fit, np.append(0, data.ends)), _LEAST_MEAN)
    lower, center, upper = _poisson_quantiles(_LEVELS[:, None], means)
    alarms = _numbers_of(values > upper)
    lulls = _numbers_of(values < lower)
    return ControlChart(fit, "Poisson", values, lower, center, upper, alarms, lulls)


def _poisson_quantiles(levels: Array, means: Array) -> Array:
    """As `scipy.stats` gives them, which takes a second to import."""
    from scipy.special import pdtr, pdtrik

    above = np.ceil(pdtrik(levels, means))
    below = np.maximum(above - 1, 0)
    return np.where(pdtr(below, means) >= levels, below, above)


def _numbers_of(chosen: NDArray[np.bool_]) -> list[int]:
    """The numbers of the chosen points, counted from 1."""
    return (np.flatnonzero(chosen) + 1).tolist()


def _total(fit: Fit) -> float:
    name = multiplier(fit)
    total = fit.params[name] if name else fit.mvf(math.inf)
    if not math.isfinite(total + fit.remaining_faults):
        raise InputError(
            f"This fit of {fit.model} has no finite total to take proportions of: "
            "use limits='exponential'."
        )
    return total
