"""The slope and curvature of a hazard model's surface, by the chain rule through its scores.

A period's score is linear in the coefficients, so only the hazard's own parameters need probes.
"""

from __future__ import annotations

import numpy as np

from ..._history.failures import Array
from ..._plugins.declarations import Params
from ..._plugins.hazards import BETA
from ..hazard_likelihood import Hazards
from .derivatives import Point, stencil
from .surface import Surface

# Scores are of moderate size and nearly linear in search coordinates, so one width of probe gives
# their slopes to eight digits and their curvatures to six.
_PROBE = 1e-4


class ScoredSurface:
    """Measures many points of a surface at once. Its axes end with the coefficients."""

    def __init__(self, surface: Surface) -> None:
        assert isinstance(surface.criterion, Hazards)
        self.likelihood = surface.criterion
        self.curve = surface.criterion.curve
        self._fixed = surface.fixed
        self.own_axes = [axis for axis in surface.axes if not axis.is_coefficient]
        periods = self.curve.periods
        self._numbers = periods.numbers
        covariates = dict(zip((BETA + x for x in periods.names), periods.from_origin, strict=True))
        # What one unit along each coefficient's axis adds to the scores.
        rows = [
            axis.value(1.0) * covariates.pop(axis.parameter.name)
            for axis in surface.axes
            if axis.is_coefficient
        ]
        self.design = np.array(rows).reshape(len(rows), len(self._numbers))
        # The part of the scores that no axis moves.
        self._constant = np.zeros(len(self._numbers))
        for name, row in covariates.items():
            self._constant += self._fixed[name] * row
        own = len(self.own_axes)
        if own:
            offsets, weights = stencil(own)
            self._offsets = _PROBE * offsets
            self._weights = weights / _PROBE
            self._weights[own:] /= _PROBE
        else:
            self._constant += self.curve.baseline(self._numbers, self._fixed)

    def measure(self, x: Array) -> list[Point]:
        """A point for each row of `x`. Unusable points have the value −∞."""
        count, d = x.shape
        own = len(self.own_axes)
        scores = x[:, own:].dot(self.design)
        # The derivatives of the scores, by point, axis and period.
        jacobian = np.empty((count, d, len(self._numbers)))
        jacobian[:, own:] = self.design
        if own:
            probes = (x[:, None, :own] + self._offsets).reshape(-1, own)
            around = self.baselines(probes).reshape(count, len(self._offsets), -1)
            scores += around[:, 0]
            # The baseline's gradient, followed by its Hessian's rows.
            derivatives = self._weights @ (around - around[:, :1])
            jacobian[:, :own] = derivatives[:, :own]
        else:
            scores += self._constant
        value, slope, bend, coupling = self.likelihood.by_scores(scores)
        coupled = jacobian @ coupling[:, :, None]
        hessian = (jacobian * bend[:, None]) @ jacobian.swapaxes(1, 2)
        hessian += coupled * coupled.swapaxes(1, 2)
        if own:
            bends = derivatives[:, own:] @ slope[:, :, None]
            hessian[:, :own, :own] += bends.reshape(count, own, own)
            # A hazard that has rounded to 1 is no longer the model's, and shows hills of its own.
            value[self.curve.has_lost_digits(around[:, 0] - self._constant, scores)] = -np.inf
        return _along_own_axes(x, value, jacobian @ slope[:, :, None], hessian)

    def baselines(self, x: Array) -> Array:
        """The scores with every free coefficient at 0, for each row of the other coordinates."""
        if not self.own_axes:
            return self._constant[None]
        params = Params(self._fixed)
        for k, axis in enumerate(self.own_axes):
            axis.decode(x[:, k, None], params)
        scores = np.empty((len(x), len(self._numbers)))
        # A hazard that ignores its parameters gives a single row, which this repeats.
        return np.add(self.curve.baseline(self._numbers, params), self._constant, out=scores)


def _along_own_axes(x: Array, value: Array, gradient: Array, hessian: Array) -> list[Point]:
    if not np.isfinite(value.sum() + hessian.sum()):
        unusable = ~np.isfinite(value + hessian.sum((1, 2)))
        value[unusable] = -np.inf
        gradient[unusable] = 0
        hessian[unusable] = 0
    curvature, turn = np.linalg.eigh(-hessian)
    directions = turn.swapaxes(1, 2)
    slope = (directions @ gradient)[:, :, 0]
    return list(map(Point, x, value.tolist(), directions, curvature.tolist(), slope.tolist()))
