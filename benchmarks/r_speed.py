"""The 80 default fits on Musa's 16 series: the port, with its check on, against R in one run."""

from __future__ import annotations

import time
import warnings
from collections.abc import Callable
from pathlib import Path

import srgm_compat
import srgm_plugins as srgm
from benchmarks.histories import musa
from srgm_compat._live_r import LiveR, RUnavailable
from srgm_compat._verify import DEFAULT_FITS

ROUNDS = 5


def seconds(job: Callable[[], None]) -> float:
    """CPU time, so that other load counts less. rpy2 runs R inside this process."""
    start = time.process_time()
    job()
    return time.process_time() - start


def main(data: Path | None) -> None:
    histories = musa(data).values()
    try:
        r = LiveR()
    except RUnavailable as error:
        print(f"Speed against R: skipped. {error}")
        return
    series = [one.gaps for one in histories if isinstance(one, srgm.FailureTimes)]
    calls = [(fit, t) for t in series for fit in DEFAULT_FITS]

    def in_r() -> None:
        for fit, t in calls:
            r.call(fit.function, t=t, **fit.options)

    def in_python() -> None:
        for fit, t in calls:
            fit.in_port(t)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", srgm_compat.ReliabilityWarning)
        # Alternating shares any other load fairly; the best round leaves out imports and R's JIT.
        rounds = [(seconds(in_r), seconds(in_python)) for _ in range(ROUNDS)]
    theirs, ours = map(min, zip(*rounds, strict=True))
    print(f"{len(calls)} default fits on {len(series)} series, CPU time, best of {ROUNDS}")
    print(f"  R       {theirs:.3f} s  {r.description}")
    print(f"  port    {ours:.3f} s  check on, {len(caught) // ROUNDS} warnings")
    print(f"  speed   {theirs / ours:.2f} times R's")
    if not r.is_real:
        print("  The stand-in is quicker than the package: install Reliability for the true ratio.")
