"""What the command writes never destroys an input, an earlier output or a log."""

import csv
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import srgm_plugins as srgm
from srgm_plugins._messages.display import Table
from srgm_plugins._report import files as _files
from tests.cli.test_commands import QUICK, files  # noqa: F401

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
    assert log.index("yesterday") < log.index(",duane,") < log.index("Failures per")


def test_csv_spells_out_control_characters():
    table = Table(["a\x1b"], [["\x1b[2Jx"], ["\t=1"], ["\x9b\u202e\r\n\0"], [" =1"], [-1.5]])
    due = ["a\\x1b", "\\x1b[2Jx", "\\t=1", "\\x9b\\u202e\\r\\n\\x00", "' =1", "-1.5"]
    assert [cell for (cell,) in csv.reader(table.to_csv().splitlines())] == due
    assert "\x1b" not in str(table)
