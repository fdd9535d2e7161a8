"""The result of a fit."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._data import Array, FailureData, FailureTimes
from .._display import Block, Result, Table, number
from .._errors import InputError
from .._plugins.declarations import Posterior, Status
from .._plugins.model import Model
from . import goodness, intervals, simulation
from .general import REMAINING, TOTAL
from .intervals import FAILURE_RATE, MTBF, Interval, reciprocal
from .process import NextFailure, Process
from .profiles import DRAWN_LEVEL, Profile, Profiler
from .solution import Solution
from .workings import Workings

# A jump is placed a hair to one side of a failure, which may be at midnight. Adding this much time
# puts it on the failure's own day.
_PAST_MIDNIGHT = 1e-5
# A count of faults is rounded to this many decimals, so that rounding errors leave none remaining.
_COUNT_DECIMALS = 6
# Short of a limit, the total is a huge number that depends only on where the search ended. This
# many times the failures seen is taken for infinity there.
_RUNAWAY_TOTAL = 1e3


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Result):
    """A model fitted to a history.

    `status` is "converged" (a checked maximum), "boundary" (the supremum is the limit named in
    `limit`, and predictions come from it), "failed" (`loglik` is −∞ and nothing can be predicted)
    or, from `evaluate`, "given". `message` says why. A Bayesian fit also has every public method
    of its `posterior`.
    """

    model: str
    data: FailureData
    method: str
    status: Status
    message: str
    params: Mapping[str, float]
    loglik: float
    limit: str | None = None
    posterior: Posterior | None = None
    _model: Model = field(kw_only=True)
    _solution: Solution = field(kw_only=True)

    def __getattr__(self, name: str) -> Any:
        posterior = vars(self).get("posterior")
        if name.startswith("_") or not hasattr(posterior, name):
            raise AttributeError(f"'Fit' object has no attribute {name!r}")
        return getattr(posterior, name)

    @property
    def _workings(self) -> Workings:
        return Workings(self._model, self.data, self.method, self._solution, self.posterior)

    @property
    def _process(self) -> Process:
        return self._workings.process

    @property
    def _next(self) -> Posterior | NextFailure:
        return self._workings.next_failure

    @property
    def n_failures(self) -> int:
        return self.data.n_failures

    @property
    def n_params(self) -> int:
        """The number of parameters that the likelihood depends on."""
        declared = len(self._model.info.parameters)
        if self.method == "distribution":
            # A distribution has no total.
            return declared - 1
        return declared

    @property
    def options(self) -> Mapping[str, Any]:
        """The values in force of the options that shape the model, chosen ones included."""
        options = self._model.info.options
        if not isinstance(options, Mapping):
            return {}
        return {name: value for name, value in options.items() if value is not None}

    @property
    def dates(self) -> Mapping[str, date]:
        """A threshold, such as a change point, as a date: where the data has a calendar."""
        name = self._model.threshold
        calendar = self.data.calendar
        if not calendar or not name or name not in self.params or self.status == "failed":
            return {}
        moment = calendar.to_date(self.params[name] + _PAST_MIDNIGHT)
        if moment is None:
            return {}
        return {name: moment.date()}

    @property
    def aic(self) -> float | None:
        """None for a failed or a Bayesian fit, and for one that leaves out some of the data."""
        return self._penalised(2)

    @property
    def bic(self) -> float | None:
        """With the number of failures as the sample size, for counts too."""
        return self._penalised(math.log(self.n_failures))

    def _penalised(self, each: float) -> float | None:
        if self.status == "failed" or self.posterior is not None or not self._model.info.comparable:
            return None
        return each * self.n_params - 2 * self.loglik

    @property
    def limit_params(self) -> Mapping[str, float]:
        """The parameters of the limiting curve, where predictions come from one."""
        process = self._solution.process
        if process is None or process.model.name == self.model:
            return {}
        with np.errstate(all="ignore"):
            return dict(process.params)

    @property
    def sse(self) -> float:
        """The sum of squared differences between `mvf` and the cumulative failures."""
        times, seen = self.data.cumulative()
        return float(((self.mvf(times) - seen) ** 2).sum())

    def mvf(self, t: ArrayLike) -> Any:
        """The expected number of failures by time `t`: a float, or an array like `t`."""
        process = self._process

        def curve(times: Array) -> Array:
            finite = np.isfinite(times)
            if finite.all():
                return process.mvf(times)
            return np.where(finite, process.mvf(np.where(finite, times, 0)), process.total())

        return _checks.at_times(curve, t)

    def intensity(self, t: ArrayLike) -> Any:
        """The derivative of `mvf`."""
        return _checks.at_times(lambda times: np.exp(self._process.log_intensity(times)), t)

    def reliability(self, duration: ArrayLike) -> Any:
        """The probability of no failure for `duration` after the end of the data."""
        return _checks.at_times(lambda times: np.exp(self._next.logsf(times)), duration)

    @property
    def failure_rate(self) -> float:
        """The rate of failures at the end of the data, given all that has been seen."""
        return _checks.at_times(lambda times: np.exp(self._next.logpdf(times)), 0.0)

    @property
    def mtbf(self) -> float:
        """1/`failure_rate`: the mean time between failures, were the rate to stay as it is now."""
        return reciprocal(self.failure_rate)

    @property
    def remaining_faults(self) -> float:
        """The failures expected if testing never stopped; infinite where there is no finite total.

        For a Bayesian fit it is the posterior median, because the mean need not exist.
        """
        process = self._process
        with np.errstate(all="ignore"):
            if self.posterior is not None:
                return float(self.posterior.remaining_quantile(0.5))
            if process.model.of_gaps or process.model.faults:
                rest = max(round(process.total(), _COUNT_DECIMALS) - self.n_failures, 0.0)
            else:
                rest = process.beyond(self.data.end)
        ran_away = self.status == "boundary" and not self.limit_params
        if ran_away and rest > _RUNAWAY_TOTAL * self.n_failures:
            return math.inf
        return rest

    @property
    def total_faults(self) -> float:
        """The failures seen, and `remaining_faults`."""
        return self.n_failures + self.remaining_faults

    @property
    def unbiased_params(self) -> Mapping[str, float]:
        """Estimates corrected for bias, of those parameters for which the model knows how."""
        unbiased = self._workings.exact.unbiased_params
        return {name: float(value) for name, value in unbiased.items()}

    def goodness_of_fit(self) -> goodness.GoodnessOfFit:
        """Could this model have made the data? Where that cannot be tested, the result says why."""
        return goodness.assess(self._workings)

    def standard_errors(self) -> dict[str, float | None]:
        """From the observed information. None where they do not hold.

        That is at a boundary, in a model with a threshold or a whole-number parameter, and for
        any method but maximum likelihood. `interval` works in the first two cases too.
        """
        regular = self.status == "converged" and self.method == "mle" and self.posterior is None
        info = self._model.info
        smooth = not any(p.role in ("threshold", "count") for p in info.parameters)
        if not (regular and smooth and info.profiled):
            return dict.fromkeys(self.params)
        return intervals.standard_errors(self._model, self.data, self._solution)

    def interval(self, name: str, level: float = 0.95) -> Interval:
        """The interval of a parameter, "failure_rate", "mtbf", "total_faults", "remaining_faults".

        It is by profile likelihood, unless the model has an exact one or a posterior.
        An end that the data does not bound is the end of the parameter's range, such as infinity.
        In a Poisson process the total is a mean, m(∞), so it may be below the failures seen.
        """
        level = _checks.probability(level, "level")
        if name in (TOTAL, REMAINING) and self.posterior is not None:
            low = self.posterior.remaining_quantile(0.5 - level / 2)
            high = self.posterior.remaining_quantile(0.5 + level / 2)
            if name == TOTAL:
                return Interval(self.n_failures + low, self.n_failures + high)
            return Interval(low, high)
        if name in (FAILURE_RATE, MTBF) and name not in self.params:
            rates = self._models_own_rate_interval(level)
            if rates is not None:
                convert = reciprocal if name == MTBF else float
                return Interval(*sorted(map(convert, rates)))
        return self._profiler(name).interval(self._drop(level))

    def _drop(self, level: float) -> float:
        """How far the log-likelihood falls at the ends of an interval."""
        return intervals.poisson_drop(level)

    def _models_own_rate_interval(self, level: float) -> tuple[float, float] | None:
        """The exact interval of the failure rate, or the posterior's, if there is either."""
        exact = self._workings.exact.rate_interval
        if exact:
            return exact(level)
        quantile = getattr(self.posterior, "rate_quantile", None)
        if quantile:
            return quantile(0.5 - level / 2), quantile(0.5 + level / 2)
        return None

    def profile(self, name: str, values: ArrayLike | None = None) -> Profile:
        """The highest log-likelihood with `name` held at each of `values`.

        The default values span the 99% interval; for a threshold they are the observed times.
        """
        return self._profiler(name).profile(values, self._drop(DRAWN_LEVEL))

    def _profiler(self, name: str) -> Profiler:
        process = self._process
        if self.method not in ("mle", "distribution") or self.posterior is not None:
            kind = "Bayesian" if self.posterior is not None else self.method
            raise InputError(
                f"Profiles need a maximum-likelihood fit, and this one is {kind}. "
                "A Bayesian fit has the quantiles of its posterior instead."
            )
        if not self._model.info.profiled:
            raise InputError(
                f"{self._title} has no profile likelihood, as the general search cannot find its "
                "maxima. Take intervals from a simpler model."
            )
        # A model's own parameter may be named like the rate, and then it is the one that is meant.
        estimates = {
            FAILURE_RATE: self.failure_rate,
            MTBF: self.mtbf,
            **self.params,
            TOTAL: self.total_faults,
            REMAINING: self.remaining_faults,
        }
        model = self._model_to_profile(name)
        return Profiler(model, self.data, self.method, self.loglik, process, estimates, name)

    def _model_to_profile(self, name: str) -> Model:
        return self._model

    def simulate(
        self, *, end: float | None = None, seed: int | np.random.Generator | None = None
    ) -> FailureData:
        """A new history from the fitted model, of the data's kind and, by default, its length."""
        ends = None
        if end is None:
            if isinstance(self.data, FailureTimes):
                end = self.data.end
            else:
                ends = self.data.ends
        return simulation.draw(self._process, end=end, ends=ends, n_failures=None, seed=seed)

    def _fields(self) -> dict[str, Any]:
        predictions: dict[str, Any] = dict.fromkeys([FAILURE_RATE, MTBF, REMAINING])
        if self.status != "failed" and self._model.has_curve:
            predictions[FAILURE_RATE] = self.failure_rate
            predictions[MTBF] = self.mtbf
            predictions[REMAINING] = self.remaining_faults
        return {
            "model": self.model,
            "method": self.method,
            "status": self.status,
            "message": self.message,
            "options": self.options,
            "params": self.params,
            "dates": self.dates,
            "limit": self.limit,
            "limit_params": self.limit_params,
            "loglik": self.loglik,
            "aic": self.aic,
            "bic": self.bic,
            "n_failures": self.n_failures,
            "end": self.data.end,
            **predictions,
        }

    @property
    def _title(self) -> str:
        options = (f"{name}={value}" for name, value in self.options.items())
        return f"{self.model} ({', '.join([self.method, *options])})"

    def _blocks(self) -> list[Block]:
        head = f"{self._title} on {self.n_failures} failures: {self.status}."
        if self.status == "failed":
            return [head, self.message]
        return [
            head,
            self.message,
            Table(["parameter", "estimate"], list(self.params.items()), {"estimate": ".6g"}),
            *self._figures(),
        ]

    def _figures(self) -> list[str]:
        lines = [f"{name} falls on {day}" for name, day in self.dates.items()]
        if self.limit_params:
            values = ", ".join(f"{name} = {value:.6g}" for name, value in self.limit_params.items())
            lines.append(f"Limiting curve: {values}")
        scores = f"Log-likelihood {self.loglik:.4f}"
        if self.aic is not None:
            scores += f", AIC {self.aic:.2f}, BIC {self.bic:.2f}"
        lines.append(scores)
        if self._model.has_curve:
            rest = self.remaining_faults
            remaining = "no finite total" if rest == math.inf else number(rest)
            lines.append(
                f"Failure rate now {number(self.failure_rate)} (MTBF {number(self.mtbf)}); "
                f"faults remaining: {remaining}"
            )
        return lines


def workings_of(fit: Fit) -> Workings:
    """What lies behind a fit, for the other modules of this stage."""
    return fit._workings  # noqa: SLF001 (the one way in, which keeps these names off `Fit`)
