"""What the estimator maximises: likelihoods, and least squares on the same scale.

Parameters come as columns, and each criterion gives one value for each row. Where the model has a
multiplier it is 1 in `params`; its best value has a closed form.
"""

from __future__ import annotations

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._history.failures import Array, FailureCounts, FailureData, FailureTimes
from .._messages.errors import PluginError
from .._plugins.declarations import Params
from .._plugins.model import Model
from .increments import FINE, log_increments, log_span, log_total
from .process import Process

# A sketch of the data has about this many terms: enough to tell which basin a point is in.
_SKETCH = 28
# Gaps cannot be merged, so their sketch is a sample, which has to be larger.
_SAMPLE = 1000
# Stirling's series for log Γ, highest order first, and the argument from which it has every digit.
_STIRLING = [1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12]
_STIRLING_FROM = 15
# This share of the counts' own squares is added to a squared error. It keeps the logarithm finite,
# and smooth, where a curve passes through every point.
_LEAST_ERROR = 1e-9


class Criterion:
    """The Poisson-process form: Σ log rates + n·log a − a·exposure, for a multiplier a."""

    def __init__(self, model: Model, data: FailureData) -> None:
        self.model = model
        self.data = data
        self.n = data.n_failures
        # The number of terms, which is what one evaluation costs.
        self.size = self.n

    def parts(self, params: Params, sketch: bool) -> tuple[Array, Array]:
        """The sum of the log rates, and the log of the exposure."""
        raise NotImplementedError

    def best(self, params: Params, sketch: bool = False) -> tuple[Array, Array]:
        """The value at the best multiplier, and that multiplier's logarithm."""
        rates, log_exposure = self.parts(params, sketch)
        log_a = math.log(self.n) - log_exposure
        return rates + self.n * (log_a - 1), log_a

    def best_log_multiplier(self, params: Params) -> Array:
        _, log_a = self.best(params)
        return log_a

    def at(self, params: Params, log_a: Array | float, sketch: bool = False) -> Array:
        """The value at the multiplier whose logarithm is `log_a`."""
        rates, log_exposure = self.parts(params, sketch)
        return rates + self.n * log_a - np.exp(log_a + log_exposure)


@lru_cache(maxsize=8)
def _groups(n: int) -> NDArray[np.intp]:
    """Where each of the sketch's runs of consecutive terms starts. The outer runs are short."""
    starts = n * (1 - np.cos(np.arange(_SKETCH) * (np.pi / _SKETCH))) / 2
    return np.unique(np.append(starts.astype(int), [min(1, n - 1), n - 1]))


class WeightedTimes(NamedTuple):
    """A few times that stand in for many failures. Each weight says for how many."""

    times: Array
    weights: Array


class Times(Criterion):
    """The likelihood of failure times. With a `draft`, its sum is taken over those instead."""

    data: FailureTimes

    def __init__(
        self, model: Model, data: FailureTimes, draft: WeightedTimes | None = None
    ) -> None:
        super().__init__(model, data)
        self._ends = np.array([0.0, data.end])
        self._draft = draft
        if draft is not None:
            self.size = len(draft.times)

    def drafted(self, draft: WeightedTimes) -> Times:
        return type(self)(self.model, self.data, draft)

    @cached_property
    def _sketch(self) -> WeightedTimes:
        starts = _groups(self.n)
        weights = np.add.reduceat(np.ones(self.n), starts)
        return WeightedTimes(np.add.reduceat(self.data.times, starts) / weights, weights)

    def parts(self, params: Params, sketch: bool) -> tuple[Array, Array]:
        terms = self._draft
        if sketch and self.n > 2 * _SKETCH:
            terms = self._sketch
        if terms is None:
            rates = self.model.log_intensity(self.data.times, params).sum(-1)
        else:
            rates = self.model.log_intensity(terms.times, params) @ terms.weights
        return rates, log_span(self.model.log_mvf(self._ends, params))


class _Intervals:
    """The intervals that saw a failure. The others count only through the exposure."""

    def __init__(self, ends: Array, counts: Array) -> None:
        edges = np.concatenate(([0.0], ends))
        seen = np.flatnonzero(counts)
        needed = np.zeros(len(edges), bool)
        needed[seen] = True
        needed[seen + 1] = True
        needed[0] = needed[-1] = True
        self.edges = edges[needed]
        self.counts = counts[seen].astype(float)
        self.starts = self.edges.searchsorted(edges[seen])


class Counts(Criterion):
    """The likelihood of counts in intervals."""

    data: FailureCounts

    def __init__(self, model: Model, data: FailureCounts) -> None:
        from scipy.special import gammaln

        super().__init__(model, data)
        self._all = _Intervals(data.ends, data.counts)  # type: ignore[arg-type]
        self._factorials = gammaln(self._all.counts + 1).sum()
        self.size = len(self._all.edges)

    @cached_property
    def _sketch(self) -> _Intervals:
        counts = self.data.counts
        seen = np.flatnonzero(counts)
        starts = seen[_groups(len(seen))].tolist()
        # The quiet times at the start and at the end stay intervals of their own.
        cuts = np.array(sorted({0, *starts, seen[-1] + 1, len(counts)}))
        return _Intervals(self.data.ends[cuts[1:] - 1], np.add.reduceat(counts, cuts[:-1]))

    def parts(self, params: Params, sketch: bool) -> tuple[Array, Array]:
        bins = self._all
        if sketch and self.size > 2 * _SKETCH:
            bins = self._sketch
        logs = self.model.log_mvf(bins.edges, params)
        mend = None if sketch else FINE
        steps = log_increments(self.model, params, bins.edges, bins.starts, logs, mend)
        return steps @ bins.counts - self._factorials, log_span(logs)


class Gaps(Criterion):
    """Each gap's cumulative hazard plays the part of the exposure."""

    data: FailureTimes

    def __init__(self, model: Model, data: FailureTimes) -> None:
        super().__init__(model, data)
        self._gaps = data.gaps
        if data.quiet:
            self._gaps = np.append(data.gaps, data.quiet)
        self._index = np.arange(1.0, len(self._gaps) + 1)

    def parts(self, params: Params, sketch: bool) -> tuple[Array, Array]:
        step = max(self.n // _SAMPLE, 1) if sketch else 1
        gaps = self._gaps[::step]
        # Only the gaps that ended in a failure have a hazard. The quiet time at the end has none.
        seen = len(range(0, self.n, step))
        distribution = self.model.gap_distribution(self._index[::step], params)
        try:
            survival = distribution.logsf(gaps)
            hazards = (distribution.logpdf(gaps) - survival)[..., :seen]
        except Exception as error:
            raise PluginError(
                f"The gap_distribution of {self.model.name} could not be evaluated "
                f"({type(error).__name__}: {error}): it needs logpdf, logsf and isf for each gap."
            ) from error
        weight = self.n / seen
        return hazards.sum(-1) * weight, np.log(survival.sum(-1) * -weight)

    def best_log_multiplier(self, params: Params) -> Array:
        """This needs only the exposure, which is half of the work."""
        survival = self.model.gap_distribution(self._index, params).logsf(self._gaps)
        return math.log(self.n) - np.log(-survival.sum(-1))


class Binomial(Criterion):
    """So many faults, found independently. The rates are those of the Poisson process."""

    def __init__(self, poisson: Criterion, faults: str) -> None:
        super().__init__(poisson.model, poisson.data)
        self._poisson = poisson
        self._faults = faults
        self.size = poisson.size

    def parts(self, params: Params, sketch: bool) -> tuple[Array, Array]:
        return self._poisson.parts(params, sketch)

    def at(self, params: Params, log_a: Array | float, sketch: bool = False) -> Array:
        from scipy.special import xlog1py

        rates, log_exposure = self.parts(params, sketch)
        faults = params[self._faults]
        if np.ndim(faults):
            faults = faults[..., 0]
        n = self.n
        left = faults - n
        found = np.minimum(np.exp(log_exposure) / faults, 1)
        # log(N!/(N − n)!/Nⁿ), by Stirling's series: log-gamma loses its digits where N is large.
        orders = (left + 0.5) * np.log1p(n / (left + 1)) + n * np.log1p(1 / faults) - n
        orders = orders + _stirling_error(faults + 1) - _stirling_error(left + 1)
        return np.where(left >= 0, rates + orders + xlog1py(left, -found), -np.inf)


def _stirling_error(x: Array) -> Array:
    """What log Γ(x) exceeds Stirling's formula by."""
    from scipy.special import gammaln

    series = np.polyval(_STIRLING, x**-2.0) / x
    direct = gammaln(x) - (x - 0.5) * np.log(x) + x - np.log(2 * np.pi) / 2
    return np.where(x > _STIRLING_FROM, series, direct)


class Custom(Criterion):
    """A plugin's own `loglik`, or the default one inside wrappers. It has no multiplier."""

    def __init__(self, model: Model, data: FailureData) -> None:
        super().__init__(model, data)
        usual = default_criterion(model, data)

        def default(given: FailureData, params: Params) -> Array:
            if given is data:
                return usual.at(params, 0)
            return default_criterion(model, given).at(params, 0)

        self._loglik = model.hook("loglik", default)

    def at(self, params: Params, log_a: Array | float, sketch: bool = False) -> Array:
        value = np.asarray(self._loglik(self.data, params))
        if value.size != 1 or value.dtype.kind not in "iuf":
            raise PluginError(f"The loglik hook of {self.model.name} must return one number.")
        return value.reshape(())


class Sample(Times):
    """The failure times taken as an independent sample from the curve scaled to end at 1."""

    def best(self, params: Params, sketch: bool = False) -> tuple[Array, Array]:
        rates, _ = self.parts(params, sketch)
        log_a = np.log(self.n) - self.model.log_mvf(self._ends, params)[..., 1]
        return rates - self.n * log_total(self.model, params, self.data.end), log_a

    def at(self, params: Params, log_a: Array | float, sketch: bool = False) -> Array:
        value, _ = self.best(params, sketch)
        return value


class Squares(Criterion):
    """−(N/2)·log of the squared error in cumulative counts: a normal likelihood, in effect."""

    def __init__(self, model: Model, data: FailureData) -> None:
        super().__init__(model, data)
        self._times, self._seen = data.cumulative()
        self.size = len(self._times)
        self._floor = _LEAST_ERROR * (self._seen @ self._seen)

    def _value(self, curve: Array) -> Array:
        return -self.size / 2 * np.log(((curve - self._seen) ** 2).sum(-1) + self._floor)

    def best(self, params: Params, sketch: bool = False) -> tuple[Array, Array]:
        logs = self.model.log_mvf(self._times, params)
        curve = np.exp(logs - logs[..., -1:])
        factor = curve @ self._seen / (curve * curve).sum(-1)
        return self._value(curve * factor[..., None]), np.log(factor) - logs[..., -1]

    def at(self, params: Params, log_a: Array | float, sketch: bool = False) -> Array:
        logs = self.model.log_mvf(self._times, params)
        return self._value(np.exp(logs + np.asarray(log_a)[..., None]))


def default_criterion(model: Model, data: FailureData) -> Criterion:
    if isinstance(data, FailureTimes) and model.of_gaps:
        return Gaps(model, data)
    poisson = Counts(model, data) if isinstance(data, FailureCounts) else Times(model, data)
    if model.faults:
        return Binomial(poisson, model.faults)
    return poisson


def criterion_for(model: Model, data: FailureData, method: str) -> Criterion:
    if method == "least-squares":
        return Squares(model, data)
    if method == "distribution":
        assert isinstance(data, FailureTimes)
        return Sample(model, data)
    if model.custom_loglik:
        return Custom(model, data)
    return default_criterion(model, data)


def default_loglik(model: Model, data: FailureData, params: Params) -> float:
    """The log-likelihood that the model's other hooks give, whatever its `loglik` says."""
    return float(default_criterion(model, data).at(params, 0.0))


def log_jacobian(data: FailureData, unit: float) -> float:
    """What to add to a log density with time divided by `unit`, to have it in the user's unit."""
    if isinstance(data, FailureTimes):
        return -data.n_failures * math.log(unit)
    return 0.0


def loglik_of(process: Process, data: FailureData, method: str) -> float:
    """The log-likelihood that goes with `method`, in the user's unit."""
    likelihood = "mle" if method == "least-squares" else method
    criterion = criterion_for(process.model, data.in_units_of(process.unit), likelihood)
    value = float(criterion.at(process.scaled, process.log_a))
    if math.isnan(value):
        return -math.inf
    return value + log_jacobian(data, process.unit)
