"""What all the answers about one history rest on, whichever questions are asked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._assessment.growth import Growth
from .._estimation import Comparison, Fit
from .._forecasting.clock import Clock, EffortClock
from .._forecasting.futures import Futures
from .._forecasting.open_defects import OpenDefects
from .._forecasting.plateau import PLATEAU
from .._forecasting.scenarios import Scenarios, scenarios, without_failures

if TYPE_CHECKING:
    from .analysis import Analysis

# As many curves as a plot can show and still be read.
_DRAWN = 3
# What is cached but never stored.
_LARGE = ("scenarios", "_open_defects")
# A rate is level if, after another history length, it is still this share of what it is now.
_LEVEL = 0.75
# It is said to have levelled off only if plateaus also have this much of the weight.
_SURE_PLATEAU = 0.8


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
        return Growth.of(self.clock.data)

    @cached_property
    def scenarios(self) -> Scenarios:
        if self.clock.data.n_failures == 0:
            return without_failures(self.clock.tested.end)
        # Order decides between fits with the same curve, and must not depend on the criterion.
        by_aic = self.comparison.ranked_by("aic")
        return scenarios(self.clock.tested, by_aic.ranked + by_aic.unranked, self.only_models)

    @cached_property
    def weights(self) -> Mapping[str, float]:
        return self.scenarios.weights

    @cached_property
    def has_levelled_off(self) -> bool:
        """The rate fell, but has settled, and is not expected to fall much further."""
        if self.weights.get(PLATEAU, 0) < _SURE_PLATEAU:
            return False
        now, later = np.median(self.scenarios.rates_at(np.array([0, self.scenarios.end])), axis=0)
        return bool(later > _LEVEL * now)

    @property
    def can_plan(self) -> bool:
        """Whether there is growth that a date for a target can rest on."""
        # A sudden drop may be a pause in testing.
        growth = self.growth
        return growth.is_growing and not growth.change and not self.has_levelled_off

    def futures(self, amounts: Sequence[float] | None) -> Futures:
        """Under a plan of this effort in each period; with None, testing goes on as lately."""
        return Futures(self.scenarios, self.clock.plan(amounts))

    def open_defects(self, amounts: tuple[float, ...] | None) -> OpenDefects:
        """Under a plan, which only new defects follow."""
        found = self._open_defects.get(amounts)
        if found is None:
            found = OpenDefects.of(self.clock.data, self.futures(amounts))
            self._open_defects.clear()
            self._open_defects[amounts] = found
        return found

    @cached_property
    def _open_defects(self) -> dict[tuple[float, ...] | None, OpenDefects]:
        """Those of the latest plan."""
        return {}

    def leading(self, most: int = _DRAWN) -> list[Fit]:
        """The few models that matter: those with the most weight in the answers.

        The best by AIC may only be the best at bursts, such as office hours, with a poor curve.
        """
        fits = {fit.model: fit for fit in self.comparison}
        return [fits[name] for name in self.weights if name in fits][:most]

    def forget_futures(self) -> None:
        """They take megabytes, and are drawn again exactly when they are next needed."""
        for name in _LARGE:
            vars(self).pop(name, None)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in _LARGE}


def basis_of(analysis: Analysis) -> Basis:
    """For the stages that show an analysis. Users have no need of it, so it is no public member."""
    return analysis._basis  # noqa: SLF001 - see the docstring
