"""Increments and totals of a mean value function, without cancellation."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._history.failures import Array
from .._messages.errors import PluginError
from .._plugins.declarations import Params
from .._plugins.model import Model

# A difference this small beside its terms has lost six of its digits, and is integrated instead.
_CANCELLED = 1e-6
# An exact logarithm is resolved down to about the least normal floating-point number.
_FINEST = 1e-280
# Stands in for −∞ where that would be subtracted from itself.
_LOWEST = -1e300
# Two times, in history lengths, so far off that a curve with a finite total has reached it.
_FAR = 1e8
_FARTHER = 1e16
# A curve whose logarithm rises less than this between those times has levelled off.
_LEVELLED = 1e-6
# The share of the history over which the curve's rise is compared with its intensity.
_LAST_STRETCH = 1e-6
# The two must agree to this share of the whole rise, and this share of their own size.
_ABSOLUTE_TOLERANCE = 1e-9
_RELATIVE_TOLERANCE = 1e-6
# The relative rounding of one floating-point number.
_EPSILON = 2e-16


class Rule(NamedTuple):
    """A quadrature on the interval from 0 to 1."""

    nodes: Array
    weights: Array


def _rule(order: int, edges: Array) -> Rule:
    """Gauss-Legendre in each panel between `edges`."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    half = np.diff(edges)[:, None] / 2
    return Rule((edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel())


# A likelihood needs all its digits, so its panels are finest at 0, where a dying rate is steepest.
FINE = _rule(8, np.array([0, 1 / 27, 1 / 9, 1 / 3, 1]))
# Right to 1% while the rate falls 100-fold in a step: enough for the last millionth of a forecast.
ROUGH = _rule(3, np.array([0.0, 1.0]))


def _resolution(model: Model, logs: Array) -> Array:
    """The size against which log m is rounded. A logarithm taken of m is no finer near 0."""
    if model.exact_logs:
        return np.abs(logs) + _FINEST
    return np.abs(logs) + 1


def log_span(logs: Array) -> Array:
    """log(m(last) − m(first)), from log m along the last axis."""
    last = logs[..., -1]
    return last + np.log(-np.expm1(logs[..., 0] - last))


def log_increments(
    model: Model, params: Params, edges: Array, starts: Any, logs: Array, mend: Rule | None = FINE
) -> Array:
    """log(m(edges[k + 1]) − m(edges[k])) for each k in `starts`, given `logs` = log m(edges)."""
    high = logs[..., 1:].take(starts, -1)
    change = logs.take(starts, -1) - high
    steps = high + np.log(-np.expm1(change))
    if not mend:
        return steps
    # Where the curve has levelled off the difference is mostly rounding: integrate the rate.
    lost = change > -_CANCELLED * _resolution(model, high)
    if lost.any():
        columns = np.flatnonzero(np.atleast_2d(lost).any(0))
        left = edges[starts[columns]]
        right = edges[starts[columns] + 1]
        mended = _log_integral(model, params, left, right, mend)
        steps[..., columns] = np.where(lost[..., columns], mended, steps[..., columns])
    return steps


def _log_integral(model: Model, params: Params, left: Array, right: Array, rule: Rule) -> Array:
    widths = right - left
    times = left[:, None] + widths[:, None] * rule.nodes
    logs = model.log_intensity(times.ravel(), params)
    logs = logs.reshape(*logs.shape[:-1], *times.shape)
    top = np.maximum(logs.max(-1), _LOWEST)
    return top + np.log(np.exp(logs - top[..., None]) @ rule.weights * widths)


def log_total(model: Model, params: Params, end: float) -> Array:
    """log m(∞). Formulas often give NaN at infinity itself, so distant times stand by."""
    try:
        logs = model.log_mvf(end * np.array([_FAR, _FARTHER, np.inf]), params)
    except PluginError:
        logs = model.log_mvf(end * np.array([_FAR, _FARTHER, _FARTHER]), params)
        logs[..., 2] = np.nan
    far, farther, limit = logs[..., 0], logs[..., 1], logs[..., 2]
    guess = np.where(farther - far < _LEVELLED, farther, np.inf)
    return np.where(np.isnan(limit), guess, limit)


def is_precise(model: Model, params: Params, end: float) -> Any:
    """Whether the curve's rise over a short last stretch is what its intensity says it is.

    Far from the data a formula can lose all its digits, and the noise then passes for a
    likelihood above the true maximum. This finds that out without knowing the formula.
    """
    width = _LAST_STRETCH * end
    logs = model.log_mvf(np.array([0.0, end - width, end]), params)
    before, at_end = logs[..., 1], logs[..., 2]
    # Everything below is a share of the curve's whole rise.
    span = log_span(logs)
    height = np.exp(at_end - span)
    seen = -height * np.expm1(before - at_end)
    log_rate = model.log_intensity(np.array([end - width / 2]), params)[..., 0]
    due = width * np.exp(log_rate - span)
    rounding = _EPSILON * height * _resolution(model, at_end)
    return np.abs(seen - due) + rounding < _ABSOLUTE_TOLERANCE + _RELATIVE_TOLERANCE * due
