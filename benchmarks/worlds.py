"""Verdicts in simulated worlds, where the truth is known: how often each mistake is made."""

import numpy as np

import srgm_plugins as srgm

RUNS = 100


def weekly(counts: np.ndarray, **more) -> srgm.FailureCounts:
    return srgm.FailureCounts(np.arange(1, len(counts) + 1), counts, **more)


def weeks(rng: np.random.Generator) -> np.ndarray:
    """The middles of 15 to 45 periods, as shares of the history."""
    periods = rng.integers(15, 46)
    return (np.arange(periods) + 0.5) / periods


def passes(counts: np.ndarray, target: float) -> bool:
    return srgm.analyze(weekly(counts)).time_to_target(rate=target).met


def a_plateau_passes_a_target_just_under_it(rng: np.random.Generator) -> bool:
    t = weeks(rng)
    wave = np.exp(-t / rng.uniform(0.06, 0.18)) if rng.random() < 0.5 else (1 - t / 0.55).clip(0)
    means = rng.uniform(3, 40) * (1 + rng.uniform(4, 25) * wave)
    return passes(rng.poisson(means), 0.98 * means[-1])


def a_steady_fall_fails_a_target_60_percent_above_it(rng: np.random.Generator) -> bool:
    now = rng.uniform(4, 16)
    return not passes(rng.poisson(now * rng.uniform(3, 10) ** (1 - weeks(rng))), 1.6 * now)


def a_quieter_last_period_raises_the_bound_by_a_tenth(rng: np.random.Generator) -> bool:
    counts = rng.poisson(rng.uniform(2, 30) * rng.uniform(1, 10) ** (1 - weeks(rng)))
    quieter = np.append(counts[:-1], rng.binomial(counts[-1], rng.random() ** 2))
    before, after = (srgm.analyze(weekly(one)).failure_rate(0.8).high for one in (counts, quieter))
    return after > 1.1 * before


def the_interval_misses_at_triple_or_a_third_of_the_effort(rng: np.random.Generator) -> bool:
    rate, change = rng.uniform(15, 80), rng.choice([1 / 3, 3])
    analysis = srgm.analyze(weekly(rng.poisson(rate, 18), effort=np.full(18, 30)))
    forecast = analysis.forecast(1, effort=30 * change)
    return not forecast.low <= rng.poisson(rate * change ** rng.uniform(0.1, 1.2)) <= forecast.high


def dwindling_effort_is_called_growth(rng: np.random.Generator) -> bool:
    effort = 80 * (1 - rng.uniform(0.7, 0.95) * weeks(rng))
    counts = rng.poisson(rng.uniform(0.1, 0.6) * effort)
    return srgm.trend(weekly(counts, effort=effort)).direction == "falling"


MISTAKES = (
    a_plateau_passes_a_target_just_under_it,
    a_steady_fall_fails_a_target_60_percent_above_it,
    a_quieter_last_period_raises_the_bound_by_a_tenth,
    the_interval_misses_at_triple_or_a_third_of_the_effort,
    dwindling_effort_is_called_growth,
)


def main() -> None:
    print(f"Mistakes in {RUNS} simulated histories each")
    for mistake in MISTAKES:
        share = np.mean([mistake(np.random.default_rng(seed)) for seed in range(RUNS)])
        print(f"  {mistake.__name__.replace('_', ' '):<58}{share:5.0%}", flush=True)
