"""Learn the forecast's constants from real histories, and write them. It needs JAX.

python -m benchmarks.learn FOLDER
"""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import numpy as np
from scipy.special import ndtri, softmax

import srgm_plugins as srgm
from benchmarks import histories
from benchmarks.backtest import simulated_cases
from srgm_plugins._forecasting import clock, experience

# In history lengths, each with its weight in the loss.
HORIZONS = {1 / 32: 0.5, 1 / 12: 1, 1 / 4: 1, 1 / 2: 0.5, 1: 1, 2: 0.3}
LEVELS = np.array([0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95])
CUTS, FOLDS = 48, 5
# A history is thinned to no fewer failures than this, and a past needs that many, and periods.
THINNEST, FEWEST = 60, 6
# Regressions that are averaged, and the bent terms in each.
MEMBERS, UNITS = 6, 8
STEPS, BATCH, RATE, DECAY, JITTER = 3000, 96, 0.01, 1.2e-3, 0.15
# The weight of the gate in the loss, beside those of the horizons.
GATE = 1
# Simulated histories, as a share of the real ones: they teach what a clean curve looks like.
SIMULATED = 0.25


def variants(counts: np.ndarray, rng: np.random.Generator) -> Iterator[np.ndarray]:
    """The history; then thinned, begun later and counted more coarsely; then warped in time."""
    yield counts
    thinned = rng.binomial(counts, min(THINNEST / counts.sum(), 1) ** rng.random())
    later = thinned[rng.integers(len(counts) // 6 + 1) :]
    k = rng.integers(1, max(len(later) // 25, 1) + 1) if rng.random() < 0.4 else 1
    yield later[: len(later) // k * k].reshape(-1, k).sum(1)
    times = np.repeat(np.arange(len(counts)), thinned) + rng.random(thinned.sum())
    speeds = np.exp(np.interp(np.linspace(0, 4, 64), range(5), rng.normal(0, 0.25, 5)))
    warped = np.interp(times, np.linspace(0, len(counts), 65), np.append(0, np.cumsum(speeds)))
    yield np.histogram(warped, np.linspace(0, speeds.sum(), min(len(counts), 200) + 1))[0]


def examples(real: list[histories.Real]) -> dict[str, np.ndarray]:
    """Each is a past, summarised, with what came in each horizon that the history covers."""
    rng, sizes, rows = np.random.default_rng(0), Counter(h.family for h in real), []
    horizons, counted = np.array(list(HORIZONS)), np.array(list(HORIZONS.values()))
    for history in real:
        for share in np.linspace(0.15, 0.92, CUTS):
            for counts in variants(history.counts, rng):
                seen = int(share * len(counts))
                if seen < FEWEST or counts[:seen].sum() < FEWEST:
                    continue
                past = experience.summarise(srgm.FailureCounts(range(1, seen + 1), counts[:seen]))
                ahead = np.maximum(np.round(horizons * seen), 1).astype(int)
                came = [counts[seen : seen + periods].sum() for periods in ahead]
                covered = counted * (seen + ahead <= len(counts))
                # Musa's systems come twice, as times and as counts.
                weight = sizes[history.family] ** -0.5 / (1 + (history.group == "musa"))
                rows.append((*past, ahead / seen, came, covered, weight, history.family))
    cases, ones = simulated_cases(2200, seed=5), np.ones(len(horizons))
    weight = SIMULATED * sum(row[-2] for row in rows) / len(cases)
    for case in cases:
        came = ones * case.horizon, ones * case.outcome, 1.0 * (horizons == case.horizon)
        rows.append((*experience.summarise(case.past), *came, weight, ""))
    names = "values", "rate", "scatter", "ahead", "came", "covered", "weight", "family"
    return dict(zip(names, map(np.array, zip(*rows, strict=True)), strict=True))


def _pinball(came, quantiles, levels):
    """In log(1 + failures), with its corner rounded."""
    import jax.numpy as xp

    error = xp.log1p(came)[..., None] - xp.log1p(xp.maximum(quantiles, 0))
    return ((levels - 0.5) * error + xp.sqrt(error**2 + 0.003) / 2).mean(-1)


def _quantiles(c, rate, scatter, ahead):
    """Of the count in each horizon: near enough those of the forecast, and smooth."""
    import jax.numpy as xp
    from jax.nn import softplus

    z, times = ndtri(LEVELS), ahead[..., None, None] * (np.arange(6)[:, None] + 0.5) / 6
    means = xp.exp(experience.log_rates(c[..., None], times, z, xp)).mean(2)
    means *= (ahead * rate[:, None])[..., None]
    # On square roots the scatter of a count is even, and its variance adds to that of the mean.
    burst, roots = experience.burstiness(c, scatter[:, None, None], xp), xp.sqrt(means + 0.1)
    middle = roots[..., z == 0]
    roots = middle + np.sign(z) * xp.sqrt((roots - middle) ** 2 + burst * z**2 / 4 + 1e-6)
    return (softplus(4 * roots) / 4) ** 2 - 0.1 - (burst - 1) / 4 * means / (means + burst)


def _loss(weights, x, rate, scatter, ahead, came, covered):
    import jax.numpy as xp

    c = experience.outlook(x, *weights, xp)[..., None, None]
    pinball = covered * _pinball(came, _quantiles(c, rate, scatter, ahead), LEVELS)
    # A gate passes on the rate now, so its upper quantile must hold for the next quarter too.
    # Simulated histories have that horizon alone, and no drift for a gate to fear.
    k = list(HORIZONS).index(1 / 4)
    now = (
        xp.exp(experience.log_rates(c[:, :, 0], 0.0, ndtri(0.9), xp))
        * (rate * ahead[:, k])[:, None]
    )
    gate = GATE * covered[:, k] * (covered.sum(1) > 1) * _pinball(came[:, k], now, 0.9)
    inner, outer, direct = weights
    penalty = (inner[:-1] ** 2).sum() + (outer**2).sum() + 30 * (direct[:-1] ** 2).sum()
    return 5 * (pinball.sum() + gate.sum()) / covered.sum() + DECAY / 2 * penalty


def _descend(weights, columns, batches, jitters):
    """Adam, with a rate that falls to 0."""
    import jax

    def step(state, batch):
        (weights, first, second), (t, rows, jitter) = state, batch
        x, *rest = (column[rows] for column in columns)
        slopes = jax.grad(_loss)(weights, x + jitter, *rest)
        first = jax.tree.map(lambda m, g: 0.9 * m + 0.1 * g, first, slopes)
        second = jax.tree.map(lambda v, g: 0.99 * v + 0.01 * g**2, second, slopes)
        rate = RATE * (1 - t / STEPS) * (1 - 0.99 ** (t + 1)) ** 0.5
        moved = jax.tree.map(lambda w, m, v: w - rate * m / (v**0.5 + 1e-8), weights, first, second)
        return (moved, first, second), None

    zeros = jax.tree.map(jax.numpy.zeros_like, weights)
    return jax.lax.scan(step, (weights, zeros, zeros), (np.arange(STEPS), batches, jitters))[0][0]


def exponent(real: list[histories.Real]) -> np.ndarray:
    """The mean and the spread of the power of effort, over each history's own likelihood."""
    timed = [h.first(len(h.counts), True) for h in real if h.effort is not None]
    belief = np.mean([softmax(clock.evidence(data, data.effort)) for data in timed], axis=0)
    mean = belief @ clock.EXPONENTS
    return np.array([mean, np.sqrt(belief @ (clock.EXPONENTS - mean) ** 2)])


def learn(real: list[histories.Real], table: dict[str, np.ndarray]) -> experience.Learned:
    """From those of the examples in `table` that are simulated or of the families in `real`."""
    import jax

    chances = table["weight"] * np.isin(table["family"], ["", *(h.family for h in real)])
    values, rng = table["values"], np.random.default_rng(0)
    centre, spread, d = values[chances > 0].mean(0), values[chances > 0].std(0), values.shape[1]
    x = experience.Learned(centre, spread, *[None] * 4).standard(values)
    columns = [x, *(table[name] for name in ("rate", "scatter", "ahead", "came", "covered"))]
    members = []
    for _ in range(MEMBERS):
        start = rng.normal(0, 0.2, (d + 1, UNITS)), np.zeros((UNITS, 8)), np.zeros((d + 1, 8))
        batches = rng.choice(len(x), (STEPS, BATCH), p=chances / chances.sum())
        jitters = rng.normal(0, JITTER, (STEPS, BATCH, d))
        members.append(jax.jit(_descend)(start, columns, batches, jitters))
    inner, outer, direct = (np.array(part, float) for part in zip(*members, strict=True))
    merged = np.hstack(inner), np.vstack(outer) / MEMBERS, direct.mean(0)
    found = centre, spread, *merged, exponent(real)
    return experience.Learned(*(np.round(part, 3) for part in found))


def without_each_family(real: list[histories.Real]) -> dict[str, experience.Learned]:
    """For each family, constants learned without it, nor a fifth of all histories."""
    folds, table, found = [[] for _ in range(FOLDS)], examples(real), {}
    for family, size in Counter(h.family for h in real).most_common():
        min(folds, key=len).extend([family] * size)
    for fold in folds:
        found |= dict.fromkeys(fold, learn([h for h in real if h.family not in fold], table))
    return found


if __name__ == "__main__":
    everything = histories.real(Path(sys.argv[1]))
    constants = asdict(learn(everything, examples(everything)))
    lines = (f'"{name}": {json.dumps(part.tolist())}' for name, part in constants.items())
    target = Path(experience.__file__).with_name("learned.json")
    target.write_text("{\n" + ",\n".join(lines).replace("], [", "],\n  [") + "\n}\n")
