"""The covariance of a fit's estimates, and the confidence intervals that it gives to a curve.

Both come from the observed information by the delta method, as the standard errors do.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._history.failures import Array
from .._messages import arguments
from .covariates import CovariateFit, bursts_of
from .general.newton import Standing, climb, race
from .intervals import locate, moves_around, poisson_drop, step_for
from .process import Process
from .result import Fit, workings_of

# Some numbers that follow from a fit, such as its curve at chosen times.
Measure = Callable[[Fit], Array]


class Band(NamedTuple):
    """The two ends of an interval for each of several numbers. NaN where there is none."""

    low: Array
    high: Array


def why_no_covariance(fit: Fit) -> str | None:
    """The reason that a fit has no standard errors, as a clause. None if it has them."""
    if any(error is not None for error in fit.standard_errors().values()):
        return None
    if fit.status == "failed":
        return "it failed"
    if fit.posterior is not None:
        return "it is Bayesian"
    if fit.status == "given":
        return "its parameters were given, not estimated"
    if fit.method != "mle":
        return f"its method is {fit.method}, not maximum likelihood"
    if fit.status == "boundary":
        return "its maximum is at a boundary of the model"
    roles = {parameter.role for parameter in workings_of(fit).model.info.parameters}
    if roles & {"threshold", "count"}:
        return "its model has a threshold or a whole-number parameter"
    return "the curvature of its likelihood cannot be measured"


@np.errstate(all="ignore")
def covariance(fit: Fit) -> Array:
    """In the order of `fit.params`. It is NaN for each parameter that has no standard error."""
    errors = np.array(list(fit.standard_errors().values()), dtype=float)
    if np.isnan(errors).all():
        return np.full((len(errors), len(errors)), np.nan)

    def parameters(moved: Fit) -> Array:
        values = workings_of(moved).process.params
        return np.array([values[name] for name in fit.params])

    moves = _moves(fit, parameters)
    moves /= np.hypot.reduce(moves, axis=0)
    correlation = moves.T @ moves
    # The standard errors set the scale, since those of a hazard model allow for bursts.
    return correlation * np.outer(errors, errors)


@np.errstate(all="ignore")
def confidence_band(fit: Fit, measure: Measure, level: float) -> Band:
    """For numbers that cannot be negative. Each interval is symmetric in the logarithm."""
    level = arguments.probability(level, "level")
    estimate = measure(fit)
    if why_no_covariance(fit):
        missing = np.full(len(estimate), np.nan)
        return Band(missing, missing)
    log_error = np.hypot.reduce(_moves(fit, lambda moved: np.log(measure(moved))), axis=0)
    # A value of 0 or infinity comes from the form of the curve, whatever the parameters are.
    log_error[(estimate == 0) | (estimate == np.inf)] = 0
    factor = np.exp(_deviations(fit, level) * log_error)
    return Band(estimate / factor, estimate * factor)


@np.errstate(all="ignore")
def reliability_band(fit: Fit, durations: Array, level: float) -> Band:
    """The interval is that of the cumulative hazard, so it stays between 0 and 1."""

    def hazard(moved: Fit) -> Array:
        return -workings_of(moved).next_failure.logsf(durations)

    band = confidence_band(fit, hazard, level)
    return Band(np.exp(-band.high), np.exp(-band.low))


@np.errstate(all="ignore")
def expected_within(fit: Fit, horizons: Array) -> Array:
    """The failures expected in each further time after the end of the data."""
    process = workings_of(fit).process
    end = fit.data.end
    if process.model.of_gaps:
        rise = fit.mvf(end + horizons) - fit.mvf(end)
    else:
        rise = process.after(end, horizons)
    counts_faults = process.model.faults or process.model.of_gaps
    if not counts_faults or fit.remaining_faults == math.inf:
        return rise
    # A model that counts its faults knows how many are left. The curve gives the share found.
    if fit.remaining_faults == 0:
        return np.zeros(len(horizons))
    return fit.remaining_faults * rise / (fit.mvf(math.inf) - fit.mvf(end))


def _deviations(fit: Fit, level: float) -> float:
    """How many of a Poisson process's standard errors lie between an estimate and each end."""
    drop = poisson_drop(level)
    if isinstance(fit, CovariateFit):
        bursts = bursts_of(fit)
        if bursts is not None:
            drop = bursts.drop(level)
    return math.sqrt(2 * drop)


def _moves(fit: Fit, measure: Measure) -> Array:
    """How far the numbers move with a standard deviation of each independent source of doubt.

    There is a row for each source. The fit must have standard errors.
    """
    workings = workings_of(fit)
    surface, x = locate(workings.model, fit.data, workings.solution)
    (peak,) = race(surface, [climb(x, Standing(noise=surface.noise))])

    def measured(process: Process) -> Array:
        return measure(replace(fit, _solution=replace(workings.solution, process=process)))

    def measured_at(point: Array) -> Array:
        process, _ = surface.process(point)
        return measured(process)

    rows = moves_around(peak, measured_at)
    if surface.multiplier:
        # Given the other parameters, the multiplier's logarithm has variance 1/n.
        deviation = fit.n_failures**-0.5
        step = step_for(deviation)
        centre, _ = surface.process(peak.x)
        up = replace(centre, log_a=centre.log_a + step)
        down = replace(centre, log_a=centre.log_a - step)
        rows.append((measured(up) - measured(down)) / (2 * step) * deviation)
    return np.array(rows)
