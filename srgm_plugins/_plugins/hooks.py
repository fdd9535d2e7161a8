"""Every hook that a plugin can implement.

To implement a hook, write a function or method with its name, and mark it with `hookimpl`. It may
leave out any argument that it does not need. Every model needs `describe`. To predict, it also
needs one of `mvf`, `log_mvf`, `gap_distribution` and `hazard`. The other hooks are optional.

Formulas are mostly called with time rescaled so that the data ends at 1. While a model is fitted,
each parameter may be a column that broadcasts against the times, so write them with NumPy.
"""

# mypy: disable-error-code="empty-body"
from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pluggy

from .marker import PROJECT

if TYPE_CHECKING:
    import click
    import numpy as np

    from .._history.failures import Array, FailureData
    from .declarations import Estimate, Exact, GapDistribution, ModelInfo, Params, Reparametrization

_spec = pluggy.HookspecMarker(PROJECT)
_first = _spec(firstresult=True)


@_first
def describe() -> ModelInfo:
    """Declare the model's name and parameters. Every model implements this.

    Returns:
        The model's `ModelInfo`.
    """


@_first
def mvf(t: Array, params: Params, model: str) -> Array:
    """Give the mean value function: the expected number of failures by each time.

    Implement it for a model that is defined by its curve. For a model of gaps, the default is a
    curve made from the distributions of the gaps.

    Args:
        t: A flat array of times since testing began.
        params: The values of the parameters, by name.
        model: The name of the model being called, which is mostly of use to wrappers.

    Returns:
        One number for each time. The numbers must not fall as time goes on.
    """


@_first
def intensity(t: Array, params: Params, model: str) -> Array:
    """Give the failure rate at each time, which is the derivative of `mvf`.

    Implement it to make fits quicker. The default is a numerical derivative.

    Args:
        t: A flat array of times since testing began.
        params: The values of the parameters, by name.
        model: The name of the model being called, which is mostly of use to wrappers.

    Returns:
        The failures per unit of time at each time, or one value if the rate is constant.
    """


@_first
def loglik(data: FailureData, params: Params, model: str) -> float:
    """Give the log-likelihood of a history.

    Implement it only if the default is not your model's likelihood. The default is that of a
    Poisson process, or for a model of gaps, that of the gaps' distributions.

    Args:
        data: The history.
        params: The values of the parameters, by name.
        model: The name of the model being called, which is mostly of use to wrappers.

    Returns:
        The log-likelihood, as one number.
    """


@_first
def fit(
    data: FailureData, method: str, options: Mapping[str, Any], model: str
) -> Estimate | Mapping[str, float] | None:
    """Estimate the parameters in the model's own way.

    Implement it if the estimate has a closed form, needs a special search, or is Bayesian. By
    default the general estimator searches for it.

    Args:
        data: The history.
        method: "mle", "least-squares" or "distribution", as the user asked.
        options: The further keywords that the user gave to `srgm_plugins.fit`. Only those in the
            `options` of the model's `ModelInfo` are allowed.
        model: The name of the model being called, which is mostly of use to wrappers.

    Returns:
        The parameters by name, which the library then checks to be a maximum. Or an `Estimate`,
        whose status the library accepts. Or None, to leave this case to the general estimator.
    """


@_first
def log_mvf(t: Array, params: Params, model: str) -> Array:
    """Give the logarithm of the mean value function.

    Implement it in place of `mvf` if the curve's values can be too small or too large for a float.
    Where the result is near 0 it must keep all its digits, so use `log1p` and `expm1`.

    Args:
        t: A flat array of times since testing began.
        params: The values of the parameters, by name.
        model: The name of the model being called, which is mostly of use to wrappers.

    Returns:
        The natural logarithm of the expected number of failures by each time.
    """


@_first
def log_intensity(t: Array, params: Params, model: str) -> Array:
    """Give the logarithm of the failure rate.

    Implement it in place of `intensity` if the rate can be too small for a float, as when it
    decays exponentially.

    Args:
        t: A flat array of times since testing began.
        params: The values of the parameters, by name.
        model: The name of the model being called, which is mostly of use to wrappers.

    Returns:
        The natural logarithm of the failure rate at each time.
    """


@_first
def gap_distribution(i: Array, params: Params, model: str) -> GapDistribution:
    """Give the distribution of each time between failures.

    Implement it for a model of gaps, such as Jelinski-Moranda. Such a model can be fitted to
    failure times, but not to counts.

    Args:
        i: An array of the gaps' numbers. Gap 1 ends at the first failure.
        params: The values of the parameters, by name.
        model: The name of the model being called, which is mostly of use to wrappers.

    Returns:
        One `GapDistribution`, such as a frozen SciPy distribution, whose parameters are arrays
        with an entry for each gap.
    """


@_first
def hazard(i: Array, params: Params, model: str) -> Array:
    """Give the chance that a period finds a fault that is still there.

    Implement it for a model of counts with covariates. The library adds the total of faults,
    `omega`, and a coefficient for each covariate. It also makes the curve, so the plugin needs
    only `describe` beside this hook.

    Args:
        i: An array of the periods' numbers, from 1.
        params: The values of the parameters, by name.
        model: The name of the model being called, which is mostly of use to wrappers.

    Returns:
        A probability for each period, before the effect of any covariate. Each must depend only on
        its own entry of `i`.
    """


@_first
def reparametrize(data: FailureData, model: str) -> Reparametrization:
    """Give other parameters for the estimator to search in.

    Implement it if the valid values of the parameters depend on the data or on each other, so that
    fixed bounds cannot describe them. By default the search is in the model's own parameters.

    Args:
        data: The history, on the scale of time that the search uses.
        model: The name of the model being called, which is mostly of use to wrappers.

    Returns:
        A `Reparametrization`, with the working parameters and a function from them to the model's.
    """


@_first
def simulate(params: Params, end: float, rng: np.random.Generator, model: str) -> Array:
    """Draw the failure times of one random history.

    Implement it only if the default is not your model's process. The default draws from a Poisson
    process with the model's curve, or for a model of gaps, from the gaps' distributions. A
    simulation that is asked for `n_failures` has no end, and so always uses the default.

    Args:
        params: The values of the parameters, by name.
        end: The time at which the history ends.
        rng: The generator to draw from. Use no other, so that a seed repeats the history.
        model: The name of the model being called, which is mostly of use to wrappers.

    Returns:
        The failure times from 0 to `end`, in rising order.
    """


@_first
def variant(options: Mapping[str, Any], data: FailureData | None, model: str) -> object | None:
    """Give the plugin that stands in for this one when the user gives options.

    Implement it if an option changes the model's parameters or its curve, as a number of phases
    does. It is called when `fit`, `evaluate` or `simulate` is given options.

    Args:
        options: The keywords that the user gave. Only those in the `options` of the model's
            `ModelInfo` are allowed.
        data: The history, or None in a simulation.
        model: The name of the model being called, which is mostly of use to wrappers.

    Returns:
        An object with the hooks of a model, including `describe`. Or None, to use this plugin.
    """


@_first
def exact(data: FailureData, model: str) -> Exact | None:
    """Give exact results for a maximum-likelihood fit that converged.

    Implement it if the model has unbiased estimates, an exact interval for the failure rate, or an
    exact test of fit. The defaults are intervals by profile likelihood and a large-sample test.

    Args:
        data: The history that was fitted.
        model: The name of the model being called, which is mostly of use to wrappers.

    Returns:
        An `Exact`, or None if there are no exact results for this history.
    """


@_spec
def register_commands(cli: click.Group) -> None:
    """Add commands to `srgm`. The hook returns nothing.

    Implement it to extend the command line. The plugin need not be a model. Its package must name
    it in the entry-point group `srgm_plugins.commands`.

    Args:
        cli: The Click group of the `srgm` command. Add to it with `cli.add_command`.
    """


def new_manager() -> pluggy.PluginManager:
    manager = pluggy.PluginManager(PROJECT)
    manager.add_hookspecs(sys.modules[__name__])
    return manager
