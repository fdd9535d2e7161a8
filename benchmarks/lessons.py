"""What the forecast learns from: many pasts, each with what followed it."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import srgm_plugins as srgm
from benchmarks.histories import Real
from srgm_plugins._forecasting.summaries import Summary, summarise
from srgm_plugins._forecasting.timeline import SPELL

# In history lengths: how far ahead the failures are counted, each with its weight in the loss.
HORIZONS = {1 / 32: 0.5, 1 / 12: 1, 1 / 4: 1, 1 / 2: 0.5, 1: 1, 2: 0.3}
# The rate is measured over a spell around each of these times ahead.
MOMENTS = np.array([1 / 16, 1 / 8, 1 / 4, 1 / 2])
# A gate is judged by the failures in this much further time.
GATE_SPAN = 1 / 4
# A history's weight is the size of its family to minus this power, so that none drowns the rest.
FAMILY_DISCOUNT = 0.2
# Each history is cut at this many points.
CUTS = 48
# A history is thinned to no fewer failures than this.
THINNEST = 60
# A past needs this many periods, and this many failures.
FEWEST = 6
# Simulated pasts teach what a clean curve and a plateau look like.
SIMULATED_PASTS = 6000
PLATEAU_SHARE = 0.4
FINISHED_SHARE = 0.3
STEADY_SHARE = 0.15
BURSTY_SHARE = 0.2
LARGEST_BURST = 20
# In some, testing pauses for up to this share of the past, at its very end, and then goes on.
PAUSED_SHARE = 0.03
LONGEST_PAUSE = 0.16


class Lesson(NamedTuple):
    """Times are in lengths of the past. What the history does not reach has a weight of 0."""

    summaries: np.ndarray
    rate: float
    scatter: float
    horizons: np.ndarray
    came: np.ndarray
    horizon_weights: np.ndarray
    # The failures in a spell around each of the moments, and in the gate's span.
    in_spells: np.ndarray
    spell_weights: np.ndarray
    in_gate: float
    gate_weight: float
    # The same past with fewer failures at its end, or with more quiet time.
    better_summaries: np.ndarray
    better_rate: float


class Lessons(NamedTuple):
    """Each field of `table` has a row for each lesson. A simulated one is of no family."""

    table: Lesson
    weights: np.ndarray
    families: np.ndarray
    groups: np.ndarray


def variants(counts: np.ndarray, rng: np.random.Generator) -> Iterator[np.ndarray]:
    """The history; then thinned, begun later and counted more coarsely; then warped in time."""
    yield counts
    thinned = rng.binomial(counts, min(THINNEST / counts.sum(), 1) ** rng.random())
    later = thinned[rng.integers(len(counts) // 6 + 1) :]
    merged = 1
    if rng.random() < 0.4:
        merged = rng.integers(1, max(len(later) // 25, 1) + 1)
    yield later[: len(later) // merged * merged].reshape(-1, merged).sum(1)
    times = np.repeat(np.arange(len(counts)), thinned) + rng.random(thinned.sum())
    speeds = np.exp(np.interp(np.linspace(0, 4, 64), range(5), rng.normal(0, 0.25, 5)))
    warped = np.interp(times, np.linspace(0, len(counts), 65), np.append(0, np.cumsum(speeds)))
    yield np.histogram(warped, np.linspace(0, speeds.sum(), min(len(counts), 200) + 1))[0]


def _summary(counts: np.ndarray) -> Summary:
    return summarise(srgm.FailureCounts(np.arange(1, len(counts) + 1), counts))


def _better(past: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The past with some of its last failures taken away, or with quiet periods added."""
    periods = rng.integers(1, len(past) // 8 + 2)
    if rng.random() < 0.25:
        return np.append(past, np.zeros(periods, int))
    better = past.copy()
    better[-periods:] = rng.binomial(past[-periods:], rng.random() ** 2)
    return better if better.any() else past


def lesson(counts: np.ndarray, seen: int, truth: np.ndarray, rng: np.random.Generator) -> Lesson:
    """`truth` is the rate in each period. Of a real history, only the counts are known."""
    past = counts[:seen]
    summary = _summary(past)
    better = _better(past, rng)
    better_summary = _summary(better)
    ahead = np.maximum(np.round(np.array(list(HORIZONS)) * seen), 1).astype(int)
    totals = np.arange(len(truth) + 1), np.append(0, np.cumsum(truth))

    def due(start: np.ndarray | float, stop: np.ndarray | float) -> np.ndarray:
        return np.interp(seen * (1 + stop), *totals) - np.interp(seen * (1 + start), *totals)

    left = len(counts) / seen - 1
    return Lesson(
        summaries=np.array(summary.values),
        rate=summary.rate,
        scatter=summary.scatter,
        horizons=ahead / seen,
        came=np.array([counts[seen : seen + periods].sum() for periods in ahead]),
        horizon_weights=np.where(seen + ahead <= len(counts), list(HORIZONS.values()), 0),
        in_spells=due(MOMENTS - SPELL / 2, MOMENTS + SPELL / 2),
        spell_weights=(left >= MOMENTS + SPELL / 2).astype(float),
        in_gate=float(due(0, GATE_SPAN)),
        gate_weight=float(left >= GATE_SPAN),
        better_summaries=np.array(better_summary.values),
        better_rate=better_summary.rate * seen / len(better),
    )


def simulated_means(rng: np.random.Generator, periods: int) -> np.ndarray:
    """The failures expected in each period of a past, and of twice as long again."""
    t = (np.arange(3 * periods) + 0.5) / periods
    speed, shape = rng.uniform(0.5, 4), rng.uniform(0.5, 2.5)
    has_plateau = rng.random() < PLATEAU_SHARE
    if has_plateau or rng.random() < FINISHED_SHARE:
        speed = rng.uniform(4, 14)
    waves = (
        np.exp(-speed * t),
        t ** (shape - 1) * np.exp(-speed * max(shape, 1) * t),
        t ** (shape - 1) * np.exp(-((speed ** (1 / 1.5) * t) ** shape)),
        (1 + 5 * speed * t) ** -rng.uniform(0.3, 2),
    )
    means = waves[rng.integers(len(waves) - has_plateau)]
    if rng.random() < STEADY_SHARE:
        means = (t + 0.05) ** rng.choice([0, 0, 0.3])
    elif has_plateau:
        means = means + means[:periods].max() / np.exp(rng.uniform(np.log(2), np.log(40)))
    failures = np.exp(rng.uniform(np.log(30), np.log(4000)))
    return means * failures / means[:periods].sum()


def simulated_lesson(rng: np.random.Generator) -> Lesson:
    periods = int(np.exp(rng.uniform(np.log(12), np.log(80))))
    means = simulated_means(rng, periods)
    scattered = means
    if rng.random() < BURSTY_SHARE:
        excess = np.exp(rng.uniform(0, np.log(LARGEST_BURST)))
        scattered = rng.gamma(means / excess, excess)
    counts = rng.poisson(scattered)
    if rng.random() < PAUSED_SHARE:
        paused = rng.uniform(0, LONGEST_PAUSE) * periods
        tested = np.clip(np.arange(periods, 0, -1) - paused, 0, 1)
        counts[:periods] = rng.binomial(counts[:periods], tested)
    if counts[:periods].sum() < FEWEST:
        return simulated_lesson(rng)
    # The gate of a simulated history is judged by its true rate now.
    now = (means[periods - 1] + means[periods]) / 2
    return lesson(counts, periods, means, rng)._replace(in_gate=now * periods * GATE_SPAN)


def lessons(real: list[Real]) -> Lessons:
    rng = np.random.default_rng(0)
    sizes = Counter(history.family for history in real)
    found, weights, families, groups = [], [], [], []
    for history in real:
        # Musa's systems come twice, as times and as counts, and all from one company.
        size = sizes[history.family]
        if history.group == "musa":
            size *= 4
        weight = size**-FAMILY_DISCOUNT
        for share in np.linspace(0.15, 0.92, CUTS):
            for counts in variants(history.counts, rng):
                seen = int(share * len(counts))
                if seen >= FEWEST and counts[:seen].sum() >= FEWEST:
                    found.append(lesson(counts, seen, counts, rng))
                    weights.append(weight)
                    families.append(history.family)
                    groups.append(history.group)
    for _ in range(SIMULATED_PASTS):
        found.append(simulated_lesson(rng))
        weights.append(1.0)
        families.append("")
        groups.append("simulated")
    table = Lesson(*map(np.array, zip(*found, strict=True)))
    return Lessons(table, np.array(weights), np.array(families), np.array(groups))
