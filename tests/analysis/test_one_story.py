"""No two statements of one analysis may be in conflict."""

import re

import numpy as np
import pytest

import srgm_plugins as srgm
from benchmarks import conflicts
from tests import histories


def weekly(counts):
    return srgm.FailureCounts(range(1, len(counts) + 1), counts, unit="weeks")


@pytest.mark.parametrize("seed", range(6))
def test_a_simulated_history_tells_one_story(seed):
    assert not conflicts.found_in(histories.awkward(seed, most=150))


@pytest.mark.parametrize("name", ["sys1g", "sys6", "sys27g", "sys14c", "ss1a", "sys17g"])
def test_a_real_history_tells_one_story(name):
    assert not conflicts.found_in(histories.real(f"musa/{name}"))


@pytest.mark.parametrize(
    "counts",
    [
        [1, 3, 8, 15, 24, 30, 31, 25, 16, 9, 4, 2],
        [0] * 14 + [9, 0, 3] + [0] * 15,
        [20, 25, 22, 24, 21, 20, 12, 5, 2, 14, 2, 1],
    ],
)
def test_a_peak_or_a_long_quiet_is_not_called_no_growth(counts):
    assert not conflicts.found_in(weekly(counts))


def test_the_check_for_conflicts_can_fail():
    said = "Failures have fallen by about 70%. The data shows no significant reliability growth."
    assert conflicts.in_words(said)


@pytest.mark.parametrize("burstiness", [1.0001, 4])
def test_a_fall_is_not_overstated(burstiness):
    rng, stated = np.random.default_rng(0), []
    means = 100 * 0.7 ** np.linspace(0, 1, 30)
    for _ in range(12):
        counts = rng.negative_binomial(means / (burstiness - 1), 1 / burstiness)
        first = srgm.analyze(weekly(counts), ["go"]).summary()[0]
        stated += map(int, re.findall(r"fallen by about (\d+)%", first))
    assert len(stated) >= 3
    assert 20 <= np.mean(stated) <= 40


def test_a_rise_that_ends_in_a_sudden_drop_is_not_said_to_go_on():
    assert not conflicts.found_in(histories.awkward(115))
