"""The hazard models' likelihoods, written out afresh, and a slow search for their maxima."""

import numpy as np
from scipy import optimize, special

import srgm_plugins as srgm


def seeded(seed):
    """8 to 60 periods with up to four covariates, some idle, alike, rising or in odd units."""
    rng = np.random.default_rng(seed)
    k, width = int(rng.integers(8, 61)), int(rng.integers(0, 5))
    i, shared = np.arange(1.0, k + 1), rng.gamma(2, 1, k)
    kinds = [
        lambda: rng.gamma(rng.uniform(0.7, 6), 1, k),
        lambda: shared + rng.gamma(2, 0.3, k),
        lambda: np.cumsum(rng.gamma(1, 1, k)),
        lambda: rng.permutation(i % 3 == 0) * 1.0,
    ]
    x = np.array([kinds[rng.integers(4)]() for _ in range(width)]).reshape(-1, k)
    rates = i ** rng.uniform(-0.7, 1.3) * np.exp(rng.normal(0.2, 0.4, width) / x.std(1) @ x)
    exposure = np.cumsum(rates * rng.gamma(8, 1, k))
    shares = np.diff(-np.expm1(-exposure / exposure[-1] * rng.uniform(0.05, 4)), prepend=0)
    counts = rng.multinomial(int(10 ** rng.uniform(1.3, 3)), shares / shares.sum())
    named = {f"x{j}": row * 10 ** rng.uniform(-4, 5) for j, row in enumerate(x)}
    return srgm.FailureCounts(i, counts, covariates=named)


def _softplus(x):
    return np.logaddexp(0, x)


def _of_hazard(h):
    return -np.log1p(-h)


def _truncated_logistic(i, u, v):
    d = np.exp(v)
    # The search is in c/d, which stays moderate however wide the S is.
    return _of_hazard(-np.expm1(-1 / d) * special.expit(i / d - u))


# −log(1 − h_i), from coordinates that may be any real numbers.
COX = {
    "cox-geometric": lambda i, u: np.exp(u) + 0 * i,
    "cox-negative-binomial": lambda i, u: _of_hazard(
        i * special.expit(u) ** 2 / (1 + special.expit(u) * (i - 1))
    ),
    "cox-weibull-2": lambda i, u: np.exp(u) * (2 * i - 1),
    "cox-weibull-3": lambda i, u, v: np.exp(u) * i**v,
    "cox-s": lambda i, u, v: _of_hazard(special.expit(u) * -np.expm1(-i * np.exp(v))),
    "cox-truncated-logistic": _truncated_logistic,
    "cox-salvia-bollinger": lambda i, u: np.log(i) + np.exp(u),
    "cox-generalized-salvia-bollinger": lambda i, u, v: np.exp(u) + np.log1p(np.exp(v) * (i - 1)),
}
LINKED = {"logit-hazard": _softplus, "probit-hazard": lambda e: -special.log_ndtr(-e)}
MODELS = [*COX, *LINKED]


def _profiled(log_shares, counts):
    n = counts.sum()
    logs = log_shares - special.logsumexp(log_shares, axis=-1, keepdims=True) + np.log(n)
    value = logs[..., counts > 0] @ counts[counts > 0] - n - special.gammaln(counts + 1).sum()
    return np.where(np.isfinite(value), value, -1e9)


@np.errstate(all="ignore")
def supremum(model, data, names, starts=6, seed=0):
    """The highest log-likelihood from many random starts, or that of the log-linear limit."""
    counts, rng = data.counts, np.random.default_rng(seed)
    i = np.arange(1.0, len(counts) + 1)
    x = np.array([data.covariates[k] / data.covariates[k].std() for k in names]).reshape(-1, len(i))
    own = COX[model].__code__.co_argcount - 1 if model in COX else 1

    def loglik(z):
        eta, first = z[:, own:] @ x, z.T[:own, :, None]
        rates = COX[model](i, *first) * np.exp(eta) if model in COX else LINKED[model](*first + eta)
        before = np.pad(np.cumsum(rates, -1)[:, :-1], ((0, 0), (1, 0)))
        # Rates near underflow are mostly rounding.
        usable = np.where(rates.max(-1, keepdims=True) > 1e-200, rates, np.nan)
        return _profiled(np.log(-np.expm1(-usable)) - before, counts)

    def climb(f, z):
        steps = 1e-6 * np.vstack([np.zeros(len(z)), np.eye(len(z)), -np.eye(len(z))])

        def loss(z):
            values = -f(z + steps)
            return values[0], (values[1 : len(z) + 1] - values[len(z) + 1 :]) / 2e-6

        return -optimize.minimize(loss, z, jac=True, method="BFGS", options={"gtol": 1e-6}).fun

    draws = np.dstack(
        [rng.normal(-2, 4, (starts, 60, own)), rng.normal(0, 0.8, (starts, 60, len(x)))]
    )
    best = max(climb(loglik, group[loglik(group).argmax()]) for group in draws)
    if model in LINKED:
        level = np.vstack([np.zeros_like(i), x])
        best = max(best, climb(lambda z: _profiled(z @ level, counts), np.zeros(len(level))))
    return best
