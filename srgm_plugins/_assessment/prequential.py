"""Judging a model by its predictions: refit on the past, and see what came next."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _estimation
from .._estimation import Fit, Progress, next_failure
from .._history.failures import Array, FailureCounts, FailureData, FailureTimes
from .._messages import arguments, say
from .._messages.display import Block, Result, Table
from .._messages.errors import DataError, FitError, InputError, PluginError, message_of
from .._plugins.registry import get_model

# The largest number below 1. At 1 itself, −log(1 − u) would be infinite.
_ALMOST_ONE = 1 - 2**-53
# A step of a distribution function that is lower than this is taken for a point.
_NO_STEP = 1e-9
# An infinite mean would make the Poisson probabilities not a number.
_HIGHEST_MEAN = 1e300


class _Score(NamedTuple):
    """A prediction's distribution function just below and at the outcome, and its log density."""

    below: float
    at: float
    loglik: float


@dataclass(frozen=True, eq=False, repr=False)
class Prequential(Result):
    """The record of a model's one-step-ahead predictions, as `prequential` returns it.

    Each array has one entry for each prediction that was made.

    Attributes:
        model: The name of the model. ", recalibrated" is added for a recalibrated record.
        origins: The number of gaps, or of periods, that came before each predicted one.
        u: The predicted probability of a gap no longer than the one that came. For a count, it is
            drawn at random between the probabilities of fewer failures and of at most as many.
            These values are uniform from 0 to 1 if the predictions are right.
        logliks: The logarithm of the predicted density of each gap, or of the predicted
            probability of each count.
        skipped: For each origin at which the model could not predict, the reason.

    Example:
        >>> import srgm_plugins as srgm
        >>> record = srgm.prequential("duane", srgm.example("xie30"), last=3)
        >>> record.origins.tolist(), record.u.round(2).tolist()
        ([27, 28, 29], [0.98, 0.57, 0.6])
    """

    model: str
    origins: NDArray[np.int64]
    u: Array
    logliks: Array
    skipped: Mapping[int, str]
    # The distribution function just below and at each outcome; for gaps the two are equal.
    _steps: Array = field(kw_only=True)

    @property
    def loglik(self) -> float:
        """The prequential log-likelihood, which is the sum of `logliks`. Higher is better.

        It is −∞ if a failure came that the model had ruled out. Compare it only between records
        that have the same `origins`.
        """
        return float(self.logliks.sum())

    @property
    def y(self) -> Array:
        """The values of the y-plot: the running sums of `-log(1 - u)`, divided by their total."""
        sums = np.cumsum(-np.log1p(-np.minimum(self.u, _ALMOST_ONE)))
        if sums[-1] == 0:
            return np.ones(len(sums))
        return sums / sums[-1]

    @property
    def u_distance(self) -> float:
        """The u-plot's greatest distance from the diagonal, from 0 to 1. It measures bias."""
        return _kolmogorov(self.u)

    @property
    def y_distance(self) -> float:
        """The y-plot's greatest distance from the diagonal. It measures a trend that was missed."""
        return _kolmogorov(self.y)

    def corrected(self, probability: ArrayLike) -> Any:
        """Correct the model's next prediction for the bias that this record shows.

        Args:
            probability: The model's probability that the next gap is no longer than some time,
                such as `1 - fit.reliability(t)`. It may be an array.

        Returns:
            The corrected probability, read from the smoothed u-plot, in the same shape.
        """
        p = np.asarray(probability, dtype=float)
        if not ((p >= 0) & (p <= 1)).all():
            raise InputError(f"probability is {probability!r}: it must be from 0 to 1.")
        return _SmoothPlot(self.u).cdf(p)[()]

    def recalibrated(self, warmup: int = 10) -> Prequential:
        """Make the record that the model would have had, if its bias had been corrected all along.

        Each prediction is corrected by the u-plot of the predictions before it.

        Args:
            warmup: How many of the first predictions serve only to correct the later ones.

        Returns:
            A new record, without those first predictions.

        Raises:
            DataError: The record has no more than `warmup` predictions.
        """
        warmup = arguments.whole(warmup, "warmup")
        if warmup >= len(self.u):
            raise DataError(
                f"Recalibration needs more than {warmup} predictions, and there are "
                f"{len(self.u)}: start earlier, or lower warmup."
            )
        rows = []
        for k in range(warmup, len(self.u)):
            plot = _SmoothPlot(self.u[:k])
            below, at = self._steps[k]
            u, low, high = plot.cdf(np.array([self.u[k], below, at]))
            # The slope is the factor by which the correction changes the outcome's density.
            slope = (high - low) / (at - below) if at - below > _NO_STEP else plot.pdf(self.u[k])
            rows.append([u, self.logliks[k] + math.log(slope), low, high])
        u, logliks, below, at = np.array(rows).T
        return replace(
            self,
            model=f"{self.model}, recalibrated",
            origins=self.origins[warmup:],
            u=u,
            logliks=logliks,
            _steps=np.column_stack([below, at]),
        )

    def _fields(self) -> dict[str, Any]:
        names = "model", "origins", "u", "y", "u_distance", "y_distance", "loglik", "skipped"
        return {name: getattr(self, name) for name in names}

    def _blocks(self) -> list[Block]:
        return [scores([self])]


def scores(records: list[Prequential]) -> Table:
    return Table(
        ["model", "predictions", "skipped", "u distance", "y distance", "log-likelihood"],
        [
            [r.model, len(r.u), len(r.skipped), r.u_distance, r.y_distance, r.loglik]
            for r in records
        ],
        {"u distance": ".3f", "y distance": ".3f", "log-likelihood": ".2f"},
    )


def _kolmogorov(values: Array) -> float:
    above = np.arange(1, len(values) + 1) / len(values) - np.sort(values)
    return float(max(above.max(), 1 / len(values) - above.min()))


class _SmoothPlot:
    """A u-plot smoothed by a Bernstein polynomial: its steps would give a density of spikes."""

    def __init__(self, u: Array) -> None:
        degree = math.isqrt(len(u)) + 1
        counts = np.bincount(np.minimum(u * degree, degree - 1).astype(int), minlength=degree)
        # One more point, spread evenly, keeps every outcome possible.
        self._weights = (counts + 1 / degree) / (len(u) + 1)
        # The two shapes of each beta distribution in the mixture.
        self._a = np.arange(1.0, degree + 1)
        self._b = self._a[::-1]

    def cdf(self, p: Array) -> Array:
        from scipy.special import betainc

        return np.minimum(betainc(self._a, self._b, p[..., None]) @ self._weights, 1)

    def pdf(self, p: float) -> float:
        from scipy.special import betaln, xlog1py, xlogy

        logs = xlogy(self._a - 1, p) + xlog1py(self._b - 1, -p) - betaln(self._a, self._b)
        return float(np.exp(logs) @ self._weights)


def prequential(
    model: str,
    data: FailureData,
    start: int | None = None,
    *,
    last: int | None = None,
    window: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    **options: Any,
) -> Prequential:
    """Judge a model by its predictions: refit it before each gap or period, and predict that one.

    An observation here is a gap between failures, or a period of counts. No prediction uses a
    later failure. Each takes a fit of its own, so give `last` for a long history.

    Args:
        model: The name or an alias of the model.
        data: The failure history.
        start: The number of observations before the first prediction. The default is half of
            them, unless `last` is given.
        last: Predict only this many observations, at the end of the history. With `start` too,
            the later of the two beginnings applies.
        window: Fit only this many of the latest observations each time, with time restarted at
            the first of them. By default all of the earlier observations are fitted.
        seed: The seed of the random draws that give `u` for counts. Failure times need none.
        progress: A function to call before each fit. It gets a description of the step, the
            number of fits done, and the number of fits in all.
        **options: The model's own options, as in `fit`.

    Returns:
        The record of the predictions. `srgm.plots.u_plot` and `srgm.plots.y_plot` draw it.

    Raises:
        DataError: No observation is left to predict, or the history is of the wrong kind for the
            model.
        FitError: The model could make none of the predictions.

    Example:
        >>> import srgm_plugins as srgm
        >>> record = srgm.prequential("duane", srgm.example("xie30"), start=20)
        >>> len(record.u), round(record.u_distance, 2), round(record.loglik, 1)
        (10, 0.35, -69.7)
    """
    bound = get_model(model)
    _estimation.check_kind(bound, data, "mle")
    times, _ = data.cumulative()
    size = len(times)
    first = _first_origin(size, start, last)
    window = size if window is None else arguments.whole(window, "window")
    # Drawn by position, so that no prediction depends on how many come before or after it.
    draws = np.random.default_rng(arguments.whole(seed, "seed", 0)).random(size)
    scored: dict[int, _Score] = {}
    skipped: dict[int, str] = {}
    for origin in range(first, size):
        if progress:
            progress(f"Refitting {bound.name}", origin - first, size - first)
        begin = max(origin - window, 0)
        try:
            past = _stretch(data, begin, origin)
            # The next interval's effort and covariates are known before its failures are.
            later = _stretch(data, begin, origin + 1)
            fit = _estimation.knowing(_estimation.fit(bound.name, past, **options), later)
            scored[origin] = _judge(fit, data, origin)
        except (DataError, FitError, PluginError) as error:
            skipped[origin] = message_of(error)
    if not scored:
        raise FitError(say(f"{bound.name} made no prediction. ", skipped[size - 1]))
    origins = np.array(list(scored))
    below, at, logliks = np.array(list(scored.values())).T
    u = below + draws[origins] * (at - below)
    steps = np.column_stack([below, at])
    return Prequential(bound.name, origins, u, logliks, skipped, _steps=steps)


def _first_origin(size: int, start: int | None, last: int | None) -> int:
    """How many observations the first prediction is made from."""
    if start is not None:
        first = arguments.whole(start, "start")
    elif last is not None:
        first = 1
    else:
        first = max(size // 2, 1)
    if last is not None:
        first = max(size - arguments.whole(last, "last"), first)
    if first >= size:
        raise DataError(
            f"There is nothing to predict after {first} of {size} observations: start earlier."
        )
    return first


def _stretch(data: FailureData, begin: int, stop: int) -> FailureData:
    """Some of the observations, with the clock restarted at the first of them."""
    if begin == 0:
        return data.first(stop)
    if isinstance(data, FailureTimes):
        return FailureTimes.from_gaps(data.gaps[begin:stop])
    effort = None
    # Effort that is 0 throughout is no effort to learn from.
    if data.effort is not None and data.effort[begin:stop].any():
        effort = data.effort[begin:stop]
    return FailureCounts(
        data.ends[begin:stop] - data.ends[begin - 1],
        data.counts[begin:stop],
        effort=effort,
        covariates={name: values[begin:stop] for name, values in data.covariates.items()},
    )


@np.errstate(all="ignore")
def _judge(fit: Fit, data: FailureData, origin: int) -> _Score:
    """How a fit to the observations before `origin` predicted the one there."""
    if isinstance(data, FailureTimes):
        score = _judge_gap(fit, data.gaps[origin])
    else:
        score = _judge_count(fit, data.counts[origin], data.ends[origin] - data.ends[origin - 1])
    if math.isnan(score.at) or math.isnan(score.loglik):
        raise FitError(f"The prediction of {fit.model} is not a number.")
    return score


def _judge_gap(fit: Fit, gap: float) -> _Score:
    predicted = next_failure(fit)
    times = np.array([gap])
    chance = float(abs(np.expm1(predicted.logsf(times)[0])))
    return _Score(chance, chance, float(predicted.logpdf(times)[0]))


def _judge_count(fit: Fit, count: int, width: float) -> _Score:
    from scipy.special import gammaln, pdtr, xlogy

    predicted = next_failure(fit)
    mean = min(-predicted.logsf(np.array([width]))[0], _HIGHEST_MEAN)
    # A binomial model knows how many faults are left, and finds each independently.
    left = getattr(predicted, "left", None)
    if left:
        from scipy.stats import binom

        found = binom(left, -np.expm1(-mean / left))
        return _Score(
            float(found.cdf(count - 1)), float(found.cdf(count)), float(found.logpmf(count))
        )
    below = 0.0
    if count > 0:
        below = float(pdtr(count - 1, mean))
    loglik = xlogy(count, mean) - mean - gammaln(count + 1)
    return _Score(below, float(pdtr(count, mean)), float(loglik))
