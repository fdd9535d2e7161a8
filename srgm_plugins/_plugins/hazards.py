"""A hazard model, turned into an ordinary curve for the periods of one history.

Period i finds each fault that is left with probability F(F⁻¹(h_i) + β·x_i), where h is the plugin's
hazard and F its link. Within a period the rate per fault is constant.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Set
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from .._history.failures import Array
from .._messages.errors import PluginError
from . import probes
from .binding import Binding
from .declarations import Coefficient, Limit, ModelInfo, Parameter, Params, set_log
from .model import Model
from .periods import Periods

# The host adds these parameters: the total of faults, what stands for it in the limit where it is
# infinite, and the prefix of each covariate's coefficient.
OMEGA = "omega"
SCALE = "scale"
BETA = "beta_"

# Below this, a hazard's limit is as good as reached.
_VANISHED = 1e-12
# A hazard is seen to vanish over these periods, with one parameter at one of these distances.
_TRIAL_PERIODS = np.arange(1.0, 21)
_TRIAL_DISTANCES = (-200, 200, -30, 30)
# How far out is far enough may depend on another parameter, as a location does on a scale.
# So the distance is multiplied by each of these in turn.
_FURTHER = (1, 10, 100, 1e3, 1e4)
# A hazard that has rounded to 0 or to 1 is moved inside by this much, where its score is finite.
_ABOVE_ZERO = 1e-300
_BELOW_ONE = 2.0**-53
# A hazard whose rate per fault is above this has lost most digits of 1 − h.
_SATURATED = 25
# Once the rates per fault add up to this, the last fault has been found, and that does no harm.
_ALL_FOUND = 10
# Rates are capped at this, so that their sum over all periods cannot overflow.
_HIGHEST_RATE = 1e280
# Numbers below this are about to underflow. They have few digits, and noise passes for a gain.
_UNDERFLOWING = 1e-200
# What makes a hazard vanish is remembered for this many models, which is more than are built in.
_REMEMBERED = 64


class Held(NamedTuple):
    """A parameter that is held where the hazard vanishes. `_moved` explains the `distance`."""

    name: str
    distance: float


@dataclass(frozen=True)
class Link:
    """`score` is F⁻¹, and `rate` is −log(1 − F). `effect` says what e^β multiplies, if anything."""

    score: Callable[[Any], Any]
    rate: Callable[[Any], Any]
    effect: str | None
    # From scores and their rates, the first and second derivative of the rate's logarithm.
    # None where that logarithm is the score itself.
    log_rate_derivatives: Callable[[Array, Array], tuple[Array, Array]] | None = None


def _special() -> Any:
    import scipy.special

    return scipy.special


def _logit_derivatives(scores: Array, rates: Array) -> tuple[Array, Array]:
    first = np.exp(scores - rates) / rates
    return first, first * (np.exp(-rates) - first)


def _probit_derivatives(scores: Array, rates: Array) -> tuple[Array, Array]:
    # The derivative of the rate is the normal density over its upper tail.
    slope = np.exp(rates - scores**2 / 2) / math.sqrt(2 * math.pi)
    first = slope / rates
    return first, first * (slope - scores - first)


LINKS = {
    "cloglog": Link(lambda h: np.log(-np.log1p(-h)), np.exp, "the rate of finding faults"),
    "logit": Link(
        lambda h: np.log(h) - np.log1p(-h),
        lambda z: np.logaddexp(0, z),
        "the odds of finding a fault",
        _logit_derivatives,
    ),
    "probit": Link(
        lambda h: _special().ndtri(h), lambda z: -_special().log_ndtr(-z), None, _probit_derivatives
    ),
}
# Every link tends to this one as the hazard vanishes.
_LOG = replace(LINKS["cloglog"], score=np.log)


@dataclass(frozen=True, eq=False)
class Curve:
    """The hooks of the curve.

    With `held`, a value at which the hazard vanishes, it is the limit as omega grows for ever:
    period i then expects scale·(h_i/h_1)·e^(β·x_i) failures.
    """

    source: Model
    periods: Periods
    held: Held | None = None

    @property
    def link(self) -> Link:
        if self.held:
            return _LOG
        return LINKS[self.source.info.link]

    def baseline(self, i: Array, params: Params) -> Array:
        """The scores of periods `i`, which start at 1, with every covariate at 0."""
        if self.held:
            return self._vanished_baseline(i, params, self.held)
        h = self.source.hazard(i, params)
        # Rounding to 0 or 1 must not rule a point out, though a hazard beyond them does.
        if not 0 < h.min() <= h.max() < 1:
            h = np.where(h == 0, _ABOVE_ZERO, h)
            h = np.where(h == 1, 1 - _BELOW_ONE, h)
        return self.link.score(h)

    def _vanished_baseline(self, i: Array, params: Params, held: Held) -> Array:
        """log(h_i/h_1), at the first distance where the hazard has vanished in all of the data."""
        scores = np.full(len(i), np.nan)
        for factor in _FURTHER:
            moved = _moved(self.source, params, held.name, held.distance * factor)
            h = self.source.hazard(i, moved)
            vanished = h[..., : len(self.periods.ends)].max(-1, keepdims=True) < _VANISHED
            scores = np.where(vanished & np.isnan(scores), np.log(h / h[..., :1]), scores)
            if vanished.all():
                break
        return scores

    def coefficients(self, params: Params) -> Array:
        return np.array([params[BETA + name] for name in self.periods.names], dtype=float)

    def scores(self, params: Params) -> Array:
        """The scores of the data's periods."""
        scores = self.baseline(self.periods.numbers, params)
        return self._with_effects(scores, self.periods.from_origin, params)

    def _with_effects(self, scores: Array, values: Array, params: Params) -> Array:
        for name, row in zip(self.periods.names, values, strict=True):
            scores = scores + params[BETA + name] * row
        return scores

    def has_lost_digits(self, baseline: Array, scores: Array) -> Any:
        """For each row, whether the hazard all but rounds to 1 while there are faults to find."""
        if self.held or baseline.max() <= self._saturated_score:
            return np.False_
        faults_remain = self.link.rate(scores).cumsum(-1) < _ALL_FOUND
        return ((baseline > self._saturated_score) & faults_remain).any(-1)

    @cached_property
    def _saturated_score(self) -> float:
        return self.link.score(-math.expm1(-_SATURATED))

    def _exposure(self, t: Array, params: Params) -> tuple[Array, Array]:
        """The rate per fault at each time, and its integral from 0."""
        runs = self.periods.runs
        edges = runs.edges
        # Times past the last run stand for infinity, and no period need be worked out for them.
        never = t > edges[-1]
        run = np.maximum(np.searchsorted(edges, np.where(never, 0, t)) - 1, 0)
        needed = max(run.max(initial=0) + 1, len(self.periods.ends))
        amounts = self._amounts(needed, params)
        before = np.zeros_like(amounts)
        np.cumsum(amounts[..., :-1], axis=-1, out=before[..., 1:])
        rates = amounts[..., run] / (edges[run + 1] - edges[run])
        exposure = before[..., run] + rates * (t - edges[run])
        return rates, np.where(never, np.inf, exposure)

    def _amounts(self, n: int, params: Params) -> Array:
        """The integral of the rate per fault over each of the first `n` runs."""
        runs = self.periods.runs
        scores = self.baseline(runs.middles[:n], params)
        scores = self._with_effects(scores, runs.values[:, :n], params)
        return self.rates(scores) * runs.sizes[:n]

    def rates(self, scores: Array) -> Array:
        """The rate per fault in periods with these scores; NaN where all are about to underflow."""
        rates = np.minimum(self.link.rate(scores), _HIGHEST_RATE)
        return np.where(rates.max(-1, keepdims=True) > _UNDERFLOWING, rates, np.nan)

    def log_mvf(self, t: Array, params: Params) -> Array:
        _, x = self._exposure(t, params)
        if self.held:
            return np.log(params[SCALE] * x)
        # Both are log(1 − e^(−x)). Each is exact on its own side of 1.
        found = np.where(x < 1, np.log(-np.expm1(-x)), np.log1p(-np.exp(-x)))
        return np.log(params[OMEGA]) + found

    def log_intensity(self, t: Array, params: Params) -> Array:
        rates, x = self._exposure(t, params)
        if self.held:
            return np.log(params[SCALE] * rates)
        return np.log(params[OMEGA] * rates) - x


class PeriodModel(Model):
    """The model of a `Curve`. Its times are always in the unit of its periods."""

    @property
    def curve(self) -> Curve:
        assert isinstance(self.plugin, Curve)
        return self.plugin

    def _binding(self, trial: bool) -> Binding:
        # The source's wrappers are reused: registering them again would take as long as the fit.
        hooks = copy(self.curve.source.binding)
        hooks.own = {"log_mvf": self.curve.log_mvf, "log_intensity": self.curve.log_intensity}
        hooks.trial = trial
        if self.curve.held:
            hooks.wrapped = {}
        else:
            hooks.wrapped = dict(hooks.wrapped)
        return hooks

    @cached_property
    def traits(self) -> probes.Traits:
        return probes.Traits(
            broadcasts=self.curve.source.traits.broadcasts,
            multiplier=self.info.parameters[0].name,
            rescales=True,
            totals=(),
            jumps=False,
        )

    @cached_property
    def limit_curves(self) -> Mapping[int, Model]:
        if self._doubted:
            return {}
        limits = enumerate(self.info.limits)
        return {i: limit.curve for i, limit in limits if isinstance(limit.curve, Model)}


def check_plugin(info: ModelInfo, hooks: Set[str]) -> None:
    """Refuse what the curve could not honour, rather than pass over it."""
    others = sorted(hooks - {"describe", "hazard", "register_commands"})
    if others:
        raise PluginError(f"srgm derives the rest from a hazard: remove {', '.join(others)}.")
    for p in info.parameters:
        if p.name in (OMEGA, SCALE) or p.name.startswith(BETA):
            raise PluginError(f"srgm adds {p.name} to a hazard: remove it, or rename it.")
    only_names = all(isinstance(limit.curve, str) for limit in info.limits)
    if info.options or info.binomial or not only_names:
        raise PluginError("a hazard has no options, is not binomial, and has only names as limits.")


def bind(source: Model, periods: Periods, held: Held | None = None) -> PeriodModel:
    """The curve of a hazard model over these periods; with `held`, that of its limit."""
    # The hazard's parameters are per period, whatever the unit of time.
    own = [Parameter(p.name, bounds=p.bounds) for p in source.info.parameters]
    spreads = np.where(periods.spreads > 0, periods.spreads, 1)
    betas = [
        Coefficient(BETA + name, step=1 / spread)
        for name, spread in zip(periods.names, spreads, strict=True)
    ]
    if held:
        free = [p for p in own if p.name != held.name]
        parameters = [Parameter(SCALE, "total"), *free, *betas]
        info = replace(source.info, name="log-linear regression", parameters=parameters, limits=())
    else:
        parameters = [Parameter(OMEGA, "total"), *own, *betas]
        limits = _limits(source, periods, parameters)
        info = replace(source.info, parameters=parameters, limits=limits, options=["covariates"])
    recipe = (bind, (source, periods, held))
    return PeriodModel(info, Curve(source, periods, held), [], recipe)


def _limits(source: Model, periods: Periods, parameters: list[Parameter]) -> list[Limit]:
    """The limits that the plugin names, and the one with endless faults if its hazard has that."""
    limits = [limit for limit in source.info.limits if isinstance(limit.curve, str)]
    held = _vanishing(source)
    if held:
        at: dict[str, Any] = {p.name: itemgetter(p.name) for p in parameters}
        at[OMEGA] = math.inf
        at[held.name] = _end_toward(_bounds(source, held.name), held.distance)
        limits.append(Limit(bind(source, periods, held), at))
    return limits


def _bounds(source: Model, name: str) -> tuple[float, float]:
    return next(p.bounds for p in source.info.parameters if p.name == name)


def _end_toward(bounds: tuple[float, float], distance: float) -> float:
    low, high = bounds
    if distance > 0:
        return high
    return low


def _moved(source: Model, params: Params, name: str, distance: float) -> Params:
    """A copy with one parameter moved toward the upper end of its range, or the lower if negative.

    Toward an open end, `distance` is the value itself. Toward a bound it counts logarithms: the
    value is within e^(−|distance|) of the bound.
    """
    bounds = _bounds(source, name)
    end = _end_toward(bounds, distance)
    moved = Params(params)
    if bounds == (0, 1):
        set_log(moved, name, -np.logaddexp(0, -distance))
    elif math.isinf(end):
        moved[name] = np.float64(distance)
    else:
        moved[name] = end - np.sign(distance) * np.exp(-abs(distance))
    return moved


@lru_cache(maxsize=_REMEMBERED)
@np.errstate(all="ignore")
def _vanishing(source: Model) -> Held | None:
    """A parameter that makes the hazard vanish, and how far out it does."""
    ordinary = probes.ordinary_values(source.info)
    for p in source.info.parameters:
        for distance in _TRIAL_DISTANCES:
            h = source.hazard(_TRIAL_PERIODS, _moved(source, ordinary, p.name, distance))
            if h.min() > 0 and h.max() < _VANISHED:
                return Held(p.name, distance)
    return None
