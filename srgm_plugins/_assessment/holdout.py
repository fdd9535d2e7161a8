"""The error of a curve on the end of a history that it was not fitted to."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .. import _estimation
from .._estimation import Fit
from .._history.failures import Array, FailureData
from .._messages.display import Block, Result, number


@dataclass(frozen=True, eq=False, repr=False)
class Holdout(Result):
    """A model's predictions for the end of a history that it did not see, from `holdout`.

    Attributes:
        fit: The fit to the earlier part of the history.
        times: The times that were held out: those of the failures, or the ends of the periods.
        observed: The failures seen by each of those times, counted from the start of the history.
        predicted: The mean number of failures that the fit expects by each of those times, also
            counted from the start.

    Example:
        >>> import srgm_plugins as srgm
        >>> held = srgm.holdout("goel-okumoto", srgm.example("xie30"))
        >>> [int(seen) for seen in held.observed], held.predicted.round(1).tolist()
        ([28, 29, 30], [28.4, 28.7, 29.0])
    """

    fit: Fit
    times: Array
    observed: Array
    predicted: Array

    @property
    def psse(self) -> float:
        """The predictive sum of squared errors, between `predicted` and `observed`."""
        return float(((self.predicted - self.observed) ** 2).sum())

    def _fields(self) -> dict[str, Any]:
        names = "psse", "times", "observed", "predicted", "fit"
        return {name: getattr(self, name) for name in names}

    def _blocks(self) -> list[Block]:
        return [
            f"{self.fit.model}: PSSE {number(self.psse)} on the last {len(self.times)} observations"
        ]


def holdout(
    model: str, data: FailureData, fraction: float = 0.1, method: str = "mle", **options: Any
) -> Holdout:
    """Fit a model without the end of a history, and compare its predictions with that end.

    A hazard model predicts with the covariates that the held-out periods really had.

    Args:
        model: The name or an alias of the model.
        data: The failure history.
        fraction: The share of the failure times, or of the periods, to hold out. Their number is
            rounded to the nearest, and is at least one.
        method: The method of fitting, as in `fit`.
        **options: The model's own options, as in `fit`.

    Returns:
        The predictions, with their sum of squared errors as `psse`.

    Raises:
        DataError: Too little of the history is left to fit.
        FitError: The fit to the earlier part failed.

    Example:
        >>> import srgm_plugins as srgm
        >>> held = srgm.holdout("goel-okumoto", srgm.example("xie30"), fraction=0.2)
        >>> held.fit.n_failures, round(held.psse, 1)
        (24, 38.8)
    """
    return Holdout(*_estimation.hold_out(model, data, fraction, method, **options))
