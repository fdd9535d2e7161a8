"""Trial calls that find out which short cuts a plugin's formulas allow.

The estimator broadcasts, profiles out a multiplier and rescales time. Each would give a wrong
answer without a word if a role were misdeclared, so each is tried here first.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from .._history.failures import Array, FailureTimes
from . import defaults
from .declarations import GapDistribution, ModelInfo, Params, in_units_of, mapped

# Trial values are not round, so that two different formulas do not agree on them by chance.
_TIMES = np.array([0.13, 0.29, 0.47, 0.71, 0.97])
_NUMBERS = np.arange(1.0, len(_TIMES) + 1)
_OTHER_UNIT = 1.7
_USUAL = {"total": 7.3, "rate": 1.3, "time": 0.6, "threshold": 0.1, "count": 9.0, "log-time": -0.4}
_USUAL_SHAPE = 1.4
# Each parameter is larger than the one before by this share, so that no two are equal.
_STAGGER = 1 / 16
# A usual value that is out of bounds gives way to one this share of the range in from a bound.
_INSIDE = 0.4
# For that purpose, a wider or endless range counts as this wide.
_WIDEST = 2.0
# The second row of a broadcast call has every parameter multiplied by this.
_SECOND_ROW = 1.001
# The slope beside a threshold is taken between these distances from it, as shares of it.
_BESIDE = np.array([1e-6, 2e-6])
# Slopes on its two sides that differ by more than this share are a jump.
_JUMP = 1e-3
# Two results agree if they differ by no more than rounding and numerical derivatives explain.
_RELATIVE_ERROR = 1e-7
_ABSOLUTE_ERROR = 1e-12


class Formulas(Protocol):
    """What the trials need of a model."""

    info: ModelInfo
    of_gaps: bool
    of_periods: bool
    custom_loglik: bool
    threshold: str | None
    gap_distribution: Callable[[Array, Params], GapDistribution]

    def mvf(self, t: Array, params: Params) -> Array: ...
    def intensity(self, t: Array, params: Params) -> Array: ...
    def hazard(self, i: Array, params: Params) -> Array: ...
    def implements(self, name: str) -> bool: ...
    def hook(self, name: str, default: Callable[..., Any]) -> Callable[..., Any]: ...


@dataclass(frozen=True)
class Traits:
    """What the trials found."""

    # Whether columns of parameters give a row of results for each.
    broadcasts: bool
    # The parameter that multiplies the whole curve, if one does.
    multiplier: str | None
    # Whether the declared roles carry the parameters to another unit of time.
    rescales: bool
    # Several totals that multiply the curve only when all are scaled together.
    totals: tuple[str, ...]
    # Whether the threshold is a change point: the rate jumps there, and not from 0.
    jumps: bool
    # Whether a model of gaps broadcasts its mvf as well, which the host's default does not.
    gap_curve: bool = False


def ordinary_values(info: ModelInfo) -> Params:
    """Unremarkable parameters for a history that ends at time 1."""
    params = Params()
    for i, p in enumerate(info.parameters):
        low, high = p.bounds
        value = _USUAL.get(p.role, _USUAL_SHAPE)
        if p.role != "count":
            value *= 1 + i * _STAGGER
        if not low < value < high:
            margin = _INSIDE * min(high - low, _WIDEST)
            value = low + margin if np.isfinite(low) else high - margin
        params[p.name] = np.float64(value)
    return params


def takes_complex_times(mvf: defaults.Curve, info: ModelInfo) -> bool:
    """Whether a complex step gives this curve's derivative."""
    params = ordinary_values(info)
    return _agree(
        lambda: defaults.complex_step(mvf, _TIMES, params),
        lambda: defaults.central_difference(mvf, _TIMES, params),
    )


def examine(model: Formulas) -> Traits:
    """Try each short cut on a model."""
    trials = _Trials(model)
    totals = _possible_multipliers(model)
    multiplier = next(filter(trials.multiply, totals), None)
    if multiplier or not trials.multiply(*totals):
        totals = ()
    broadcasts = not model.custom_loglik and trials.broadcast(trials.signature)
    return Traits(
        broadcasts=broadcasts,
        gap_curve=broadcasts and model.of_gaps and trials.broadcast(trials.curve),
        multiplier=multiplier,
        totals=totals,
        jumps=trials.jump(),
        rescales=trials.rescale(),
    )


def _possible_multipliers(model: Formulas) -> tuple[str, ...]:
    role = "hazard" if model.of_gaps else "total"
    parameters = model.info.parameters
    return tuple(p.name for p in parameters if p.role == role and p.bounds == (0, np.inf))


class _Trials:
    """Calls of one model's formulas at ordinary values."""

    def __init__(self, model: Formulas) -> None:
        self.model = model
        self.params = ordinary_values(model.info)

    def curve(self, values: Params) -> Array:
        return self.model.mvf(_TIMES, values)

    def expected(self, values: Params, unit: float = 1.0) -> Array:
        """What a multiplier multiplies: the curve, or the cumulative hazard of each gap."""
        if self.model.of_gaps:
            return -self.model.gap_distribution(_NUMBERS, values).logsf(_TIMES / unit)
        return self.model.mvf(_TIMES / unit, values)

    def signature(self, values: Params, unit: float = 1.0) -> Array:
        """Numbers that depend on all that a fit uses, and that are the same in any unit of time."""
        model = self.model
        if model.of_periods:
            return model.hazard(_NUMBERS, values)
        if model.implements("loglik"):
            data = FailureTimes.from_times(_TIMES / unit)
            loglik = model.hook("loglik", float)(data, values)
            return np.asarray(loglik - len(_TIMES) * np.log(unit))
        if model.of_gaps:
            return self.expected(values, unit)
        return self.expected(values, unit) + model.intensity(_TIMES / unit, values) / unit

    def multiply(self, *names: str) -> bool:
        """Whether doubling these parameters together doubles what is expected."""
        if self.model.custom_loglik:
            return False
        doubled = Params(self.params)
        for name in names:
            doubled[name] = 2 * self.params[name]
        return _agree(lambda: self.expected(doubled), lambda: 2 * self.expected(self.params))

    def broadcast(self, function: Callable[[Params], Array]) -> bool:
        """Whether one call with two rows of parameters gives what two calls do."""
        first = self.params
        second = mapped(first, lambda value: value * _SECOND_ROW)
        columns = Params({name: np.array([[first[name]], [second[name]]]) for name in first})
        return _agree(
            lambda: function(columns), lambda: np.stack([function(first), function(second)])
        )

    def rescale(self) -> bool:
        """Whether the parameters, carried to another unit of time, give the same curve."""

        def in_other_unit() -> Array:
            carried = in_units_of(self.model.info.parameters, self.params, _OTHER_UNIT)
            return self.signature(carried, _OTHER_UNIT)

        return _agree(in_other_unit, lambda: self.signature(self.params))

    def jump(self) -> bool:
        """Whether the rate jumps at the threshold, from a value other than 0."""
        if self.model.threshold is None:
            return False
        corner = self.params[self.model.threshold]

        def rise_before() -> Array:
            return -np.diff(self.model.mvf(corner * (1 - _BESIDE), self.params))

        def rise_after() -> Array:
            return np.diff(self.model.mvf(corner * (1 + _BESIDE), self.params))

        if _agree(rise_before, lambda: np.zeros(1)):
            return False
        return not _agree(rise_before, rise_after, _JUMP)


def _agree(
    one: Callable[[], Array], other: Callable[[], Array], rtol: float = _RELATIVE_ERROR
) -> bool:
    """Whether two calls both succeed, and give the same numbers."""
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            a, b = one(), other()
            return a.shape == b.shape and np.allclose(a, b, rtol=rtol, atol=_ABSOLUTE_ERROR)
        # A fault that matters comes up again in the fit, where it is reported.
        except Exception:
            return False
