"""The curves around a fit: all that a forecast needs to know of how it was estimated."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .._history.failures import Array
from .._plugins.declarations import set_log
from .general import Scaled, Surface
from .increments import ROUGH, log_increments
from .result import Fit, workings_of

# The logarithm of a share that is far past any use, and whose sums still do not overflow.
_LOG_HUGE = 300


class Nearby:
    """The fitted curve, and those at offsets from it.

    An offset has one coordinate for each of the `free` parameters, mostly on a logarithmic scale;
    all zeros give the fit itself. `held` more were fitted but cannot be varied, as a threshold
    or a value at the end of its range cannot. The overall level is neither: each curve is scaled
    to expect one failure in the data.
    """

    @np.errstate(all="ignore")
    def __init__(self, fit: Fit) -> None:
        workings = workings_of(fit)
        process = workings.process
        x = workings.solution.x
        # Only a search leaves coordinates. Other fits are placed by their own parameters.
        surface = Surface(process.model, Scaled(fit.data, process.unit), own_axes=x is None)
        if x is None:
            x = np.array([axis.encode(process.scaled) for axis in surface.axes])
        thresholds = np.array([axis.is_threshold for axis in surface.axes], bool)
        self._surface = surface
        self._centre = x
        self._varied = np.isfinite(x) & ~thresholds
        self.free: int = int(self._varied.sum())
        self.held: int = len(x) - self.free
        # The multiplier of a model of gaps shapes its curve. It moves as the best one does.
        self._shift = 0.0
        if process.model.of_gaps and surface.multiplier:
            best_log_a = surface.criterion.best_log_multiplier(process.scaled)
            self._shift = process.log_a - float(best_log_a)

    def shares(self, edges: Array, offsets: Array) -> Array:
        """The expected failures between `edges`, in a row for each offset; NaN where it overflows.

        `edges` are in history lengths. They rise from 0, and 1 is among them.
        """
        seen = int((edges < 1).sum())
        times = edges * self._surface.data.end
        points = np.tile(self._centre, (len(offsets), 1))
        points[:, self._varied] += offsets
        rows = np.vstack([self._steps(x, times, seen) for x in self._batches(points)])
        return rows / rows[:, :seen].sum(1, keepdims=True)

    def _batches(self, points: Array) -> Iterable[Array]:
        """The points in columns, as many at once as the model's formulas can take."""
        surface = self._surface
        if surface.model.of_gaps:
            broadcasts = surface.model.traits.gap_curve
            size = surface.rows_at_once()
        else:
            broadcasts = surface.model.traits.broadcasts
            size = len(points)
        if not surface.axes or not broadcasts:
            return points
        return (points[k : k + size].T[:, :, None] for k in range(0, len(points), size))

    def _steps(self, x: Array, times: Array, seen: int) -> Array:
        """The expected failures between `times`, up to a factor. The data ends at `times[seen]`."""
        surface = self._surface
        model = surface.model
        params = surface.params_at(x)
        if model.of_gaps:
            if surface.multiplier:
                best_log_a = surface.criterion.best_log_multiplier(params)
                set_log(params, surface.multiplier, (best_log_a + self._shift)[..., None])
            return np.maximum(np.diff(model.mvf(times, params)), 0)
        logs = model.log_mvf(times, params)
        steps = log_increments(model, params, times, np.arange(len(times) - 1), logs, ROUGH)
        shares = np.exp(np.minimum(steps - logs[..., [seen]], _LOG_HUGE))
        return np.where(logs[..., 1:] == -np.inf, 0, shares)
