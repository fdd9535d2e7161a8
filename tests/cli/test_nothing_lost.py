"""The command among files, descriptors, signals and other people's plugins."""

import csv
import os
import shlex
import signal
import subprocess
import sys
import time
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest

import srgm_plugins as srgm
from srgm_plugins import _cli, _files
from srgm_plugins._display import Table
from tests.cli.test_commands import QUICK, files, strict  # noqa: F401

pytestmark = pytest.mark.usefixtures("files")
posix = pytest.mark.skipif(os.name != "posix", reason="It needs POSIX's descriptors and signals.")
SRGM = [sys.executable, "-m", "srgm_plugins"]


def shell(line):
    line = line.replace("srgm", shlex.join(SRGM))
    return subprocess.run(line, shell=True, capture_output=True, text=True)


@posix
def test_redirected_input_is_not_overwritten():
    before = Path("gaps.csv").read_text()
    os.symlink("gaps.csv", "link.csv")
    result = shell("srgm analyze - --by Nope --csv link.csv < gaps.csv")
    assert (result.returncode, Path("gaps.csv").read_text()) == (2, before)
    assert "is an input" in result.stderr


@posix
def test_a_piped_input_that_failed_is_not_overwritten():
    before = Path("bad.csv").read_text()
    result = shell(f"cat bad.csv | srgm analyze gaps.csv - {QUICK} --csv bad.csv")
    assert (result.returncode, Path("bad.csv").read_text()) == (2, before)
    assert "piped input" in result.stderr


def test_a_failure_elsewhere_does_not_stop_the_output_of_a_pipe(cli):
    Path("out.csv").write_text("old")
    cli(f"analyze bad.csv - {QUICK} --csv out.csv", 2, stdin=Path("gaps.csv").read_text())
    assert "standard input,38" in Path("out.csv").read_text("utf-8")


@posix
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_that_fails_is_not_overwritten_by_another_name(cli, link):
    link("bad.csv", "alias.csv")
    assert "is an input" in cli("analyze gaps.csv alias.csv --csv bad.csv", 2).stderr
    assert "is an input" in cli("analyze gaps.csv bad.csv --csv alias.csv", 2).stderr


@pytest.mark.parametrize("inputs", ["bad.csv", "bad.csv missing.csv", "gaps.csv --by Nope"])
def test_a_run_that_analysed_nothing_writes_nothing(cli, inputs):
    Path("good.html").write_text("good")
    cli(f"analyze {inputs} --report good.html --csv new.csv", 2)
    assert (Path("good.html").read_text(), Path("new.csv").exists()) == ("good", False)


def test_nor_does_the_library_lose_a_file():
    Path("good.html").write_text("good")
    with pytest.raises(srgm.InputError, match="Nothing was analysed"):
        srgm.write_report(srgm.analyze_many(srgm.read_many(["bad.csv"])), "good.html")
    batch = srgm.analyze_many(srgm.read_many(["bad.csv", "gaps.csv"]), models=["go"])
    with pytest.raises(srgm.InputError, match="an input that failed"):
        srgm.write_report(batch, "bad.csv")


@posix
@pytest.mark.parametrize("mode", ["ab", "wb"])
@pytest.mark.parametrize("folder", ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"])
@pytest.mark.parametrize("linked", [False, True])
def test_a_descriptor_is_written_to_where_it_stands(folder, mode, linked):
    if not os.path.isdir(folder):
        pytest.skip(f"There is no {folder}.")
    with open("log", mode, buffering=0) as log:
        os.symlink(name := f"{folder}/{log.fileno()}", "link")
        log.write(b"before ")
        _files.write("link" if linked else name, b"table")
        log.write(b" after")
    assert Path("log").read_text() == "before table after"


@posix
@pytest.mark.parametrize("name", ["/dev/stdout", "log"])
def test_a_log_keeps_its_past_the_table_and_the_answers(name):
    Path("log").write_text("yesterday\n")
    assert shell(f"srgm analyze gaps.csv {QUICK} --csv {name} >> log").returncode == 0
    log = Path("log").read_text("utf-8")
    assert log.index("yesterday") < log.index(",duane,") < log.index("failure rate")


def test_csv_spells_out_control_characters():
    table = Table(["a\x1b"], [["\x1b[2Jx"], ["\t=1"], ["\x9b\u202e\r\n\0"], [" =1"], [-1.5]])
    due = ["a\\x1b", "\\x1b[2Jx", "\\t=1", "\\x9b\\u202e\\r\\n\\x00", "' =1", "-1.5"]
    assert [cell for (cell,) in csv.reader(table.to_csv().splitlines())] == due
    assert "\x1b" not in str(table)


BAD_CONFIGURATIONS = {
    "lists": ("models = " + "[" * 5000 + "]" * 5000, "nested"),
    "tables": ("where = " + "{a = " * 5000 + "1" + "}" * 5000, "nested"),
    "keys": ('"a".' * 100_000 + "a = 1", "nested"),
    "header": ("[" + "a." * 5000 + "a]", "nested"),
    "after a string": ('unit = """a\\"""""\nmodels = ' + "[" * 5000, "nested"),
    "size": ("#" * 1_000_001, "over 1 MB"),
    "digits": ("horizon = " + "9" * 400, "shorten"),
    "open string": ('unit = """' + "\\" * 99_999, "not valid TOML"),
    "long list": ("horizon = [" + "1.5, " * 9999 + "]", "must be a number"),
    "table in a table": ("where = {Team = {a = 1}}", "must be text"),
    "table for a list": ("models = {a = 1}", "must be text"),
}


@pytest.mark.parametrize("case", BAD_CONFIGURATIONS)
def test_an_outsize_configuration_gets_a_short_error(cli, case):
    text, message = BAD_CONFIGURATIONS[case]
    Path("a.toml").write_text(text)
    error = cli("analyze --config a.toml", 2).stderr
    assert message in error
    assert len(error) < 200


@pytest.mark.parametrize("table", ['{Team = "a"}', '{Team = ["a", "c"]}', '{"Team!" = "b"}'])
def test_a_configuration_may_give_pairs_as_a_table(cli, table):
    Path("a.toml").write_text(f"# {'[.' * 30}\nunit = '{'[.' * 30}'\nwhere = {table}")
    Path("teams.csv").write_text("Team,gap\n" + "a,3\nb,4\na,9\nc,5\n" * 6)
    result = strict(cli(f"analyze teams.csv {QUICK} --kind gaps --json --config a.toml").stdout)
    assert result["data"]["n_failures"] == (12 if table == '{Team = "a"}' else 18)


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
