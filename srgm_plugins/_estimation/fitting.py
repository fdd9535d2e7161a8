"""Fitting one model: checks, the plugin's own estimate or the general one, and the result."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from .._history.failures import Array, FailureCounts, FailureData, check_history
from .._messages import Phrase, arguments, say
from .._messages.errors import DataError, InputError, PluginError, message_of, suggest
from .._plugins.declarations import Estimate, Params, Posterior
from .._plugins.hazards import PeriodModel
from .._plugins.model import Model
from .._plugins.registry import get_model
from . import simulation
from .covariates import CovariateFit, attach, knowing, mended
from .general import named_limit, solve, solve_limit, verify
from .objectives import loglik_of
from .process import Process
from .result import Fit
from .solution import Solution

METHODS = ("mle", "least-squares", "distribution")
_LIST_OF_MODELS = Phrase("`srgm models`", in_r="models()")


def fit(model: str, data: FailureData, method: str = "mle", **options: Any) -> Fit:
    """Fit one model to a failure history.

    No starting values are needed. Check the result's `status`: if there is no maximum, or the
    model's plugin breaks, the result is a failed fit and no error is raised.

    Args:
        model: The name or an alias of the model. `models` lists the names.
        data: The failure history.
        method: "mle" is maximum likelihood. "least-squares" fits the curve to the cumulative
            failures. "distribution" treats the failure times as an independent sample. The last
            two are for Poisson-process models only.
        **options: The model's own options, such as the priors of a Bayesian model. A hazard model
            takes `covariates`, the names of those to use. By default it uses all of the data's.

    Returns:
        The fit. For a hazard model it is a `CovariateFit`.

    Raises:
        InputError: The model, the method or an option is unknown, or they do not go together.
        DataError: The history is of the wrong kind for the model, or has fewer failures or
            periods than the model has parameters.

    Example:
        >>> import srgm_plugins as srgm
        >>> fit = srgm.fit("goel-okumoto", srgm.example("xie30"))
        >>> fit.status
        'converged'
        >>> round(fit.params["a"], 1), round(fit.params["b"], 4)
        (33.4, 0.0031)
    """
    bound = get_model(model)
    check_kind(bound, data, method)

    def attempt(model: Model) -> Fit:
        return model.run(estimated)

    def estimated(model: Model) -> Fit:
        solution, posterior = _estimate(model, data, method, options)
        return _wrap(model, data, method, solution, posterior)

    try:
        bound = attach(bound, data, options).variant(options, data)
        _check_size(bound, data)
        with np.errstate(all="ignore"):
            found = attempt(bound)
            if isinstance(found, CovariateFit):
                return mended(found, attempt)
            return found
    except PluginError as error:
        return failed(bound, data, method, message_of(error))


def evaluate(
    model: str, data: FailureData, params: Mapping[str, float], method: str = "mle", **options: Any
) -> Fit:
    """Apply a model to a history at parameters that you give, without estimating anything.

    Use it to check a published fit against the maximum that `fit` finds.

    Args:
        model: The name or an alias of the model.
        data: The failure history.
        params: A value for each of the model's parameters, by name, in the data's unit of time.
        method: A method of `fit`. It chooses the likelihood that the result's `loglik` gives:
            that of an independent sample for "distribution", and otherwise the usual one.
        **options: The model's own options, as in `fit`.

    Returns:
        A fit whose status is "given".

    Raises:
        InputError: A parameter is missing, unknown or outside its range.
        DataError: The history is of the wrong kind for the model.

    Example:
        >>> import srgm_plugins as srgm
        >>> data = srgm.example("xie30")
        >>> given = srgm.evaluate("goel-okumoto", data, {"a": 40, "b": 0.002})
        >>> given.status, round(given.loglik, 2)
        ('given', -121.02)
        >>> round(srgm.fit("goel-okumoto", data).loglik, 2)
        -120.34
    """
    bound = get_model(model)
    check_kind(bound, data, method)
    bound = attach(bound, data, options, params).variant(options, data)
    values = check_params(bound, params)

    def given(model: Model) -> Fit:
        process = Process.at(model, values, data.end)
        solution = Solution("given", "The parameters were given.", process, params=values)
        return _wrap(model, data, method, solution)

    with np.errstate(all="ignore"):
        return bound.run(given)


def simulate(
    model: str,
    params: Mapping[str, float],
    *,
    end: float | None = None,
    n_failures: int | None = None,
    ends: Any = None,
    seed: int | np.random.Generator | None = None,
    **options: Any,
) -> FailureData:
    """Draw a random failure history from a model.

    Give exactly one of `end`, `n_failures` and `ends`. A hazard model needs `ends`.

    Args:
        model: The name or an alias of the model.
        params: A value for each of the model's parameters, by name.
        end: Draw the failure times up to this time.
        n_failures: Draw this many failure times. The history ends at the last of them.
        ends: Draw counts for the periods that end at these times. The first period starts at 0.
        seed: A whole number or a NumPy generator. The same number gives the same history, and by
            default it differs on every call.
        **options: The model's own options, as in `fit`.

    Returns:
        A `FailureCounts` if `ends` is given, and otherwise a `FailureTimes`.

    Raises:
        InputError: A parameter is missing, unknown or outside its range.
        DataError: No failure happened, or the model ran out of faults before `n_failures`.

    Example:
        >>> import srgm_plugins as srgm
        >>> history = srgm.simulate("goel-okumoto", {"a": 100, "b": 0.02}, n_failures=40, seed=1)
        >>> history.n_failures
        40
        >>> srgm.simulate("goel-okumoto", {"a": 100, "b": 0.02}, end=80, seed=1).end
        80.0
    """
    bound = get_model(model)
    if bound.of_periods:
        if ends is None:
            raise InputError(f"{bound.name} gives counts in periods: say when they end, with ends.")
        bound = attach(bound, FailureCounts(ends, np.ones(np.shape(ends))), options)
    bound = bound.variant(options, None)
    with np.errstate(all="ignore"):
        process = Process.at(bound, check_params(bound, params))
    return simulation.draw(process, end=end, ends=ends, n_failures=n_failures, seed=seed)


def hold_out(
    model: str, data: FailureData, fraction: float = 0.1, method: str = "mle", /, **options: Any
) -> tuple[Fit, Array, Array, Array]:
    """A fit without the data's end; the times there, with the failures seen and predicted."""
    check_history(data)
    times, seen = data.cumulative()
    held = round(len(times) * arguments.probability(fraction, "fraction"))
    kept = len(times) - max(held, 1)
    if kept < 1:
        raise DataError(f"Holding out {fraction:g} leaves nothing to fit: hold out less.")
    early = fit(model, data.first(kept), method, **options)
    predicted = expected_by(knowing(early, data), times[kept:])
    return early, times[kept:], seen[kept:], predicted


def expected_by(fit: Fit, times: Array) -> Array:
    """A likelihood sees only a curve's rise, so a curve that starts above 0 is lowered to it."""
    if fit.method == "least-squares":
        return fit.mvf(times)
    return fit.mvf(times) - fit.mvf(0.0)


def applies(model: Model, data: FailureData) -> bool:
    """Whether the model can be fitted to this kind of history."""
    if isinstance(data, FailureCounts):
        return not model.of_gaps
    return not model.of_periods


def failed(model: Model, data: FailureData, method: str, why: str) -> Fit:
    return _wrap(model, data, method, Solution("failed", why))


def check_kind(model: Model, data: FailureData, method: str) -> None:
    check_history(data)
    if method not in METHODS:
        raise InputError(
            f"There is no method {method!r}.{suggest(str(method), METHODS)} "
            f"The methods are {', '.join(METHODS)}."
        )
    if not applies(model, data):
        if model.of_periods:
            cause = (
                f"{model.name} is a model of periods, so it needs counts, not failure times. Count "
                "them per period (--bin, for dates), or choose another model: "
            )
        else:
            cause = (
                f"{model.name} is a model of the gaps between failures, so it needs failure times, "
                "not counts. Choose a Poisson-process model: "
            )
        raise DataError(say(cause, _LIST_OF_MODELS, " marks them."))
    if method != "mle" and (model.of_gaps or model.faults or not model.has_curve):
        raise InputError(f"{method} fits Poisson-process models only: use mle for {model.name}.")
    if method == "distribution" and isinstance(data, FailureCounts):
        raise DataError("The distribution method needs failure times, not counts: use mle.")
    if method == "distribution" and not model.traits.multiplier:
        raise InputError(f"The distribution method needs a total parameter; {model.name} has none.")


def _check_size(model: Model, data: FailureData) -> None:
    needed = len(model.info.parameters)
    have = {"failures": data.n_failures}
    if isinstance(data, FailureCounts):
        have["intervals"] = len(data.ends)
    for what, count in have.items():
        if count < needed:
            raise DataError(
                f"{model.name} needs at least {needed} {what}, and the data has {count}. "
                "Collect more, or choose a model with fewer parameters."
            )


def check_params(model: Model, params: Mapping[str, float]) -> Params:
    names = [p.name for p in model.info.parameters]
    if not isinstance(params, Mapping) or set(params) != set(names):
        raise InputError(f"{model.name} needs exactly the parameters {', '.join(names)}, by name.")
    for p in model.info.parameters:
        value = params[p.name]
        low, high = p.bounds
        if not isinstance(value, Real) or not (low <= value <= high and math.isfinite(value)):
            raise InputError(
                f"{p.name} is {value!r}: {model.name} needs a finite number "
                f"from {low:g} to {high:g}."
            )
    return Params({name: float(params[name]) for name in names})


def _estimate(
    model: Model, data: FailureData, method: str, options: Mapping[str, Any]
) -> tuple[Solution, Posterior | None]:
    """The answer of the plugin's hook, or else that of the general estimator."""
    general: Solution | None = None

    def default(data: FailureData, method: str, options: Mapping[str, Any]) -> Estimate:
        nonlocal general
        general = solve(model, data, method)
        return Estimate(general.params, general.status, general.message)

    own = model.hook("fit", default)(data, method, options)
    if own is None and model.is_wrapped("fit"):
        inner = model.unwrapped("fit")
        if inner is None or inner(data, method, options) is not None:
            raise PluginError("A wrapper of the fit hook dropped the estimate: return (yield).")
    if own is None:
        own = default(data, method, options)
    # Wrappers see the general estimate in the plain form; unchanged, it keeps its limit.
    if general and isinstance(own, Estimate) and own.params == general.params:
        return replace(general, status=own.status, message=own.message), None
    return _adopt(model, data, method, own), getattr(own, "posterior", None)


def _adopt(model: Model, data: FailureData, method: str, own: object) -> Solution:
    """What a fit hook returned, as a solution."""
    if isinstance(own, Mapping):
        why = "The plugin's own estimate; the gradient is zero and the Hessian negative definite."
        return verify(_at(model, data, method, Estimate(own, message=why)), data, method)
    if not isinstance(own, Estimate) or own.status not in ("converged", "boundary", "failed"):
        raise PluginError(
            f"The fit hook of {model.name} must return a dict, None, or an Estimate whose status "
            "is converged, boundary or failed."
        )
    if own.status == "failed":
        return Solution("failed", own.message)
    if own.limit is None:
        return _at(model, data, method, own)
    if isinstance(own.limit.curve, str):
        return named_limit(_at(model, data, method, own), own.limit)
    found = solve_limit(model, own.limit, data, method)
    if found is None:
        raise PluginError(f"The limit that the fit hook of {model.name} named has no maximum.")
    return replace(found, message=f"{found.message} {own.message}".strip())


def _at(model: Model, data: FailureData, method: str, own: Estimate) -> Solution:
    try:
        values = check_params(model, own.params)
    except InputError as error:
        raise PluginError(f"The fit hook of {model.name} gave bad parameters. {error}") from None
    process = Process.at(model, values, data.end)
    loglik = loglik_of(process, data, method)
    if not math.isfinite(loglik):
        raise PluginError(f"The fit hook of {model.name} gave parameters with no likelihood.")
    return Solution(own.status, own.message, process, params=values, loglik=loglik)


def _wrap(
    model: Model,
    data: FailureData,
    method: str,
    solution: Solution,
    posterior: Posterior | None = None,
) -> Fit:
    kind: type[Fit] = CovariateFit if isinstance(model, PeriodModel) else Fit
    message = solution.message
    loglik = solution.loglik
    if solution.process is None or solution.status == "failed":
        loglik = -math.inf
        posterior = None
    elif loglik is None:
        loglik = loglik_of(solution.process, data, method)
    if solution.status == "converged":
        lost = [p.name for p in model.info.parameters if solution.params[p.name] in p.bounds]
        if lost and not model.implements("fit"):
            message += (
                f" {', '.join(lost)} is too extreme for a floating-point number in this unit of "
                "time and shows rounded; predictions use the exact value."
            )
    return kind(
        model.name,
        data,
        method,
        solution.status,
        message,
        dict(solution.params),
        loglik,
        solution.limit,
        posterior,
        _model=model,
        _solution=solution,
    )
