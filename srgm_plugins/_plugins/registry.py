"""Finding plugins, and looking models up by name."""

from __future__ import annotations

import hashlib
import importlib
import importlib.util
import inspect
import os
import re
import sys
import threading
import warnings
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from types import ModuleType
from typing import Literal, NamedTuple

import pluggy

from .._messages import Phrase, say
from .._messages.errors import InputError, PluginError, PluginWarning, suggest
from . import hazards, hooks
from .binding import is_wrapper
from .declarations import ModelInfo
from .marker import PROJECT
from .model import CURVE_HOOKS, Model

_DISTRIBUTION = "srgm-plugins"
# A plugin file's module is named by this many digits of a hash of its path, so that no two clash.
_HASH_DIGITS = 12
_LIST_OF_MODELS = Phrase("`srgm models`", in_r="models()")

_lock = threading.RLock()


class Origin(NamedTuple):
    """Where another process can find a plugin: the path of a file, or the name of a module."""

    kind: Literal["file", "module"]
    where: str


class _Entry(NamedTuple):
    """A plugin that is a model."""

    info: ModelInfo
    plugin: object


def _key(name: str) -> str:
    """Names match whatever their case, and whether words are parted by spaces, _ or -."""
    return re.sub(r"[\s_]+", "-", name.strip().lower())


def _built_in_first(point: EntryPoint) -> tuple[bool, str]:
    """This distribution's own models come first, so that no other can take their names."""
    built_in = point.dist is not None and point.dist.name == _DISTRIBUTION
    return not built_in, point.name


def _reason(error: BaseException) -> str:
    """An error on one line, without the addresses that keep plugins' names apart in pluggy."""
    text = " ".join(str(error).split())
    text = re.sub(r" at 0x[0-9a-f]+", "", text)
    if isinstance(error, SystemExit):
        return f"it called sys.exit({text})."
    return text


class _Registry:
    def __init__(self) -> None:
        self.manager = hooks.new_manager()
        # The models by their proper names.
        self.plugins: dict[str, _Entry] = {}
        # The proper name for the key of each name and alias.
        self.names: dict[str, str] = {}
        # The origins of plugins that were registered by hand, by the plugin's id.
        self.origins: dict[int, Origin] = {}
        # Why an installed plugin was left out, by the name of its entry point.
        self.problems: dict[str, str] = {}
        # The models that have been bound since the plugins last changed.
        self.bound: dict[str, Model] = {}

    def discover(self) -> None:
        for point in sorted(entry_points(group=PROJECT), key=_built_in_first):
            try:
                self.add(point.load(), point.name)
            except PluginError as error:
                self.problems[point.name] = str(error)
            except (Exception, SystemExit) as error:
                self.problems[point.name] = _import_failure(f"{point.name} ({point.value})", error)

    def add(self, plugin: object, label: str) -> None:
        if self.manager.is_registered(plugin):
            return
        try:
            self.manager.register(plugin, name=f"{label} at {id(plugin):#x}")
            info = self._describe(plugin)
        except (Exception, SystemExit) as error:
            # pluggy keeps the hooks that it had accepted before the faulty one.
            if self.manager.is_registered(plugin):
                self.manager.unregister(plugin)
            raise PluginError(f"Plugin {label} was left out: {_reason(error)}") from error
        if info is not None:
            self.plugins[info.name] = _Entry(info, plugin)
            for name in (info.name, *info.aliases):
                self.names[_key(name)] = info.name
        self.bound.clear()

    def remove(self, plugin: object) -> None:
        if not self.manager.is_registered(plugin):
            raise InputError("That plugin is not registered.")
        self.manager.unregister(plugin)
        self.origins.pop(id(plugin), None)
        self.plugins = {
            name: entry for name, entry in self.plugins.items() if entry.plugin is not plugin
        }
        self.names = {key: name for key, name in self.names.items() if name in self.plugins}
        self.bound.clear()

    def _describe(self, plugin: object) -> ModelInfo | None:
        """Check a plugin's hooks, and say which model it is, if any."""
        implemented = self._hooks_of(plugin)
        if not implemented:
            raise PluginError("it has no hooks. Mark its functions with @hookimpl.")
        for name, impl in implemented:
            self._check_hook(plugin, name, impl)
        own = {name: impl for name, impl in implemented if not is_wrapper(impl)}
        if own.keys() <= {"register_commands"}:
            return None
        info = None
        if "describe" in own:
            info = own["describe"].function()
        if not isinstance(info, ModelInfo):
            raise PluginError("it needs a describe hook that returns a ModelInfo.")
        if not own.keys() & CURVE_HOOKS and "loglik" not in own:
            raise PluginError(f"{info.name} needs an mvf or a gap_distribution hook, or a hazard.")
        if "hazard" in own:
            hazards.check_plugin(info, own.keys())
        self._check_names_are_free(info)
        return info

    def _hooks_of(self, plugin: object) -> list[tuple[str, pluggy.HookImpl]]:
        """Each of a plugin's hooks, with the name of the hook that it implements."""
        found = []
        for caller in self.manager.get_hookcallers(plugin) or []:
            for impl in caller.get_hookimpls():
                if impl.plugin is plugin:
                    found.append((caller.name, impl))
        return found

    def _check_hook(self, plugin: object, name: str, impl: pluggy.HookImpl) -> None:
        if isinstance(plugin, type) and "self" in inspect.signature(impl.function).parameters:
            raise PluginError(f"it is a class. Register an instance: {plugin.__name__}().")
        if not getattr(self.manager.hook, name).has_spec() and not impl.optionalhook:
            known = [hook for hook in vars(hooks) if hasattr(self.manager.hook, hook)]
            others = [hook for hook in known if hook != name]
            raise PluginError(f"there is no hook named {name!r}.{suggest(name, others)}")

    def _check_names_are_free(self, info: ModelInfo) -> None:
        for name in (info.name, *info.aliases):
            if _key(name) in self.names:
                raise PluginError(
                    f"the name {name!r} is already in use by the model "
                    f"{self.names[_key(name)]}. Choose another. If this plugin is installed "
                    "already, it need not be loaded again."
                )

    def resolve(self, name: str) -> str:
        """The proper name of a model, given any name that it answers to."""
        if not isinstance(name, str):
            raise InputError(f"A model is named by a string, not by {type(name).__name__}.")
        if _key(name) in self.names:
            return self.names[_key(name)]
        hint = self.problems.get(name)
        if hint is None:
            hint = suggest(_key(name), self.names).strip()
        raise InputError(
            say(f"There is no model {name!r}. {hint} ", _LIST_OF_MODELS, " lists them all.")
        )

    def model(self, name: str) -> Model:
        name = self.resolve(name)
        if name not in self.bound:
            info, plugin = self.plugins[name]
            models = {id(entry.plugin) for entry in self.plugins.values()}
            wrappers = [p for _, p in self.manager.list_name_plugin() if id(p) not in models]
            recipe = _restore, (name, self.origins.get(id(plugin)))
            self.bound[name] = Model(info, plugin, wrappers, recipe)
        return self.bound[name]


@cache
def _discovered() -> _Registry:
    registry = _Registry()
    registry.discover()
    return registry


def _registry() -> _Registry:
    """The one registry. The first call finds the plugins, and warns of those that are left out."""
    with _lock:
        first = _discovered.cache_info().currsize == 0
        registry = _discovered()
    if first:
        for problem in registry.problems.values():
            warnings.warn(problem, PluginWarning, stacklevel=3)
    return registry


def _import_failure(label: str, error: BaseException) -> str:
    return f"Plugin {label} was left out: importing it raised {type(error).__name__}: {error}"


def _load(path: Path) -> ModuleType:
    name = "_srgm_plugin_" + hashlib.sha256(os.fsencode(path)).hexdigest()[:_HASH_DIGITS]
    if name in sys.modules and _registry().manager.is_registered(sys.modules[name]):
        return sys.modules[name]
    spec = importlib.util.spec_from_file_location(name, path)
    if not path.is_file() or spec is None or spec.loader is None:
        raise PluginError(f"Plugin {path} is not a Python file: give the path of a .py file.")
    module = importlib.util.module_from_spec(spec)
    sys.modules[name] = module
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        del sys.modules[name]
        raise PluginError(_import_failure(path.name, error)) from error
    return module


def register(plugin: object) -> object:
    """Add a plugin for the rest of this process, or until `unregister` removes it.

    A plugin that is installed with an entry point in the group `srgm_plugins` is found without
    this call. Registering a plugin a second time changes nothing.

    Args:
        plugin: A module or other object whose hooks are marked with `hookimpl`, or the path of a
            Python file. The file is run, as an import would run it.

    Returns:
        The plugin, to pass to `unregister`. For a path, it is the module that was loaded.

    Raises:
        PluginError: The plugin cannot be loaded, its hooks are faulty, or its model's name is
            taken. Nothing is then registered.

    Example:
        >>> import numpy as np
        >>> import srgm_plugins as srgm
        >>> class HalfLogistic:
        ...     @srgm.hookimpl
        ...     def describe(self):
        ...         parameters = [srgm.Parameter("a", "total"), srgm.Parameter("b", "rate")]
        ...         return srgm.ModelInfo("half-logistic", parameters)
        ...     @srgm.hookimpl
        ...     def mvf(self, t, params):
        ...         return params["a"] * np.tanh(params["b"] * t / 2)
        >>> plugin = srgm.register(HalfLogistic())
        >>> round(srgm.fit("half-logistic", srgm.example("sys3")).params["a"], 1)
        38.4
        >>> srgm.unregister(plugin)
    """
    with _lock:
        registry = _registry()
        origin = None
        label = getattr(plugin, "__name__", type(plugin).__name__)
        if isinstance(plugin, str | os.PathLike):
            path = Path(plugin).resolve()
            plugin = _load(path)
            label = path.name
            origin = Origin("file", str(path))
        elif isinstance(plugin, ModuleType) and plugin.__spec__ and label in sys.modules:
            origin = Origin("module", label)
        registry.add(plugin, label)
        if origin:
            registry.origins[id(plugin)] = origin
    return plugin


def unregister(plugin: object) -> None:
    """Remove a plugin from this process. Nothing is uninstalled.

    Args:
        plugin: The object that `register` returned, or the name or an alias of its model.

    Raises:
        InputError: No such plugin or model is registered.

    Example:
        >>> import srgm_plugins as srgm
        >>> plugin = srgm.register(srgm.limits.ConstantRate)
        >>> "constant rate" in srgm.models()
        True
        >>> srgm.unregister(plugin)
        >>> "constant rate" in srgm.models()
        False
    """
    with _lock:
        registry = _registry()
        if isinstance(plugin, str):
            plugin = registry.plugins[registry.resolve(plugin)].plugin
        registry.remove(plugin)


def models() -> list[str]:
    """List the models that can be fitted: those built in, installed, or added with `register`.

    Returns:
        Their names in alphabetical order, without aliases.

    Example:
        >>> import srgm_plugins as srgm
        >>> [name for name in srgm.models() if name.startswith("yamada")]
        ['yamada-exponential', 'yamada-rayleigh']
    """
    return sorted(_registry().plugins)


def describe(model: str) -> ModelInfo:
    """Look up a model's parameters, formula and source.

    Args:
        model: The model's name or an alias. Letter case is ignored, and a space or an underscore
            may stand for a hyphen.

    Returns:
        The `ModelInfo` that the model's plugin declares.

    Raises:
        InputError: There is no model of that name.

    Example:
        >>> import srgm_plugins as srgm
        >>> info = srgm.describe("go")
        >>> info.name, info.formula
        ('goel-okumoto', 'm(t) = a(1 − e^(−bt))')
        >>> [parameter.name for parameter in info.parameters]
        ['a', 'b']
    """
    return get_model(model).info


def get_model(name: str) -> Model:
    with _lock:
        return _registry().model(name)


def origins() -> list[Origin]:
    """What another process must load to have the plugins that were registered by hand here."""
    return list(_registry().origins.values())


def load_origin(origin: Origin) -> None:
    if origin.kind == "file":
        register(origin.where)
    else:
        register(importlib.import_module(origin.where))


def _restore(name: str, origin: Origin | None) -> Model:
    """A model after pickling, perhaps in a process that has yet to load its plugin."""
    if origin and name not in _registry().plugins:
        # A fit that an earlier release pickled has a plain tuple here.
        load_origin(Origin(*origin))
    return get_model(name)
