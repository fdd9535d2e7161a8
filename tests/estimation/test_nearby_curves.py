"""The curves around a fit, which the forecast draws from."""

import numpy as np
import pytest

import srgm_plugins as srgm
from srgm_models import inflection_s, lognormal
from srgm_plugins._estimation import Nearby

SYS3 = srgm.example("sys3")


def check_nearby(fit, free, held):
    nearby, edges = Nearby(fit), np.array([0, 0.2, 0.5, 1, 2])
    assert (nearby.free, nearby.held) == (free, held)
    offsets = np.vstack([np.zeros(free), 0.1 * np.eye(free)])
    with np.errstate(all="ignore"):
        rows = nearby.shares(edges, offsets)
        one_by_one = [nearby.shares(edges, offset[None])[0] for offset in offsets]
    steps = np.diff(fit.mvf(edges * fit.data.end))
    assert rows[0] == pytest.approx(steps / steps[:3].sum())
    assert rows == pytest.approx(np.array(one_by_one))
    assert np.abs(rows[-1] - rows[0]).max() > 1e-4


@pytest.mark.parametrize(("name", "free"), [("go", 1), ("jm", 1), ("bjm", 2), ("lv-linear", 2)])
def test_there_are_curves_around_a_fit_however_it_was_found(name, free):
    check_nearby(srgm.fit(name, srgm.example("sys40")), free, 0)


@pytest.mark.parametrize(
    ("module", "params", "free", "held"),
    [
        pytest.param(lognormal, {"a": 50, "mu": 9, "sigma": 2}, 2, 0, id="working parameters"),
        pytest.param(inflection_s, {"a": 40, "b": 1e-4, "c": 0}, 1, 1, id="a value at its bound"),
    ],
)
def test_and_around_a_plugins_own_estimate(register, module, params, free, held):
    names = "mvf", "log_mvf", "log_intensity", "reparametrize"
    register(
        describe=lambda: srgm.ModelInfo("own", module.describe().parameters),
        fit=lambda: srgm.Estimate(params),
        **{name: getattr(module, name) for name in names if hasattr(module, name)},
    )
    check_nearby(srgm.fit("own", SYS3), free, held)
