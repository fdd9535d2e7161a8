"""Laplace's test of trend, against hand calculation and its null distribution."""

import math

import numpy as np
import pytest
from scipy import stats

import srgm_plugins as srgm
from srgm_plugins import FailureCounts, FailureTimes

COUNTS = FailureCounts(np.arange(1, 13), [9, 7, 8, 4, 5, 3, 4, 1, 2, 0, 1, 1])


def test_laplace_for_times_by_hand():
    assert srgm.trend(FailureTimes.from_times([1, 2, 6, 10])).laplace == pytest.approx(-1.2)
    result = srgm.trend(FailureTimes.from_times([1, 2, 6], end=10))
    assert result.laplace == pytest.approx(-1.2)
    assert result.p_value == pytest.approx(2 * stats.norm.cdf(-1.2))
    assert result.running[1:] == pytest.approx([0, -0.25 * 24**0.5])
    assert result.mean_gaps == pytest.approx([1, 1, 2])


def test_laplace_for_counts_is_the_textbook_formula():
    def textbook(k):
        n, total = len(k), k.sum()
        return (np.arange(n) @ k - (n - 1) / 2 * total) / math.sqrt((n * n - 1) / 12 * total)

    due = [textbook(COUNTS.counts[:n]) for n in range(2, 13)]
    assert srgm.trend(COUNTS).running[1:] == pytest.approx(due)
    assert srgm.trend(COUNTS).verdict == "growth"
    assert srgm.trend(FailureCounts(COUNTS.ends, COUNTS.counts[::-1])).verdict == "decay"


def test_laplace_is_standard_normal_on_uneven_intervals():
    rng, widths = np.random.default_rng(0), np.array([9, 1, 1, 4, 0.5, 2])
    values = [
        srgm.trend(FailureCounts(np.cumsum(widths), rng.poisson(5 * widths))).laplace
        for _ in range(1500)
    ]
    assert (np.mean(values), np.std(values)) == pytest.approx((0, 1), abs=0.07)


def test_a_rise_and_a_fall_are_not_called_flat_without_comment():
    hump = FailureCounts(np.arange(1, 11), [1, 5, 12, 20, 30, 30, 20, 12, 5, 1])
    assert srgm.trend(hump).verdict == "none"
    assert "later half, failures came ever less often" in repr(srgm.trend(hump))
