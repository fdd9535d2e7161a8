"""The direction of imports, and the interface that programs rely on."""

import ast
import dataclasses
import functools
import inspect
import json
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import srgm_compat
import srgm_models
import srgm_plugins as srgm
from srgm_plugins import _estimation
from srgm_plugins._cli import build
from srgm_plugins._decision.findings import Findings
from srgm_plugins._decision.questions import QUESTIONS, TARGETS
from srgm_plugins._decision.settings import Settings
from srgm_plugins._decision.targets import JUDGES
from srgm_plugins._plugins import hooks
from srgm_plugins._prose.answer_table import ANSWERS
from srgm_plugins._reading.option_table import OPTIONS
from srgm_plugins._reading.options import Options, check

ROOT = Path(__file__).parents[1]
PLUGINS = ROOT / "plugins"
COMPAT = ROOT / "compat"
# A module may import its own stage, and earlier ones.
STAGES = [
    {"_version", "_moved"},
    {"_messages"},
    {"_history"},
    {"_reading"},
    {"_examples"},
    {"_plugins", "limits"},
    {"_estimation"},
    {"_forecasting"},
    {"_assessment"},
    {"_decision"},
    {"_prose"},
    {"_analysis"},
    {"plots", "_plots"},
    {"_report"},
    {"_page"},
    {"_cli", "__main__"},
]
RANK = {name: rank for rank, stage in enumerate(STAGES) for name in stage}


@functools.cache
def nodes(path):
    return list(ast.walk(ast.parse(path.read_text("utf-8"))))


def imports(path, root):
    package = ".".join(path.relative_to(root).parts[:-1])
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ([*module.split("."), alias.name] for alias in node.names)


def test_the_host_imports_one_way():
    for path in set((ROOT / "srgm_plugins").rglob("*.py")) - {
        ROOT / "srgm_plugins" / "__init__.py"
    }:
        rank = RANK[path.relative_to(ROOT).parts[1].removesuffix(".py")]
        for top, *rest in imports(path, ROOT):
            assert top not in ("srgm_models", "srgm_compat"), path
            if top == "srgm_plugins":
                # Any other name is from the package's `__init__`, which only the command may use.
                assert RANK.get(rest[0] if rest else "", len(STAGES) - 1) <= rank, (path, rest)


def circle_in(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_no_files_import_each_other_in_a_circle():
    """Imports inside functions, and those only for type checkers, count too."""
    files = {}
    for root, package in (ROOT, "srgm_plugins"), (PLUGINS, "srgm_models"), (COMPAT, "srgm_compat"):
        for path in (root / package).rglob("*.py"):
            parts = path.relative_to(root).with_suffix("").parts
            files[tuple(part for part in parts if part != "__init__")] = path, root
    graph = {}
    for module, place in files.items():
        named = (tuple(name) for name in imports(*place))
        imported = {name if name in files else name[:-1] for name in named}
        graph[module] = imported & files.keys() - {module}
    assert len(graph[("srgm_plugins", "_analysis", "analysis")]) > 10
    assert circle_in(graph) is None
    assert circle_in({"a": {"b"}, "b": {"c"}, "c": {"a"}})


def test_the_hosts_top_folder_shows_its_stages():
    loose = {path.stem for path in (ROOT / "srgm_plugins").glob("*.py")}
    assert loose == {"__init__", "__main__", "_moved", "_version", "limits", "plots"}


def test_no_two_modules_of_the_host_share_a_name():
    names = Counter(path.name for path in (ROOT / "srgm_plugins").rglob("*.py"))
    assert [name for name, count in names.items() if count > 1] == ["__init__.py"]


def test_estimation_is_reached_only_through_its_front_door():
    inside = {"_process", "_solution", "_model", "_next"}
    assert inside <= {*dir(srgm.Fit), *srgm.Fit.__annotations__}
    for path in (ROOT / "srgm_plugins").rglob("*.py"):
        if "_estimation" in path.relative_to(ROOT).parts:
            continue
        for _, *rest in imports(path, ROOT):
            if rest[:1] == ["_estimation"]:
                assert rest[1:] in ([], *([name] for name in _estimation.__all__)), (path, rest)
        for node in nodes(path):
            if isinstance(node, ast.Attribute) and (owner := ast.unparse(node.value)) != "self":
                assert node.attr not in inside, (path, node.lineno)
                assert owner != "_estimation" or node.attr in _estimation.__all__, path


def test_models_and_the_drop_in_import_only_public_names():
    """The bridge to R is a front end, like the command and the page, so it may reach further."""
    for root in PLUGINS, COMPAT:
        for path in root.rglob("*.py"):
            if "_bridge" in path.parts:
                continue
            for top, *rest in imports(path, root):
                if top == "srgm_plugins" and rest:
                    assert rest[0] in [*srgm.__all__, "limits"], (path, rest)


def test_benchmarks_import_nothing_from_tests():
    for path in (ROOT / "benchmarks").rglob("*.py"):
        assert "tests" not in [top for top, *_ in imports(path, ROOT)], path


def signature(function):
    given = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in given.parameters.values() if p.name[0] != "_"]
    return str(given.replace(parameters=bare, return_annotation=given.empty))


def members(name, thing):
    if inspect.isfunction(thing):
        yield name + signature(thing)
        return
    yield name
    if not inspect.isclass(thing) or issubclass(thing, Exception | dict) or name.endswith("Array"):
        return
    if dataclasses.is_dataclass(thing):
        yield from (f"{name}.{f.name}" for f in dataclasses.fields(thing) if f.name[0] != "_")
    for key, member in inspect.getmembers(thing):
        if key[0] != "_" and not hasattr(tuple, key):
            if inspect.isroutine(member) and not inspect.isdatadescriptor(member):
                cached = isinstance(member, functools.cached_property)
                yield f"{name}.{key}" + ("" if cached else signature(member))
            else:
                yield f"{name}.{key}"


def interface():
    for module in srgm, srgm.limits, srgm.plots, srgm_models, srgm_compat:
        for name in module.__all__:
            yield from members(f"{module.__name__}.{name}", getattr(module, name))
    for made in (
        "FailureCounts",
        "Parameter",
        "ModelInfo",
        "Limit",
        "Estimate",
        "Calendar",
        "Source",
    ):
        yield f"srgm_plugins.{made}{signature(getattr(srgm, made))}"
    yield from members("posterior", type(srgm.fit("bjm", srgm.example("sys3")).posterior))
    for name, spec in vars(hooks).items():
        if hasattr(spec, "srgm_plugins_spec"):
            yield f"hook {name}{signature(spec)}"
    for name, command in build().commands.items():
        for p in command.params:
            yield from (f"srgm {name} {flag}" for flag in [p.opts[0], *p.secondary_opts])
    for info in map(srgm.describe, srgm.models()):
        names = ", ".join(p.name for p in info.parameters)
        yield " ".join([f"model {info.name}({names})", *info.aliases])


def test_the_public_interface_is_the_recorded_one():
    """Public names are for good, so adding one takes a line in the record."""
    recorded = (ROOT / "tests" / "reference" / "interface.txt").read_text("utf-8").splitlines()
    assert sorted(set(interface())) == recorded


def extends(new, old):
    """Whether a line is the old one, or that signature with optional keywords added."""
    if new == old or "(" not in old or not new.startswith(old.partition("(")[0] + "("):
        return new == old
    if old.startswith("model "):
        return new.startswith(old)
    lists = (line.partition("(")[2].replace("<factory>", "...") for line in (old, new))
    was, now = (ast.parse(f"def f({text}: 0").body[0].args for text in lists)

    def described(names, defaults):
        padded = [None] * (len(names) - len(defaults)) + defaults
        return [(n.arg, d and ast.unparse(d)) for n, d in zip(names, padded, strict=True)]

    places = [described(a.posonlyargs + a.args, a.defaults) for a in (was, now)]
    keywords = [set(described(a.kwonlyargs, a.kw_defaults)) for a in (was, now)]
    added = [*places[1][len(places[0]) :], *(keywords[1] - keywords[0])]
    return (
        places[1][: len(places[0])] == places[0]
        and keywords[0] <= keywords[1]
        and all(default is not None for _, default in added)
        and bool(now.kwarg) >= bool(was.kwarg)
    )


@pytest.mark.parametrize("release", ["0.1", "0.2", "0.3"])
def test_every_released_line_still_holds(release):
    record = ROOT / "tests" / "reference" / f"interface-{release}.txt"
    released = record.read_text("utf-8").splitlines()
    now = set(interface())
    assert not [old for old in released if not any(extends(new, old) for new in now)]
    assert not extends("f(a, b)", "f(a)")


def keys(value, path=""):
    if isinstance(value, list):
        return {key for item in value for key in keys(item, path)}
    if not isinstance(value, dict) or path.endswith(("params", "weights")):
        return {path}
    return {key for name, item in value.items() for key in keys(item, f"{path}.{name}")}


def test_a_stored_configuration_still_gives_every_stored_key(cli):
    folder = ROOT / "tests" / "reference"
    stored = json.loads((folder / "analysis-1.json").read_text("utf-8"))
    fresh = json.loads(cli(f"analyze --config '{folder / 'analysis-1.toml'}'").stdout)
    assert keys(stored) <= keys(fresh)
    assert fresh["settings"].items() >= stored["settings"].items()


def test_every_question_is_a_keyword_a_flag_and_a_setting_with_one_default():
    keywords = inspect.signature(srgm.analyze).parameters
    assert keywords.keys() - {"data", "progress"} == QUESTIONS.keys()
    assert {name: keywords[name].default for name in QUESTIONS} == Settings().stated()
    assert QUESTIONS.keys() <= {flag.name for flag in build().commands["analyze"].params}
    for answer in ANSWERS:
        assert hasattr(Findings, answer.name)
        assert answer.method is None or hasattr(srgm.Analysis, answer.method)
    assert JUDGES.keys() == {target.name for target in TARGETS}


def test_every_reading_option_is_a_keyword_and_a_flag_with_one_default():
    keywords = inspect.signature(srgm.read).parameters
    assert keywords.keys() - {"source"} == OPTIONS.keys()
    assert check(**{name: keywords[name].default for name in OPTIONS}) == Options()
    assert OPTIONS.keys() <= {flag.name for flag in build().commands["analyze"].params}
