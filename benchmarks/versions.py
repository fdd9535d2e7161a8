"""`analyze` with its summary against an earlier version, turn and turn about."""

import json
import subprocess
import sys

import numpy as np

import srgm_plugins as srgm
from benchmarks.scaling import history
from srgm_plugins._examples import published

# Reads a history from each line, and answers with the CPU time. Imports are left out.
_WORKER = """
import json, sys, time
import srgm_plugins as srgm
from srgm_plugins._examples import published
srgm.analyze(srgm.example("sys3")).summary()
for line in sys.stdin:
    data = srgm.FailureTimes.from_times(*json.loads(line))
    start = time.process_time()
    srgm.analyze(data).summary()
    print(time.process_time() - start, flush=True)
"""


def _seconds(worker: subprocess.Popen[str], data: srgm.FailureTimes) -> float:
    print(json.dumps([data.times.tolist(), data.end]), file=worker.stdin, flush=True)
    if not (answer := worker.stdout.readline()):
        sys.exit(f"{worker.args[0]} could not analyse a history: install srgm-plugins for it.")
    return float(answer)


def _start(python: str) -> subprocess.Popen[str]:
    # With -I, neither finds the other's package in the working folder.
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([python, "-I", "-c", _WORKER], text=True, **pipes)


def main(old: str | None, long: int = 100_000) -> None:
    if not old:
        print("Speed against an earlier version: skipped. It needs --old.")
        return
    cases = {name: (srgm.example(name), 3) for name in published()}
    cases[f"{long:,} failures"] = history(long), 1
    print("analyze with its summary: median CPU time, earlier and now")
    with _start(old) as earlier, _start(sys.executable) as now:
        for name, (data, repeats) in cases.items():
            runs = [[_seconds(earlier, data), _seconds(now, data)] for _ in range(repeats)]
            before, after = np.median(runs, axis=0)
            print(
                f"  {name:<18} {before:6.2f} s {after:6.2f} s  {before / after:4.1f}×", flush=True
            )
