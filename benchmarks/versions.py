"""An analysis, a report and a comparison of covariates, timed in turn with an earlier version."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import srgm_plugins as srgm
from benchmarks import datasets
from benchmarks.scaling import history
from srgm_plugins._examples import example_file, example_options, published

# Reads a history from each line, and answers with the CPU time. Imports are left out.
_WORKER = """
import json, sys, time
import srgm_plugins as srgm
srgm.analyze(srgm.example("sys3")).summary()
for line in sys.stdin:
    data = srgm.FailureTimes.from_times(*json.loads(line))
    start = time.process_time()
    srgm.analyze(data).summary()
    print(time.process_time() - start, flush=True)
"""
# These two print a CPU time. The first is that of the whole command, with its imports.
_COMMAND = """
import atexit, runpy, sys, time
atexit.register(lambda: print(time.process_time()))
runpy.run_module("srgm_plugins", run_name="__main__")
"""
# A fresh process for each report, so that the time includes loading what only a report needs.
_REPORT = """
import json, sys, time
import srgm_plugins as srgm
analysis = srgm.analyze(srgm.read(sys.argv[1], **json.loads(sys.argv[2])))
analysis.summary()
start = time.process_time()
srgm.write_report(analysis, sys.argv[3])
print(time.process_time() - start)
"""
_COVARIATES = """
import json, sys, time
import srgm_plugins as srgm
ends, counts, covariates = json.loads(sys.argv[1])
data = srgm.FailureCounts(ends, counts, covariates=covariates)
srgm.fit("cox-geometric", data)
start = time.process_time()
srgm.compare_covariates(data)
print(time.process_time() - start)
"""
# Each example, with any option that an earlier version needs to read it.
_REPORTED = {"sys3": {}, "r-example": {}, "weekly": {"column": "Found"}, "tracker": {}}


def _seconds(worker: subprocess.Popen[str], data: srgm.FailureTimes) -> float:
    print(json.dumps([data.times.tolist(), data.end]), file=worker.stdin, flush=True)
    if not (answer := worker.stdout.readline()):
        sys.exit(f"{worker.args[0]} could not analyse a history: install srgm-plugins for it.")
    return float(answer)


def _start(python: str) -> subprocess.Popen[str]:
    # With -I, neither finds the other's package in the working folder.
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([python, "-I", "-c", _WORKER], text=True, **pipes)


def _run(python: str, program: str, arguments: list[str]) -> float:
    command = [python, "-I", "-c", program, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return float(done.stdout.split()[-1])


def _show(name: str, runs: list[list[float]]) -> None:
    before, after = np.median(runs, axis=0)
    # The machine's speed drifts, so each run is set against the one that was next to it.
    ratio = np.median([earlier / now for earlier, now in runs])
    print(f"  {name:<28} {before:6.2f} s {after:6.2f} s  {ratio:4.2f}×", flush=True)


def reports(old: str, repeats: int = 5) -> None:
    print("The report: median CPU time, earlier and now")
    with tempfile.TemporaryDirectory() as folder:
        report = str(Path(folder, "report.html"))
        for name, further in _REPORTED.items():
            # An earlier version lacks some of the examples, so both read a file.
            file = Path(folder, f"{name}.csv")
            options = example_options(name) | further
            file.write_bytes(example_file(name).read())
            flags = [f"--{key}={value}" for key, value in options.items()]
            ways = {
                "analyze --report": (_COMMAND, ["analyze", str(file), *flags, "--report", report]),
                "write_report": (_REPORT, [str(file), json.dumps(options), report]),
            }
            for way, call in ways.items():
                runs = [[_run(old, *call), _run(sys.executable, *call)] for _ in range(repeats)]
                _show(f"{name}, {way}", runs)


def covariates(old: str, repeats: int = 1) -> None:
    print("compare_covariates: median CPU time, earlier and now")
    for name, path in datasets.covariate_files(None).items():
        data = datasets.covariate_table(path)
        columns = {key: values.tolist() for key, values in data.covariates.items()}
        given = [json.dumps([data.ends.tolist(), data.counts.tolist(), columns])]
        pythons = old, sys.executable
        _show(name, [[_run(one, _COVARIATES, given) for one in pythons] for _ in range(repeats)])


def main(old: str | None, long: int = 100_000) -> None:
    if not old:
        print("Speed against an earlier version: skipped. It needs --old.")
        return
    cases = {name: (srgm.example(name), 9) for name in published()}
    cases[f"{long:,} failures"] = history(long), 1
    print("analyze with its summary: median CPU time, earlier and now")
    with _start(old) as earlier, _start(sys.executable) as now:
        for name, (data, repeats) in cases.items():
            runs = [[_seconds(earlier, data), _seconds(now, data)] for _ in range(repeats)]
            _show(name, runs)
    reports(old)
    covariates(old)
