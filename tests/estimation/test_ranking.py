"""Ranking models by their squared errors."""

import pickle

import numpy as np
import pytest

import srgm_plugins as srgm

times = srgm.FailureTimes.from_times
SYS3 = srgm.example("sys3")


def test_ranking_by_squared_errors():
    names = ["duane", "go", "logistic", "musa-okumoto", "bjm"]
    ranked = pickle.loads(pickle.dumps(srgm.compare(SYS3, names, criterion="psse")))
    psse = {name: srgm.holdout(name, SYS3).psse for name in names[:4]}
    assert ranked.best.model == min(psse, key=psse.get) == "musa-okumoto"
    assert [m["psse"] for m in ranked.to_dict()["models"][:4]] == pytest.approx(
        sorted(psse.values())
    )
    assert ranked.table(also=["sse"]).columns[4:-1] == ["AIC", "BIC", "SSE", "PSSE"]

    a, b = ranked["go"].params.values()
    sse = np.sum((-a * np.expm1(-b * SYS3.times) - np.arange(1, 39)) ** 2)
    scores = ranked.scores("sse")
    # The logistic fit is the same curve here, but for its height at time 0.
    assert [scores["goel-okumoto"], scores["logistic"]] == pytest.approx([sse, sse], rel=1e-4)
    in_order = [scores[fit.model] for fit in ranked.ranked_by("sse").ranked]
    assert in_order == pytest.approx(sorted(in_order))

    short = srgm.compare(times([1, 2, 9], 20), ["go", "weibull"], criterion="psse")
    assert [fit.model for fit in short.unranked] == ["weibull"]
