"""A model at given parameters: what it expects, and what it predicts after a history."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._history.failures import Array, FailureData, FailureTimes
from .._plugins.declarations import Params, in_units_of, mapped, set_log
from .._plugins.defaults import typical_gaps
from .._plugins.model import Model
from .increments import log_increments, log_total

# A time, in history lengths, that is as good as 0 and at which formulas still give a number.
_JUST_AFTER_ZERO = 1e-100
# A smaller share of the total has lost six digits in the subtraction, and is summed instead.
_CANCELLED = 1e-6
# The edges of the steps over which it is summed, in history lengths.
_TAIL = np.append(0.0, np.geomspace(1e-3, 1e6, 60))


@dataclass(frozen=True)
class Process:
    """Takes and gives times in the user's unit, but computes with time divided by `unit`.

    The multiplier is 1 in `scaled` and kept as `log_a`. Both keep predictions exact where the
    parameters themselves would overflow in the user's unit.
    """

    model: Model
    scaled: Params
    log_a: float
    unit: float

    @classmethod
    def at(cls, model: Model, params: Params, unit: float = 1.0) -> Process:
        """From parameters in the user's unit."""
        if not model.traits.rescales:
            unit = 1.0
        scaled = in_units_of(model.info.parameters, mapped(params, np.float64), unit)
        log_a = 0.0
        multiplier = model.traits.multiplier
        if multiplier:
            log_a = float(scaled.log(multiplier))
            set_log(scaled, multiplier, np.float64(0))
        return cls(model, scaled, log_a, unit)

    @property
    def whole(self) -> Params:
        """The scaled parameters with the multiplier put back."""
        params = Params(self.scaled)
        multiplier = self.model.traits.multiplier
        if multiplier:
            set_log(params, multiplier, np.float64(self.log_a))
        return params

    @property
    def params(self) -> Params:
        """The parameters in the user's unit."""
        parameters = self.model.info.parameters
        params = in_units_of(parameters, self.whole, 1 / self.unit)
        return Params({p.name: float(params[p.name]) for p in parameters})

    def mvf(self, t: Array) -> Array:
        if self.model.of_gaps:
            return self.model.mvf(t / self.unit, self.whole)
        return np.exp(self.log_a + self.model.log_mvf(t / self.unit, self.scaled))

    def log_intensity(self, t: Array) -> Array:
        if self.model.of_gaps:
            logs = self.model.log_intensity(t / self.unit, self.whole)
        else:
            logs = self.log_a + self.model.log_intensity(t / self.unit, self.scaled)
        # At time 0 formulas meet 0·∞; the limit from the right is meant.
        if np.isnan(logs[t == 0]).any():
            logs[t == 0] = self.log_intensity(np.array([_JUST_AFTER_ZERO * self.unit]))[0]
        return logs - np.log(self.unit)

    def increments(self, edges: Array) -> Array:
        """The expected failures between consecutive times, of a Poisson-process model."""
        edges = edges / self.unit
        logs = self.model.log_mvf(edges, self.scaled)
        steps = log_increments(self.model, self.scaled, edges, np.arange(len(edges) - 1), logs)
        return np.where(logs[1:] == -np.inf, 0.0, np.exp(self.log_a + steps))

    def after(self, start: float, durations: Array) -> Array:
        """The expected failures in each duration from `start`, of a Poisson-process model."""
        finite = np.isfinite(durations)
        ordered, back = np.unique(durations[finite], return_inverse=True)
        result = np.zeros(len(durations))
        if not finite.all():
            result[~finite] = self.beyond(start)
        result[finite] = np.cumsum(self.increments(start + np.append(0.0, ordered)))[back]
        return result

    def total(self) -> float:
        """m(∞)."""
        if self.model.faults:
            return float(self.scaled[self.model.faults])
        if self.model.of_gaps:
            return float(np.exp(log_total(self.model, self.whole, 1.0)))
        return float(np.exp(self.log_a + log_total(self.model, self.scaled, 1.0)))

    def beyond(self, start: float) -> float:
        """The expected failures after `start`, of a Poisson-process model."""
        total = self.total()
        if total == np.inf:
            return total
        rest = total - float(self.mvf(np.array([start]))[0])
        if rest > _CANCELLED * total:
            return rest
        return float(self.increments(start + self.unit * _TAIL).sum())

    def gap(self, i: Any) -> Any:
        """The distribution of gap `i` of a model of gaps, in scaled time."""
        return self.model.gap_distribution(np.atleast_1d(np.asarray(i, dtype=float)), self.whole)

    def typical_gaps(self, i: Array) -> Array:
        return self.unit * typical_gaps(self.model.gap_distribution, i, self.whole)


@dataclass(frozen=True)
class NextFailure:
    """The time from the end of a history to its next failure."""

    process: Process
    data: FailureData

    @property
    def left(self) -> float | None:
        """The faults that are left, in a binomial model."""
        if not self.process.model.faults:
            return None
        return max(self.process.total() - self.data.n_failures, 0)

    def logsf(self, t: Array) -> Array:
        if self.left is not None:
            log_survival, _ = self._of_faults(self.left, t)
            return log_survival
        if not self.process.model.of_gaps:
            return -self.process.after(self.data.end, t)
        return self._of_gap("logsf", t)

    def logpdf(self, t: Array) -> Array:
        if self.left is not None:
            _, log_density = self._of_faults(self.left, t)
            return log_density
        if not self.process.model.of_gaps:
            return self.process.log_intensity(self.data.end + t) + self.logsf(t)
        return self._of_gap("logpdf", t) - np.log(self.process.unit)

    def _of_faults(self, left: float, t: Array) -> tuple[Array, Array]:
        """`logsf` and `logpdf` of the first of so many faults to be found."""
        from scipy.special import xlog1py

        if not left:
            return np.zeros(len(t)), np.full(len(t), -np.inf)
        end = self.data.end
        rest = self.process.beyond(end)
        # These two are of any one fault: the chance that it is found by then, and its density.
        found = np.minimum(self.process.after(end, t) / rest, 1)
        log_density = self.process.log_intensity(end + t) - np.log(rest)
        return xlog1py(left, -found), np.log(left) + log_density + xlog1py(left - 1, -found)

    def _of_gap(self, function: str, t: Array) -> Array:
        """That function of the next gap's distribution, given the quiet time already seen."""
        assert isinstance(self.data, FailureTimes)
        unit = self.process.unit
        quiet = self.data.quiet
        gap = self.process.gap(self.data.n_failures + 1)
        return getattr(gap, function)((quiet + t) / unit) - gap.logsf(np.array([quiet / unit]))
