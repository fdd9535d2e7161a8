"""A model: one plugin's hooks, bound once, with the host's defaults for those it leaves out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np

from .. import limits
from .._history.failures import Array, FailureData
from .._messages.errors import InputError, PluginError, suggest
from . import defaults, probes
from .binding import Binding, Changed, Hook
from .declarations import GapDistribution, Limit, ModelInfo, Params, Role
from .hooks import new_manager

T = TypeVar("T")
# A function and its arguments, which make a model again after pickling.
Recipe: TypeAlias = tuple[Hook, tuple[Any, ...]]

# Many models tend to these, so each is bound and examined once.
_HOST_CURVES = [getattr(limits, name) for name in limits.__all__]
_MVF_HOOKS = frozenset({"mvf", "log_mvf"})
_RATE_HOOKS = frozenset({"intensity", "log_intensity"})
# A plugin with any of these can predict.
CURVE_HOOKS = _MVF_HOOKS | {"gap_distribution", "hazard"}
# These give whole results and not formulas, so a wrapper of one spoils no short cut.
_RESULT_HOOKS = frozenset({"fit", "simulate", "variant", "exact"})


class Model:
    """Calls run this plugin's hooks, and the wrappers of plugins that are not models.

    Exact logarithms, declared limits and closed forms hold only while wrappers change no value.
    A "trusting" model uses them, a "wary" one does not, and a "trial" finds out which is due.
    """

    def __init__(
        self,
        info: ModelInfo,
        plugin: object,
        wrappers: list[object],
        recipe: Recipe,
        stance: Literal["trusting", "wary", "trial"] = "trusting",
    ) -> None:
        self.info = info
        self.name = info.name
        self.plugin = plugin
        self._wrappers = wrappers
        self._recipe = recipe
        self._twin = partial(type(self), info, plugin, wrappers)
        self.binding = self._binding(trial=stance == "trial")
        self._own = self.binding.own
        self._wrapped = self.binding.wrapped
        # The hooks whose values a wrapper may change.
        self._doubted: set[str] = set()
        if stance != "trusting":
            self._doubted = self._watched
        if stance == "trial":
            # Wrappers of whole fits must see each fit once.
            self._wrapped.pop("fit", None)
        self._drop_outdated()
        self.of_gaps = "gap_distribution" in self._own
        self.of_periods = "hazard" in self._own
        self.has_curve = bool(self._own.keys() & CURVE_HOOKS)
        self.custom_loglik = self.implements("loglik") or "loglik" in self._doubted
        self.exact_logs = self.implements("log_mvf") and not self._doubted & _MVF_HOOKS
        self.threshold = _name_with_role(info, "threshold")
        # The name of a binomial model's number of faults.
        self.faults: str | None = None
        if info.binomial:
            self.faults = _name_with_role(info, "count")
        self._bind_curve()

    def _binding(self, trial: bool) -> Binding:
        return Binding(self.name, self.plugin, self._wrappers, trial)

    def __reduce__(self) -> Recipe:
        return self._recipe

    def implements(self, name: str) -> bool:
        return name in self._own

    def is_wrapped(self, name: str) -> bool:
        return name in self._wrapped

    def hook(self, name: str, default: Hook) -> Hook:
        """The plugin's hook or else `default`, inside any wrappers."""
        return self.binding.wrap(name, self._own.get(name, default))

    def unwrapped(self, name: str) -> Hook | None:
        return self._own.get(name)

    def variant(self, options: Mapping[str, Any], data: FailureData | None) -> Model:
        """This model, or the one that its options make of it."""
        if not options:
            return self
        for name in options:
            if name not in self.info.options:
                raise InputError(
                    f"{self.name} has no option {name!r}.{suggest(name, self.info.options)} "
                    f"Its options: {', '.join(self.info.options) or 'none'}."
                )
        plugin = self.hook("variant", lambda *_: None)(options, data)
        if plugin is None:
            return self
        try:
            info = replace(_describe(plugin), name=self.name)
        except Exception as error:
            raise PluginError(
                f"The variant hook of {self.name} must return None, or a plugin whose describe "
                f"hook gives a ModelInfo ({type(error).__name__}: {error})."
            ) from error
        return Model(info, plugin, self._wrappers, (Model.variant, (self, options, data)))

    def run(self, job: Callable[[Model], T]) -> T:
        """`job` on this model, or on its wary twin if a wrapper changes a value in a trial run."""
        if self._watched:
            try:
                # An error that matters comes up again in the real run.
                with suppress(PluginError, InputError):
                    job(self._trial)
            except Changed:
                return job(self._wary)
        return job(self)

    @property
    def _watched(self) -> set[str]:
        """The formulas that have wrappers."""
        return self._wrapped.keys() - _RESULT_HOOKS

    @cached_property
    def _trial(self) -> Model:
        return self._twin((getattr, (self, "_trial")), "trial")

    @cached_property
    def _wary(self) -> Model:
        return self._twin((getattr, (self, "_wary")), "wary")

    def _drop_outdated(self) -> None:
        """Leave to the host what the plugin worked out from formulas that wrappers now change."""
        if self._doubted & _MVF_HOOKS and not self._doubted & _RATE_HOOKS:
            for name in _RATE_HOOKS:
                self._own.pop(name, None)
        if self._doubted:
            self._own.pop("exact", None)
        # The general estimator cannot stand in for a fit that takes options.
        if self._doubted and not self.info.options:
            self._own.pop("fit", None)

    def _bind_curve(self) -> None:
        self.gap_distribution: Callable[[Array, Params], GapDistribution] = self.hook(
            "gap_distribution", self._no_curve
        )
        self._hazard = self.hook("hazard", self._no_curve)
        mvf: Hook = self._no_curve
        if self.of_gaps:
            mvf = defaults.mvf_of_gaps(self.gap_distribution)
        self._mvf, self._log_mvf = self._pair("mvf", mvf)
        self._intensity, self._log_intensity = self._pair("intensity", self._derivative)

    def _pair(self, name: str, default: Hook) -> tuple[Hook, Hook]:
        """A hook and its logarithm, each made from the other where only one is given."""
        log_name = f"log_{name}"
        bare = self._own.get(name, default)

        def exp_of_log(t: Array, params: Params) -> Array:
            return np.exp(self._own[log_name](t, params))

        def log_of_plain(t: Array, params: Params) -> Array:
            return np.log(self._call(name, bare, t, params))

        plain = bare
        if log_name in self._own and name not in self._own:
            plain = exp_of_log
        log = self._own.get(log_name, log_of_plain)
        log, plain = self._in_step(log_name, log, plain, np.exp)
        return self._in_step(name, plain, log, np.log)

    def _in_step(self, name: str, inner: Hook, other: Hook, convert: Hook) -> tuple[Hook, Hook]:
        """`inner` in its wrappers, and its `other` form, which follows what they change."""
        if name not in self._wrapped:
            return inner, other

        @np.errstate(all="ignore")
        def follow(t: Array, params: Params) -> Any:
            got, kept = self.binding.watch(name, inner, t, params)
            converted = convert(self._call(name, lambda *_: got, t, params))
            # A wrapper that scales the curve also hands back a value that has underflowed to 0.
            if name in self._doubted:
                return converted
            exact = other(t, params)
            if np.all(kept):
                return exact
            return np.where(kept, exact, converted)

        return self.binding.wrap(name, inner), follow

    def _no_curve(self, t: Array, params: Params) -> Array:
        raise PluginError(
            f"{self.name} cannot predict: give its plugin an mvf or a gap_distribution hook."
        )

    def _derivative(self, t: Array, params: Params) -> Array:
        if self._analytic:
            return defaults.complex_step(self._mvf, t, params)
        if self.threshold:
            return defaults.difference_beside(self.mvf, t, params, params[self.threshold])
        return defaults.central_difference(self.mvf, t, params)

    # In these five, `t` is one-dimensional. With columns of parameters there is a row for each.

    def mvf(self, t: Array, params: Params) -> Array:
        return self._call("mvf", self._mvf, t, params)

    def log_mvf(self, t: Array, params: Params) -> Array:
        return self._call("mvf", self._log_mvf, t, params)

    def intensity(self, t: Array, params: Params) -> Array:
        return self._call("intensity", self._intensity, t, params)

    def log_intensity(self, t: Array, params: Params) -> Array:
        return self._call("intensity", self._log_intensity, t, params)

    def hazard(self, i: Array, params: Params) -> Array:
        return self._call("hazard", self._hazard, i, params)

    def _call(self, name: str, hook: Hook, t: Array, params: Params) -> Array:
        """A hook's answer as one float for each time. A rate may be given once for all times."""
        given = hook(t, params)
        result = np.asarray(given)
        one_for_each = result.shape[-1:] == t.shape
        if one_for_each and result.dtype.kind == "f":
            return result
        # The numbers may be whole or real, and complex where the times are.
        if result.dtype.kind in "iuf" + t.dtype.kind:
            if one_for_each:
                return result + 0.0
            if name != "mvf" and result.shape[-1:] in ((), (1,)):
                return result + np.zeros_like(t)
        what = "None"
        if given is not None:
            what = f"shape {result.shape} of type {result.dtype}"
        raise PluginError(
            f"The {name} hook of {self.name} returned {what} "
            f"for times of shape {t.shape}: return one real number for each time."
        )

    @cached_property
    def _analytic(self) -> bool:
        return probes.takes_complex_times(self._mvf, self.info)

    @cached_property
    def traits(self) -> probes.Traits:
        """What the formulas were seen to do, as opposed to what the roles claim."""
        return probes.examine(self)

    @cached_property
    def limit_curves(self) -> Mapping[int, Model]:
        """The declared limits that have a curve, by position. A wrapper may have changed them."""
        if self._doubted:
            return {}
        curves = {}
        for i, limit in enumerate(self.info.limits):
            if limit.curve in _HOST_CURVES:
                curves[i] = host_curve(limit.curve)
            elif not isinstance(limit.curve, str):
                curves[i] = _standalone(limit.curve, (_limit_curve, (self, i)))
        return curves

    def curve_of(self, limit: Limit) -> Model:
        """The curve of one of this model's limits."""
        is_this_one = [declared is limit for declared in self.info.limits]
        return _limit_curve(self, is_this_one.index(True))


def _name_with_role(info: ModelInfo, role: Role) -> str | None:
    return next((p.name for p in info.parameters if p.role == role), None)


def _describe(plugin: object) -> ModelInfo:
    manager = new_manager()
    manager.register(plugin)
    return manager.hook.describe()


def _standalone(plugin: object, recipe: Recipe) -> Model:
    return Model(_describe(plugin), plugin, [], recipe)


def _limit_curve(model: Model, i: int) -> Model:
    if i in model.limit_curves:
        return model.limit_curves[i]
    return _standalone(model.info.limits[i].curve, (_limit_curve, (model, i)))


@cache
def host_curve(curve: type) -> Model:
    """One of `srgm_plugins.limits` as a model."""
    return _standalone(curve, (host_curve, (curve,)))
