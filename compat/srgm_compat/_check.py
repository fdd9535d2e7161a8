"""R's answer held against the true maximum, which the host finds."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import srgm_plugins as srgm

from ._arithmetic import Array
from ._warnings import ReliabilityWarning, warn

# To lose this much log-likelihood is to miss by nearly half a standard error.
MATERIAL_LOSS = 0.1
# The power of the failure's number in the scale of each Littlewood-Verrall model.
_DEGREES = {"littlewood-verrall-linear": 1, "littlewood-verrall-quadratic": 2}


@dataclass(frozen=True)
class Verdict:
    """`best` is None where there is no maximum to compare with, and `note` then says why."""

    best: srgm.Fit | None
    note: str
    loglik: float

    @property
    def fault(self) -> str:
        """What is wrong with R's answer, or nothing."""
        if self.loglik == -math.inf:
            return "is outside the model's domain, where the log-likelihood is -inf"
        if self.best is None:
            return "cannot be confirmed as a maximum"
        loss = self.best.loglik - self.loglik
        if loss > MATERIAL_LOSS:
            return f"is {loss:.4g} short of the maximum in log-likelihood"
        return ""

    @property
    def maximum(self) -> str:
        """A sentence on where the maximum is, or nothing if there is none."""
        if self.best is None:
            return ""
        place = f"at {listed(self.best.params)}"
        if self.best.status == "boundary":
            place = "in a limit of the model"
        return f"The maximum is {self.best.loglik:.7g}, {place}."


def judge(model: str, t: Array, params: Mapping[str, float]) -> Verdict:
    """Compare R's parameters for the gaps `t` with the maximum of the same model."""
    loglik = math.nan
    try:
        data = srgm.FailureTimes.from_gaps(t)
        loglik = _loglik(model, data, params)
        best = srgm.fit(model, data)
    except srgm.DataError as error:
        return Verdict(None, error.cause, loglik)
    if best.status == "failed":
        return Verdict(None, best.message, loglik)
    return Verdict(best, best.message, loglik)


def _loglik(model: str, data: srgm.FailureTimes, params: Mapping[str, float]) -> float:
    """The log-likelihood, which is minus infinity outside the model's domain."""
    # Littlewood-Verrall must describe the next gap too, which the likelihood so far cannot show.
    if model in _DEGREES:
        next_weight = (data.n_failures + 1) ** _DEGREES[model]
        if params["theta0"] + params["theta1"] * next_weight <= 0:
            return -math.inf
    try:
        return srgm.evaluate(model, data, dict(params)).loglik
    except srgm.InputError:
        return -math.inf


def check(model: str, t: Array, params: Mapping[str, float]) -> None:
    """Warn, once, if R's answer is not the estimate that it claims to be."""
    try:
        verdict = judge(model, t, params)
    # R gives a result here, so nothing that goes wrong in the check may take it away.
    except Exception as error:
        warn(f"R's {model} estimate could not be checked against the true maximum: {error!r}")
        return
    if verdict.fault:
        complaint = f"R's {model} estimate ({listed(params)}) {verdict.fault}."
        warn(f"{complaint} {_remedy(model, verdict)}", ReliabilityWarning)


def _remedy(model: str, verdict: Verdict) -> str:
    if verdict.best is None:
        return f"srgm.fit finds no maximum on this data: {verdict.note}"
    return (
        f"{verdict.maximum} To get it: import srgm_plugins as srgm; "
        f'srgm.fit("{model}", srgm.FailureTimes.from_gaps(t))'
    )


def listed(params: Mapping[str, float]) -> str:
    return ", ".join(f"{name}={value:.5g}" for name, value in params.items())
