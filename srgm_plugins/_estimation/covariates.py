"""The fit of a hazard model: its covariates' effects, and what other covariates would bring."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._history.failures import Array, FailureCounts, FailureData
from .._messages.display import Block, number
from .._plugins.hazards import BETA, Curve, PeriodModel, bind
from .._plugins.model import Model
from .._plugins.periods import RECENT, Periods
from . import bursts, intervals
from .allocation import Allocation, allocate
from .effects import LEVEL, Effect, describe
from .general import Scaled, best_limit
from .process import Process
from .result import Fit, workings_of

# Periods differ in length once the longest is this many times the shortest. Months do not.
_UNEVEN = 1.2
# Covariates whose least values move the score this much have 0 far outside the data.
_FAR_SCORE = 3
# A second fit must gain this much log-likelihood to be worth its moved baseline.
_WORTH_MOVING = 1e-5


@dataclass(frozen=True, eq=False, repr=False)
class CovariateFit(Fit):
    """The fit of a hazard model, in which covariates change the chance of finding a fault.

    `fit` and `evaluate` return one for a hazard model. It has every member of `Fit`. After the end
    of the data, its curve keeps each covariate at its mean over the last four periods.

    Its intervals and standard errors allow for bursts: they widen where the counts vary around
    the fit by more than a Poisson process would. `loglik`, `aic` and `bic` are the Poisson ones.

    Attributes:
        model: The name of the hazard model.
        data: The counts that were fitted, with their covariates.
        method: How the parameters were estimated, as in `Fit`.
        status: "converged", "boundary", "failed" or "given", as in `Fit`.
        message: The reason for that status, in sentences.
        params: The parameters by name: the total faults `omega`, those of the hazard, and a
            coefficient `beta_NAME` for each covariate.
        loglik: The Poisson log-likelihood of the counts. It is −∞ for a failed fit.
        limit: A description of the limit that the fit tends to, or None if there is none.
        posterior: The posterior distribution of a Bayesian fit. It is None for any other.

    Example:
        >>> import srgm_plugins as srgm
        >>> data = srgm.FailureCounts(
        ...     ends=[1, 2, 3, 4, 5, 6, 7, 8],
        ...     counts=[9, 21, 8, 19, 6, 13, 5, 7],
        ...     covariates={"cases": [40, 90, 35, 100, 30, 95, 50, 80]},
        ... )
        >>> fit = srgm.fit("cox-geometric", data)
        >>> fit.covariates, round(fit.params["beta_cases"], 3)
        (('cases',), 0.016)
        >>> fit.expected_failures({"cases": [60, 100]}).round(1).tolist()
        [4.8, 7.9]
    """

    data: FailureCounts
    _model: PeriodModel = field(kw_only=True)

    @property
    def covariates(self) -> tuple[str, ...]:
        """The names of the covariates that the fit uses."""
        return self._model.curve.periods.names

    def expected_failures(self, covariates: Mapping[str, ArrayLike]) -> Array:
        """Predict the failures in the periods after the data, for planned covariates.

        Args:
            covariates: For each covariate of the fit, by name, its values in the periods to come.
                A single number stands for the same value in every one of those periods.

        Returns:
            The mean number of failures in each of those periods. It is not a running total.
        """
        periods = self._curve.periods
        longer = periods.followed_by(covariates, self.data)
        with np.errstate(all="ignore"):
            edges = longer.ends[len(periods.ends) - 1 :]
            return _over(longer, self._process).increments(edges)

    def allocate(
        self,
        *,
        budget: float | None = None,
        faults: float | None = None,
        costs: Mapping[str, float] | None = None,
    ) -> Allocation:
        """Plan the effort of the next period. Give either `budget` or `faults`.

        Args:
            budget: The cost to spend. The plan finds the most faults for it.
            faults: The mean number of faults to find. The plan does so at the least cost.
            costs: The cost of one unit of each covariate, by name. By default each costs 1.

        Returns:
            The plan. If so many faults cannot be found, its `possible` is False.
        """
        plan = allocate(self._curve, self._process, self.data, budget, faults, costs)
        if not self._is_estimated or not self._model.info.profiled:
            return plan
        funded = [name for name, amount in (plan.amounts or {}).items() if amount > 0]
        doubts = [
            f"The data does not show that {name} raises the faults found: the {LEVEL:.0%} "
            "interval of its effect includes none."
            for name in funded
            if self.interval(BETA + name, LEVEL).low <= 0
        ]
        return replace(plan, notes=(*doubts, *plan.notes))

    def simulate(
        self, *, end: float | None = None, seed: int | np.random.Generator | None = None
    ) -> FailureData:
        """Draw new random counts from the fit, for the data's own periods and covariates.

        Args:
            end: Keep only the periods that end by this time. By default all are kept.
            seed: A whole number or a NumPy generator. The same number gives the same counts, and
                by default they differ on every call.
        """
        data = self.data if end is None else self.data.until(end)
        drawn = super().simulate(seed=seed)
        assert isinstance(drawn, FailureCounts)
        return replace(data, counts=drawn.counts[: len(data.ends)], source=None)

    @property
    def _curve(self) -> Curve:
        """The curve that predictions come from, which may be a limit."""
        return _curve_of(self._process.model)

    @property
    def _is_estimated(self) -> bool:
        """Whether this is the top of the likelihood, from which intervals are measured."""
        return self.method == "mle" and self.status in ("converged", "boundary")

    @cached_property
    def _bursts(self) -> bursts.Bursts | None:
        if not self._is_estimated:
            return None
        return bursts.measure(self)

    def _drop(self, level: float) -> float:
        if self._bursts is None:
            return super()._drop(level)
        return self._bursts.drop(level)

    def standard_errors(self) -> dict[str, float | None]:
        """Give each parameter's standard error, allowing for bursts.

        They are those of `Fit.standard_errors`, times the square root of the dispersion if that
        is above 1. The dispersion is the variance of the counts around the fit, divided by that
        of a Poisson process.
        """
        errors = super().standard_errors()
        if self._bursts is not None:
            factor = math.sqrt(1 + self._bursts.excess)
            for name, error in errors.items():
                if error is not None:
                    errors[name] = factor * error
        return errors

    @np.errstate(all="ignore")
    def interval(self, name: str, level: float = 0.95) -> intervals.Interval:
        """Give a profile-likelihood interval, which is widened if the counts come in bursts.

        Args:
            name: A parameter such as "beta_cases", or any other name that `Fit.interval` takes.
            level: The confidence level of the two-sided interval, between 0 and 1.
        """
        ends = super().interval(name, level)
        is_coefficient = name.startswith(BETA)
        if self._model.curve.link.effect or (is_coefficient and self._curve.held):
            return ends
        # Probit nears its limit too slowly for a profile to follow. Its coefficients tend to 0.
        limit = best_limit(self._model, Scaled(self.data, self._process.unit), self.method)
        if limit and limit.value > self.loglik - self._drop(level) and name in limit.params:
            end = 0.0 if is_coefficient else limit.params[name]
            return intervals.Interval(min(ends.low, end), max(ends.high, end))
        return ends

    def _model_to_profile(self, name: str) -> Model:
        # Toward the limit, probit's own coefficients shrink to 0. Those shown are the limit's.
        if name.startswith(BETA) and self._curve.held and not self._model.curve.link.effect:
            return self._process.model
        return self._model

    @cached_property
    def _effects(self) -> list[Effect]:
        effects = []
        for name, spread in zip(self.covariates, self._model.curve.periods.spreads, strict=True):
            ends = None
            if self._is_estimated:
                ends = self.interval(BETA + name, LEVEL)
            beta = self.params[BETA + name]
            effects.append(describe(name, beta, ends, spread, self._curve.link.effect))
        return effects

    def _fields(self) -> dict[str, Any]:
        origin = dict(zip(self.covariates, self._model.curve.periods.origin, strict=True))
        return {
            **super()._fields(),
            "covariates": self.covariates,
            "origin": origin,
            **bursts.fields(self._bursts),
        }

    def _allowance(self) -> str:
        """What the intervals allow for."""
        if self._bursts is None:
            return "There are too few periods to measure bursts, so the intervals assume none."
        if self._bursts.excess:
            return f"The intervals allow for bursts: {self._bursts.in_words}."
        return f"The intervals allow for bursts, but none show: {self._bursts.in_words}."

    def _blocks(self) -> list[Block]:
        blocks = super()._blocks()
        if self.status == "failed":
            return blocks
        periods = self._model.curve.periods
        blocks += [effect.sentence for effect in self._effects]
        if self._is_estimated:
            blocks.append(self._allowance())
        if self.covariates:
            levels = zip(self.covariates, map(number, periods.recent), strict=True)
            blocks.append(
                f"After the data, the curve keeps the mean of the last {RECENT} periods: "
                f"{', '.join(map(' = '.join, levels))}."
            )
        widths = np.diff(periods.ends, prepend=0)
        if widths.max() > _UNEVEN * widths.min():
            blocks.append("The periods differ in length, and a hazard counts each as one period.")
        return blocks


def effects_of(fit: CovariateFit) -> list[Effect]:
    return fit._effects  # noqa: SLF001 (cached on the fit, and not a public member of it)


def bursts_of(fit: CovariateFit) -> bursts.Bursts | None:
    return fit._bursts  # noqa: SLF001 (likewise)


def _curve_of(model: Model) -> Curve:
    assert isinstance(model, PeriodModel)
    return model.curve


def _over(periods: Periods, process: Process) -> Process:
    """The same hazard and parameters, over other periods."""
    curve = _curve_of(process.model)
    return replace(process, model=bind(curve.source, periods, curve.held))


def knowing(fit: Fit, later: FailureData) -> Fit:
    """The fit, predicting with the covariates that `later`, a longer history, went on to have."""
    if not isinstance(fit, CovariateFit):
        return fit
    assert isinstance(later, FailureCounts)
    workings = workings_of(fit)
    values = Periods.of(later, fit.covariates).values
    periods = replace(_curve_of(workings.process.model).periods, values=values, ends=later.ends)
    solution = replace(workings.solution, process=_over(periods, workings.process))
    return replace(fit, _solution=solution)


def mended(fit: CovariateFit, attempt: Callable[[Model], Fit]) -> Fit:
    """The fit, or else one whose baseline holds at the covariates' least values.

    Where 0 is far from the data, the hazard there may be too near 0 or 1 to compute.
    """
    workings = workings_of(fit)
    curve = _curve_of(workings.model)
    lows = curve.periods.values.min(1)
    if not lows.any():
        return fit
    if fit.status == "failed" or _has_lost_digits(workings.process):
        to_beat = -math.inf
    elif _may_gain_from_moving(workings.process, lows):
        to_beat = fit.loglik + _WORTH_MOVING
    else:
        return fit
    other = attempt(bind(curve.source, replace(curve.periods, origin=lows)))
    if other.loglik <= to_beat:
        return fit
    at = ", ".join(f"{name} = {low:g}" for name, low in zip(fit.covariates, lows, strict=True))
    why = f"The baseline hazard is that at {at}: at 0 it is too extreme to compute."
    return replace(other, message=f"{other.message} {why}")


def _baseline(process: Process) -> Array:
    """The score of each period of the data, with every covariate at 0."""
    curve = _curve_of(process.model)
    return curve.baseline(curve.periods.numbers, process.scaled)


def _has_lost_digits(process: Process) -> bool:
    curve = _curve_of(process.model)
    return bool(curve.has_lost_digits(_baseline(process), curve.scores(process.scaled)))


def _may_gain_from_moving(process: Process, lows: Array) -> bool:
    """Whether a baseline at `lows` might reach a maximum that the one at 0 cannot."""
    curve = _curve_of(process.model)
    shift = curve.coefficients(process.scaled) @ lows
    if abs(shift) < _FAR_SCORE:
        return False
    if shift < 0 and curve.held:
        return True
    # Moving the origin leaves a level hazard's model as it is, but may change any other.
    return bool(np.ptp(_baseline(process)) == 0)


def attach(
    model: Model, data: FailureData, options: Mapping[str, Any], params: Any = None
) -> Model:
    """A hazard model as a curve over the data's periods; any other model as it is.

    Where `params` are given nothing is estimated, and their coefficients name the covariates.
    """
    if not model.of_periods:
        return model
    assert isinstance(data, FailureCounts)
    names = options.get("covariates")
    if names is None and isinstance(params, Mapping):
        names = [k.removeprefix(BETA) for k in map(str, params) if k.startswith(BETA)]
    periods = Periods.of(data, names)
    if params is None:
        periods.check()
    return bind(model, periods)
