"""What later stages may ask of a fit, beyond what users can."""

from __future__ import annotations

from .._history.failures import Array
from .._plugins.declarations import Posterior
from .process import NextFailure
from .result import Fit, workings_of


def has_curve(fit: Fit) -> bool:
    """Whether the model can predict: one given as a likelihood alone cannot."""
    return workings_of(fit).model.has_curve


def of_gaps(fit: Fit) -> bool:
    """Whether it is a model of the gaps between failures, and not a Poisson process."""
    return workings_of(fit).model.of_gaps


def multiplier(fit: Fit) -> str | None:
    """The name of the parameter that multiplies the whole curve, if one does."""
    return workings_of(fit).model.traits.multiplier


def expected_between(fit: Fit, edges: Array) -> Array:
    """A Poisson process's failures between consecutive times, exact where the curve is level."""
    return workings_of(fit).process.increments(edges)


def next_failure(fit: Fit) -> Posterior | NextFailure:
    """The distribution of the time from the end of the data to the next failure."""
    return workings_of(fit).next_failure
