"""Littlewood's model: its likelihood, its predictions and its counts."""

import math

import numpy as np
import pytest
from scipy import stats

import srgm_plugins as srgm

SYS3 = srgm.example("sys3")
WEEKS = srgm.FailureCounts(range(1, 13), [2, 1, 9, 21, 14, 13, 7, 8, 3, 4, 1, 2])


def test_littlewoods_predictions_are_those_of_the_faults_left():
    given, t = {"N": 50, "alpha": 0.4, "beta": 3000}, np.array([0, 100, 1e5])
    fit, start = srgm.evaluate("littlewood", SYS3, given), 3000 + SYS3.end
    hazards = np.log((50 - np.arange(38)) * 0.4 / (3000 + SYS3.times)).sum()
    exposure = np.log1p(SYS3.times / 3000).sum() + 12 * np.log1p(SYS3.end / 3000)
    assert fit.loglik == pytest.approx(hazards - 0.4 * exposure, abs=1e-9)
    assert (fit.remaining_faults, fit.failure_rate) == (12, pytest.approx(12 * 0.4 / start))
    assert fit.reliability(t) == pytest.approx((start / (start + t)) ** (12 * 0.4))
    spent = srgm.evaluate("littlewood", SYS3, {**given, "N": 38})
    assert (spent.failure_rate, spent.reliability(1e9)) == (0, 1)
    assert srgm.evaluate("littlewood", SYS3, {**given, "N": 37}).loglik == -math.inf


def test_littlewoods_rate_profile_peaks_at_the_fitted_rate():
    fit = srgm.fit("littlewood", WEEKS)
    at = fit.profile("failure_rate", fit.failure_rate * np.array([1, 0.5, 2])).loglik
    assert at[0] == pytest.approx(fit.loglik, abs=0.01)
    assert at.argmax() == 0


def test_littlewoods_counts_are_binomial():
    given = {"N": 20, "alpha": 1, "beta": 1}
    found = [srgm.simulate("littlewood", given, end=4, seed=s).n_failures for s in range(150)]
    # A Poisson count would have a variance of 16.
    assert (np.mean(found), np.var(found)) == pytest.approx((16, 3.2), abs=0.8)
    fit = srgm.fit("littlewood", WEEKS.first(11))
    left, chance = fit.remaining_faults, 1 - fit.reliability(1) ** (1 / fit.remaining_faults)
    scored = srgm.prequential("littlewood", WEEKS, last=1)
    assert scored.loglik == pytest.approx(stats.binom(left, chance).logpmf(2))


def test_littlewood_says_when_it_claims_that_no_fault_is_left():
    fit = srgm.fit("littlewood", srgm.FailureCounts(range(1, 9), [20, 6, 2, 1, 0, 0, 0, 0]))
    assert (fit.status, fit.params["N"], fit.remaining_faults) == ("boundary", 29, 0)
    assert "were the last" in fit.message.lower()
