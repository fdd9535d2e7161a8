"""Every public function and class describes its parameters, and has an example that runs."""

import dataclasses
import doctest
import inspect
import re
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import srgm_compat
import srgm_models
import srgm_plugins as srgm
from srgm_models._posterior import JelinskiMorandaPosterior
from srgm_plugins._plugins import hooks

MODULES = srgm, srgm.limits, srgm.plots, srgm_models, srgm_compat
OUR_PACKAGES = "srgm_plugins", "srgm_models", "srgm_compat"
# An entry under "Args:" or "Attributes:", such as "    level: The chance ..." or "    a, b: ...".
ENTRY = re.compile(r"^    ((?:\*{0,2}\w+, )*\*{0,2}\w+):\s", re.M)


def is_ours(thing):
    is_defined = inspect.isfunction(thing) or inspect.isclass(thing)
    return is_defined and thing.__module__.partition(".")[0] in OUR_PACKAGES


PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in MODULES
    for name in module.__all__
    if is_ours(getattr(module, name))
}
# Users meet this class as a fit's `posterior`.
PUBLIC["posterior"] = JelinskiMorandaPosterior
HOOKS = {name: spec for name, spec in vars(hooks).items() if hasattr(spec, "srgm_plugins_spec")}


def parameters(thing):
    if dataclasses.is_dataclass(thing):
        names = [field.name for field in dataclasses.fields(thing)]
    elif inspect.isclass(thing) and issubclass(thing, tuple):
        names = thing._fields
    elif inspect.isclass(thing) and not is_ours(thing.__init__):
        names = []
    else:
        names = inspect.signature(thing).parameters
    return {name for name in names if name[0] != "_"} - {"self", "cls"}


def undescribed(thing):
    entries = ENTRY.findall(inspect.getdoc(thing) or "")
    described = {name.lstrip("*") for entry in entries for name in entry.split(", ")}
    return parameters(thing) - described


def members(owner):
    """The public methods and properties of a class, each as the function behind it."""
    for name in dir(owner):
        member = inspect.getattr_static(owner, name)
        for wrapped in "fget", "func", "__func__":
            member = getattr(member, wrapped, member)
        if name[0] != "_" and inspect.isfunction(member) and is_ours(member):
            yield name, member


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_describes_every_parameter_and_member(name):
    thing = PUBLIC[name]
    assert not undescribed(thing)
    if inspect.isclass(thing):
        for key, member in members(thing):
            assert inspect.getdoc(member), f"{key} has no docstring."
            assert not undescribed(member), key


@pytest.mark.parametrize("name", HOOKS)
def test_a_hook_describes_every_parameter(name):
    assert inspect.getdoc(HOOKS[name])
    assert not undescribed(HOOKS[name])


def failures(name, text):
    """What doctest reports of the examples in a docstring."""
    examples = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    runner = doctest.DocTestRunner(
        verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    )
    reported = []
    runner.run(examples, out=reported.append)
    plt.close("all")
    return "".join(reported)


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_in_a_docstring_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    thing = PUBLIC[name]
    assert ">>> " in (thing.__doc__ or "")
    models = srgm.models()
    assert failures(name, inspect.getdoc(thing)) == ""
    if inspect.isclass(thing):
        for key, member in members(thing):
            assert failures(f"{name}.{key}", inspect.getdoc(member) or "") == ""
    assert srgm.models() == models


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_the_example_in_a_modules_docstring_runs(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert failures(module.__name__, module.__doc__) == ""


def test_the_reference_has_every_public_name():
    pages = (Path(__file__).parents[1] / "docs" / "reference").glob("*.rst")
    text = "".join(page.read_text("utf-8") for page in pages)
    listed = set(re.findall(r"^\.\. (?:auto|py:)\w+:: ([\w.]+)", text, re.M))
    wanted = {*srgm.__all__, "srgm_plugins.limits", "srgm_plugins.plots", "srgm_compat"}
    wanted |= {f"srgm_models.{name}" for name in srgm_models.__all__}
    wanted |= {f"{hooks.__name__}.{name}" for name in HOOKS}
    assert wanted <= listed


def test_these_checks_can_fail():
    def documented(first, second):
        """Add.

        Args:
            first: A number.
        """

    assert undescribed(documented) == {"second"}
    assert "Expected:" in failures("sum", ">>> 1 + 1\n3\n")
