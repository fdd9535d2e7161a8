"""Exit criteria, groups and memory on a made-up export, and beside an earlier version."""

import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

ROWS = 20_000
MANY_ROWS = 1_000_000
COMPONENTS = 40
CRITERIA = 30
_FIRST = datetime(2023, 1, 2, 9)
_DAYS = 700
_GRADES = "Blocker", "Critical", "Major", "Major", "Minor"
# A child's peak memory starts at its parent's, so a small process does the measuring.
_MEASURE = """
import resource, subprocess, sys
done = subprocess.run(sys.argv[1:], capture_output=True, text=True)
assert done.returncode < 2 and done.stdout, done.stderr
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
"""
_READ_MANY = (
    "import sys, srgm_plugins; print(len(srgm_plugins.read_many(sys.argv[1], by='Component')))"
)


def write_export(path: Path, rows: int) -> None:
    """Reports that thin out. Every component has open defects, so that no criterion is met."""
    rng = np.random.default_rng(rows)
    days = np.sort(np.minimum(rng.exponential(300, rows), rng.uniform(0, _DAYS, rows)))
    closed = days + rng.exponential(15, rows)
    is_open = (closed > days[-1]) | (rng.random(rows) < 0.03)
    grades, components = rng.choice(_GRADES, rows), rng.integers(COMPONENTS, size=rows)
    with path.open("w") as file:
        print("Key,Summary,Type,Priority,Component,Status,Created,Resolved", file=file)
        for i in range(rows):
            status, resolved = "Open", ""
            if not is_open[i]:
                status, resolved = "Closed", f"{_FIRST + timedelta(closed[i]):%Y-%m-%d %H:%M}"
            about = f"APP-{i + 1},Fault in step {i % 900},Bug,{grades[i]},C{components[i]}"
            created = _FIRST + timedelta(days[i])
            print(f"{about},{status},{created:%Y-%m-%d %H:%M},{resolved}", file=file)


def _measured(python: str, arguments: list[str]) -> tuple[float, float]:
    """CPU seconds and peak megabytes. With -I, no version finds another's package."""
    command = [sys.executable, "-c", _MEASURE, python, "-I", *arguments]
    seconds, memory = map(float, subprocess.check_output(command).split())
    return seconds, memory / (1e6 if sys.platform == "darwin" else 1e3)


def _analyze(path: Path, *flags: str) -> list[str]:
    return ["-m", "srgm_plugins", "analyze", str(path), *flags]


def _gate(path: Path, criteria: int, *flags: str) -> list[str]:
    each = (f"--criteria=target-open=0 where Component=C{i}" for i in range(criteria))
    return _analyze(path, "--require", *each, *flags)


def _show(
    name: str, first: tuple[str, list[str]], second: tuple[str, list[str]], repeats: int
) -> None:
    runs = np.array([[_measured(*first), _measured(*second)] for _ in range(repeats)])
    (seconds, memory), (other_seconds, other_memory) = np.median(runs, axis=0)
    # The machine's speed drifts, so each run is set against the one that was next to it.
    time_ratio, memory_ratio = np.median(runs[:, 1] / runs[:, 0], axis=0)
    print(
        f"  {name:<34} {seconds:6.1f} s {other_seconds:6.1f} s {time_ratio:5.2f}×  "
        f"{memory:5.0f} MB {other_memory:5.0f} MB {memory_ratio:5.2f}×",
        flush=True,
    )


def main(old: str | None) -> None:
    now = sys.executable
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "export.csv")
        write_export(path, ROWS)
        print(f"{ROWS:,} rows: one criterion on open defects, and {CRITERIA}")
        for flags in [], ["--json"], ["--deadline=8w"]:
            one, many = _gate(path, 1, *flags), _gate(path, CRITERIA, *flags)
            _show(" ".join(["the gate", *flags]), (now, one), (now, many), 3)
        if not old:
            print("Against an earlier version: skipped. It needs --old.")
            return
        print(f"{ROWS:,} rows: the earlier version, and this one")
        by = "--by=Component"
        jobs = {
            f"the gate, {CRITERIA} criteria": _gate(path, CRITERIA),
            f"{COMPONENTS} groups, read": ["-c", _READ_MANY, str(path)],
            f"{COMPONENTS} groups, gate on open defects": _analyze(
                path, by, "--target-open=0", "--require"
            ),
            f"{COMPONENTS} groups, each forecast": _analyze(path, by),
        }
        for name, arguments in jobs.items():
            _show(name, (old, arguments), (now, arguments), 3)
        write_export(path, MANY_ROWS)
        print(f"{MANY_ROWS:,} rows: the earlier version, and this one")
        for name, arguments in ("analyze", _analyze(path)), ("one criterion", _gate(path, 1)):
            _show(name, (old, arguments), (now, arguments), 1)
