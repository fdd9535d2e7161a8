"""What R's `vcov` and `predict` ask of one fit."""

from __future__ import annotations

import math
import warnings
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import srgm_plugins as srgm
from srgm_plugins._decision.findings import LONGEST_HORIZON
from srgm_plugins._estimation import covariance
from srgm_plugins._estimation.covariance import Band, Measure
from srgm_plugins._forecasting import answers
from srgm_plugins._forecasting.clock import Clock
from srgm_plugins._forecasting.futures import Futures
from srgm_plugins._forecasting.scenarios import scenarios
from srgm_plugins._messages import arguments

from .times import on_axis
from .values import several


def vcov(fit: srgm.Fit) -> srgm.Array:
    """The entries of the matrix, row by row."""
    if fit.status == "failed":
        raise srgm.FitError(fit.message)
    _warn_if_no_covariance(fit, "its covariances are NA")
    return covariance.covariance(fit).ravel()


def _warn_if_no_covariance(fit: srgm.Fit, consequence: str) -> None:
    why = covariance.why_no_covariance(fit)
    if why is None:
        return
    message = f"This fit of {fit.model} has no standard errors, because {why}. So {consequence}."
    if fit.method == "mle" and fit.posterior is None and fit.status != "given":
        message += " Try confint(), whose intervals do not need standard errors."
    warnings.warn(message, stacklevel=1)


class _Question(NamedTuple):
    """What is to be predicted.

    Attributes:
        measure: Gives the predictions of any fit.
        ahead: The time of each after the end of the data. None for periods with covariates.
        seen: The failures already seen that each prediction includes.
    """

    measure: Measure
    ahead: srgm.Array | None
    seen: int = 0


def curve(
    fit: srgm.Fit,
    type: str,
    times: Any = None,
    horizon: Any = None,
    covariates: Any = None,
    interval: str = "none",
    level: float = 0.95,
    called: str | None = None,
) -> Any:
    """The predictions alone, or with an `interval` the columns `fit`, `lwr` and `upr`.

    R gives at most one of `times`, `horizon` and `covariates`. If the user gave it as another
    argument, such as `newdata`, then `called` is that name.
    """
    if covariates is not None:
        question = _for_periods(fit, type, covariates)
    elif horizon is not None:
        ahead = on_axis(fit.data, horizon, called or "horizon", fit.data.end)
        question = _after_the_end(fit, type, ahead)
    else:
        question = _at_times(fit, type, times, called or "times")
    estimate = question.measure(fit)
    if interval == "none":
        return estimate
    level = arguments.probability(level, "level")
    if interval == "prediction":
        band = _prediction_band(fit, type, question, level)
        # The interval counts on from the failures seen, so the estimate does too. The curve
        # itself need not pass through them.
        assert question.ahead is not None
        estimate = question.seen + covariance.expected_within(fit, question.ahead)
        _warn_if_outside(estimate, band)
    else:
        band = _confidence_band(fit, type, question, level)
    return {"fit": estimate, "lwr": band.low, "upr": band.high}


def _for_periods(fit: srgm.Fit, type: str, covariates: Any) -> _Question:
    if not isinstance(fit, srgm.CovariateFit) or not isinstance(covariates, dict):
        raise srgm.InputError(
            "`covariates` is for a hazard model: give a data frame with a row for each period."
        )
    if type == "reliability":
        raise srgm.InputError(
            "Covariates give the failures expected in each period: leave out `type`."
        )
    planned = {name: several(values) for name, values in covariates.items()}

    def in_each_period(moved: srgm.Fit) -> srgm.Array:
        assert isinstance(moved, srgm.CovariateFit)
        return moved.expected_failures(planned)

    return _Question(in_each_period, None)


def _after_the_end(fit: srgm.Fit, type: str, ahead: srgm.Array) -> _Question:
    if type == "mvf":
        return _Question(partial(covariance.expected_within, horizons=ahead), ahead)
    if type == "intensity":
        return _Question(_method_at(type, fit.data.end + ahead), ahead)
    return _Question(_method_at(type, ahead), ahead)


def _at_times(fit: srgm.Fit, type: str, times: Any, name: str) -> _Question:
    data = fit.data
    if type == "reliability":
        if times is None:
            raise srgm.InputError(
                "Give `horizon`: how long the program must run without a failure."
            )
        return _after_the_end(fit, type, on_axis(data, times, name, data.end))
    if times is None:
        at, _ = data.cumulative()
    else:
        at = on_axis(data, times, name, 0)
    return _Question(_method_at(type, at), at - data.end, data.n_failures)


def _method_at(method: str, times: srgm.Array) -> Measure:
    return lambda fit: np.asarray(getattr(fit, method)(times))


def _confidence_band(fit: srgm.Fit, type: str, question: _Question, level: float) -> Band:
    _warn_if_no_covariance(fit, "the ends of its confidence intervals are NA")
    if type == "reliability":
        assert question.ahead is not None
        return covariance.reliability_band(fit, question.ahead, level)
    return covariance.confidence_band(fit, question.measure, level)


def _prediction_band(fit: srgm.Fit, type: str, question: _Question, level: float) -> Band:
    """The interval of the library's forecast, made from this fit alone."""
    ahead = _checked_for_prediction(fit, type, question)
    futures = Futures(scenarios(fit.data, [fit], alone=True), Clock(fit.data).plan(None))
    counts: list[srgm.Quantity] = []
    for horizon in ahead.tolist():
        if horizon == math.inf:
            counts.append(answers.remaining_faults(futures, level))
        else:
            counts.append(answers.forecast(futures, horizon, level))
    low = np.array([count.low for count in counts])
    high = np.array([count.high for count in counts])
    return Band(question.seen + low, question.seen + high)


def _warn_if_outside(estimate: srgm.Array, band: Band) -> None:
    """The ends are whole numbers, so an estimate may miss them by less than one failure."""
    if ((estimate < band.low - 1) | (estimate > band.high + 1)).any():
        warnings.warn(
            "The fitted value lies outside its prediction interval, because the latest failures "
            "depart from the curve. The model may not suit this data: "
            "see plot() of the fit, and use analyze() to forecast from many models.",
            stacklevel=1,
        )


def _checked_for_prediction(fit: srgm.Fit, type: str, question: _Question) -> srgm.Array:
    """The times ahead, if the library can forecast the number of failures in them."""
    instead = 'give `interval = "confidence"`'
    if type != "mvf":
        raise srgm.InputError(
            f"A prediction interval is for a number of failures. For the {type}, {instead}."
        )
    if question.ahead is None:
        raise srgm.InputError(
            f"There is no prediction interval for planned covariates: {instead}, "
            "or give `horizon` to keep the covariates at their recent level."
        )
    if (question.ahead < 0).any():
        raise srgm.InputError(
            "A prediction interval is for failures still to come: give `horizon`, or times after "
            f"the end of the data at {fit.data.end:.7g}. For earlier times, {instead}."
        )
    finite = question.ahead[np.isfinite(question.ahead)]
    if (finite > LONGEST_HORIZON * fit.data.end).any():
        raise srgm.InputError(
            "That is over a million times as far ahead as the data is long: check its unit."
        )
    if fit.status == "given" or (fit.method != "mle" and fit.posterior is None):
        raise srgm.InputError(
            "A prediction interval needs a maximum-likelihood or a Bayesian fit: "
            "call fit_model() without `at` and `method`."
        )
    return question.ahead
