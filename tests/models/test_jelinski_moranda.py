"""Both forms against exact arithmetic, and the posterior against direct integration."""

import math

import numpy as np
import pytest
from scipy import stats

import srgm_plugins as srgm
from srgm_models import GammaPrior
from tests import histories

TABLE = histories.reference("jelinski_moranda.csv")
JM, BJM = "jelinski-moranda", "bayesian-jelinski-moranda"


@pytest.mark.parametrize("name", ["papers/sys3", "papers/sys40"])
def test_every_prefix_matches_exact_arithmetic(name):
    data, rows = histories.real(name), [row for row in TABLE if row["data"] == name]
    for row in rows:
        past = data.first(int(row["n"]))
        assert srgm.fit(JM, past).params["N"] == float(row["jm_N"])
        free = srgm.fit(BJM, past).probability_fault_free()
        assert free == pytest.approx(float(row["bjm_fault_free"]), abs=1e-6)
    for model, column in (JM, "jm_u"), (BJM, "bjm_u"):
        due = [float(row[column]) for row in rows if row[column]]
        assert srgm.prequential(model, data, start=2).u == pytest.approx(due, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "start", "stop"), [("sys3", 18, 38), ("sys40", 51, 101), ("r-example", 30, 130)]
)
def test_the_bayesian_form_has_the_better_u_plot(name, start, stop):
    jm, bjm = (srgm.prequential(m, srgm.example(name).first(stop), start) for m in (JM, BJM))
    assert bjm.u_distance < jm.u_distance


def test_a_claim_of_perfection_comes_with_a_warning():
    fit = srgm.fit(JM, srgm.example("sys3"))
    assert fit.params["N"] == 38
    assert "perfect" in fit.message


class Grid:
    """The posterior by the midpoint rule in the first rate and in phi."""

    def __init__(self, data, priors, rates, phis):
        middles = (np.arange(1600) + 0.5) / 1600
        rate, self.phi = np.broadcast_arrays(rates * middles[:, None], phis * middles)
        logs = sum(
            (p.shape - 1) * np.log(x) - p.rate * x
            for p, x in zip(priors, (rate, self.phi), strict=True)
        )
        for i, gap in enumerate(data.gaps):
            step = np.maximum(rate - i * self.phi, 1e-300)
            logs = logs + np.log(step) - step * gap
        self.now = np.maximum(rate - data.n_failures * self.phi, 0)
        weights = np.exp(logs - self.now * data.quiet - logs.max())
        self.weights = weights / weights.sum()

    def mean(self, values):
        return pytest.approx((self.weights * values).sum(), abs=2e-3)


@pytest.mark.parametrize("quiet", [0, 6])
@pytest.mark.parametrize(
    "priors", [(GammaPrior(), GammaPrior()), (GammaPrior(3, 4), GammaPrior(1.5, 20))]
)
def test_the_posterior_matches_numerical_integration(priors, quiet):
    data = srgm.FailureTimes.from_gaps([1, 2, 0.5, 3, 2, 5, 4, 9], quiet=quiet)
    fit = srgm.fit(BJM, data, rate_prior=priors[0], phi_prior=priors[1])
    grid = Grid(data, priors, rates=3.1, phis=0.4137)
    now, phi = grid.now, grid.phi

    assert fit.probability_fault_free() == grid.mean(now == 0)
    assert fit.reliability(7) == grid.mean(np.exp(-7 * now))
    assert fit.probability_more_faults_than(2) == grid.mean(now > 2 * phi)
    assert fit.probability_rate_at_most(0.1) == grid.mean(now <= 0.1)
    assert grid.mean(now <= fit.rate_quantile(0.9)) == 0.9
    assert fit.probability_target_met(2, 0.8) == grid.mean(np.exp(-2 * now) >= 0.8)
    third = np.maximum(now - 2 * phi, 0)
    assert fit.probability_gap_exceeds(3, 5) == grid.mean((third > 0) * np.exp(-5 * third))

    def first(holds):
        return next(k for k in range(99) if holds(k))

    assert fit.remaining_quantile(0.7) == first(lambda k: grid.weights[now <= k * phi].sum() >= 0.7)
    assert fit.fixes_needed(5, 0.8) == first(
        lambda k: (grid.weights * np.exp(-5 * np.maximum(now - k * phi, 0))).sum() > 0.8
    )


def test_a_long_history_has_a_posterior_near_the_maximum_likelihood():
    data = srgm.simulate(JM, {"N": 1000, "phi": 1e-5}, n_failures=831, seed=1)
    bayes, classic = srgm.fit(BJM, data), srgm.fit(JM, data)
    assert bayes.remaining_quantile(0.5) == pytest.approx(classic.remaining_faults, rel=0.05)
    assert bayes.interval("total_faults") == pytest.approx(classic.interval("N"), rel=0.01)
    assert 0 <= bayes.probability_fault_free() < 1e-10
    assert math.isfinite(bayes.fixes_needed(1000, 0.9))


def test_priors_from_moments_and_percentiles():
    def frozen(prior):
        return stats.gamma(prior.shape, scale=1 / prior.rate)

    assert frozen(GammaPrior.from_moments(3, 2)).stats() == pytest.approx((3, 2))
    prior = GammaPrior.from_percentiles(0.01, 0.08, levels=(0.05, 0.95))
    assert frozen(prior).cdf([0.01, 0.08]) == pytest.approx([0.05, 0.95])
