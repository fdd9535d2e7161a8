"""Statements of one analysis that contradict each other, over many histories."""

import math
from collections import Counter
from pathlib import Path

import numpy as np

import srgm_plugins as srgm
from benchmarks import histories

NO_GROWTH = "no significant reliability growth"
NO_HOPE = "Do not count on further testing"
# Neither of a pair may be said beside the other.
OPPOSITES = [
    ("have fallen by", NO_GROWTH),
    ("have fallen by", "getting worse"),
    ("have fallen by", "risen sharply"),
    ("have fallen by", "coming more often"),
    ("There has been no failure", NO_GROWTH),
    ("There has been no failure", "coming more often"),
    ("coming more often", "Reliability is growing"),
    ("coming more often", "dropped sharply"),
    ("risen sharply", "Reliability is growing"),
    (NO_HOPE, "an even chance of being met"),
    ("coming more often", "an even chance of being met"),
]


def in_words(said: str) -> list[str]:
    return [f"{one} / {other}" for one, other in OPPOSITES if one in said and other in said]


def found_in(data: srgm.FailureData) -> list[str]:
    target = data.n_failures / data.end / 3
    analysis = srgm.analyze(data, target_rate=target)
    said = " ".join([*analysis.summary(), str(analysis.trend)])
    answers = analysis.to_dict()
    found = in_words(said)
    ladder = "forecast", "as_long_again", "remaining_if_finite", "remaining_faults"
    medians = {name: answers[name]["median"] for name in ladder}
    medians = {name: math.inf if value is None else value for name, value in medians.items()}
    if min(medians["remaining_if_finite"], medians["remaining_faults"]) < medians["as_long_again"]:
        found.append("fewer faults remain than are forecast")
    if analysis.target_met and analysis.failure_rate().median > target:
        found.append("the target is met by a rate above it")
    times, seen = data.cumulative()
    last_failure = times[np.searchsorted(seen, data.n_failures)]
    if last_failure < 0.6 * data.end and data.n_failures >= 10 and NO_GROWTH in said:
        found.append("no growth after a long time without failure")
    return found


def main(data: Path | None) -> None:
    print("Statements in conflict")
    tried = [histories.awkward(seed) for seed in range(100, 200)]
    if data is not None and (data / "histories").is_dir():
        for history in histories.real(data):
            tried.append(history.first(len(history.counts), history.effort is not None))
    found = Counter(conflict for history in tried for conflict in found_in(history))
    print(f"  {found.total()} in {len(tried)} histories", *found.items())
