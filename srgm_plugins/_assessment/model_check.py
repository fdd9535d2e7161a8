"""Checks that a plugin's hooks agree with each other, for its author."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .. import _estimation
from .._estimation import default_loglik
from .._history.failures import Array, FailureCounts, FailureData, FailureTimes
from .._messages.display import Block, Result, Table
from .._plugins import defaults, probes
from .._plugins.declarations import Parameter, Params, mapped
from .._plugins.hazards import BETA, OMEGA
from .._plugins.model import Model
from .._plugins.registry import get_model

# Checks are made where the model gives about this many failures, which is enough to fit it well.
_FAILURES = 300
# The search for such values takes this many steps, and each multiplies one value by one factor.
_SEARCH_STEPS = 12
_SEARCH_FACTORS = (10, 0.1)
# A slip in a formula may cancel at one point, so each value is also moved by these factors.
_NEARBY_FACTORS = (0.6, 1.5)
# The formulas are called at these times, which are not round, and for these periods and gaps.
_TIMES = np.geomspace(0.0107, 5.3, 40)
_PERIODS = np.arange(1.0, 201)
_GAPS = np.arange(1.0, 6)
# Simulated counts have this many intervals.
_INTERVALS = 25
# Parameters are recovered from the histories that these seeds give.
_SEEDS = (1, 2)
# A fit must not change when time is divided by these.
_UNITS = (1e-5, 1e4)

# A numerical derivative may be off by this share, so only a larger difference is a fault.
_DERIVATIVE_ERROR = 1e-4
# Where the curve has levelled off, its slope is lost in this share of its mean slope.
_LEVEL_SLOPE = 1e-9
# The steps, as shares of the time, for the slope of a curve and of a gap's distribution.
_FINE_STEP = 1e-5
_GAP_STEP = 1e-4
# A difference below this is underflow.
_UNDERFLOW = 1e-200
# Rounding may make a curve fall by this share of its height.
_ROUNDING = 1e-12
# Two ways to one log-likelihood may differ by this share of its size.
_LOGLIK_ERROR = 1e-6
# A fit may fall short of the maximum by this much log-likelihood.
_FIT_SHORTFALL = 1e-4
# Fits in two units of time may differ by this much log-likelihood.
_UNIT_DIFFERENCE = 1e-3
# This is the chance that a sound model's true values lie outside the likelihood region.
_FALSE_ALARM = 1e-5


class Check(NamedTuple):
    """One check of a model: its `name`, whether it `passed`, and `advice` if it did not."""

    name: str
    passed: bool
    advice: str


@dataclass(frozen=True, eq=False, repr=False)
class ModelCheck(Result):
    """The checks of a model's plugin, as `check_model` returns them.

    It is true if every check passed, so `assert srgm.check_model(name)` is a whole test.

    Attributes:
        model: The name of the model.
        params: The parameter values at which the model was checked.
        checks: The checks that were run, in order. Each has a `name`, whether it `passed`, and
            `advice`, which is empty if it passed. A fault in the curve, its derivative or the
            hazard stops the later checks, and they are not listed.

    Example:
        >>> import srgm_plugins as srgm
        >>> result = srgm.check_model("goel-okumoto")
        >>> for check in result.checks:
        ...     print(check.name, check.passed)
        the curve rises True
        intensity is its derivative True
        loglik agrees with both True
        units do not matter True
        parameters are recovered True
    """

    model: str
    params: Mapping[str, float]
    checks: tuple[Check, ...]
    _not_run: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        """Whether every check passed."""
        return all(check.passed for check in self.checks)

    def __bool__(self) -> bool:
        return self.passed

    def _fields(self) -> dict[str, Any]:
        checks = [check._asdict() for check in self.checks]
        return {"model": self.model, "passed": self.passed, "params": self.params, "checks": checks}

    def _blocks(self) -> list[Block]:
        at = ", ".join(f"{name} = {value:.4g}" for name, value in self.params.items())
        rows = []
        advice = []
        for check in self.checks:
            if check.passed:
                rows.append([check.name, "passed"])
            else:
                rows.append([check.name, "FAILED"])
                advice.append(f"{check.name}: {check.advice}")
        rows += [[name, "not run"] for name in self._not_run]
        outcome = "passes" if self.passed else "fails"
        return [
            f"{self.model} {outcome}, checked at {at}.",
            Table(["check", "result"], rows),
            *advice,
        ]


@np.errstate(all="ignore")
def check_model(model: str, params: Mapping[str, float] | None = None) -> ModelCheck:
    """Check that a model's plugin is consistent with itself. This is for a plugin's author.

    It checks that the curve rises, that the intensity is its derivative, that the likelihood
    agrees with both, that the unit of time does not matter, and that fits to simulated histories
    recover the parameters. For a hazard model, it checks that the hazard is a probability, that
    each period's hazard is computed independently, and that the parameters are recovered.

    Args:
        model: The name or an alias of a registered model.
        params: The values at which to check the model, by name. They should give a few hundred
            failures by time 1. By default such values are searched for.

    Returns:
        The checks. Print the result to see advice on any that failed.

    Raises:
        InputError: The model is unknown, or a parameter is missing, unknown or outside its range.

    Example:
        >>> import srgm_plugins as srgm
        >>> srgm.check_model("goel-okumoto", {"a": 400, "b": 1.5}).passed
        True
    """
    bound = get_model(model)
    values = _typical(bound) if params is None else _estimation.check_params(bound, params)
    values = mapped(values, np.float64)
    due = _HAZARD_CHECKS if bound.of_periods else _CHECKS
    checks = []
    for name, check in due.items():
        try:
            advice = check(bound, values)
        except Exception as error:
            advice = f"Mend this error first. {error}"
        checks.append(Check(name, not advice, advice))
        # Every later check would fail for the same fault, and blame something else.
        if advice and check in (_curve_rises, _is_derivative, _is_probability):
            break
    shown = {name: float(value) for name, value in values.items()}
    not_run = tuple(due)[len(checks) :]
    return ModelCheck(bound.name, shown, tuple(checks), not_run)


def _typical(model: Model) -> Params:
    """Ordinary values, moved by factors of ten until they give about `_FAILURES` by time 1."""

    def failures(params: Params) -> float:
        try:
            return float(np.diff(model.mvf(np.array([0.0, 1.0]), params))[0])
        # The checks meet the same fault, and report it.
        except Exception:
            return math.nan

    def miss(params: Params) -> float:
        return float(np.nan_to_num(abs(np.log(failures(params) / _FAILURES)), nan=math.inf))

    params = probes.ordinary_values(model.info)
    if model.of_periods:
        return params
    totals = model.traits.totals
    if model.traits.multiplier:
        totals = (model.traits.multiplier,)
    if totals and not model.of_gaps and miss(params) < math.inf:
        scaled = {name: params[name] * _FAILURES / failures(params) for name in totals}
        return Params({**params, **scaled})
    for _ in range(_SEARCH_STEPS):
        moves = _moves(model.info.parameters, params, _SEARCH_FACTORS)
        params = min([params, *moves], key=miss)
    return params


def _moves(
    parameters: Iterable[Parameter], params: Params, factors: Sequence[float]
) -> list[Params]:
    """Each way to multiply one of these parameters by one factor, and stay within its bounds."""
    moves = []
    for p in parameters:
        low, high = p.bounds
        for factor in factors:
            value = params[p.name] * factor
            if low < value < high:
                moves.append(Params({**params, p.name: value}))
    return moves


def _variants(model: Model, params: Params) -> list[Params]:
    """The values, and each in turn moved a little. A count stays whole, and so is not moved."""
    movable = [p for p in model.info.parameters if p.role != "count"]
    return [params, *_moves(movable, params, _NEARBY_FACTORS)]


def _worst(got: Array, due: Array, floor: Array | float) -> int | None:
    """Where two arrays differ most, if they differ by more than a numerical derivative would."""
    allowed = _DERIVATIVE_ERROR * np.abs(due) + floor
    error = np.nan_to_num(np.abs(got - due) / allowed, nan=math.inf)
    if error.max() > 1:
        return int(error.argmax())
    return None


def _differ(got: Array, due: Array, floor: float = 0) -> bool:
    return _worst(got, due, floor) is not None


# Each check returns advice for the plugin's author, which is empty where the check passes.


def _curve_rises(model: Model, params: Params) -> str:
    times = np.append(0.0, _TIMES)
    for values in _variants(model, params):
        m = model.mvf(times, values)
        bad = ~np.isfinite(m) | (m < 0)
        if bad.any():
            return (
                f"mvf is {m[bad][0]:g} at t = {times[bad][0]:g}. It must be a finite number of "
                "failures, 0 or more: mend the formula, or narrow the parameters' bounds."
            )
        falls = np.diff(m) < -_ROUNDING * m[1:]
        if falls.any() or m[-1] <= m[0]:
            return (
                f"mvf does not rise after t = {times[falls.argmax()]:g}. It counts all failures "
                "so far: look for a wrong sign."
            )
    return ""


def _is_derivative(model: Model, params: Params) -> str:
    if model.of_gaps:
        advice = _gaps_agree(model, params)
        has_own_curve = model.implements("mvf") or model.implements("log_mvf")
        if advice or not has_own_curve:
            return advice
    for values in _variants(model, params):
        got = model.intensity(_TIMES, values)
        due = defaults.central_difference(model.mvf, _TIMES, values)
        m = model.mvf(_TIMES, values)
        # A difference is not to be trusted across a corner, and there a finer one disagrees.
        fine = (model.mvf(_TIMES * (1 + _FINE_STEP), values) - m) / (_FINE_STEP * _TIMES)
        due = np.where(np.abs(got - fine) < _DERIVATIVE_ERROR * np.abs(fine), got, due)
        k = _worst(got, due, _LEVEL_SLOPE * np.abs(m) / _TIMES + _UNDERFLOW)
        if k is not None:
            return (
                f"At t = {_TIMES[k]:.3g} intensity is {got[k]:.6g}, but the slope of mvf is "
                f"{due[k]:.6g}. Mend intensity, or delete it and srgm will derive it."
            )
    return ""


def _gaps_agree(model: Model, params: Params) -> str:
    gap = model.gap_distribution(_GAPS, params)
    chances = np.linspace(0.1, 0.9, len(_GAPS))
    t = np.asarray(gap.isf(chances))
    if _differ(np.exp(gap.logsf(t)), chances):
        return "The gap distribution's isf is not the inverse of exp(logsf): mend one of them."
    before = np.exp(gap.logsf(t * (1 - _GAP_STEP)))
    after = np.exp(gap.logsf(t * (1 + _GAP_STEP)))
    slope = (before - after) / (2 * _GAP_STEP * t)
    if _differ(np.exp(gap.logpdf(t)), slope):
        return "The gap distribution's logpdf is not the log of the slope of 1 − exp(logsf)."
    return ""


def _histories(model: Model, params: Params, seed: int) -> list[FailureData]:
    """Failure times with some quiet time at the end and, where the model takes them, counts."""
    times = _estimation.simulate(model.name, params, end=1.0, seed=seed)
    assert isinstance(times, FailureTimes)
    if model.of_gaps:
        return [times]
    edges = np.linspace(0, 1, _INTERVALS + 1)
    counts, _ = np.histogram(times.times, edges)
    return [times, FailureCounts(edges[1:], counts)]


def _loglik_agrees(model: Model, params: Params) -> str:
    for data in _histories(model, params, 0):
        got = _estimation.evaluate(model.name, data, params).loglik
        due = default_loglik(model, data, params)
        if not abs(got - due) < _LOGLIK_ERROR * (abs(due) + data.n_failures):
            return (
                f"On {data!r} loglik is {got:.8g}, but the other hooks give {due:.8g}. Keep "
                "every constant and the failure-free time at the end, or delete loglik."
            )
    return ""


def _units_do_not_matter(model: Model, params: Params) -> str:
    if not model.traits.rescales:
        return (
            "Changing the unit of time changes the curve. Give each parameter the role that says "
            "how it scales, such as rate or time, or a power; write no fixed time in a formula."
        )
    declared = [p.name for p in model.info.parameters if p.role == "total"]
    if declared and not _totals_multiply(model, params, declared):
        return f"{declared[0]} has the role total but does not multiply mvf: make it a shape."
    data = _histories(model, params, 0)[0]
    base = _estimation.fit(model.name, data)
    for unit in _UNITS:
        other = _estimation.fit(model.name, data.in_units_of(unit))
        change = other.loglik - data.n_failures * math.log(unit) - base.loglik
        if base.status != "failed" and not abs(change) < _UNIT_DIFFERENCE:
            return (
                f"With time divided by {unit:g}, the fit changes by {change:.3g} in "
                "log-likelihood. Look for a fixed start, bound or step that has a unit."
            )
    return ""


def _totals_multiply(model: Model, params: Params, totals: list[str]) -> bool:
    """Whether doubling one of the totals, or all of them together, doubles the curve."""
    twice = 2 * model.mvf(_TIMES, params)
    each_alone = [[name] for name in totals]
    for names in (*each_alone, totals):
        doubled = {name: 2 * params[name] for name in names}
        if not _differ(model.mvf(_TIMES, Params({**params, **doubled})), twice, _UNDERFLOW):
            return True
    return False


def _is_probability(model: Model, params: Params) -> str:
    for values in _variants(model, params):
        h = model.hazard(_PERIODS, values)
        bad = ~((h >= 0) & (h <= 1))
        if bad.any() or not h.any():
            k = bad.argmax()
            return (
                f"hazard is {h[k]:g} in period {k + 1}. It must be a probability, and not always "
                "0: mend the formula, or narrow the parameters' bounds."
            )
    return ""


def _periods_stand_alone(model: Model, params: Params) -> str:
    every_third = slice(2, None, 3)
    some = model.hazard(_PERIODS[every_third], params)
    every = model.hazard(_PERIODS, params)
    if not _differ(some, every[every_third], _UNDERFLOW):
        return ""
    return "hazard changes with the other periods asked for. Work each one out from its own i."


def _hazard_is_recovered(model: Model, params: Params) -> str:
    # A covariate that lowers the hazard spreads the failures over more periods.
    x = np.random.default_rng(0).uniform(1, 4, _INTERVALS)
    periods = FailureCounts(_PERIODS[:_INTERVALS], np.ones(_INTERVALS), covariates={"x": x})
    params = Params({OMEGA: 1.0, **params, BETA + "x": -1.0})
    share_found = _estimation.evaluate(model.name, periods, params).mvf(periods.end)
    params[OMEGA] = _FAILURES / share_found
    truth = _estimation.evaluate(model.name, periods, params)
    return _recovery(model, params, (truth.simulate(seed=seed) for seed in _SEEDS))


def _parameters_are_recovered(model: Model, params: Params) -> str:
    for seed in _SEEDS:
        advice = _recovery(model, params, _histories(model, params, seed))
        if advice:
            return advice
    return ""


def _recovery(model: Model, params: Params, histories: Iterable[FailureData]) -> str:
    """The true values must lie in the fit's likelihood region, and must not beat the fit."""
    from scipy.special import chdtri

    # A threshold's likelihood ratio has two degrees of freedom.
    freedom = len(params) + sum(p.role == "threshold" for p in model.info.parameters)
    for data in histories:
        fit = _estimation.fit(model.name, data)
        if fit.status == "failed":
            return f"The fit to {data!r}, simulated from the model, failed. {fit.message}"
        gain = fit.loglik - _estimation.evaluate(model.name, data, params).loglik
        if gain < -_FIT_SHORTFALL and fit.posterior is None:
            return (
                f"The true parameters beat the fit by {-gain:.3g} in log-likelihood. Mend the "
                "fit hook, or the roles and bounds that guide the search."
            )
        if not abs(gain) < chdtri(freedom, _FALSE_ALARM) / 2:
            found = ", ".join(f"{name} = {value:.4g}" for name, value in fit.params.items())
            return (
                f"Simulated data gives {found}, far from the truth. The likelihood and the "
                "simulation must describe the same process: mend any other failed check first."
            )
    return ""


_CHECKS: dict[str, Callable[[Model, Params], str]] = {
    "the curve rises": _curve_rises,
    "intensity is its derivative": _is_derivative,
    "loglik agrees with both": _loglik_agrees,
    "units do not matter": _units_do_not_matter,
    "parameters are recovered": _parameters_are_recovered,
}
_HAZARD_CHECKS: dict[str, Callable[[Model, Params], str]] = {
    "the hazard is a probability": _is_probability,
    "each period stands alone": _periods_stand_alone,
    "parameters are recovered": _hazard_is_recovered,
}
