"""The quick likelihood of hazard models and its derivatives, against slow and plain ones."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import poisson

import srgm_plugins as srgm
from benchmarks.brute_hazards import MODELS, seeded, supremum
from srgm_plugins._estimation.general import Scaled, Surface
from srgm_plugins._estimation.general.ceiling import ceiling
from srgm_plugins._estimation.general.scores import ScoredSurface
from srgm_plugins._estimation.objectives import Counts
from srgm_plugins._estimation.result import workings_of

WEEKS = srgm.FailureCounts(
    7.0 * np.arange(1, 9),
    [9, 21, 0, 19, 6, 13, 5, 2],
    covariates={"x0": [40, 90, 35, 100, 30, 95, 50, 80], "x1": [3, 2, 6, 4, 1, 5, 2, 6]},
)


@pytest.mark.parametrize("fixed", [{}, {"beta_x0": 0.01}])
@pytest.mark.parametrize("name", MODELS)
def test_the_derivatives_are_those_of_the_curves_own_likelihood(name, fixed):
    data = WEEKS
    whole = workings_of(srgm.fit(name, data)).model
    for model in whole, *whole.limit_curves.values():
        surface = Surface(model, Scaled(data, data.end), fixed=fixed)
        plain = Counts(model, surface.data)

        def value(x, surface=surface, plain=plain):
            return plain.best(surface.params_at(x))[0]

        x = np.array([0.1 if axis.is_coefficient else 0.2 for axis in surface.axes])
        with np.errstate(all="ignore"):
            (point,) = ScoredSurface(surface).measure(x[None])
            steps = 1e-3 * point.directions
            up = np.array([value(x + step) for step in steps])
            down = np.array([value(x - step) for step in steps])
            middle = value(x)
            assert [point.value, surface(x[None])[0]] == pytest.approx([middle, middle])
        assert point.slope == pytest.approx((up - down) / 2e-3, rel=1e-3, abs=1e-3)
        assert point.curvature == pytest.approx((2 * middle - up - down) / 1e-6, 1e-3, abs=1e-2)


# In each, the best guess lies on a lower hill, or on the way to the limit.
@pytest.mark.parametrize(
    ("seed", "model"),
    [(76, "probit-hazard"), (96, "probit-hazard"), (45, "cox-negative-binomial")],
)
def test_a_hill_at_a_small_total_is_found(seed, model):
    data = seeded(seed)
    fit = srgm.fit(model, data)
    assert fit.loglik > supremum(model, data, fit.covariates, starts=3) - 1e-4


def test_a_hazard_that_has_rounded_to_one_makes_no_hill():
    data = seeded(107)
    fit = srgm.fit("cox-weibull-2", data)
    assert fit.loglik == pytest.approx(supremum(fit.model, data, fit.covariates, 2), abs=1e-4)


@pytest.mark.parametrize("name", ["logit-hazard", "cox-negative-binomial", "cox-weibull-2"])
def test_the_ceiling_of_a_limit_is_just_above_a_poisson_regression(name):
    gaps = []
    for seed in range(12):
        data = seeded(seed)
        [limit] = workings_of(srgm.fit(name, data)).model.limit_curves.values()
        number = np.arange(1, len(data.ends) + 1)
        # How each hazard grows with the period as it vanishes.
        growth = {"cox-negative-binomial": number, "cox-weibull-2": 2 * number - 1}.get(name, 1)
        columns = [(x - x.mean()) / x.std() for x in data.covariates.values()]
        design = np.array([np.ones(len(number)), *columns])

        def loss(beta, counts=data.counts, design=design, growth=growth):
            return -poisson.logpmf(counts, growth * np.exp(beta @ design)).sum()

        best = -minimize(loss, np.zeros(len(design))).fun
        gaps.append(ceiling(limit, data.counts) - best)
    assert min(gaps) > -1e-6
    assert np.median(gaps) < 0.5
