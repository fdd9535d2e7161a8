"""Planning the next period's effort.

The faults found rise with β·x, so everything goes to the covariate with the most β for its cost.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._history.failures import FailureCounts
from .._messages import arguments
from .._messages.display import Block, Result, number
from .._messages.errors import InputError
from .._plugins.hazards import BETA, Curve
from .._plugins.periods import check_names
from .process import Process

_USELESS = "No covariate in this fit raises the faults found"


@dataclass(frozen=True, eq=False, repr=False)
class Allocation(Result):
    """A plan for the next period's effort, as `CovariateFit.allocate` returns it.

    The whole cost goes to the covariate with the largest coefficient for its price, and the others
    get 0. The plan takes the fitted parameters as true, so it ignores their uncertainty.

    Attributes:
        amounts: The planned value of each covariate, by name and in that covariate's own unit.
            None if the plan is not `possible`.
        cost: The total cost of those amounts. None if the plan is not `possible`.
        faults: The mean number of faults that the period finds under the plan. None if the plan
            is not `possible`.
        notes: Sentences that say why the plan is impossible, or why to doubt it. For example, an
            amount may be outside the range of the data.

    Example:
        >>> import srgm_plugins as srgm
        >>> data = srgm.FailureCounts(
        ...     ends=[1, 2, 3, 4, 5, 6, 7, 8],
        ...     counts=[9, 21, 8, 19, 6, 13, 5, 7],
        ...     covariates={"cases": [40, 90, 35, 100, 30, 95, 50, 80]},
        ... )
        >>> plan = srgm.fit("cox-geometric", data).allocate(budget=400, costs={"cases": 5})
        >>> plan.possible, plan.amounts, round(plan.faults, 1)
        (True, {'cases': 80.0}, 6.6)
    """

    amounts: Mapping[str, float] | None
    cost: float | None
    faults: float | None
    notes: tuple[str, ...]

    @property
    def possible(self) -> bool:
        """Whether there is a plan.

        It is False if the faults asked for are at least as many as remain, or if they need effort
        and no covariate raises the faults found.
        """
        return self.amounts is not None

    def _fields(self) -> dict[str, Any]:
        return {"possible": self.possible, **vars(self)}

    def _blocks(self) -> list[Block]:
        if self.amounts is None or self.cost is None or self.faults is None:
            return [*self.notes]
        plan = ", ".join(f"{name} = {number(x)}" for name, x in self.amounts.items())
        return [
            f"Next period: {plan or 'no effort'} costs {number(self.cost)}, and is expected to "
            f"find {number(self.faults, 3)} faults.",
            *self.notes,
        ]


@np.errstate(all="ignore")
def allocate(
    curve: Curve,
    process: Process,
    data: FailureCounts,
    budget: float | None,
    faults: float | None,
    costs: Mapping[str, float] | None,
) -> Allocation:
    if (budget is None) == (faults is None):
        raise InputError("Give either a budget to spend, or a number of faults to find.")
    period = _NextPeriod(curve, process, data, _prices(curve.periods.names, costs, data))
    if budget is not None:
        return period.spending(arguments.not_negative(budget, "budget"))
    return period.finding(arguments.positive(faults, "faults"))


class _NextPeriod:
    """What effort would bring in the next period. Its score is the baseline's plus β·x."""

    def __init__(
        self, curve: Curve, process: Process, data: FailureCounts, prices: Mapping[str, float]
    ) -> None:
        self._curve = curve
        self._process = process
        self._data = data
        self._prices = prices
        # The covariate that raises the score most for each unit of cost, and by how much.
        self._best: str | None = None
        self._worth = 0.0
        for name, price in prices.items():
            worth = float(process.scaled[BETA + name]) / price
            if worth > self._worth:
                self._best = name
                self._worth = worth

    @cached_property
    def _idle(self) -> float:
        """The score with every covariate at 0."""
        params = self._process.scaled
        periods = self._curve.periods
        at_origin = self._curve.baseline(np.arange(1.0, len(periods.ends) + 2), params)[-1]
        return float(at_origin) - float(self._curve.coefficients(params) @ periods.origin)

    # At the limit there is no end of faults, and the score is the logarithm of those found.

    @cached_property
    def _left(self) -> float:
        if self._curve.held:
            return math.inf
        return self._process.beyond(self._data.end)

    def _found_at(self, score: float) -> float:
        if self._curve.held:
            return float(np.exp(self._process.log_a + score))
        return float(-self._left * np.expm1(-self._curve.link.rate(score)))

    def _score_to_find(self, faults: float) -> float:
        if self._curve.held:
            return math.log(faults) - self._process.log_a
        return self._curve.link.score(faults / self._left)

    def spending(self, budget: float) -> Allocation:
        """The plan that finds the most faults for a budget."""
        if self._best is None:
            return self._plan(0.0, f"{_USELESS}, so nothing is spent.")
        return self._plan(budget)

    def finding(self, faults: float) -> Allocation:
        """The cheapest plan that is expected to find so many faults."""
        refusal = f"Finding {number(faults)} faults in the next period is impossible."
        if faults >= self._left:
            return _impossible(f"{refusal} About {number(self._left, 3)} remain.")
        needed = self._score_to_find(faults)
        if needed <= self._idle:
            return self._plan(0.0, "The model expects that many even with no effort.")
        if self._best is None:
            expected = number(self._found_at(self._idle), 3)
            return _impossible(refusal, f"{_USELESS}; {expected} are expected.")
        return self._plan(float(needed - self._idle) / self._worth)

    def _plan(self, cost: float, *notes: str) -> Allocation:
        amounts = dict.fromkeys(self._prices, 0.0)
        if self._best is not None:
            amounts[self._best] = cost / self._prices[self._best]
        for (name, amount), seen in zip(amounts.items(), self._curve.periods.values, strict=True):
            if not seen.min() <= amount <= seen.max():
                untested = (
                    f"{name} = {number(amount)} is outside the data's range, {number(seen.min())} "
                    f"to {number(seen.max())}: the model is untested there."
                )
                notes = (*notes, untested)
        return Allocation(amounts, cost, self._found_at(self._idle + cost * self._worth), notes)


def _impossible(*notes: str) -> Allocation:
    return Allocation(None, None, None, notes)


def _prices(
    names: tuple[str, ...], costs: Mapping[str, float] | None, data: FailureCounts
) -> dict[str, float]:
    if costs is None:
        return dict.fromkeys(names, 1.0)
    check_names(costs, "costs", names, data)
    return {name: arguments.positive(costs[name], f"The cost of {name}") for name in names}
