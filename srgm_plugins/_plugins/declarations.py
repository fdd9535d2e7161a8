"""What plugins and the host hand to each other."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias, get_args

import numpy as np

from .._history.failures import Array
from .._messages.errors import suggest

Role: TypeAlias = Literal[
    "total", "hazard", "rate", "time", "log-time", "decay", "threshold", "count", "shape"
]
LinkName: TypeAlias = Literal["cloglog", "logit", "probit"]
Status: TypeAlias = Literal["converged", "boundary", "failed", "given"]

_POSITIVE = (0.0, math.inf)


class _Usual(NamedTuple):
    """A role's default bounds, and the `power` for which its unit is time to the power −`power`."""

    bounds: tuple[float, float]
    power: int


_ROLES: dict[str, _Usual] = {
    "total": _Usual(_POSITIVE, power=0),
    "hazard": _Usual(_POSITIVE, power=0),
    "rate": _Usual(_POSITIVE, power=1),
    "time": _Usual(_POSITIVE, power=-1),
    "log-time": _Usual((-math.inf, math.inf), power=0),
    "decay": _Usual((0.0, 1.0), power=1),
    "threshold": _Usual(_POSITIVE, power=-1),
    "count": _Usual(_POSITIVE, power=0),
    "shape": _Usual(_POSITIVE, power=0),
}
# The estimator's way of searching each other role depends on its usual bounds.
_ROLES_THAT_TAKE_BOUNDS = ("shape", "rate", "time", "total")


@dataclass(frozen=True, init=False)
class Parameter:
    """One parameter of a model, as a plugin declares it in its `ModelInfo`.

    The role tells the estimator how the parameter changes with the unit of time, and so where to
    search for it. That is why a plugin gives no starting values. The roles are:

    - "total": it multiplies the curve.
    - "rate": it is per unit of time.
    - "time": it is a time.
    - "shape": it has no unit.
    - "log-time": it is the logarithm of a time, and may have any sign.
    - "decay": it is raised to the power `t`, and lies between 0 and 1.
    - "threshold": it is a time at which the curve has a corner. A model may have only one.
    - "hazard": it multiplies the hazard of every gap, in a model of gaps.
    - "count": it is the number of faults, which is at least the number seen.

    Attributes:
        name: Its key in the `params` that the hooks are given.
        role: One of the roles above. The default is "shape".
        bounds: The lowest and the highest value, with None for an open side. Only the first four
            roles take bounds, and their default is any positive value.
        power: Says that the parameter's unit is `1/time^power`. Give it only where the role does
            not imply the right unit. It is a number, or the name of another parameter: `b` in
            `b·t^c` has `power="c"`.

    Raises:
        ValueError: The role is unknown or takes no bounds, or the bounds are in the wrong order.

    Example:
        >>> import srgm_plugins as srgm
        >>> srgm.Parameter("b", "rate")
        Parameter(name='b', role='rate', bounds=(0.0, inf), power=1)
        >>> srgm.Parameter("p", bounds=(0, 1)).role
        'shape'
    """

    name: str
    role: Role
    bounds: tuple[float, float]
    power: float | str

    def __init__(
        self,
        name: str,
        role: Role = "shape",
        bounds: tuple[float | None, float | None] | None = None,
        power: float | str | None = None,
    ) -> None:
        if role not in _ROLES:
            raise ValueError(
                f"Parameter {name!r} has the unknown role {role!r}.{suggest(role, _ROLES)} "
                f"The roles are {', '.join(_ROLES)}."
            )
        usual = _ROLES[role]
        if bounds is None:
            bounds = usual.bounds
        low, high = bounds
        if low is None:
            low = -math.inf
        if high is None:
            high = math.inf
        bounds = (low, high)
        if not low < high:
            raise ValueError(f"Parameter {name!r} has bounds {bounds}: give the lower one first.")
        if bounds != usual.bounds and role not in _ROLES_THAT_TAKE_BOUNDS:
            raise ValueError(f"Parameter {name!r}: the role {role!r} takes no bounds.")
        if power is None:
            power = usual.power
        vars(self).update(name=name, role=role, bounds=bounds, power=power)


@dataclass(frozen=True, init=False)
class Coefficient(Parameter):
    """A covariate's coefficient. `step` is a value at which its effect is moderate."""

    step: float

    def __init__(self, name: str, step: float) -> None:
        super().__init__(name, bounds=(None, None))
        vars(self).update(step=step)


class Params(dict[str, Any]):
    """The values of a model's parameters, as its hooks are given them: a dictionary by name.

    While a model is fitted, each value may be a column of numbers that broadcasts against the
    times, so that one call tries many points. Write hooks with NumPy's functions, and not with
    `math` or with `if` on a value.

    Args:
        values: The values by name. By default there are none.

    Example:
        >>> import srgm_plugins as srgm
        >>> params = srgm.Params({"a": 100.0, "b": 0.5})
        >>> params["a"], round(float(params.log("b")), 3)
        (100.0, -0.693)
    """

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        super().__init__(values or {})
        self._logs: dict[str, Any] = {}
        if isinstance(values, Params):
            self._logs.update(logs_of(values))

    def log(self, name: str) -> Any:
        """Return the natural logarithm of a parameter's value.

        Prefer it to `np.log(params[name])`. During a search it stays exact even where the value
        itself rounds to 0 or to 1.

        Args:
            name: The parameter's name.
        """
        if name in self._logs:
            return self._logs[name]
        return np.log(self[name])


# Plugins see `Params`, so what only the host does with it is in these functions and not in methods.


def logs_of(params: Params) -> dict[str, Any]:
    """The exact logarithms that are kept beside some values. This is the store, and not a copy."""
    # This is the one door to a member that plugins must not use.
    return params._logs  # noqa: SLF001


def set_log(params: Params, name: str, log: Any) -> None:
    """Set a value from its logarithm, and keep the logarithm for `Params.log`."""
    params[name] = np.exp(log)
    logs_of(params)[name] = log


def mapped(params: Params, change: Callable[[Any], Any]) -> Params:
    """A copy with `change` applied to each value and each logarithm, such as a change of shape."""
    changed = Params({name: change(value) for name, value in params.items()})
    for name, log in logs_of(params).items():
        logs_of(changed)[name] = change(log)
    return changed


@dataclass(frozen=True)
class Limit:
    """A curve that a model tends to at the edge of its parameters' range.

    On some data the likelihood keeps rising towards that edge, so that no finite parameters are
    the best. A model lists such curves in the `limits` of its `ModelInfo`, and each is fitted
    beside it. If none of the model's own curves fits better, the fit has the status "boundary",
    and predicts from the limiting curve.

    Attributes:
        curve: An object with the hooks of a model, such as a class in `srgm_plugins.limits`. It may
            instead be a string. Nothing more is then fitted, and the string names the limit
            whenever a search ends with the values in `at`.
        at: The model's parameters at the limit. Each is a number, which may be infinite, or a
            function that takes the parameters of `curve`.
        mle_only: Whether the limit holds only for fits by maximum likelihood. The other methods of
            fitting then leave it out.

    Example:
        Goel-Okumoto tends to a constant rate as `a` grows and `b` shrinks. That limit is the best
        fit to failures that come ever faster.

        >>> import math
        >>> import srgm_plugins as srgm
        >>> limit = srgm.Limit(srgm.limits.ConstantRate, {"a": math.inf, "b": 0})
        >>> limit in srgm.describe("goel-okumoto").limits
        True
        >>> fit = srgm.fit("goel-okumoto", srgm.FailureCounts([1, 2, 3, 4], [3, 4, 4, 6]))
        >>> fit.status, fit.limit
        ('boundary', 'constant rate')
    """

    curve: object
    at: Mapping[str, float | Callable[[Params], float]]
    mle_only: bool = False


@dataclass(frozen=True)
class ModelInfo:
    """A model's name, parameters and properties.

    A plugin's `describe` hook returns one, and `srgm_plugins.describe` looks one up. Only `name`
    and `parameters` are required. The other attributes are given as keywords.

    Attributes:
        name: The name by which users ask for the model.
        parameters: A `Parameter` for each of the model's parameters.
        aliases: Other names for the model.
        formula: The model's formula, as text to show to users.
        shape: The shape of its curve in words, such as "concave" or "S-shaped".
        source: The paper or book that it comes from.
        limits: A `Limit` for each curve that the model tends to. If there are none, the estimator
            recognises the curves in `srgm_plugins.limits` by itself.
        options: The keywords that `srgm_plugins.fit` may pass on to the model's `variant` and `fit`
            hooks. As a mapping, it also gives the values in force, which a fit then reports.
        on_request: Whether the model is fitted only where it is named. By default it also takes
            part wherever all the models are fitted.
        comparable: False if the model's likelihood leaves out some of the data. Its fits then have
            no AIC.
        profiled: False if only the model's own `fit` hook can find its maxima. Its fits then have
            no intervals or standard errors.
        binomial: True if the model has a whole number of faults, each found independently, in
            place of a Poisson process. It needs one parameter with the role "count", and its `mvf`
            is the number of faults expected to be found.
        link: For a model with a `hazard` hook, the scale on which covariates add to the hazard:
            "cloglog" (as in Cox's model), "logit" or "probit".

    Raises:
        ValueError: The declaration is invalid, as when two parameters have the same name.

    Example:
        >>> import srgm_plugins as srgm
        >>> info = srgm.ModelInfo(
        ...     "half-logistic",
        ...     [srgm.Parameter("a", "total"), srgm.Parameter("b", "rate")],
        ...     formula="m(t) = a·tanh(bt/2)",
        ... )
        >>> [parameter.name for parameter in info.parameters]
        ['a', 'b']
    """

    name: str
    parameters: Sequence[Parameter]
    _: KW_ONLY
    aliases: Sequence[str] = ()
    formula: str = ""
    shape: str = ""
    source: str = ""
    limits: Sequence[Limit] = field(default=(), repr=False)
    options: Sequence[str] | Mapping[str, Any] = ()
    on_request: bool = False
    comparable: bool = True
    profiled: bool = True
    binomial: bool = False
    link: LinkName = "cloglog"

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise ValueError("A model's name must be a string that is not empty.")
        if not self.parameters or not all(isinstance(p, Parameter) for p in self.parameters):
            raise ValueError(f"{self.name}: parameters must be a list of Parameter objects.")
        if isinstance(self.aliases, str):
            raise ValueError(f"{self.name}: aliases must be a list of names.")
        if self.link not in get_args(LinkName):
            raise ValueError(f"{self.name}: link must be one of {', '.join(get_args(LinkName))}.")
        self._check_parameters()

    def _check_parameters(self) -> None:
        names = [p.name for p in self.parameters]
        roles = [p.role for p in self.parameters]
        if len(set(names)) < len(names):
            raise ValueError(f"{self.name}: two parameters share a name.")
        if roles.count("threshold") > 1:
            raise ValueError(f"{self.name}: at most one parameter may be a threshold.")
        if self.binomial and roles.count("count") != 1:
            raise ValueError(f"{self.name}: a binomial model needs one parameter of role count.")
        for p in self.parameters:
            if isinstance(p.power, str) and p.power not in names:
                raise ValueError(f"{self.name}: the power of {p.name!r} names no parameter.")


class GapDistribution(Protocol):
    """The distribution of a time between failures, as a `gap_distribution` hook returns it.

    This is a protocol: any object with these three methods will do, and need not inherit from it.
    SciPy's frozen distributions have them. Each method must take arrays, and broadcast them
    against the distribution's own parameters.

    Example:
        In this model the mean of gap number `i` is `i^k / rate`.

        >>> import srgm_plugins as srgm
        >>> from scipy import stats
        >>> @srgm.hookimpl
        ... def gap_distribution(i, params) -> srgm.GapDistribution:
        ...     return stats.expon(scale=i ** params["k"] / params["rate"])
        >>> third = gap_distribution(3, {"k": 1, "rate": 0.1})
        >>> round(float(third.isf(0.5)), 1)  # The median of the third gap.
        20.8
    """

    def logpdf(self, t: Any, /) -> Array:
        """Return the logarithm of the density.

        Args:
            t: The lengths of the gap at which to evaluate it.
        """
        ...

    def logsf(self, t: Any, /) -> Array:
        """Return the logarithm of the probability that the gap is longer than `t`.

        Args:
            t: The lengths of the gap at which to evaluate it.
        """
        ...

    def isf(self, p: Any, /) -> Array:
        """Return the length that the gap exceeds with probability `p`.

        It may be infinite or NaN once the model's faults have run out.

        Args:
            p: Probabilities between 0 and 1.
        """
        ...


class Posterior(Protocol):
    """What a Bayesian model concludes about the next failure and the faults that remain.

    This is a protocol: any object with these three methods will do. A `fit` hook returns one as
    the `posterior` of an `Estimate`, and the fit then predicts from it. Every public method of the
    object can also be called on the fit. If it has `rate_quantile(p)`, the fit uses that for the
    interval of the failure rate.

    Example:
        >>> import math
        >>> import srgm_plugins as srgm
        >>> posterior = srgm.fit("bayesian-jelinski-moranda", srgm.example("xie30")).posterior
        >>> round(math.exp(posterior.logsf(24)), 2)  # The chance of no failure in 24 hours.
        0.79
        >>> int(posterior.remaining_quantile(0.5))
        3
    """

    def logpdf(self, t: Any, /) -> Array:
        """Return the logarithm of the density of the time to the next failure.

        Args:
            t: A time or an array of times, counted from the end of the data.
        """
        ...

    def logsf(self, t: Any, /) -> Array:
        """Return the logarithm of the probability of no failure for a further time `t`.

        Args:
            t: A time or an array of times, counted from the end of the data.
        """
        ...

    def remaining_quantile(self, p: float, /) -> float:
        """Return the least `k` such that at most `k` faults remain with probability `p` or more.

        Args:
            p: A probability between 0 and 1. With 0.5 the result is the median.
        """
        ...


@dataclass(frozen=True)
class Estimate:
    """The result of a plugin's `fit` hook, with a status that the plugin vouches for.

    A hook may return a plain dictionary of parameters instead. The library then checks that they
    are a maximum. It makes no such check of an `Estimate`.

    Attributes:
        params: The estimate of each parameter, by name. They are not needed if the status is
            "failed", or if `limit` has a curve.
        status: "converged" for a maximum, "boundary" for a best fit at the edge of the parameters'
            range, or "failed".
        message: A sentence for the user on how the estimate was found, or on why there is none.
        limit: One of the model's declared limits, if the best fit lies there. The library then
            fits that limit's curve. If the curve is only a name, give `params` that are so near
            the limit that the difference does not matter.
        posterior: A Bayesian model's `Posterior`. Predictions then come from it, and the fit has
            no AIC.

    Example:
        >>> import srgm_plugins as srgm
        >>> class Steady:
        ...     @srgm.hookimpl
        ...     def describe(self):
        ...         return srgm.ModelInfo("steady", [srgm.Parameter("rate", "total", power=1)])
        ...     @srgm.hookimpl
        ...     def mvf(self, t, params):
        ...         return params["rate"] * t
        ...     @srgm.hookimpl
        ...     def fit(self, data, method):
        ...         if method != "mle":
        ...             return None
        ...         rate = data.n_failures / data.end
        ...         return srgm.Estimate({"rate": rate}, message="Failures divided by time.")
        >>> plugin = srgm.register(Steady())
        >>> fit = srgm.fit("steady", srgm.FailureTimes.from_times([2, 5, 11, 16]))
        >>> fit.params, fit.message
        ({'rate': 0.25}, 'Failures divided by time.')
        >>> srgm.unregister(plugin)
    """

    params: Mapping[str, float] = field(default_factory=dict)
    status: Status = "converged"
    message: str = ""
    limit: Limit | None = None
    posterior: Posterior | None = None


@dataclass(frozen=True)
class Exact:
    """Exact results that a plugin's `exact` hook gives in place of large-sample approximations.

    They are used only for a maximum-likelihood fit that converged. Give any of the three.

    Attributes:
        unbiased_params: Estimates that are corrected for bias, by the parameter's name.
        rate_interval: A function that takes a confidence level, such as 0.9. It returns the lower
            and the upper bound of the failure rate at the end of the data.
        cramer_von_mises: A function with no arguments. It returns the Cramér-von Mises statistic
            of the failure times, and its p-value.

    Example:
        If a test ends at failure number `n`, the unbiased estimate of a constant rate is
        `(n − 1) / end`.

        >>> import srgm_plugins as srgm
        >>> class Steady:
        ...     @srgm.hookimpl
        ...     def describe(self):
        ...         return srgm.ModelInfo("steady", [srgm.Parameter("rate", "total", power=1)])
        ...     @srgm.hookimpl
        ...     def mvf(self, t, params):
        ...         return params["rate"] * t
        ...     @srgm.hookimpl
        ...     def exact(self, data):
        ...         if not isinstance(data, srgm.FailureTimes) or data.quiet > 0:
        ...             return None
        ...         return srgm.Exact(unbiased_params={"rate": (data.n_failures - 1) / data.end})
        >>> plugin = srgm.register(Steady())
        >>> srgm.fit("steady", srgm.FailureTimes.from_times([2, 5, 11, 16])).unbiased_params
        {'rate': 0.1875}
        >>> srgm.unregister(plugin)
    """

    unbiased_params: Mapping[str, float] = field(default_factory=dict)
    rate_interval: Callable[[float], tuple[float, float]] | None = None
    cramer_von_mises: Callable[[], tuple[float, float]] | None = None


@dataclass(frozen=True)
class Reparametrization:
    """Other parameters for the estimator to search in, as a `reparametrize` hook returns them.

    A fit still reports the model's own parameters.

    Attributes:
        parameters: A `Parameter` for each of the working parameters, in which the search is made.
        to_params: A function that takes the working parameters' values, and returns the model's
            own by name. The values may be arrays.

    Example:
        A rate of `a + b·t` must be positive at both ends of the data, and bounds on `a` and `b`
        cannot say that. So the hook searches in the rates at the two ends.

        >>> import srgm_plugins as srgm
        >>> @srgm.hookimpl
        ... def reparametrize(data):
        ...     def to_params(working):
        ...         slope = (working["last"] - working["first"]) / data.end
        ...         return {"a": working["first"], "b": slope}
        ...     ends = [srgm.Parameter("first", "rate"), srgm.Parameter("last", "rate")]
        ...     return srgm.Reparametrization(ends, to_params)
        >>> search = reparametrize(srgm.FailureTimes.from_times([1, 3, 8]))
        >>> search.to_params({"first": 3.0, "last": 1.0})
        {'a': 3.0, 'b': -0.25}
    """

    parameters: Sequence[Parameter]
    to_params: Callable[[Params], Mapping[str, Any]]


def in_units_of(parameters: Sequence[Parameter], params: Params, unit: float) -> Params:
    """The values that give the same curve once every time is divided by `unit`."""
    result = Params(params)
    if unit == 1:
        return result
    log_unit = math.log(unit)
    for p in parameters:
        if p.name not in params:
            continue
        power = params[p.power] if isinstance(p.power, str) else p.power
        if p.role == "log-time":
            result[p.name] = params[p.name] - log_unit
        elif p.role == "decay":
            set_log(result, p.name, params.log(p.name) * unit**power)
        elif isinstance(p.power, str) or p.name in logs_of(params):
            set_log(result, p.name, params.log(p.name) + power * log_unit)
        elif power:
            # Times are divided as the data's are, so a threshold stays exactly on its failure.
            result[p.name] = params[p.name] / np.float64(unit) ** -power
    return result
