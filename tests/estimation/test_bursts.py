"""Covariates allow for bursts. Expected values come from closed forms and from known truths."""

import math

import numpy as np
import pytest
from scipy import stats

import srgm_plugins as srgm
from benchmarks.bursts import world

# With no growth the fit is a Poisson regression on two groups, whose means are 10 and 20.
GROUP = np.arange(12) % 2
BURSTY = np.array([2, 6, 17, 31, 4, 9, 18, 33, 3, 11, 16, 30])


def history(counts, **covariates):
    return srgm.FailureCounts(np.arange(1, len(counts) + 1), counts, covariates=covariates)


def test_the_dispersion_and_the_interval_of_two_groups_are_the_closed_forms():
    fit = srgm.fit("cox-geometric", history(BURSTY, x=GROUP))
    means = np.where(GROUP, 20, 10)
    assert fit.loglik == pytest.approx(stats.poisson.logpmf(BURSTY, means).sum())
    # Each group has five degrees of freedom, and Welch's formula pools them.
    dispersion = ((BURSTY - means) ** 2).sum() / (5 * 10 + 5 * 20)
    freedom = (10 + 20) ** 2 / (10**2 / 5 + 20**2 / 5)
    fields = fit.to_dict()
    assert (fields["dispersion"], fields["dispersion_df"]) == pytest.approx((dispersion, freedom))

    # At the upper end the limit is still the best fit, and there the groups' split is binomial.
    share = 1 / (1 + math.exp(-fit.interval("beta_x").high))
    fall = stats.binom.logpmf(120, 180, 2 / 3) - stats.binom.logpmf(120, 180, share)
    due = stats.chi2.ppf(0.95, 1) + (dispersion - 1) * stats.f.ppf(0.95, 1, freedom)
    assert 2 * fall == pytest.approx(due, rel=1e-4)
    assert "allow for bursts: the counts' variance is 7.2 times" in str(fit)


def test_standard_errors_follow_the_spread_of_the_estimates():
    fits = [srgm.fit("cox-geometric", world(seed, 1, dispersion=6)) for seed in range(50)]
    errors = [fit.standard_errors()["beta_x0"] for fit in fits if fit.status == "converged"]
    spread = np.std([fit.params["beta_x0"] for fit in fits])
    assert np.mean(errors) == pytest.approx(spread, rel=0.25)


@pytest.mark.parametrize(
    ("size", "dispersion", "fewest", "most"), [(0, 6, 0, 3), (2, 4, 17, 20), (1, 1, 17, 20)]
)
def test_of_twenty_histories_only_those_with_an_effect_show_one(size, dispersion, fewest, most):
    shown = chosen = 0
    for seed in range(20):
        data = world(seed, size, dispersion, columns=2)
        ranking = srgm.compare_covariates(data, ["cox-geometric"])
        chosen += bool(ranking.best.covariates)
        alone = next(fit for fit in ranking if fit.covariates == ("x0",))
        low, high = alone.interval("beta_x0")
        shown += not low <= 0 <= high
    assert fewest <= shown <= most
    assert fewest <= chosen <= most


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_bursts_change_the_order_and_not_the_scores(criterion):
    data = world(5, 0, dispersion=8, columns=3)
    ranking = srgm.compare_covariates(data, ["cox-geometric"], criterion="sse").ranked_by(criterion)
    rows = ranking.to_dict()["models"]
    assert ranking.best.covariates == ()
    assert min(rows, key=lambda row: row[criterion])["covariates"]
    for row in rows:
        alone = srgm.fit("cox-geometric", data, covariates=row["covariates"])
        assert row[criterion] == getattr(alone, criterion) < row["score_with_bursts"]
    charged = [row["score_with_bursts"] for row in rows]
    assert charged == sorted(charged)
    assert f"by {criterion.upper()} with bursts" in str(ranking)
    assert "does not allow for bursts" in str(ranking.ranked_by("sse"))


def test_a_search_by_steps_stops_at_noise():
    ranking = srgm.compare_covariates(world(0, 3, dispersion=4, columns=10), ["cox-geometric"])
    assert ranking.best.covariates == ("x0",)
    assert len(ranking) < 25


def test_a_plan_says_when_its_covariate_may_do_nothing():
    doubt = "does not show that x raises"
    assert doubt in str(srgm.fit("cox-geometric", history(BURSTY, x=GROUP)).allocate(budget=1))
    steady = history(np.where(GROUP, 20, 10), x=GROUP)
    assert doubt not in str(srgm.fit("cox-geometric", steady).allocate(budget=1))


def test_a_fit_through_every_count_says_that_bursts_are_unknown():
    fit = srgm.fit("cox-geometric", history([30, 25, 9], x=[1, 3, 1]))
    assert fit.to_dict()["dispersion"] is None
    assert "too few periods to measure bursts" in str(fit)
