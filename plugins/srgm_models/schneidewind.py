"""Schneidewind: Goel-Okumoto in terms of its first rate, trusting only the periods from s on.

The earlier periods are pooled into one count, or dropped. Dropping restarts the clock of alpha at
period s; the curve stays on the data's clock, and until then it follows the failures seen.
"""

from collections.abc import Mapping
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

import srgm_plugins as srgm
from srgm_plugins import (
    Array,
    DataError,
    Estimate,
    FailureCounts,
    FailureData,
    InputError,
    Limit,
    ModelInfo,
    Parameter,
    Params,
    hookimpl,
    limits,
)

from ._common import whole_option

_INFO = ModelInfo(
    "schneidewind",
    [Parameter("alpha", "total", power=1), Parameter("beta", "rate")],
    formula="m(t) = (alpha/beta)(1 − e^(−beta·t))",
    shape="concave",
    source="Schneidewind, Software reliability model with optimal selection of failure data (1993)",
    limits=[Limit(limits.ConstantRate, {"alpha": lambda p: p["rate"], "beta": 0})],
    options={"s": 1, "earlier": "drop", "min_periods": None},
    on_request=True,
)
# The error is least where few periods are left, as two parameters then fit them all. So the best
# s leaves at least this many periods, and at least this share of them.
_USUAL_LEAST_PERIODS = 5
_USUAL_LEAST_SHARE = 0.25
# With fewer periods than this, two parameters would leave no error to compare.
_FEWEST_PERIODS = 3


@hookimpl
def describe() -> ModelInfo:
    return _INFO


@hookimpl
def mvf(t: Array, params: Params) -> Array:
    beta = params["beta"]
    return params["alpha"] * np.where(beta == 0, t, -np.expm1(-beta * t) / beta)


@hookimpl
def log_intensity(t: Array, params: Params) -> Array:
    return np.log(params["alpha"]) - params["beta"] * t


@hookimpl
def variant(options: Mapping[str, Any], data: FailureData | None) -> "_Recent | None":
    s = options.get("s", 1)
    earlier = options.get("earlier", "drop")
    least = options.get("min_periods")
    if earlier not in ("drop", "pool"):
        raise InputError(f"earlier is {earlier!r}: choose 'drop' or 'pool'.")
    if least is not None and s != "best":
        raise InputError("min_periods limits the choice of s: give it with s='best'.")
    if s == 1:
        return None
    if not isinstance(data, FailureCounts):
        raise DataError("s numbers the periods of a history of counts: give counts, or s=1.")
    if s == "best":
        return _best(data, earlier, least)
    latest = max(len(data.ends) - 1, 1)
    return _Recent(data, whole_option("s", s, latest, ", or 'best'"), earlier)


def _best(data: FailureCounts, earlier: str, least: int | None) -> "_Recent | None":
    """The model from the s with the least error, or None where that s is 1."""
    periods = len(data.ends)
    if least is None:
        usual = max(_USUAL_LEAST_PERIODS, int(_USUAL_LEAST_SHARE * periods))
        least = min(usual, periods)
    least = whole_option("min_periods", least, periods, least=_FEWEST_PERIODS)
    latest = periods - least + 1
    tried = [_Recent(data, s, earlier) for s in range(1, latest + 1)]
    best = min(tried, key=_Recent.error)
    if best.s == 1:
        return None
    return best


class _Recent:
    """The model of one history, from period s on."""

    def __init__(self, data: FailureCounts, s: int, earlier: str) -> None:
        self.s = s
        self._data = data
        self._earlier = earlier
        # This many periods pass before the model's clock starts.
        self._skipped = 0
        if earlier == "drop":
            self._skipped = s - 1
        ends, seen = data.cumulative()
        self._edges = np.append(0.0, ends)
        self._seen = np.append(0.0, seen)

    @hookimpl
    def describe(self) -> ModelInfo:
        options = {"s": self.s, "earlier": self._earlier}
        return replace(_INFO, limits=(), options=options, comparable=False)

    @hookimpl
    def mvf(self, t: Array, params: Params) -> Array:
        start = self._edges[self._skipped]
        before = np.interp(np.minimum(t, start), self._edges, self._seen)
        return before + mvf(np.maximum(t - start, 0), params)

    @hookimpl
    def intensity(self, t: Array, params: Params) -> Array:
        start = self._edges[self._skipped]
        rates = self._data.counts / np.diff(self._edges)
        before = rates[np.searchsorted(self._data.ends, np.minimum(t, start))]
        after = np.exp(log_intensity(np.maximum(t - start, 0), params))
        return np.where(t < start, before, after)

    def _used(self) -> tuple[Array, Array]:
        """The ends and the counts that the likelihood sees."""
        kept = np.unique([self._skipped, *range(self.s - 1, len(self._edges))])
        return self._edges[kept[1:]] - self._edges[kept[0]], np.diff(self._seen[kept])

    @hookimpl
    def loglik(self, params: Params) -> float:
        from scipy.special import gammaln

        ends, counts = self._used()
        widths = np.diff(ends, prepend=0)
        logs = np.log(mvf(widths, params)) - params["beta"] * (ends - widths)
        return counts @ logs - mvf(ends, params)[-1] - gammaln(counts + 1).sum()

    @hookimpl
    def fit(self, method: str) -> Estimate:
        ends, counts = self._used()
        if counts.sum() < 2 or not counts[1:].any():
            why = f"Too few failures came after period {self.s} to fit: choose an earlier s."
            return Estimate(status="failed", message=why)
        plain = srgm.fit(_INFO.name, FailureCounts(ends, counts), method)
        done = "dropped" if self._skipped else "pooled"
        message = (
            f"The periods before s = {self.s} are {done}, so the likelihood cannot be compared "
            "with that of another fit."
        )
        if plain.limit_params:
            return Estimate(plain.params, "boundary", message, Limit(plain.limit, {"beta": 0}))
        return Estimate(plain.params, plain.status, f"{plain.message} {message}")

    def error(self) -> float:
        """The mean squared error of the running total from period s on, if the rate falls."""
        estimate = self.fit("mle")
        if estimate.status != "converged":
            return inf
        misses = (self.mvf(self._edges, Params(estimate.params)) - self._seen)[self.s - 1 :]
        return float(np.mean((misses[1:] - misses[0]) ** 2))
