"""Scores of a model's predictions: one step ahead, recalibrated, and on held-out data."""

import math

import numpy as np
import pytest
from scipy import stats

import srgm_plugins as srgm
from srgm_plugins import FailureCounts, FailureTimes

SYS3 = srgm.example("sys3")
COUNTS = FailureCounts(np.arange(1, 13), [9, 7, 8, 4, 5, 3, 4, 1, 2, 0, 1, 1])


def test_prequential_duane_matches_its_closed_form():
    u, loglik = [], 0
    for n in range(20, 38):
        now, later = SYS3.times[n - 1 : n + 1]
        theta = n / np.log(now / SYS3.times[:n]).sum()
        expected = n * ((later / now) ** theta - 1)
        u.append(1 - math.exp(-expected))
        loglik += math.log(theta * (expected + n) / later) - expected
    result = srgm.prequential("duane", SYS3, start=20)
    x = -np.log(1 - np.array(u))
    assert result.u == pytest.approx(u, abs=1e-6)
    assert result.y == pytest.approx(np.cumsum(x) / x.sum(), abs=1e-6)
    assert result.loglik == pytest.approx(loglik, abs=1e-4)
    assert result.u_distance == pytest.approx(stats.kstest(u, "uniform").statistic, abs=1e-6)
    assert result.y_distance == pytest.approx(stats.kstest(result.y, "uniform").statistic)


@pytest.mark.parametrize("model", ["weibull", "lv-linear", "bjm"])
def test_changing_the_future_changes_no_earlier_prediction(model):
    changed = FailureTimes.from_gaps([*SYS3.gaps[:32], 1, 1e6, 3], quiet=9)
    one, other = (srgm.prequential(model, data, start=24) for data in (SYS3, changed))
    assert one.u[:8].tolist() == other.u[:8].tolist()
    assert one.u[8] != other.u[8]
    assert one.recalibrated(4).u[:4].tolist() == other.recalibrated(4).u[:4].tolist()


def test_counts_get_a_seeded_draw_within_the_step():
    result = srgm.prequential("go", COUNTS, start=6)
    fits = [srgm.fit("go", COUNTS.first(n)) for n in range(6, 12)]
    means = [f.mvf(f.data.end + 1) - f.mvf(f.data.end) for f in fits]
    law, k = stats.poisson(means), COUNTS.counts[6:]
    assert np.all((law.cdf(k - 1) < result.u) & (result.u < law.cdf(k)))
    assert result.loglik == pytest.approx(law.logpmf(k).sum())
    assert srgm.prequential("go", COUNTS, last=2).u.tolist() == result.u[-2:].tolist()
    assert srgm.prequential("go", COUNTS.first(9), start=6).u.tolist() == result.u[:3].tolist()
    assert srgm.prequential("go", COUNTS, start=6, seed=1).u[0] != result.u[0]


def test_a_window_forgets_the_earlier_gaps():
    fit = srgm.fit("go", FailureTimes.from_gaps(SYS3.gaps[27:37]))
    result = srgm.prequential("go", SYS3, last=1, window=10)
    assert result.u == pytest.approx([1 - fit.reliability(SYS3.gaps[37])])


def test_origins_without_a_fit_are_listed():
    result = srgm.prequential("weibull", SYS3.first(8), start=1)
    assert "at least 3" in result.skipped[2]
    assert len(result.u) + len(result.skipped) == 7


def test_recalibration_mends_a_biased_model():
    # A constant rate, but gaps far more regular than any Poisson process has.
    data = FailureTimes.from_gaps(np.random.default_rng(0).gamma(6, size=160))
    raw = srgm.prequential("duane", data, start=20)
    mended = raw.recalibrated(warmup=20)
    assert mended.u_distance < raw.u_distance / 2
    assert mended.loglik > raw.logliks[20:].sum() + 20
    assert raw.corrected([0, 0.2, 1]) == pytest.approx([0, 0.02, 1], abs=0.03)


def test_holdout_error_by_hand():
    theta = 34 / np.log(SYS3.times[33] / SYS3.times[:34]).sum()
    due = ((34 * (SYS3.times[34:] / SYS3.times[33]) ** theta - np.arange(35, 39)) ** 2).sum()
    assert srgm.holdout("duane", SYS3).psse == pytest.approx(due, rel=1e-5)
