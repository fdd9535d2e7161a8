"""Workers end with the command, and a plugin that exits does not end it."""

import os
import signal
import subprocess
import sys
import time
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest

import srgm_plugins as srgm
from srgm_plugins import _cli
from tests.cli.test_commands import files  # noqa: F401

pytestmark = pytest.mark.usefixtures("files")
posix = pytest.mark.skipif(os.name != "posix", reason="It needs POSIX's descriptors and signals.")
SRGM = [sys.executable, "-m", "srgm_plugins"]


STUCK = """
import os, time
from srgm_plugins import hookimpl

@hookimpl(wrapper=True)
def fit():
    open(f"busy-{os.getpid()}", "w").close()
    time.sleep(600)
    return (yield)
"""


@posix
@pytest.mark.parametrize("stop", ["Ctrl-C", "kill"])
def test_workers_end_with_the_command(stop):
    Path("stuck.py").write_text(STUCK)
    command = [*SRGM, "analyze", *["gaps.csv"] * 9, "--jobs", "2", "--plugin", "stuck.py"]
    run = subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell starts background jobs with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        while len(list(Path().glob("busy-*"))) < 2 and run.poll() is None:
            time.sleep(0.05)
        if stop == "kill":
            run.kill()
        else:
            os.killpg(run.pid, signal.SIGINT)
        # The pipe stays open for as long as any worker lives.
        error = run.communicate(timeout=60)[1]
    except BaseException:
        os.killpg(run.pid, signal.SIGKILL)
        raise
    assert error.strip() == "Aborted!" if stop == "Ctrl-C" else "Traceback" not in error


EXITS = {
    "on_import": "raise SystemExit(3)",
    "on_registering": """
import sys
from srgm_plugins import hookimpl

@hookimpl
def register_commands(cli):
    cli.command("half-made")(lambda: None)
    sys.exit(3)
""",
}


@pytest.mark.parametrize("when", EXITS)
def test_a_command_plugin_that_exits_is_left_out(tmp_path, monkeypatch, capsys, when):
    Path(f"{when}.py").write_text(EXITS[when])
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(_cli, "entry_points", lambda group: [EntryPoint(when, when, group)])
    commands = _cli.build().commands
    assert "analyze" in commands
    assert "half-made" not in commands
    assert f"{when} was left out: SystemExit: 3" in capsys.readouterr().err


def test_a_model_that_exits_while_it_is_described_is_left_out(register):
    with pytest.raises(srgm.PluginError, match=r"sys.exit\(3\)"):
        register(describe=lambda: sys.exit(3), mvf=lambda t: t)
