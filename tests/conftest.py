import gc
import os
import shlex
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from hypothesis import settings

import srgm_plugins as srgm
from srgm_plugins._cli import build
from tests import advice

os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Spare Python from searching the libraries and the tests for garbage again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def follow_the_advice_of_refusals(monkeypatch):
    monkeypatch.setattr("srgm_plugins._reading.reader._read_all", advice.checked)


@pytest.fixture
def register():
    """Registers plugins for one test. Keywords are hooks, and make one plugin."""
    added = []

    def add(plugin=None, **hooks):
        if plugin is None:
            plugin = SimpleNamespace(**{name: srgm.hookimpl(f) for name, f in hooks.items()})
        added.append(srgm.register(plugin))
        return added[-1]

    yield add
    for plugin in added:
        srgm.unregister(plugin)


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs `srgm` in an empty folder, and checks the exit status."""
    monkeypatch.chdir(tmp_path)
    before = set(srgm.models())

    def run(line, status=0, stdin=None):
        result = CliRunner().invoke(build(), shlex.split(line), stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    yield run
    for name in set(srgm.models()) - before:
        srgm.unregister(name)
