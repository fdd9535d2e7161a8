"""The drop-in as an R user meets it. Its numbers are held against R's in conformance/."""

import inspect
import pickle
import subprocess
import sys
import warnings
from operator import attrgetter

import numpy as np
import pandas as pd
import pytest

import srgm_compat
import srgm_plugins as srgm
from srgm_compat import _nelder_mead, _objectives, duane, littlewood, moranda, musa, mvf
from srgm_compat._control import read_control

pytestmark = pytest.mark.filterwarnings("ignore::srgm_compat.ReliabilityWarning")

T = srgm.example("r-example").gaps
LABELS = "xlab='time', ylab='Cumulated failures and estimated mean value function{}', main=None"
NINE = (
    "duane_par1, duane_par2, lit_par1, lit_par2, lit_par3, mor_par1, mor_par2, musa_par1, musa_par2"
)
# The usage sections of R's help pages.
USAGE = {
    "duane": "t, init=(1, 1), method='Nelder-Mead', maxit=10000",
    "littlewood.verall": "t, linear=True, init=(1, 1, 1), method='Nelder-Mead', maxit=10000",
    "moranda.geometric": f"t, init=(0, 1), tol={sys.float_info.epsilon**0.25}",
    "musa.okumoto": f"t, init=(0, 1), tol={sys.float_info.epsilon**0.25}",
    "mvf.duane": "rho, theta, t",
    "mvf.mor": "D, theta, t",
    "mvf.musa": "theta0, theta1, t",
    "mvf.ver.lin": "theta0, theta1, rho, t",
    "mvf.ver.quad": "theta0, theta1, rho, t",
    "duane.plot": "rho, theta, t, " + LABELS.format(""),
    "littlewood.verall.plot": "theta0, theta1, rho, t, linear=True, " + LABELS.format(""),
    "moranda.geometric.plot": "D, theta, t, " + LABELS.format(""),
    "musa.okumoto.plot": "theta0, theta1, t, " + LABELS.format(""),
    "total.plot": f"{NINE}, t, linear=True, " + LABELS.format("s"),
    "rel.plot": f"{NINE}, t, linear=True, ymin=None, ymax=None, "
    "xlab='time', ylab='relative error', main=None",
}


@pytest.mark.parametrize("name", USAGE)
def test_both_spellings_are_one_function_with_rs_arguments(name):
    function = attrgetter(name)(srgm_compat)
    assert function is getattr(srgm_compat, name.replace(".", "_"))
    assert {name.split(".")[0], name.replace(".", "_")} <= set(srgm_compat.__all__)
    assert USAGE[name] == ", ".join(
        p.name if p.default is p.empty else f"{p.name}={p.default!r}"
        for p in inspect.signature(function).parameters.values()
        if p.kind is p.POSITIONAL_OR_KEYWORD
    )


@pytest.mark.parametrize(
    ("statement", "spared"),
    [("from srgm_compat import *", "click"), ("import srgm_compat._command", "numpy")],
)
def test_importing_loads_nothing_heavy(statement, spared):
    code = f"import sys; {statement}; print(*{{m.split('.')[0] for m in sys.modules}})"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "srgm_compat" in loaded
    assert not {"scipy", "matplotlib", "rich", "rpy2", "srgm_models", spared} & set(loaded)


def test_a_result_reads_and_prints_as_rs_list():
    fit = duane(T)
    assert repr(fit) == str(fit) == "$rho\n[1] 0.6122738\n\n$theta\n[1] 0.4743446\n"
    assert dict(fit) == {"rho": fit.rho, "theta": fit.theta}
    assert pickle.loads(pickle.dumps(fit)) == fit
    with pytest.raises(KeyError, match="rho or theta"):
        fit["D"]
    with pytest.raises(AttributeError):
        fit.rho = 1


@pytest.mark.parametrize("convert", [list, tuple, pd.Series, pd.DataFrame, np.int32])
def test_any_vector_will_do(convert):
    assert moranda.geometric(convert(T)) == moranda.geometric(T)


@pytest.mark.parametrize(
    "function",
    [duane, littlewood.verall, moranda.geometric, musa.okumoto, lambda t: mvf.musa(1, 1, t)],
)
@pytest.mark.parametrize(
    ("t", "message"),
    [
        ([], "empty"),
        ([1, np.nan, 3], "nan at position 2"),
        ([1, None, 3], "nan at position 2"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), "nan at position 2"),
        ([1, 2, np.inf], "inf at position 3"),
        ([-1, 2, 3], "-1 at position 1"),
        (["1", "2"], "not numeric"),
        ([[1, 2], [3]], "not numeric"),
        (None, "not numeric"),
        (np.ones((3, 2)), "one column"),
        (srgm.example("sys3"), r"pass its \.gaps"),
    ],
)
def test_impossible_times_are_refused(function, t, message):
    with pytest.raises(srgm.DataError, match=message):
        function(t)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"linear": "FALSE"}, "linear is 'FALSE'"),
        ({"linear": 2}, "give True, or False"),
        ({"init": (1, 1)}, "init needs 3 numbers"),
        ({"method": "B"}, "ambiguous"),
        ({"method": "bfgs"}, "unknown: give one of Nelder-Mead, BFGS"),
        ({"maxit": np.inf}, "'maxit' is not an integer"),
        ({"reltol": (1, 2)}, "reltol should have length 1"),
        ({"method": "CG", "ndeps": (0, 0, 0)}, "non-finite finite-difference"),
        ({"method": "L", "lmm": 0}, "lmm is 0"),
        ({"method": "SANN", "temp": 0}, "temp is 0"),
        ({"method": "SANN", "seed": -1}, "seed is -1"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(srgm.InputError, match=message):
        littlewood.verall(T, **options)


@pytest.mark.parametrize("method", ["Nelder-Mead", "BFGS", "CG", "L-BFGS-B", "SANN"])
@pytest.mark.parametrize("maxit", [0, -3])
def test_no_iterations_return_init(method, maxit):
    assert duane(T, (0.3, 0.7), method, maxit, parscale=(7, 3)) == {"rho": 0.3, "theta": 0.7}


def test_rs_own_warnings():
    with pytest.warns(UserWarning, match="unknown names in control: rel, foo"):
        assert duane(T, rel=0.1, foo=None, trace=0) == duane(T)
    with pytest.warns(UserWarning, match="uses 'factr'"):
        duane(T, method="L", reltol=0.1)
    with pytest.warns(UserWarning, match="NA/Inf replaced"):
        musa.okumoto(T, init=(-1, 1))


def test_annealing_is_seeded_and_finds_the_root():
    t = srgm.example("xie30").gaps
    s = t.cumsum()
    theta = len(t) / np.log(s[-1] / s).sum()
    fit = duane(t, method="SANN", temp=0.01)
    assert fit == pytest.approx({"rho": len(t) / s[-1] ** theta, "theta": theta}, abs=0.02)
    assert fit == duane(t, method="SANN", temp=0.01)
    for change in {"seed": 1}, {"temp": 10}, {"tmax": 100}:
        assert fit != duane(t, method="SANN", **{"temp": 0.01, **change})


@pytest.mark.parametrize("linear", [True, False])
@pytest.mark.parametrize("n", [3, 100, 5000])
def test_the_shortcut_stays_within_its_doubt(linear, n):
    random = np.random.default_rng(n)
    t = random.exponential(100, n)
    exact = _objectives.littlewood_verall(t, linear)
    shortcut = _objectives.littlewood_verall_shortcut(t, linear)
    for theta0, theta1, rho in (10 ** random.uniform(-3, 9, (100, 3))).tolist():
        last = n if linear else n * n
        for x in (
            [theta0, theta1, rho],
            [-0.99999 * theta1, theta1, rho],
            [theta0, -0.99999 * theta0 / last, -rho],
        ):
            assert abs(shortcut.objective(x) - exact(x)) <= shortcut.doubt()


def test_a_close_comparison_abandons_the_shortcut():
    t = srgm.example("xie30").gaps
    objective, doubt = _objectives.littlewood_verall_shortcut(t, True)
    control = read_control({"maxit": 10000, "reltol": 0}, 3)
    with pytest.raises(_nelder_mead.TooClose):
        _nelder_mead.nelder_mead(objective, [1.0, 1.0, 1.0], control, doubt)


def test_overflow_and_nan_raise_no_numpy_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert mvf.mor(1, 800, 1).tolist() == [np.inf]
        assert np.isnan(mvf.musa(1, -1, [2])).all()
