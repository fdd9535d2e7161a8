"""The phase-type model: its curve and its limits."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm

import srgm_plugins as srgm

SYS3 = srgm.example("sys3")
WEEKS = srgm.FailureCounts(range(1, 13), [2, 1, 9, 21, 14, 13, 7, 8, 3, 4, 1, 2])


@pytest.mark.parametrize("rates", [(1, 2, 5), (3, 3, 3), (1e-3, 1, 1e4)])
def test_the_phase_type_curve_is_the_matrix_exponential(rates):
    given = {"omega": 9, "alpha2": 0.3, "alpha3": 0.2}
    given |= {f"rate{j}": rate for j, rate in enumerate(rates, 1)}
    fit = srgm.evaluate("phase-type", WEEKS, given, phases=3)
    for t in 1e-4, 0.3, 2, 11:
        left = [4.5, 2.7, 1.8] @ expm((np.diag(rates[:2], 1) - np.diag(rates)) * t)
        assert fit.mvf(t) == pytest.approx(9 - left.sum(), rel=1e-8)
        assert fit.intensity(t) == pytest.approx(rates[2] * left[2], rel=1e-8)


def test_one_phase_is_goel_okumoto_and_two_reach_their_limits():
    assert srgm.fit("cph", SYS3, phases=1).loglik == pytest.approx(srgm.fit("go", SYS3).loglik)
    # Two phases that never finish give a rate that rises in a straight line.
    rising = srgm.FailureCounts(range(1, 7), [1, 3, 5, 7, 9, 11])
    fit = srgm.fit("phase-type", rising)
    assert (fit.status, fit.remaining_faults) == ("boundary", math.inf)
    assert fit.loglik == pytest.approx(stats.poisson(rising.counts).logpmf(rising.counts).sum())
