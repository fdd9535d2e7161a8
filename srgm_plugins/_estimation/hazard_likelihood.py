"""The likelihood of a hazard model straight from its periods' scores, and its derivatives.

Period i has the score z_i, and the rate per fault r_i = rate(z_i). With y_i failures in it and m_i
after it, N in all, and R = Σ r_i, the log-likelihood at the best total is a constant plus

    Σ y_i·log(1 − e^(−r_i)) − Σ m_i·r_i − N·log(1 − e^(−R)).

That is what `Counts` gives from the model's curve, in a fraction of the time.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._history.failures import Array, FailureCounts, FailureData
from .._plugins.declarations import Params
from .._plugins.hazards import PeriodModel
from .._plugins.model import Model
from .objectives import Criterion

# A wrapper of one of these may change the likelihood, and sees nothing of this short cut.
_BYPASSED_HOOKS = ("mvf", "log_mvf", "intensity", "log_intensity", "loglik")
# At the limit with endless faults only the rates' proportions count. Once the highest has this
# logarithm, 1 − e^(−r) is r to every digit, and the same formula serves.
_LOG_NEGLIGIBLE = -50.0


class ScoreDerivatives(NamedTuple):
    """By the scores. The Hessian is the diagonal `bend`, plus the outer square of `coupling`."""

    value: Array
    slope: Array
    bend: Array
    coupling: Array


def applies(model: Model, data: FailureData) -> bool:
    if not isinstance(model, PeriodModel) or not isinstance(data, FailureCounts):
        return False
    if len(data.ends) != len(model.curve.periods.ends):
        return False
    return not any(map(model.is_wrapped, _BYPASSED_HOOKS))


class Hazards(Criterion):
    def __init__(self, model: Model, data: FailureData) -> None:
        from scipy.special import gammaln

        assert isinstance(model, PeriodModel)
        assert isinstance(data, FailureCounts)
        super().__init__(model, data)
        self.curve = model.curve
        self.size = len(data.ends)
        self.counts = data.counts.astype(float)
        self._later = self.n - self.counts.cumsum()
        # A period with no failure may have a rate of 0, whose logarithm must stay out of the sum.
        self._seen = np.flatnonzero(self.counts)
        self._seen_counts = self.counts[self._seen]
        self._factorials = gammaln(self._seen_counts + 1).sum()
        self._constant = self.n * (np.log(self.n) - 1) - self._factorials

    def parts(self, params: Params, sketch: bool) -> tuple[Array, Array]:
        rates = self.curve.rates(self.curve.scores(params))
        if self.curve.held:
            log_shares = np.log(rates.take(self._seen, -1)) @ self._seen_counts
            return log_shares - self._factorials, np.log(rates.sum(-1))
        return self._log_shares(rates) - self._factorials, np.log(-np.expm1(-rates.sum(-1)))

    def _log_shares(self, rates: Array) -> Array:
        """Over all failures, the sum of the log chance that a fault is found in that period."""
        found = -np.expm1(-rates.take(self._seen, -1))
        return np.log(found) @ self._seen_counts - rates @ self._later

    def by_scores(self, scores: Array) -> ScoreDerivatives:
        """The value at the best total for each row of scores, with its derivatives."""
        if self.curve.held:
            scores = scores - (scores.max(-1, keepdims=True) - _LOG_NEGLIGIBLE)
        rates = self.curve.rates(scores)
        total = rates.sum(-1, keepdims=True)
        found = -np.expm1(-total)
        value = self._log_shares(rates) - self.n * np.log(found[:, 0]) + self._constant

        # First by log r, in which the terms stay moderate however small the rates are.
        ratio = np.where(rates > 0, rates / np.expm1(rates), 1)
        gained = self.counts * ratio
        unfound = np.exp(-total)
        slope = gained - rates * (self._later + self.n * unfound / found)
        bend = slope - gained * (rates + ratio)
        coupling = rates * (np.sqrt(self.n * unfound) / found)

        log_rate_derivatives = self.curve.link.log_rate_derivatives
        if log_rate_derivatives is None:
            return ScoreDerivatives(value, slope, bend, coupling)
        first, second = log_rate_derivatives(scores, rates)
        return ScoreDerivatives(
            value, slope * first, bend * first**2 + slope * second, coupling * first
        )
