"""What all the answers about one history rest on, whichever questions are asked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from .._assessment.growth import Growth
from .._assessment.trend import Trend, trend
from .._assessment.trend import without_failures as no_trend
from .._estimation import Comparison, Fit, Progress, compare
from .._forecasting.clock import EffortClock, clock_of
from .._forecasting.futures import Futures
from .._forecasting.open_defects import OpenDefects
from .._forecasting.plateau import PLATEAU
from .._forecasting.scenarios import Scenarios, scenarios, without_failures
from .._history.conditions import Condition
from .._history.failures import FailureData
from .._history.history import narrowed, with_part

# No model can be fitted to fewer failures. Such a history is still forecast, without them.
FEWEST_TO_FIT = 2
# As many curves as a plot can show and still be read.
_DRAWN = 3
# A rate is level if, after another history length, it is still this share of what it is now.
_LEVEL = 0.75
# It is said to have levelled off only if plateaus also have this much of the weight.
_SURE_PLATEAU = 0.8

Parts: TypeAlias = dict[tuple[Condition, ...], "Basis"]


@dataclass
class _Drawn:
    """The futures. They take megabytes, and are drawn again exactly if they are forgotten."""

    scenarios: Scenarios | None = None
    # The latest plan of effort, and the open defects under it.
    under_plan: tuple[tuple[float, ...] | None, OpenDefects] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Drawn, ()


class Basis:
    """Nothing is fitted or drawn until an answer needs it.

    Args:
        models: Those to fit, or None for all that apply.
        criterion: What ranks the fits.
        only_models: The forecast is that of the fits alone, because the user named them.
        parts: Those of some of its rows, if they are known already.
    """

    def __init__(
        self,
        data: FailureData,
        models: Sequence[str] | None,
        criterion: str = "aic",
        *,
        only_models: bool,
        parts: Parts | None = None,
    ) -> None:
        self.data = data
        self.clock = clock_of(data)
        self._models = models
        self._criterion = criterion
        self._only_models = only_models
        self._comparison: Comparison | None = None
        self._drawn = _Drawn()
        self._parts = parts or {}

    def for_history(self, data: FailureData, parts: Parts | None = None) -> Basis:
        """That of another history, by the same models."""
        only_models = self._only_models
        return Basis(data, self._models, self._criterion, only_models=only_models, parts=parts)

    def where(self, conditions: tuple[Condition, ...]) -> Basis:
        """That of a criterion's rows. Criteria with the same conditions share one."""
        if conditions not in self._parts:
            rows = narrowed(self.data, conditions, strict=True)
            self._parts[conditions] = self.for_history(rows)
        return self._parts[conditions]

    def without_table(self) -> Basis:
        """A new one to send to another process: it has the parts chosen so far, but no rows."""
        parts = {conditions: part.without_table() for conditions, part in self._parts.items()}
        return self.for_history(with_part(self.data, export=None), parts)

    def fit(self, progress: Progress | None = None) -> Comparison:
        """The fits, which are made only once."""
        if self._comparison is not None:
            return self._comparison
        if self.data.n_failures < FEWEST_TO_FIT:
            return Comparison(self._criterion, (), (), ())
        self._comparison = compare(
            self.clock.tested, self._models, criterion=self._criterion, progress=progress
        )
        return self._comparison

    @property
    def comparison(self) -> Comparison:
        return self.fit()

    @property
    def effort(self) -> EffortClock | None:
        """The clock, where the history has effort."""
        return self.clock if isinstance(self.clock, EffortClock) else None

    @cached_property
    def trend(self) -> Trend:
        return trend(self.data) if self.data.n_failures else no_trend(self.data)

    @cached_property
    def growth(self) -> Growth:
        return Growth.of(self.data)

    @property
    def scenarios(self) -> Scenarios:
        drawn = self._drawn
        if drawn.scenarios is None:
            drawn.scenarios = self._draw()
        return drawn.scenarios

    def _draw(self) -> Scenarios:
        if self.data.n_failures == 0:
            return without_failures(self.clock.tested.end)
        # Order decides between fits with the same curve, and must not depend on the criterion.
        by_aic = self.comparison.ranked_by("aic")
        alone = self._only_models and self.data.n_failures >= FEWEST_TO_FIT
        return scenarios(self.clock.tested, by_aic.ranked + by_aic.unranked, alone)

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
        latest = self._drawn.under_plan
        if latest is None or latest[0] != amounts:
            latest = amounts, OpenDefects.of(self.data, self.futures(amounts))
            self._drawn.under_plan = latest
        return latest[1]

    def leading(self, most: int = _DRAWN) -> list[Fit]:
        """The few models that matter: those with the most weight in the answers.

        The best by AIC may only be the best at bursts, such as office hours, with a poor curve.
        """
        fits = {fit.model: fit for fit in self.comparison}
        return [fits[name] for name in self.weights if name in fits][:most]

    def forget_futures(self) -> None:
        self._drawn = _Drawn()
        for part in self._parts.values():
            part.forget_futures()
