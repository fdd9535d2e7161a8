"""A slow search for the highest likelihood that shares nothing with the estimator but formulas.

Differential evolution runs in boxes of several sizes. Only the high-precision value of each
winner counts, so rounding cannot invent a maximum.
"""

import mpmath as mp
import numpy as np
from scipy.optimize import differential_evolution
from scipy.special import gammaln

import srgm_plugins as srgm
from benchmarks import textbook
from srgm_plugins._plugins.declarations import logs_of, mapped, set_log
from srgm_plugins._plugins.registry import get_model


def _params(name, x, n):
    """The parameters at the points x, without the multiplier."""
    if name.startswith("littlewood"):
        slope = (np.exp(x[1]) - np.exp(x[0])) / ((n + 1) ** (1 + name.endswith("quadratic")) - 1)
        return srgm.Params({"theta0": (np.exp(x[0]) - slope) / n, "theta1": slope / n})
    params = srgm.Params()
    for p, u in zip(_free(name), x, strict=True):
        if p.role == "threshold":
            params[p.name] = u
        elif p.role == "count":
            params[p.name] = n + np.floor(np.exp(u))
        elif p.bounds == (0, 1):
            set_log(params, p.name, -np.exp(u))
        else:
            params[p.name] = np.sinh(u / 2) if p.bounds[0] < 0 else np.exp(u)
    return params


def _free(name):
    return [p for p in srgm.describe(name).parameters if p.role not in ("total", "hazard")]


def _profiled(name, data, params):
    model, n = get_model(name), data.n_failures
    params = mapped(params, lambda column: column[:, None])
    params.update({p.name: 1.0 for p in model.info.parameters if p.name not in params})
    if model.of_gaps:
        gaps = np.append(data.gaps, data.quiet)
        gap = model.gap_distribution(np.arange(1.0, n + 2), params)
        terms, exposure = (
            (gap.logpdf(gaps) - gap.logsf(gaps))[:, :n].sum(1),
            -gap.logsf(gaps).sum(1),
        )
    else:
        edges = np.append(0, getattr(data, "ends", data.end))
        m = model.mvf(edges, params)
        # Keeps the search away from where the curve's rise is lost to rounding.
        exposure = np.where(
            m[:, -1] - m[:, 0] > 1e-7 * m[:, -1] + 1e-290, m[:, -1] - m[:, 0], np.nan
        )
        if hasattr(data, "times"):
            terms = model.log_intensity(data.times, params).sum(1)
        else:
            k = data.counts[data.counts > 0]
            terms = np.log(np.diff(m)[:, data.counts > 0]) @ k - gammaln(k + 1).sum()
    values = terms + n * np.log(n / exposure) - n
    return np.where(np.isfinite(values), values, -1e12)


@np.errstate(all="ignore")
def best_loglik(name, data, boxes=(3, 7, 14, 30), generations=150):
    scaled, n = data.in_units_of(data.end), data.n_failures
    first = scaled.cumulative()[0][scaled.cumulative()[1] > 0][0]
    best = -np.inf
    for seed, size in enumerate(boxes):
        reach = first if name == "pareto3" else (1.2, 1, 3 * first, 0.5)[seed]
        found = differential_evolution(
            lambda x: -_profiled(name, scaled, _params(name, x, n)),
            [(0, reach) if p.role == "threshold" else (-size, size) for p in _free(name)],
            strategy="randtobest1bin",
            popsize=25,
            maxiter=generations,
            recombination=0.95,
            tol=0,
            atol=1e-8,
            seed=seed,
            polish=False,
            vectorized=True,
            updating="deferred",
        )
        if -found.fun > max(best + 1e-6, -1e11):
            best = np.fmax(best, exact(name, scaled, _params(name, found.x, n)))
    return best - n * np.log(data.end) * hasattr(data, "times")


def exact(name, data, params):
    """The likelihood in high precision, with more digits where the curve's tail needs them."""
    for digits in 90, 600:
        with mp.workdps(digits):
            values = {
                k: mp.exp(float(logs_of(params)[k])) if k in logs_of(params) else float(v)
                for k, v in params.items()
            }
            try:
                value = textbook.loglik(name, data, values, digits)
            except (ZeroDivisionError, TypeError):
                continue
            if np.isfinite(value):
                return value
    return -np.inf
