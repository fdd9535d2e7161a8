"""Schneidewind's model: his equations, and the choice of the periods to use."""

import pickle

import numpy as np
import pytest
from scipy.optimize import brentq

import srgm_plugins as srgm
from tests import histories

WEEKS = srgm.FailureCounts(range(1, 13), [2, 1, 9, 21, 14, 13, 7, 8, 3, 4, 1, 2])


def real(name):
    return histories.real(f"musa/{name}")


def test_schneidewinds_estimates_solve_his_equations():
    kept = WEEKS.counts[3:]
    lag = np.arange(9) @ kept / kept.sum()
    beta = brentq(lambda b: 1 / np.expm1(b) - 9 / np.expm1(9 * b) - lag, 1e-3, 5)
    alpha = beta * kept.sum() / -np.expm1(-9 * beta)
    fit = pickle.loads(pickle.dumps(srgm.fit("schneidewind", WEEKS, s=4)))
    assert fit.params == pytest.approx({"alpha": alpha, "beta": beta}, rel=1e-5)
    assert fit.remaining_faults == pytest.approx(alpha / beta - kept.sum(), rel=1e-4)
    assert (fit.mvf(12), fit.aic) == (pytest.approx(WEEKS.n_failures), None)


def test_schneidewind_chooses_the_periods_of_least_error():
    fit = srgm.fit("schneidewind", real("tohma"), s="best")
    assert (fit.options["s"], fit.loglik) == (62, pytest.approx(-37.6123, abs=1e-4))


def test_schneidewind_does_not_choose_periods_with_only_one_failure():
    assert srgm.fit("schneidewind", real("sys1g"), s="best", min_periods=3).options["s"] == 88
