"""What kind of point a search ended at, and the words for it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._history.failures import FailureTimes
from ..._plugins.declarations import Params, in_units_of
from ..._plugins.model import Model
from ..process import Process
from ..solution import RIDGE, Solution
from .axes import Axis
from .newton import Peak
from .surface import Surface

# A coordinate is loose if its variance is this large,
_LOOSE = 1e4
# or within this factor of the largest.
_LOOSEST_BY = 100
# A loose coordinate has run away once it is off the grid, or this far from the grid's middle.
_AWAY = 4
# A threshold below this share of the first failure's time is 0.
_AT_ZERO = 1e-9
# This logarithm of the total over the failures seen is all but an overflow.
_OVERFLOW = 690
# This one, 8,000 times, is taken for infinity where another parameter has run away.
_HUGE = 9
# A parameter grows for ever if it grows this many times over,
_GROWTH = 4
# along this much of a ridge.
_WAY = 3

_STILL_IMPROVING = (
    "No maximum was found: the search ended with the fit still improving. A likelihood "
    "can be unbounded where failures are tied or few, or where the curve can turn into a "
    "step at one of them; a formula may also have broken down."
)
_NOT_DERIVATIVE = "The model's intensity is not the derivative of its mvf: run srgm check-model."


class Runaways(NamedTuple):
    """The parameters that went to an end of their range, and those that the data leaves loose."""

    ends: dict[str, float]
    loose: list[str]


def interpret(surface: Surface, peak: Peak) -> Solution:
    """Say what kind of point a search ended at."""
    if peak.value == -np.inf:
        return Solution("failed", _why_nothing(surface))
    process, value = surface.process(peak.x)
    params = process.params
    params.update({name: float(v) for name, v in surface.fixed.items()})
    ends, loose = runaways(surface, peak, process)
    if ends.keys() - params.keys():
        params.update(_carried_off(surface, peak, process))
    params.update({name: v for name, v in ends.items() if name in params})
    if peak.end == "stalled" or not np.isfinite(value):
        message = _STILL_IMPROVING
        if _has_wrong_intensity(surface):
            message = _NOT_DERIVATIVE
        return Solution("failed", message, process, params=params, x=peak.x)
    if ends:
        declared = _declared_name(surface.model, ends)
        label = declared or arrows(ends)
        message = limit_message(declared, ends)
        return Solution("boundary", message, process, value, params, label, peak.x)
    if peak.end != "maximum":
        message = (
            f"The best fit is a level ridge: the data does not determine {', '.join(loose)}, "
            "and the values given are one point on it."
        )
        return Solution("boundary", message, process, value, params, RIDGE, peak.x)
    return Solution("converged", _maximum_message(surface), process, value, params, None, peak.x)


def _maximum_message(surface: Surface) -> str:
    if not surface.has_threshold:
        return "The gradient is zero and the Hessian negative definite."
    name = surface.axes[-1].parameter.name
    message = (
        f"The maximum over {name} was checked on both sides; in the other parameters the "
        f"gradient is zero and the Hessian negative definite. As {name} is a threshold, "
        "standard errors do not hold."
    )
    if surface.jumps:
        message += " It is kept before the last gap, where a jump has no maximum."
    return message


def arrows(ends: Mapping[str, float]) -> str:
    """Such as "a → ∞, b → 0"."""
    values = {name: f"{value:g}".replace("inf", "∞") for name, value in ends.items()}
    return ", ".join(f"{name} → {value}" for name, value in values.items())


def limit_message(name: str | None, ends: Mapping[str, float]) -> str:
    opening = f"The best fit is a limit ({arrows(ends)})"
    if name:
        return f"{opening}: the {name}."
    return f"{opening}."


def _has_wrong_intensity(surface: Surface) -> bool:
    given = surface.model.implements("intensity") or surface.model.implements("log_intensity")
    return given and surface.wary and not surface.is_precise(surface.middle())


def _why_nothing(surface: Surface) -> str:
    if _has_wrong_intensity(surface):
        return _NOT_DERIVATIVE
    if surface.method == "distribution":
        return "The curve has no finite total, so it cannot be fitted as a distribution."
    data = surface.data
    sentences = ["The model gave NaN, or no chance to this data, at every parameter value tried."]
    if surface.model.of_gaps and isinstance(data, FailureTimes) and not data.gaps.all():
        sentences.append("The data has a gap of 0, which some gap distributions rule out.")
    sentences.append("If it is a plugin, run srgm check-model.")
    return " ".join(sentences)


def runaways(surface: Surface, peak: Peak, process: Process) -> Runaways:
    ends = {}
    loose = []
    level = _level(peak)
    for k, (axis, x) in enumerate(zip(surface.axes, peak.x, strict=True)):
        name = axis.parameter.name
        if axis.is_threshold:
            if x < _AT_ZERO * surface.scaled.extent.first_failure:
                ends[name] = 0.0
        elif level[k]:
            loose.append(name)
            first, middle, last = axis.grid(3)
            if abs(x - middle) > min(abs(last - first) / 2, _AWAY):
                ends[name] = _end_of(axis, np.sign(x - middle), process.unit)
    total = surface.multiplier
    if total and total not in surface.fixed:
        excess = process.log_a - np.log(surface.scaled.extent.n)
        if excess > _OVERFLOW or (ends and excess > _HUGE):
            ends = {total: np.inf, **ends}
    return Runaways(ends, loose)


def _end_of(axis: Axis, side: float, unit: float) -> float:
    """One end of a parameter's range, in the user's unit."""
    parameter = axis.parameter
    end = axis.value(side * np.inf)
    if isinstance(parameter.power, str):
        return end
    in_users_unit = in_units_of([parameter], Params({parameter.name: end}), 1 / unit)
    return float(in_users_unit[parameter.name])


def _level(peak: Peak) -> NDArray[np.bool_]:
    """Whether the surface is level along each coordinate. A held threshold may be left out."""
    if peak.end == "maximum":
        return np.zeros(len(peak.x), bool)
    variances = np.diag(peak.covariance())
    return variances > min(_LOOSE, variances.max(initial=0) / _LOOSEST_BY)


def _carried_off(surface: Surface, peak: Peak, process: Process) -> dict[str, float]:
    """The model's own parameters that grow for ever when a working parameter runs away."""
    step = _WAY * peak.softest * np.sign(peak.softest @ (peak.x - surface.middle()))
    here = process.scaled
    before = surface.params_at(peak.x - step)
    grown = (name for name in here if abs(here[name]) > _GROWTH * abs(before[name]))
    return {name: float(np.sign(here[name]) * np.inf) for name in grown}


def _declared_name(model: Model, ends: Mapping[str, float]) -> str | None:
    """The name that the model gives to a limit with these values, if it gives one."""
    for limit in model.info.limits:
        if isinstance(limit.curve, str) and all(ends.get(k) == v for k, v in limit.at.items()):
            return limit.curve
    return None
