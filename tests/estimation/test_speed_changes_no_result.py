"""What the estimator does for speed must change no result, and rounding must not pass for one."""

import copy

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import srgm_plugins as srgm
from srgm_plugins._estimation.general import drafts
from tests import histories, plain_curves

# Where rounding did pass for a maximum, beside the bundled examples.
MISLEADING = {
    "gompertz": ["sys5g"],
    "pareto2": ["ss1ag", "ss1cg", "ss3g", "sys3g"],
    "truncated-gumbel-min": ["sys5g"],
    "weibull-s": ["sys5g"],
    "yamada-exponential": ["sys40g"],
}


@pytest.mark.parametrize("name", plain_curves.MVF)
def test_a_curve_given_as_mvf_alone_is_never_converged_on_a_ridge(register, name):
    register(
        describe=lambda: srgm.ModelInfo("alone", srgm.describe(name).parameters),
        mvf=lambda t, params: plain_curves.MVF[name](t, **params),
    )
    real = (histories.real(f"musa/{stem}") for stem in MISLEADING.get(name, ()))
    for data in [*map(srgm.example, ("sys3", "poornima38", "xie30")), *real]:
        built_in, alone = srgm.fit(name, data), srgm.fit("alone", data)
        if built_in.status == "boundary":
            assert alone.status != "converged", alone
        else:
            assert alone.status == "converged", alone
            assert alone.loglik == pytest.approx(built_in.loglik, abs=1e-4)


# Each limit's exponent, and its curve and rate on a history that ends at 1.
CURVES = {
    "ExponentialDecay": ("b", lambda t, b: -np.expm1(-b * t), lambda t, b: b * np.exp(-b * t)),
    "ExponentialGrowth": ("b", lambda t, b: np.expm1(b * t), lambda t, b: b * np.exp(b * t)),
    "PowerLaw": ("theta", lambda t, k: t**k, lambda t, k: k * t ** (k - 1)),
}


@pytest.mark.parametrize("limit", CURVES)
def test_a_limit_is_solved_as_a_bounded_search_solves_it(limit):
    key, curve, rate = CURVES[limit]
    for data in map(histories.awkward, range(24)):
        data = data.in_units_of(data.end)

        def loss(u, data=data):
            b = np.exp(u)
            if isinstance(data, srgm.FailureTimes):
                return -np.log(rate(data.times, b) / curve(1, b)).sum()
            shares = np.diff(curve(data.ends, b), prepend=0) / curve(1, b)
            return -data.counts[data.counts > 0] @ np.log(shares[data.counts > 0])

        best = minimize_scalar(loss, bounds=(-20, 3.5), options={"xatol": 1e-9})
        with np.errstate(all="ignore"):
            found = getattr(srgm.limits, limit).fit(data, "mle")
        assert loss(np.log(found[key])) < best.fun + 1e-8
        total = found.get("a", found.get("rho")) * curve(1, found[key])
        assert total == pytest.approx(data.n_failures)


@pytest.mark.parametrize("counts", [[9, 0, 0], [0, 0, 9], [3, 3, 3]])
@pytest.mark.parametrize("name", ["goel-okumoto", "inflection-s", "weibull"])
def test_counts_that_leave_an_exponent_no_root_have_no_maximum(name, counts):
    assert srgm.fit(name, srgm.FailureCounts([1, 2, 3], counts)).status != "converged"


def test_no_fit_depends_on_the_fits_before_it():
    names = "pareto2", "gompertz", "inflection-s", "weibull", "gamma"
    for data in map(histories.awkward, range(4)):
        alone = [srgm.fit(name, copy.copy(data)).to_dict() for name in names]
        assert [srgm.fit(name, data).to_dict() for name in names] == alone


@pytest.mark.parametrize("name", ["gamma", "gompertz", "pareto3", "lehmann-laplace-1"])
def test_a_draft_leads_to_the_maximum_of_the_exact_times(monkeypatch, name):
    data = srgm.simulate("inflection-s", {"a": 2500, "b": 1, "c": 9}, end=5, seed=3)
    assert data.n_failures > drafts._LONG
    drafted = srgm.fit(name, data)
    monkeypatch.setattr(drafts, "_LONG", np.inf)
    exact = srgm.fit(name, copy.copy(data))
    assert (drafted.status, drafted.limit) == (exact.status, exact.limit)
    assert drafted.loglik == pytest.approx(exact.loglik, abs=1e-5)
