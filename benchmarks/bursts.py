"""How often a covariate is chosen when failures come in bursts, and when plain AIC chooses one."""

import numpy as np

import srgm_plugins as srgm

RUNS = 300
PERIODS = 20
# The variance of the counts over their mean, and the first covariate's effect on the log rate.
WORLDS = (4, 0), (4, 2), (1, 0), (1, 0.7)


def world(seed: int, size: float, dispersion: float, columns: int = 1) -> srgm.FailureCounts:
    """Twenty periods of growth, in which only the first column may have an effect."""
    rng = np.random.default_rng(seed)
    x = rng.uniform(0, 1, (columns, PERIODS))
    means = 25 * np.exp(size * (x[0] - 0.5) - np.arange(PERIODS) / 12)
    if dispersion == 1:
        counts = rng.poisson(means)
    else:
        counts = rng.negative_binomial(means / (dispersion - 1), 1 / dispersion)
    covariates = {f"x{k}": row for k, row in enumerate(x)}
    return srgm.FailureCounts(np.arange(1, PERIODS + 1), counts, covariates=covariates)


def choices(seed: int, size: float, dispersion: float) -> list[bool]:
    """For plain AIC and for our ranking: whether it chose the true covariate, or else any."""
    ranking = srgm.compare_covariates(world(seed, size, dispersion, 3), ["cox-geometric"])
    winners = min(ranking.ranked, key=lambda fit: fit.aic), ranking.best
    if size:
        return ["x0" in fit.covariates for fit in winners]
    return [bool(fit.covariates) for fit in winners]


def main() -> None:
    print(f"Covariates chosen, of three, in {RUNS} histories each: by plain AIC, and by srgm")
    for dispersion, size in WORLDS:
        plain, ours = np.mean([choices(seed, size, dispersion) for seed in range(RUNS)], axis=0)
        print(
            f"  variance / mean {dispersion}, effect × {np.exp(size):.1f}: {plain:4.0%} {ours:4.0%}"
        )
