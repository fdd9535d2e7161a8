"""How a fit grows with the data, and how long the command takes as a whole process."""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

import srgm_plugins as srgm
from benchmarks import datasets

SIZES = 1_000, 10_000, 100_000


def history(n: int) -> srgm.FailureTimes:
    return srgm.simulate("weibull", {"a": 1.2 * n, "b": 0.01, "c": 0.8}, n_failures=n, seed=n)


def _fit(model: str, data: srgm.FailureData) -> tuple[float, float]:
    start = time.process_time()
    fit = srgm.fit(model, data)
    seconds = time.process_time() - start
    if fit.status == "failed":
        print(f"  {model} failed on {data!r}: {fit.message}")
    tracemalloc.start()
    srgm.fit(model, data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def fits() -> None:
    print("One fit of each model: CPU time, and the peak memory allocated")
    models = [name for name in srgm.models() if not srgm.describe(name).on_request]
    srgm.compare(srgm.example("sys3"))
    for n in SIZES:
        data = history(n)
        seconds, memory = np.array([_fit(model, data) for model in models]).T
        print(
            f"  {n:>7,} failures: all {seconds.sum():6.2f} s, median {np.median(seconds):.3f} s, "
            f"slowest {seconds.max():.2f} s ({models[seconds.argmax()]}), {memory.max():.1f} MB"
        )


# A child's peak memory starts at its parent's, so a small process does the measuring.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
"""


def _process(*arguments: str | Path) -> tuple[float, float]:
    command = [sys.executable, "-c", _MEASURE, sys.executable, *map(os.fspath, arguments)]
    runs = [subprocess.check_output(command).split() for _ in range(3)]
    seconds, memory = np.median(np.array(runs, dtype=float), axis=0)
    return seconds, memory / (1e6 if sys.platform == "darwin" else 1e3)


def commands() -> None:
    print("Whole processes: CPU time, median of 3, and peak resident memory")
    baseline = _process("-c", "import scipy.stats")[0]
    print(f"  {'the yardstick: import scipy.stats':<48} {baseline:6.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        large, report = Path(folder, "large.csv"), Path(folder, "report.html")
        musa = datasets.musa_files()["sys5"]
        np.savetxt(large, history(10_000).gaps, header="gap", comments="")
        jobs: dict[str, list[str | Path]] = {
            "srgm --help": ["--help"],
            "analyze --example r-example": ["analyze", "--example", "r-example"],
            "  with --report": ["analyze", "--example", "r-example", "--report", report],
            "analyze Musa's 831 failures": ["analyze", musa],
            "analyze 10,000 failures": ["analyze", large],
            "  with --report ": ["analyze", large, "--report", report],
        }
        for label, arguments in jobs.items():
            seconds, memory = _process("-m", "srgm_plugins", *arguments)
            print(f"  {label:<48} {seconds:6.2f} s  {seconds / baseline:5.2f}×  {memory:4.0f} MB")


def main() -> None:
    fits()
    commands()
