"""Speed against pysrat, at its defaults, on the 11 shared models and the real histories."""

import time
from collections.abc import Callable
from copy import copy
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import srgm_plugins as srgm
from benchmarks.histories import musa

SHARED = {
    "goel-okumoto": "Exponential",
    "gamma": "Gamma",
    "pareto2": "Pareto2",
    "truncated-normal": "TruncatedNormal",
    "lognormal": "LogNormal",
    "inflection-s": "TruncatedLogistic",
    "log-logistic": "LogLogistic",
    "gompertz": "TruncatedExtremeValueMax",
    "log-gumbel-max": "LogExtremeValueMax",
    "truncated-gumbel-min": "TruncatedExtremeValueMin",
    "weibull": "LogExtremeValueMin",
}


def timed(job: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    result = job()
    return time.process_time() - start, result


def _their_fit(model: str, data: srgm.FailureData) -> Callable[[], float]:
    from pysrat.data.nhpp import NHPPData
    from pysrat.nhpp import models

    if isinstance(data, srgm.FailureTimes):
        theirs = NHPPData.from_intervals(intervals=data.gaps.copy(), te=data.quiet)
    else:
        theirs = NHPPData.from_intervals(
            intervals=np.diff(data.ends, prepend=0), counts=data.counts
        )
    return lambda: getattr(models, f"{SHARED[model]}NHPP")().fit(theirs).llf_


def main(data: Path | None) -> None:
    histories = musa(data)
    # Imports are left out on both sides.
    warm_up = copy(histories["sys1g"])
    srgm.compare(warm_up, SHARED)
    _their_fit("gamma", warm_up)()
    rows = []
    for history in histories.values():
        # Fits in turn to one history share their limits. A fit to a copy has nothing to share.
        copies = [timed(partial(srgm.fit, model, copy(history)))[0] for model in SHARED]
        for model, alone in zip(SHARED, copies, strict=True):
            theirs, loglik = timed(_their_fit(model, history))
            ours, fit = timed(partial(srgm.fit, model, history))
            top = np.fmax(loglik, fit.loglik)
            rows.append([theirs, ours, alone, loglik > top - 0.01, fit.loglik > top - 1e-4])
    theirs, ours, alone, they_reach, we_reach = np.array(rows).T
    print(f"Speed against pysrat: {len(rows)} fits, CPU time")
    print(f"  pysrat {theirs.sum():7.2f} s, {they_reach.sum():.0f} within 0.01 of the higher fit")
    print(f"  srgm   {ours.sum():7.2f} s, {we_reach.sum():.0f} within 0.0001")
    print(f"  {theirs.sum() / ours.sum():.0f} times as fast in total")
    print(f"  median ratio {np.median(theirs / ours):.1f}; slower in {(ours > theirs).sum()} fits")
    print(f"  median ratio {np.median(theirs / alone):.1f} with no work shared between models")
    for k, model in enumerate(SHARED):
        a, b = theirs[k :: len(SHARED)], ours[k :: len(SHARED)]
        print(
            f"    {model:<22} {b.mean() * 1e3:4.1f} ms  total ratio {a.sum() / b.sum():6.1f}  "
            f"median ratio {np.median(a / b):6.2f}"
        )
