"""A quick ceiling on a hazard model's limit with endless faults, which mostly spares its fit.

Where the hazard has one parameter, that limit is a Poisson regression: period i expects
e^(o_i + β·x_i) failures, with a known offset o and a constant among the covariates x. Take any
means μ that have the same totals Σ μ_i·x_i as the counts y. Since e^z ≥ μ·z − μ·log μ + μ for
every z, no β has a higher log-likelihood than

    Σ μ_i·log μ_i − μ_i + (y_i − μ_i)·o_i − log y_i!.

One step of Newton's method always gives such means, and from a fair start the ceiling is close.
"""

from __future__ import annotations

import math

import numpy as np

from ..._history.failures import Array
from ..._plugins.declarations import Params
from ..._plugins.hazards import PeriodModel
from ..._plugins.model import Model
from .guesses import HALF_A_FAILURE

# The totals of the means must agree with those of the counts to within this many failures.
_SAME_TOTALS = 1e-7


def ceiling(limit: Model, counts: Array) -> float:
    """A log-likelihood that no fit of the limit exceeds. It is infinite where none is known."""
    from scipy.special import gammaln

    if not _is_poisson_regression(limit):
        return math.inf
    assert isinstance(limit, PeriodModel)
    periods = limit.curve.periods
    offsets = limit.curve.baseline(periods.numbers, Params())
    design = np.ones((len(periods.names) + 1, len(counts)))
    design[1:] = periods.from_origin / periods.spreads[:, None]
    try:
        means = _matching_means(design, offsets, counts)
    except np.linalg.LinAlgError:
        return math.inf
    mismatch = np.abs(design.dot(means - counts)).max()
    if not (means.min() > 0 and mismatch < _SAME_TOTALS):
        return math.inf
    terms = means * (np.log(means) - 1) + (counts - means) * offsets - gammaln(counts + 1)
    return float(terms.sum())


def _is_poisson_regression(limit: Model) -> bool:
    if not isinstance(limit, PeriodModel) or limit.curve.held is None:
        return False
    return len(limit.curve.source.info.parameters) == 1


def _matching_means(design: Array, offsets: Array, counts: Array) -> Array:
    """Least squares on the counts' logarithms gives a start, and Newton's step the totals."""
    weights = counts + HALF_A_FAILURE
    scores = _projected(design, weights, np.log(weights) - offsets)
    start = np.exp(offsets + scores)
    return start * (1 + _projected(design, start, counts / start - 1))


def _projected(design: Array, weights: Array, values: Array) -> Array:
    """The weighted least-squares fit of the values to the rows of the design."""
    weighted = design * weights
    return np.linalg.solve(weighted.dot(design.T), weighted.dot(values)).dot(design)
