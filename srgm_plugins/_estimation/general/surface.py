"""A criterion as a function of search coordinates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..._history.failures import Array, FailureData, FailureTimes
from ..._plugins.declarations import (
    Parameter,
    Params,
    Reparametrization,
    in_units_of,
    logs_of,
    mapped,
)
from ..._plugins.model import Model
from .. import hazard_likelihood
from ..increments import is_precise, log_total
from ..objectives import Criterion, criterion_for
from ..process import Process
from .axes import Axis
from .scaling import Scaled

# The names under which the expected faults, in all and after the data, can be held fixed.
TOTAL = "total_faults"
REMAINING = "remaining_faults"
# Likewise the failure rate at the end of the data. No parameter has a name like it.
RATE = "the rate now"
# Elements in one call of a hook: small enough to stay in the processor's cache.
_BLOCK = 1 << 15
# A sketch of the data has at most about this many terms.
_SKETCH_TERMS = 64
# The rounding in a log-likelihood, for each of its terms: some ten units in the last place.
_ROUNDING = 2e-15
# Even the shortest history is rounded as if it had this many terms.
_FEWEST_TERMS = 10
# Where no parameter can be solved for, a spring of this stiffness for each failure holds the rate.
# It gives way by about a thousandth of an interval's width.
_STIFFNESS = 250
# A log rate this far above that on both sides of a failure, 4.5 times, is a spike.
_SPIKE = 1.5
_ONE = np.float64(1)


def _quickest_criterion(model: Model, data: FailureData, method: str) -> Criterion:
    if method == "mle" and hazard_likelihood.applies(model, data):
        return hazard_likelihood.Hazards(model, data)
    return criterion_for(model, data, method)


class Surface:
    """Called with one point in each row. Values that cannot be computed are −∞.

    The axes are the working parameters of any `reparametrize` hook, unless `own_axes` is set.
    """

    def __init__(
        self,
        model: Model,
        scaled: Scaled,
        method: str = "mle",
        fixed: Mapping[str, float] | None = None,
        own_axes: bool = False,
    ) -> None:
        self.model = model
        self.scaled = scaled
        self.method = method
        self.data = scaled.data
        self.criterion = _quickest_criterion(model, scaled.data, method)
        self.multiplier = model.traits.multiplier
        self.fixed = mapped(Params(fixed), np.float64)
        # The faults that are held, if any are, and the time from which they are counted.
        self._total = self.fixed.pop(TOTAL, None)
        self._counted_from = np.zeros(1)
        if REMAINING in self.fixed:
            self._total = self.fixed.pop(REMAINING)
            self._counted_from = np.array([self.data.end])
        self._rate = self.fixed.pop(RATE, None)
        holds_level = (
            self._total is not None or self._rate is not None or self.multiplier in self.fixed
        )
        self.solves_for_multiplier = bool(self.multiplier) and not holds_level
        # Set after a search has been misled by rounding; it costs two more calls of the hooks.
        self.wary = False
        # Set after a search has passed over a point that `is_spike`.
        self.has_spike = False

        free = [p for p in model.info.parameters if p.name not in (*self.fixed, self.multiplier)]
        self._working: Reparametrization | None = None
        if not own_axes and not self.fixed.keys() - {self.multiplier}:
            self._working = model.hook("reparametrize", lambda data: None)(self.data)
        if self._working:
            free = list(self._working.parameters)
        free.sort(key=lambda p: p.role == "threshold")
        self.axes = [self._axis(parameter) for parameter in free]
        self.has_threshold = bool(free) and free[-1].role == "threshold"
        self.jumps = (
            self.has_threshold and model.traits.jumps and isinstance(self.data, FailureTimes)
        )
        self.noise = _ROUNDING * max(scaled.extent.n, self.criterion.size, _FEWEST_TERMS)

    def _axis(self, parameter: Parameter) -> Axis:
        axis = Axis.of(parameter, self.scaled.extent, self.scaled.unit)
        if parameter.name == self.model.faults:
            # Short of the failures seen, a binomial likelihood has no bound.
            return replace(axis, low=axis.extent.n)
        return axis

    def __call__(self, points: Array, sketch: bool = False) -> Array:
        if not self.model.traits.broadcasts:
            return np.array([self._values(x, sketch) for x in points], dtype=float)
        rows = self.rows_at_once(sketch)
        if len(points) > rows:
            starts = range(0, len(points), rows)
            return np.concatenate([self(points[k : k + rows], sketch) for k in starts])
        values = self._values(points.T[:, :, None], sketch)
        if values.shape == (len(points),):
            return values
        # The formulas ignored every coordinate.
        return np.full(len(points), values)

    def rows_at_once(self, sketch: bool = False) -> int:
        terms = self.criterion.size
        if sketch and not self.model.of_gaps:
            terms = _SKETCH_TERMS
        return max(_BLOCK // terms, 1)

    def _values(self, x: Array, sketch: bool) -> Array:
        params, log_a = self._params(x)
        if log_a is None:
            values, _ = self.criterion.best(params, sketch)
        else:
            values = self.criterion.at(params, log_a, sketch)
        if self._rate is not None and not self.multiplier:
            values = values - _STIFFNESS * self.data.n_failures * self._rate_shortfall(params) ** 2
        usable = np.isfinite(values)
        if self.wary:
            usable = usable & is_precise(self.model, params, self.data.end)
        return np.where(usable, values, -np.inf)

    def _params(self, x: Array) -> tuple[Params, Array | float | None]:
        """The parameters with the multiplier at 1, and its logarithm unless that is profiled."""
        params = Params()
        for k, axis in enumerate(self.axes):
            axis.decode(x[k], params)
        if self._working:
            params = Params(self._working.to_params(params))
        if self.fixed:
            held = [p for p in self.model.info.parameters if p.name in self.fixed]
            params.update(self.fixed)
            logs_of(params).update(logs_of(self.fixed))
            params = in_units_of(held, params, self.scaled.unit)
        log_a: Array | float | None = 0.0
        if self.multiplier:
            log_a = None
            if self.multiplier in self.fixed:
                log_a = np.squeeze(params.log(self.multiplier))
                logs_of(params).pop(self.multiplier, None)
            params[self.multiplier] = _ONE
        if self._total is not None:
            total = log_total(self.model, params, self.data.end)
            start = self.model.log_mvf(self._counted_from, params)[..., 0]
            log_a = np.log(self._total) - total - np.log(-np.expm1(start - total))
        if self._rate is not None and self.multiplier:
            log_a = self._rate_shortfall(params)
        return params, log_a

    def _rate_shortfall(self, params: Params) -> Array:
        """The logarithm of the held rate, less that of the rate at `params`."""
        data = self.data
        if self.model.of_gaps and isinstance(data, FailureTimes):
            gap = self.model.gap_distribution(np.array([data.n_failures + 1.0]), params)
            logs = gap.logpdf(np.array([data.quiet])) - gap.logsf(np.array([data.quiet]))
        else:
            logs = self.model.log_intensity(np.array([data.end]), params)
        if self.model.faults:
            faults = params[self.model.faults]
            # The rate comes from the faults that are left, and not from those expected to be.
            unseen = faults - self.model.mvf(np.array([data.end]), params)
            logs = logs + np.log((faults - data.n_failures) / unseen)
        return np.log(self._rate * self.scaled.unit) - logs[..., 0]

    def levelled(self, points: Array) -> Array:
        """The points with the totals that multiply the curve together scaled to fit the data."""
        totals = self.model.traits.totals
        moves = [axis.parameter.name in totals for axis in self.axes]
        if not totals or sum(moves) < len(totals):
            return points
        batches = [points.T[:, :, None]] if self.model.traits.broadcasts else points
        logs = []
        for x in batches:
            _, log_a = self.criterion.best(self.params_at(x), sketch=True)
            logs.append(log_a)
        return points + np.nan_to_num(np.hstack(logs), posinf=0, neginf=0)[:, None] * moves

    def params_at(self, x: Array) -> Params:
        """The parameters at a point, or at columns of points, with the multiplier at 1."""
        params, _ = self._params(x)
        return params

    def process(self, x: Array) -> tuple[Process, float]:
        """The model at one point, and the criterion there."""
        params, log_a = self._params(x)
        if log_a is None:
            value, log_a = self.criterion.best(params)
        else:
            value = self.criterion.at(params, log_a)
        return Process(self.model, params, float(log_a), self.scaled.unit), float(value)

    def is_precise(self, x: Array) -> bool:
        """Whether the formulas keep their digits at a point, as far as that can be checked."""
        if self.model.of_gaps or self.model.custom_loglik:
            return True
        if isinstance(self.criterion, hazard_likelihood.Hazards):
            # That likelihood takes no differences of the curve, which is where digits are lost.
            return True
        return bool(is_precise(self.model, self.params_at(x), self.data.end))

    def is_spike(self, x: Array) -> bool:
        """Whether the rate shoots up at a single failure. That gains for ever, and fits nothing."""
        if not isinstance(self.data, FailureTimes) or self.model.of_gaps or self.method != "mle":
            return False
        if not self.model.has_curve:
            return False
        edges = np.unique(np.append(0.0, self.data.times))
        edges = np.append(edges, 2 * edges[-1] - edges[max(len(edges) - 2, 0)])
        params = self.params_at(x)
        at = self.model.log_intensity(edges[1:-1], params)
        between = self.model.log_intensity((edges[1:] + edges[:-1]) / 2, params)
        return bool((at > np.maximum(between[1:], between[:-1]) + _SPIKE).any())

    def middle(self) -> Array:
        """An unremarkable point, where no formula should lose its digits."""
        return np.array([axis.grid(5)[1] for axis in self.axes])

    def locate(self, params: Params) -> Array | None:
        """The point that has these parameters, if the axes are the model's own."""
        if self._working:
            return None
        x = np.array([axis.encode(params) for axis in self.axes], dtype=float)
        return x if np.isfinite(x).all() else None
