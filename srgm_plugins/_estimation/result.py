"""The result of a fit."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._history.failures import Array, FailureData, FailureTimes
from .._messages import arguments
from .._messages.display import Block, Result, Table, number
from .._messages.errors import InputError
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
    """A model fitted to a history, as `fit` and `evaluate` return it.

    Times are in the data's unit. The predictions take the model as true and, unless the fit is
    Bayesian, its estimates too. For a forecast that allows for both doubts, use `analyze`.

    Attributes:
        model: The model's name, even if it was asked for by an alias.
        data: The history that was fitted.
        method: "mle", "least-squares" or "distribution", as in `fit`.
        status: What kind of result this is:

            - "converged": an estimate was found. By maximum likelihood, it is a checked maximum.
            - "boundary": the best fit is at an edge or a limit of the model, such as a constant
              rate. Predictions come from that limit.
            - "failed": there is no estimate, and asking for a prediction raises `FitError`.
            - "given": the parameters were given to `evaluate`.
        message: The reason for that status, in sentences.
        params: The estimates by name. At a limit, some may be 0 or infinite.
        loglik: The log-likelihood at the estimates, or at the limit. It is −∞ for a failed fit.
        limit: A description of the limit that the fit tends to, or None if there is none.
        posterior: The posterior distribution of a Bayesian fit. It is None for any other. Its
            public methods can also be called on the fit itself.

    Example:
        >>> import srgm_plugins as srgm
        >>> fit = srgm.fit("goel-okumoto", srgm.example("xie30"))
        >>> fit.status, fit.n_failures, round(fit.remaining_faults, 1)
        ('converged', 30, 3.4)
        >>> round(fit.mtbf), round(fit.reliability(24), 2)
        (95, 0.78)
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
        """The number of failures in the history."""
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
        """The model's options that were in force, by name, including any that the fit chose."""
        options = self._model.info.options
        if not isinstance(options, Mapping):
            return {}
        return {name: value for name, value in options.items() if value is not None}

    @property
    def dates(self) -> Mapping[str, date]:
        """The date of the model's threshold, such as a change point, under the parameter's name.

        It is empty if the model has no threshold, the data has no calendar, or the fit failed.
        """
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
        """Akaike's information criterion, `2 * n_params - 2 * loglik`. Lower is better.

        It is None for a failed fit, a Bayesian fit, and a fit that leaves out some of the data.
        """
        return self._penalised(2)

    @property
    def bic(self) -> float | None:
        """The Bayesian information criterion, `log(n_failures) * n_params - 2 * loglik`.

        The sample size is the number of failures, for counts too. It is None where `aic` is.
        """
        return self._penalised(math.log(self.n_failures))

    def _penalised(self, each: float) -> float | None:
        if self.status == "failed" or self.posterior is not None or not self._model.info.comparable:
            return None
        return each * self.n_params - 2 * self.loglik

    @property
    def limit_params(self) -> Mapping[str, float]:
        """The parameters of the limiting curve, if predictions come from one; otherwise empty."""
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
        """Give the mean value function: the expected number of failures by a time.

        A few curves, such as `gompertz`, start above 0. The failures that they expect by `t` are
        `mvf(t) - mvf(0)`.

        Args:
            t: A time since the start of the history, or an array of times. Infinity gives the
                curve's total.

        Returns:
            A float for one time, or an array of the same shape as `t`.
        """
        process = self._process

        def curve(times: Array) -> Array:
            finite = np.isfinite(times)
            if finite.all():
                return process.mvf(times)
            return np.where(finite, process.mvf(np.where(finite, times, 0)), process.total())

        return arguments.at_times(curve, t)

    def intensity(self, t: ArrayLike) -> Any:
        """Give the expected failures per unit of time, which is the derivative of `mvf`.

        Args:
            t: A time since the start of the history, or an array of times.

        Returns:
            A float for one time, or an array of the same shape as `t`.
        """
        return arguments.at_times(lambda times: np.exp(self._process.log_intensity(times)), t)

    def reliability(self, duration: ArrayLike) -> Any:
        """Give the probability of no failure for some time after the end of the data.

        Args:
            duration: The length of that time in the data's unit, or an array of lengths.

        Returns:
            A float for one duration, or an array of the same shape as `duration`.
        """
        return arguments.at_times(lambda times: np.exp(self._next.logsf(times)), duration)

    @property
    def failure_rate(self) -> float:
        """The failures per unit of time at the end of the data, given all that has been seen."""
        return arguments.at_times(lambda times: np.exp(self._next.logpdf(times)), 0.0)

    @property
    def mtbf(self) -> float:
        """The mean time between failures if the rate stayed as it is now: `1 / failure_rate`.

        It is infinite if that rate is 0.
        """
        return reciprocal(self.failure_rate)

    @property
    def remaining_faults(self) -> float:
        """The mean number of failures still to come if testing never stopped.

        It is infinite if the curve has no finite total. For a Bayesian fit it is the posterior
        median, because the mean need not exist.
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
        """The failures seen plus `remaining_faults`. It is infinite if that is."""
        return self.n_failures + self.remaining_faults

    @property
    def unbiased_params(self) -> Mapping[str, float]:
        """Estimates corrected for bias, by name. It is empty if the model has no correction."""
        unbiased = self._workings.exact.unbiased_params
        return {name: float(value) for name, value in unbiased.items()}

    def goodness_of_fit(self) -> goodness.GoodnessOfFit:
        """Test whether this model could have made the data.

        Returns:
            The test. If none can be made, its `p_value` is None and its `reason` says why.
        """
        return goodness.assess(self._workings)

    def standard_errors(self) -> dict[str, float | None]:
        """Give each parameter's standard error, from the observed information.

        Returns:
            The standard errors by name. They are None unless this is a converged
            maximum-likelihood fit of a model that has a profile likelihood. They are also None
            if the model has a threshold or a whole-number parameter. `interval` works for
            those two kinds of model, and at a boundary.
        """
        regular = self.status == "converged" and self.method == "mle" and self.posterior is None
        info = self._model.info
        smooth = not any(p.role in ("threshold", "count") for p in info.parameters)
        if not (regular and smooth and info.profiled):
            return dict.fromkeys(self.params)
        return intervals.standard_errors(self._model, self.data, self._solution)

    def interval(self, name: str, level: float = 0.95) -> Interval:
        """Give a two-sided interval for a parameter, the failure rate or the number of faults.

        The interval is by profile likelihood, with two exceptions. A model may have an exact
        interval for the rate and the MTBF. A Bayesian fit gives quantiles of its posterior, and
        has no interval for a parameter.

        Args:
            name: A parameter's name, "failure_rate", "mtbf", "total_faults" or
                "remaining_faults". In a Poisson process the total is the mean `mvf(inf)`, so its
                interval may reach below the failures seen.
            level: The confidence level, between 0 and 1.

        Returns:
            The interval. An end that the data does not bound is the end of the quantity's range,
            such as 0 or infinity.

        Raises:
            InputError: The name is unknown, or the fit has no such interval. For example, a fit
                by least squares has none.
            FitError: The fit failed.

        Example:
            >>> import srgm_plugins as srgm
            >>> fit = srgm.fit("goel-okumoto", srgm.example("xie30"))
            >>> [round(end) for end in fit.interval("mtbf", level=0.9)]
            [43, 238]
        """
        level = arguments.probability(level, "level")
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
        """Find the highest log-likelihood with one quantity held at each of some values.

        Args:
            name: The quantity to hold. It is any name that `interval` takes.
            values: The values to hold it at. By default they span its 99% interval. For a
                threshold, the default is up to 100 of the observed times.

        Raises:
            InputError: The name is unknown, the fit is Bayesian or by least squares, or the
                model has no profile likelihood.
            FitError: The fit failed.
        """
        return self._profiler(name).profile(values, self._drop(DRAWN_LEVEL))

    def _profiler(self, name: str) -> Profiler:
        process = self._process
        if self.method not in ("mle", "distribution") or self.posterior is not None:
            kind, remedy = self.method, "Fit the model again with the default method, mle."
            if self.posterior is not None:
                kind, remedy = "Bayesian", "Use the quantiles of its posterior instead."
            raise InputError(
                f"Profiles need a maximum-likelihood fit, and this one is {kind}. {remedy}"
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
        """Draw a new random history from the fitted model.

        Args:
            end: Draw failure times up to this time, even if the data is counts. By default the
                new history has the kind and the length of the data, and any periods that it has.
            seed: A whole number or a NumPy generator. The same number gives the same history, and
                by default it differs on every call.

        Raises:
            DataError: No failure happened in the new history.
            FitError: The fit failed.
        """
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
