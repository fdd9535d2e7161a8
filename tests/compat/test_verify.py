"""`srgm verify` where it cannot run. Its comparison with a live R is tested in conformance/."""

import inspect
import os
import subprocess
import sys

import pytest

import srgm_plugins as srgm
from srgm_compat import _command


def verify(*arguments, before="pass", **environment):
    code = f"import sys; {before}; from srgm_plugins._cli import main; main()"
    result = subprocess.run(
        [sys.executable, "-c", code, "verify", *arguments],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
    )
    assert "Traceback" not in result.stderr
    return result.returncode, " ".join(result.stderr.split())


def test_without_r(tmp_path):
    status, message = verify("--example", "sys3", PATH=str(tmp_path), R_HOME="")
    assert status == 1
    assert "R was not found: install it" in message


def test_with_r_home_in_the_wrong_place(tmp_path):
    status, message = verify("--example", "sys3", R_HOME=str(tmp_path))
    assert status == 1
    assert "where there is no R" in message


def test_without_rpy2(tmp_path):
    (tmp_path / "library/base").mkdir(parents=True)
    hide = "sys.modules['rpy2'] = None"
    status, message = verify("--example", "sys3", before=hide, R_HOME=str(tmp_path))
    assert status == 1
    assert "rpy2, the bridge to R, is not installed" in message


def test_with_an_rpy2_that_does_not_suit_r(tmp_path):
    (tmp_path / "library/base").mkdir(parents=True)
    (tmp_path / "rpy2").mkdir()
    (tmp_path / "rpy2" / "__init__.py").write_text("raise Exception('R_getVar not found')")
    first = f"sys.path.insert(0, {str(tmp_path)!r})"
    status, message = verify("--example", "sys3", before=first, R_HOME=str(tmp_path))
    assert status == 1
    assert "R_getVar not found" in message
    assert "pip install rpy2==3.5.17" in message


@pytest.mark.parametrize("arguments", [(), ("a.csv", "--example", "sys3")])
def test_it_needs_one_source(arguments):
    status, message = verify(*arguments)
    assert status == 2
    assert "either FILE" in message


def test_it_offers_every_reading_option():
    # The others are for counts, which R cannot take.
    wanted = set(inspect.signature(srgm.read).parameters) - {
        "source",
        "bin",
        "effort",
        "covariates",
    }
    assert {option.name for option in _command.verify.params} == wanted | {"file", "example"}


def test_counts_are_refused(tmp_path):
    path = tmp_path / "counts.csv"
    path.write_text("time,count\n1,5\n2,3\n3,1\n")
    status, message = verify(str(path))
    assert status == 2
    assert "only times between failures" in message
