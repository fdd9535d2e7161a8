"""One plugin's hooks as plain functions, called as pluggy would call them."""

from __future__ import annotations

import re
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np
import pluggy

from .._messages.errors import InputError, PluginError
from .hooks import new_manager

Hook = Callable[..., Any]

# Each hook's arguments, in the order in which the host passes them.
ARGUMENTS = {
    "mvf": ("t", "params"),
    "log_mvf": ("t", "params"),
    "intensity": ("t", "params"),
    "log_intensity": ("t", "params"),
    "loglik": ("data", "params"),
    "fit": ("data", "method", "options"),
    "gap_distribution": ("i", "params"),
    "hazard": ("i", "params"),
    "reparametrize": ("data",),
    "simulate": ("params", "end", "rng"),
    "variant": ("options", "data"),
    "exact": ("data",),
}
# What NumPy says when a formula that was written for one number is given an array.
_NOT_FOR_ARRAYS = re.compile("converted to Python scalars|truth value of an array")


class Changed(BaseException):
    """Ends a trial at the first value that a wrapper changes. No handler of errors may stop it."""


def is_wrapper(impl: pluggy.HookImpl) -> bool:
    return impl.wrapper or impl.hookwrapper


class Binding:
    """The hooks of one model.

    `own` has the plugin's hooks, and `wrapped` has the wrappers: its own, and other plugins'.
    In a `trial`, a wrapper that changes a value raises `Changed`.
    """

    def __init__(self, model: str, plugin: object, wrappers: list[object], trial: bool) -> None:
        self.model = model
        self.trial = trial
        manager = new_manager()
        manager.register(plugin)
        self.own = self._own_hooks(manager)
        self.wrapped = _callers_of([_wrappers_in(plugin, manager), *wrappers])

    def _own_hooks(self, manager: pluggy.PluginManager) -> dict[str, Hook]:
        own: dict[str, Hook] = {}
        for name in ARGUMENTS:
            for impl in getattr(manager.hook, name).get_hookimpls():
                if not is_wrapper(impl):
                    own[name] = _first(self._direct(name, impl), own.get(name))
        return own

    def wrap(self, name: str, inner: Hook) -> Hook:
        """`inner` inside this hook's wrappers."""
        if name not in self.wrapped:
            return inner
        return lambda *values: self.watch(name, inner, *values)[0]

    def watch(self, name: str, inner: Hook, *values: Any) -> tuple[Any, Any]:
        """What the wrappers returned, and where that is what `inner` gave them."""
        given: list[Any] = []

        def innermost() -> Any:
            result = inner(*values)
            given.append(result)
            if isinstance(result, np.ndarray):
                # A wrapper may change an array in place.
                return result.copy(order="K")
            return result

        arguments = dict(zip(ARGUMENTS[name], values, strict=True), model=self.model)
        call_wrappers = self._guarded(name, self.wrapped[name].call_extra)
        try:
            got = call_wrappers([innermost], arguments)
        except (PluginError, InputError):
            if self.trial and given:
                raise Changed from None
            raise
        kept = False
        if given:
            kept = _same(got, given[0])
        if self.trial and not np.all(kept):
            raise Changed
        return got, kept

    def _direct(self, name: str, impl: pluggy.HookImpl) -> Hook:
        """The hook as a plain function: pluggy's dispatch would cost more than most formulas."""
        offered = (*ARGUMENTS[name], "model")
        places = [offered.index(a) for a in impl.argnames]
        named = {a: offered.index(a) for a in impl.kwargnames if a in offered}
        if impl.argnames == ARGUMENTS[name] and not named:
            return self._guarded(name, impl.function)

        def call(*values: Any) -> Any:
            values = (*values, self.model)
            keywords = {a: values[i] for a, i in named.items()}
            return impl.function(*[values[i] for i in places], **keywords)

        return self._guarded(name, call)

    def _guarded(self, name: str, function: Hook) -> Hook:
        def call(*values: Any) -> Any:
            try:
                return function(*values)
            except (PluginError, InputError):
                raise
            except (Exception, SystemExit) as error:
                raise PluginError(f"The {name} hook of {self.model} {_raised(error)}") from error

        return call


def _wrappers_in(plugin: object, manager: pluggy.PluginManager) -> SimpleNamespace:
    """A plugin's wrappers, without its other hooks."""
    wrappers = {}
    for attribute in dir(plugin):
        marks = manager.parse_hookimpl_opts(plugin, attribute)
        if marks and (marks.get("wrapper") or marks.get("hookwrapper")):
            wrappers[attribute] = getattr(plugin, attribute)
    return SimpleNamespace(**wrappers)


def _callers_of(wrappers: list[object]) -> dict[str, pluggy.HookCaller]:
    """For each hook that these plugins wrap, the caller that runs its wrappers."""
    manager = new_manager()
    for position, plugin in enumerate(wrappers):
        manager.register(plugin, name=str(position))
    callers = {name: getattr(manager.hook, name) for name in ARGUMENTS}
    return {name: caller for name, caller in callers.items() if caller.get_hookimpls()}


def _first(one: Hook, other: Hook | None) -> Hook:
    """With `specname` a plugin can give a hook twice. The first answer that is not None counts."""
    if other is None:
        return one

    def call(*values: Any) -> Any:
        result = one(*values)
        if result is None:
            return other(*values)
        return result

    return call


def _same(got: Any, given: Any) -> Any:
    """Numbers are compared element by element. Other things must be the same object."""
    if got is given:
        return True
    try:
        a, b = np.asarray(got), np.asarray(given)
        return (a == b) | (np.isnan(a) & np.isnan(b))
    except (TypeError, ValueError):
        return False


def _raised(error: BaseException) -> str:
    text = f"raised {type(error).__name__}: {error}"
    if _NOT_FOR_ARRAYS.search(text):
        text += ". Hooks are given arrays: use NumPy's np.exp and np.where, not math.exp and if."
    return text
