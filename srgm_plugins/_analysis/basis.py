"""What all the answers about one history rest on, whichever questions are asked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from .._assessment.growth import Growth
from .._estimation import Comparison, Fit
from .._forecasting.clock import Clock, EffortClock
from .._forecasting.scenarios import Scenarios, scenarios

if TYPE_CHECKING:
    from .analysis import Analysis

# As many curves as a plot can show and still be read.
_DRAWN = 3


@dataclass(frozen=True, eq=False)
class Basis:
    """With `only_models`, the forecast is that of the fits alone, because the user named them."""

    clock: Clock
    comparison: Comparison
    only_models: bool

    @property
    def effort(self) -> EffortClock | None:
        """The clock, where the history has effort."""
        return self.clock if isinstance(self.clock, EffortClock) else None

    @cached_property
    def growth(self) -> Growth:
        return Growth.on(self.clock)

    @cached_property
    def futures(self) -> Scenarios:
        # Order decides between fits with the same curve, and must not depend on the criterion.
        by_aic = self.comparison.ranked_by("aic")
        return scenarios(self.clock.tested, by_aic.ranked + by_aic.unranked, self.only_models)

    @cached_property
    def weights(self) -> Mapping[str, float]:
        return self.futures.weights

    def leading(self, most: int = _DRAWN) -> list[Fit]:
        """The few models that matter: those with the most weight in the answers.

        The best by AIC may only be the best at bursts, such as office hours, with a poor curve.
        """
        fits = {fit.model: fit for fit in self.comparison}
        return [fits[name] for name in self.weights if name in fits][:most]

    def forget_futures(self) -> None:
        """They take megabytes, and are drawn again exactly when they are next needed."""
        vars(self).pop("futures", None)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "futures"}


def basis_of(analysis: Analysis) -> Basis:
    """For the stages that show an analysis. Users have no need of it, so it is no public member."""
    return analysis._basis  # noqa: SLF001 - see the docstring
