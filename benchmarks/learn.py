"""Learn the forecast's constants from real histories, and write them. It needs JAX.

python -m benchmarks.learn FOLDER
"""

import json
import sys
from collections import Counter
from dataclasses import asdict
from functools import cache
from pathlib import Path

import numpy as np
from scipy.special import ndtri, softmax

from benchmarks import histories
from benchmarks.lessons import GATE_SPAN, MOMENTS, Lesson, Lessons, lessons
from srgm_plugins._forecasting import clock, experience
from srgm_plugins._forecasting.experience import Learned, Outlook
from srgm_plugins._forecasting.timeline import SPELL

LEVELS = np.array([0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95])
SCORES = ndtri(LEVELS)
GATE_LEVEL = 0.9
# A gate is passed just when the data looks best, so its bound is learned at higher levels on real
# histories. Failures resume after a quiet spell far more often in test phases than in trackers.
TRACKER_GATE_LEVEL = 0.93
TEST_PHASE_GATE_LEVEL = 0.98
FOLDS = 5
# The networks that are averaged, and the hidden units of each.
NETWORKS = 6
UNITS = 8
OUTPUTS = len(Outlook._fields)
STEPS = 3000
BATCH = 96
LEARNING_RATE = 0.01
# Weights are drawn toward 0, and those that bypass the hidden layer the more so.
DECAY = 8e-4
DIRECT_DECAY = 30
# The noise added to each standardised summary, so that no small change in one matters much.
JITTER = 0.15
# Weights in the loss, beside those of the horizons: of the rate in each spell, of the gate, and of
# a higher bound for better data.
SPELL_WEIGHT = 0.8
GATE_WEIGHT = 1.0
ORDER_WEIGHT = 5.0
# Simulated lessons, as a share of the real ones.
SIMULATED = 0.27
# Releases are decided on test phases, of which there are few. So their gates count this much more.
TEST_PHASE_GATE = 25
# The networks are surer of the histories that they learned from than they should be of new ones.
WIDER = 1.05


def _pinball(came, quantiles, levels):
    """In log(1 + failures), with its corner rounded."""
    import jax.numpy as xp

    error = xp.log1p(came)[..., None] - xp.log1p(xp.maximum(quantiles, 0))
    return ((levels - 0.5) * error + xp.sqrt(error**2 + 0.003) / 2).mean(-1)


def _outlook(summaries, weights):
    """Its values are indexed by lesson, with room for a time and a level."""
    import jax.numpy as xp

    return experience.outlook_from(experience.outputs(summaries, *weights, xp)[..., None, None], xp)


def _count_quantiles(outlook, lesson):
    """Of the count in each horizon: near enough those of the forecast, and smooth."""
    import jax.numpy as xp
    from jax.nn import softplus

    parts = (np.arange(3)[:, None] + 0.5) / 3
    within = Outlook(*(value[..., None] for value in outlook))
    rates = xp.exp(
        experience.log_rates(within, lesson.horizons[..., None, None] * parts, SCORES, xp)
    )
    means = rates.mean(2) * (lesson.horizons * lesson.rate[:, None])[..., None]
    # On square roots the scatter of a count is even, and its variance adds to that of the mean.
    burstiness = 1 + lesson.scatter[:, None, None] * outlook.bursts
    roots = xp.sqrt(means + 0.1)
    middle = roots[..., SCORES == 0]
    apart = xp.sqrt((roots - middle) ** 2 + burstiness * SCORES**2 / 4 + 1e-6)
    roots = softplus(4 * (middle + np.sign(SCORES) * apart)) / 4
    return roots**2 - 0.1 - (burstiness - 1) / 4 * means / (means + burstiness)


def _log_rate_quantiles(outlook, moments, scores):
    """Of the rate over a spell: the doubt about its course, and its swing about that."""
    import jax.numpy as xp

    middle = experience.log_rates(outlook, moments, 0.0, xp)
    apart = experience.log_rates(outlook, moments, scores, xp) - middle
    swing = experience.log_swings(outlook, scores, xp) + outlook.lull
    return middle - outlook.lull + xp.sign(scores) * xp.sqrt(apart**2 + swing**2 + 1e-8)


def _loss(weights, lesson, level):
    import jax.numpy as xp

    outlook = _outlook(lesson.summaries, weights)
    rate = lesson.rate[:, None, None]
    counts = lesson.horizon_weights * _pinball(
        lesson.came, _count_quantiles(outlook, lesson), LEVELS
    )

    in_spells = rate * SPELL * xp.exp(_log_rate_quantiles(outlook, MOMENTS[:, None], SCORES))
    spells = SPELL_WEIGHT * lesson.spell_weights * _pinball(lesson.in_spells, in_spells, LEVELS)

    # A gate passes on the rate now, so its bound must hold for the time that follows too.
    bound = rate * xp.exp(_log_rate_quantiles(outlook, 0.0, ndtri(GATE_LEVEL)))
    gate = _pinball(lesson.in_gate, GATE_SPAN * bound[:, 0], level[:, None])
    gate = GATE_WEIGHT * lesson.gate_weight * gate

    better = _log_rate_quantiles(_outlook(lesson.better_summaries, weights), 0.0, ndtri(GATE_LEVEL))
    rise = better + xp.log(lesson.better_rate[:, None, None] / bound)
    order = ORDER_WEIGHT * xp.maximum(rise, 0)

    inner, outer, direct = weights
    size = (inner[:-1] ** 2).sum() + (outer**2).sum() + DIRECT_DECAY * (direct[:-1] ** 2).sum()
    total = counts.sum() + spells.sum() + gate.sum() + order.sum()
    return 5 * total / lesson.horizon_weights.sum() + DECAY / 2 * size


def _descend(weights, batches, levels, jitters):
    """Adam, with a learning rate that falls to 0."""
    import jax

    def step(state, given):
        weights, first, second = state
        t, batch, level, jitter = given
        batch = batch._replace(
            summaries=batch.summaries + jitter, better_summaries=batch.better_summaries + jitter
        )
        slopes = jax.grad(_loss)(weights, batch, level)
        first = jax.tree.map(lambda m, g: 0.9 * m + 0.1 * g, first, slopes)
        second = jax.tree.map(lambda v, g: 0.99 * v + 0.01 * g**2, second, slopes)
        rate = LEARNING_RATE * (1 - t / STEPS) * (1 - 0.99 ** (t + 1)) ** 0.5
        moved = jax.tree.map(lambda w, m, v: w - rate * m / (v**0.5 + 1e-8), weights, first, second)
        return (moved, first, second), None

    zeros = jax.tree.map(jax.numpy.zeros_like, weights)
    state, _ = jax.lax.scan(
        step, (weights, zeros, zeros), (np.arange(STEPS), batches, levels, jitters)
    )
    return state[0]


@cache
def _compiled_descent():
    import jax

    return jax.jit(_descend)


def exponent(real: list[histories.Real]) -> np.ndarray:
    """The mean and the spread of the power of effort, over each history's own likelihood."""
    timed = [h.first(len(h.counts), True) for h in real if h.effort is not None]
    belief = np.mean([softmax(clock.evidence(data, data.effort)) for data in timed], axis=0)
    mean = belief @ clock.EXPONENTS
    return np.array([mean, np.sqrt(belief @ (clock.EXPONENTS - mean) ** 2)])


def learn(real: list[histories.Real], known: Lessons) -> Learned:
    """From those of the lessons that are simulated, or of the families in `real`."""
    rng = np.random.default_rng(0)
    chances = known.weights * np.isin(known.families, [history.family for history in real])
    simulated = known.groups == "simulated"
    chances[simulated] = SIMULATED * chances.sum() / simulated.sum()
    used = known.table.summaries[chances > 0]
    scale = Learned(used.mean(0), used.std(0), *[None] * 4)
    is_test_phase = np.isin(known.groups, ["effort", "musa"])
    table = known.table._replace(
        summaries=scale.standard(known.table.summaries),
        better_summaries=scale.standard(known.table.better_summaries),
        gate_weight=known.table.gate_weight * np.where(is_test_phase, TEST_PHASE_GATE, 1),
    )
    levels = np.select(
        [is_test_phase, simulated], [TEST_PHASE_GATE_LEVEL, GATE_LEVEL], TRACKER_GATE_LEVEL
    )
    inputs = used.shape[1]
    networks = []
    for _ in range(NETWORKS):
        start = (
            rng.normal(0, 0.2, (inputs + 1, UNITS)),
            np.zeros((UNITS, OUTPUTS)),
            np.zeros((inputs + 1, OUTPUTS)),
        )
        rows = rng.choice(len(chances), (STEPS, BATCH), p=chances / chances.sum())
        batches = Lesson(*(column.astype(np.float32)[rows] for column in table))
        jitters = rng.normal(0, JITTER, (STEPS, BATCH, inputs))
        networks.append(_compiled_descent()(start, batches, levels[rows], jitters))
    inner, outer, direct = (np.array(part, float) for part in zip(*networks, strict=True))
    # Side by side, with their outputs averaged, the networks are one.
    direct = direct.mean(0)
    for spread in "spread", "early_spread", "late_spread":
        direct[-1, Outlook._fields.index(spread)] += np.log(WIDER)
    merged = np.hstack(inner), np.vstack(outer) / NETWORKS, direct
    found = scale.centre, scale.spread, *merged, exponent(real)
    return Learned(*(np.round(part, 3) for part in found))


def without_each_family(real: list[histories.Real], known: Lessons) -> dict[str, Learned]:
    """For each family, constants learned without it, nor a fifth of all histories."""
    folds, found = [[] for _ in range(FOLDS)], {}
    for family, size in Counter(h.family for h in real).most_common():
        min(folds, key=len).extend([family] * size)
    for fold in folds:
        found |= dict.fromkeys(fold, learn([h for h in real if h.family not in fold], known))
    return found


def write(constants: Learned) -> None:
    lines = (f'"{name}": {json.dumps(part.tolist())}' for name, part in asdict(constants).items())
    target = Path(experience.__file__).with_name("learned.json")
    target.write_text("{\n" + ",\n".join(lines).replace("], [", "],\n  [") + "\n}\n")


if __name__ == "__main__":
    everything = histories.real(Path(sys.argv[1]))
    write(learn(everything, lessons(everything)))
