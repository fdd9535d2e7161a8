import contextlib
import csv
import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest

import srgm_plugins as srgm
from srgm_plugins._cli.terminal import show_blocks
from tests import half_logistic

SYS3 = srgm.example("sys3")
QUICK = "--models go,duane"


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


@pytest.fixture
def files(cli):
    Path("gaps.csv").write_text("gap\n" + "\n".join(map(str, SYS3.gaps)))
    Path("bad.csv").write_text("gap\n3\nmany\n5\n")
    days = [date(2024, 1, 1) + timedelta(int(t / 1000)) for t in SYS3.times]
    rows = [f"{day},{'ab'[i % 2]}" for i, day in enumerate(days)]
    Path("dated.csv").write_text("Created,Team\n" + "\n".join(rows))
    shutil.copy(half_logistic.__file__, "model.py")


def test_analyze_leads_with_the_answers_on_one_screen(cli):
    printed = cli("analyze --example r-example --horizon 9000 --mission 100").stdout
    said, forecast = (
        " ".join(printed.split()),
        srgm.analyze(srgm.example("r-example")).forecast(9000),
    )
    assert said.startswith("Failures were most frequent at the start and have fallen")
    assert f"in the next 150 minutes {forecast.median} {forecast.low} to {forecast.high}" in said
    assert "chance of no failure in 100 seconds" in said
    assert said.count(" converged ") + said.count(" boundary ") == 5
    assert len(printed.splitlines()) <= 30


def test_every_model_can_be_shown_and_no_reason_stretches_the_table(cli, register):
    def fit(data):
        raise ValueError("word " * 80)

    register(
        describe=lambda: replace(half_logistic.describe(), name="wordy"),
        mvf=half_logistic.mvf,
        fit=fit,
    )
    printed = cli("analyze --example sys3 --all-models").stdout
    assert max(map(len, printed.splitlines())) <= 100
    assert printed.count("word") > 80
    assert printed.count(" converged ") + printed.count(" boundary ") == 27


def test_decay_is_said_first(cli):
    gaps = "gap\n" + "\n".join(map(str, SYS3.gaps[::-1]))
    assert cli(f"analyze - {QUICK}", stdin=gaps).stdout.startswith("Failures are coming more")


def test_json_is_strict_and_alone(cli, files):
    result = strict(cli("analyze gaps.csv --json --report out.html --until 50000").stdout)
    assert (result["format_version"], result["data"]["end"]) == (1, 50000)
    assert len(result["models"]) == 27
    assert result["forecast"]["horizon"] == 10000


def test_fit_prints_one_object(cli, files):
    result = strict(cli("fit gaps.csv --model lxvmin --json --intervals").stdout)
    fit = srgm.fit("weibull", SYS3)
    assert (result["model"], result["status"], result["n_failures"]) == ("weibull", "converged", 38)
    assert (result["params"], result["loglik"]) == (fit.params, fit.loglik)
    assert result["intervals"]["c"] == fit.interval("c")._asdict()


def test_fit_evaluates_given_parameters(cli):
    line = "fit --example xie30 --model go --method distribution --at a=30,b=0.00417194"
    assert "Log-likelihood -194.3812" in cli(line).stdout


def test_a_failed_fit_exits_with_1(cli):
    result = cli("fit - --model duane --json", status=1, stdin="gap\n0\n5\n3\n9\n")
    assert strict(result.stdout)["status"] == "failed"


def test_models_lists_and_describes(cli):
    assert [m["name"] for m in strict(cli("models --json").stdout)["models"]] == srgm.models()
    shown = cli("models crow-amsaa").stdout
    assert all(text in shown for text in ("rho·t^theta", "no finite total", "Musa", "total"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("analyze", "FILE"),
        ("analyze missing.csv", "missing.csv"),
        ("analyze bad.csv", "many"),
        ("analyze gaps.csv --example sys3", "either"),
        ("analyze --example sys3 --by Team", "--by needs a FILE"),
        ("analyze gaps.csv --level 90", "--level"),
        ("analyze gaps.csv --horizon nan", "--horizon"),
        ("analyze gaps.csv --require", "--target-rate"),
        ("analyze gaps.csv --models duan", "Did you mean 'duane'"),
        ("analyze gaps.csv --report no/out.html", "does not exist"),
        ("analyze gaps.csv --report x --csv x", "two outputs"),
        ("analyze gaps.csv --plugin missing.py", "missing.py"),
        ("analyze dated.csv --until 2025-01-01", "within the data"),
        ("fit gaps.csv --model go --method ml", "Did you mean 'mle'"),
        ("fit gaps.csv --model go --at a", "NAME=VALUE"),
        ("models wiebull", "Did you mean 'weibull'"),
    ],
)
def test_bad_input_exits_with_2(cli, files, line, message):
    result = cli(line, status=2)
    assert message in result.stderr
    assert not result.stdout


@pytest.mark.parametrize(
    ("target", "status"),
    [
        ("--target-rate 0.01", 0),
        ("--target-rate 1e-6", 1),
        ("--target-rate 0.01 --mission 1e5 --target-reliability 0.99", 1),
        ("--target-rate 0.0002 --level 0.5", 0),
        ("--target-rate 0.0002 --level 0.99", 1),
    ],
)
def test_require_is_a_release_gate(cli, target, status):
    result = cli(f"analyze --example sys3 {QUICK} {target} --require --json", status)
    assert strict(result.stdout)["target_met"] is (status == 0)


def test_dated_answers_come_in_dates(cli, files):
    line = f"analyze dated.csv {QUICK} --until 2024-02-29 --horizon 31"
    assert "in the next 31 days" in cli(line).stdout
    assert strict(cli(line + " --json").stdout)["dates"]["end"] == "2024-02-29"
    weekdays = cli(f"analyze dated.csv {QUICK} --working-days --until 2024-03-01 --horizon 5")
    assert "in the next week" in weekdays.stdout


@pytest.mark.parametrize("flag", ["--report", "--csv"])
def test_an_input_is_never_overwritten(cli, files, flag):
    before = Path("gaps.csv").read_text()
    os.link("gaps.csv", "alias.csv")
    assert "overwritten" in cli(f"analyze gaps.csv {flag} alias.csv", status=2).stderr
    assert "overwritten" in cli(f"analyze - {QUICK} {flag} gaps.csv", 2, stdin=before).stderr
    assert Path("gaps.csv").read_text() == before


def test_a_write_that_fails_leaves_the_old_file_and_the_answers(cli, files, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    Path("table.csv").write_text("old")
    names = set(os.listdir())
    monkeypatch.setattr(os, "fsync", full_disk)
    result = cli(f"analyze gaps.csv {QUICK} --csv table.csv", status=1)
    assert "table.csv cannot be used: No space" in result.stderr
    assert "Failures per" in result.stdout
    assert (Path("table.csv").read_text(), set(os.listdir())) == ("old", names)


def test_a_configuration_equals_its_flags_from_any_folder(cli, files):
    Path("runs").mkdir()
    Path("runs/a.toml").write_text(
        'format_version = 1\nfiles = ["../dated.csv"]\nmodels = ["go", "duane"]\nlevel = 0.8\n'
        'until = 2024-02-20\nworking-days = true\ntarget_rate = 1\nwhere = "Team=a"\n'
        'json = true\ncsv = "table.csv"\nplugin = ["../model.py"]\n'
    )
    flags = "--until 2024-02-20 --working-days --target-rate 1 --where Team=a --json"
    due = cli(f"analyze dated.csv {QUICK} --level 0.8 {flags}").stdout
    assert cli("analyze --config runs/a.toml").stdout == due
    assert Path("runs/table.csv").exists()
    assert (
        strict(cli("analyze --config runs/a.toml --level 0.5").stdout)["forecast"]["level"] == 0.5
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("horizen = 5", "Did you mean 'horizon'"),
        ('level = "high"', "must be a number"),
        ("horizon = [1, 2]", "must be a number"),
        ('require = "no"', "true or false"),
        ("example = sys3", "not valid TOML"),
        ("format_version = 2", "upgrade"),
    ],
)
def test_a_bad_configuration_is_refused(cli, text, message):
    Path("a.toml").write_text(text)
    assert message in cli("analyze --config a.toml", status=2).stderr


def test_one_bad_history_does_not_stop_the_rest(cli, files):
    result = cli(f"analyze gaps.csv bad.csv dated.csv {QUICK} --json", status=2)
    histories = strict(result.stdout)["histories"]
    assert [h["analysis"] is None for h in histories] == [False, True, False]
    assert "many" in histories[1]["error"]


def test_jobs_give_the_same_results_with_a_plugin_file(cli, files):
    line = "analyze dated.csv --by Team --plugin model.py --models half-logistic,go --json"
    serial = strict(cli(line).stdout)
    assert strict(cli(line + " --jobs 2").stdout) == serial
    assert all("half-logistic" in h["analysis"]["weights"] for h in serial["histories"])


def test_text_from_a_file_stays_text(cli):
    names = ["=1+1", "[red]x[/red]", "\x1b[2Jy", "<script>z</script>"]
    rows = [f"{name},{gap}" for name in names for gap in SYS3.gaps]
    Path("teams.csv").write_text("team,gap\n" + "\n".join(rows))
    shown = cli(f"analyze teams.csv --by team {QUICK} --csv t.csv --report r.html").stdout
    assert "[red]x[/red]" in shown
    assert "\\x1b[2Jy" in shown
    with Path("t.csv").open(encoding="utf-8-sig") as file:
        assert "'=1+1" in [row["history"] for row in csv.DictReader(file)]
    page = Path("r.html").read_text("utf-8")
    assert "<script>" not in page
    assert "&lt;script&gt;z" in page


def test_check_model_says_what_to_mend(cli, files):
    assert "passes" in cli("check-model half-logistic --plugin model.py").stdout
    source = Path("model.py").read_text().replace("half-", "bad-").replace("np.tanh", "np.cos")
    Path("bad.py").write_text(source)
    assert "mend the formula" in cli("check-model bad-logistic --plugin bad.py", status=1).stdout


def test_help_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "srgm_plugins", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "scipy", "matplotlib", "rich"}
    assert "verify" in result.stdout


def test_a_terminal_gets_a_progress_bar():
    pty = pytest.importorskip("pty")
    reader, writer = pty.openpty()
    command = [sys.executable, "-m", "srgm_plugins", "analyze", "--example", "sys3", "--json"]
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=writer, env=environment) as run:
        os.close(writer)
        shown = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(reader, 4096):
                shown += chunk
        assert strict(run.stdout.read())["data"]["n_failures"] == 38
    os.close(reader)
    assert b"Fitting" in shown


def test_the_table_fits_a_terminal_of_80_columns(monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    models = ["littlewood-verrall-quadratic", "pareto2"]
    show_blocks([srgm.analyze(srgm.example("sys3"), models).table()])
    lines = capsys.readouterr().out.splitlines()
    assert max(map(len, lines)) <= 80
    assert "598.50" in lines[-2]
    assert lines[-1].strip() == "logarithmic (Musa-Okumoto) curve"
