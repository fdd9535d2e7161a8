"""The warning where R's number is not the estimate, and the silence where it is."""

import re
import warnings

import numpy as np
import pytest
from scipy.stats import lomax

import srgm_plugins as srgm
from srgm_compat import ReliabilityWarning, duane, littlewood, moranda, musa, mvf

T = srgm.example("r-example").gaps


def one_warning(function, *args, **options):
    with pytest.warns(ReliabilityWarning) as caught:
        result = function(*args, **options)
    assert [w.filename for w in caught] == [__file__]
    return result, str(caught[0].message)


def stated_loss(message):
    return float(re.search(r"is (\S+) short", message)[1])


def test_the_warning_gives_the_loss_and_a_call_that_runs():
    def loglik(theta0, theta1):
        s = T.cumsum()
        return np.log(theta0 * theta1 / (1 + theta1 * s)).sum() - theta0 * np.log1p(theta1 * s[-1])

    fit, message = one_warning(musa.okumoto, T)
    assert fit.theta1 == pytest.approx(0.99994, abs=1e-5)
    assert stated_loss(message) == pytest.approx(loglik(42.102, 0.00027435) - loglik(**fit), 1e-3)
    setup, call = message.split("To get it: ")[1].split("; ")
    names = {"t": T}
    exec(setup, names)
    assert eval(call, names).params["theta0"] == pytest.approx(42.102, abs=1e-3)


def test_a_drift_to_huge_parameters_is_measured():
    t = srgm.example("xie30").gaps
    fit, message = one_warning(littlewood.verall, t, linear=False)
    assert fit.rho > 1e8
    assert "littlewood-verrall-quadratic" in message
    scale = fit.theta0 + fit.theta1 * np.arange(1, len(t) + 1) ** 2
    maximum = float(re.search(r"maximum is (\S+),", message)[1])
    at_r = lomax.logpdf(t, fit.rho, scale=scale).sum()
    assert stated_loss(message) == pytest.approx(maximum - at_r, rel=1e-3)


@pytest.mark.parametrize(
    ("function", "t", "options", "parameter"),
    [
        (duane, srgm.example("poornima38").gaps[::-1], {}, "rho"),
        (littlewood.verall, T, {"method": "CG", "maxit": 10}, "rho"),
        (moranda.geometric, T[::-1], {"init": (0.5, 1.5)}, "theta"),
    ],
)
def test_outside_the_domain(function, t, options, parameter):
    fit, message = one_warning(function, t, **options)
    assert fit[parameter] < 0
    assert "outside the model's domain" in message
    assert "srgm.fit(" in message


def test_no_warning_where_r_is_right():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        duane(T)
        moranda.geometric(T)
        musa.okumoto(T, init=(0, 0.001), tol=1e-12)
        littlewood.verall(srgm.example("xie30").gaps)
        mvf.ver.quad(0, 1, 2, T)


def test_nan_from_the_quadratic_curve():
    values, message = one_warning(mvf.ver.quad, 44.9, 44.5, 6.2, T)
    assert np.isnan(values).all()
    assert 'srgm.fit("littlewood-verrall-quadratic"' in message


def test_a_scale_that_runs_out_before_the_next_gap_is_outside_the_domain():
    _, message = one_warning(littlewood.verall, [5, 4, 1], init=(3.5, -1, 2), maxit=0)
    assert "outside the model's domain" in message


@pytest.mark.parametrize(
    ("function", "t", "why"),
    [(moranda.geometric, [5], "at least 2 failures"), (duane, [0, 3, 4, 9, 20], "at time 0")],
)
def test_without_a_maximum_rs_answer_comes_with_the_reason(function, t, why):
    fit, message = one_warning(function, t)
    assert np.isfinite(list(fit.values())).all()
    assert "cannot be confirmed" in message
    assert why in message


def test_a_broken_check_does_not_take_the_result_away(monkeypatch):
    monkeypatch.setattr(srgm, "fit", lambda *_: 1 / 0)
    with pytest.warns(UserWarning, match="could not be checked.*ZeroDivisionError"):
        assert duane(T).rho == pytest.approx(0.6122738)
