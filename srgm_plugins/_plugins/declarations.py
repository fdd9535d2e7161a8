"""What plugins and the host hand to each other."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias, get_args

import numpy as np

from .._data import Array
from .._errors import suggest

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
    """One parameter of a model.

    `role` tells the estimator how to scale it and where to look. `bounds` default to positive;
    None leaves a side open. `power` says that its unit is time to the power −`power`, where the
    role's own is not right: a number, or the name of another parameter.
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
    """Parameter values by name. While fitting, each is a column that broadcasts against `t`."""

    def __init__(self, values: Mapping[str, Any] | None = None) -> None:
        super().__init__(values or {})
        self._logs: dict[str, Any] = {}
        if isinstance(values, Params):
            self._logs.update(logs_of(values))

    def log(self, name: str) -> Any:
        """The logarithm of a value, exact even where the value itself rounds to 0 or to 1."""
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
    """A limiting case of a model, where its likelihood may have its supremum.

    `curve` is an object with the hooks of a model, such as those in `srgm_plugins.limits`; it is
    fitted beside the model. `at` gives the model's parameters there, each as a number or as a
    function of the curve's parameters. Where `curve` is only a name, it labels a search that ends
    with the values in `at`. `mle_only` keeps the limit from the other fitting methods.
    """

    curve: object
    at: Mapping[str, float | Callable[[Params], float]]
    mle_only: bool = False


@dataclass(frozen=True)
class ModelInfo:
    """What `describe` returns.

    `options` lists the keywords that `srgm.fit` may pass to the model's `variant` and `fit` hooks;
    as a mapping it also gives the values in force. A model that is `on_request` is fitted only
    where it is named, and not among all that apply. One that is not `comparable` has no AIC, as its
    likelihood leaves out some data. One that is not `profiled` has no intervals or standard errors,
    as the general search cannot find its maxima. A `binomial` one is no Poisson process: it has a
    whole count of faults, each found independently, and `mvf` is the number expected to be found.
    `link` is the scale on which covariates add to a `hazard`.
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
    """The distribution of a gap. SciPy's frozen distributions have these methods."""

    def logpdf(self, t: Any, /) -> Array: ...
    def logsf(self, t: Any, /) -> Array: ...
    def isf(self, p: Any, /) -> Array: ...


class Posterior(Protocol):
    """A Bayesian model's belief. Times count from the end of the data to the next failure."""

    def logpdf(self, t: Any, /) -> Array: ...
    def logsf(self, t: Any, /) -> Array: ...
    def remaining_quantile(self, p: float, /) -> float: ...


@dataclass(frozen=True)
class Estimate:
    """What a `fit` hook returns when it vouches for its own result.

    With `limit`, one of the model's declared limits, the host fits that curve and `params` is
    not needed. A limit that is only a name needs `params` as near to it as makes no difference.
    With `posterior`, predictions come from it and the fit has no AIC.
    """

    params: Mapping[str, float] = field(default_factory=dict)
    status: Status = "converged"
    message: str = ""
    limit: Limit | None = None
    posterior: Posterior | None = None


@dataclass(frozen=True)
class Exact:
    """What the `exact` hook returns: results that replace the host's large-sample ones.

    `rate_interval` takes a level and bounds the failure rate at the end of the data.
    `cramer_von_mises` gives that statistic of the failure times, and its p-value.
    """

    unbiased_params: Mapping[str, float] = field(default_factory=dict)
    rate_interval: Callable[[float], tuple[float, float]] | None = None
    cramer_von_mises: Callable[[], tuple[float, float]] | None = None


@dataclass(frozen=True)
class Reparametrization:
    """Working parameters to search in, and the function from them to the model's own."""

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
