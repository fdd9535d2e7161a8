"""What the six plots draw."""

import io

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

from srgm_compat import ReliabilityWarning, duane, littlewood, moranda, musa, rel, total

T = [1, 3, 5, 7]
S = np.array([1, 4, 9, 16])
COUNT = np.arange(1, 5)
MODELS = {
    "Duane": (duane.plot, (2, 0.5), 2 * np.sqrt(S)),
    "Littlewood-Verall": (littlewood.verall.plot, (3, 1, 2), np.sqrt(9 + 4 * S)),
    "Moranda-Geometric": (moranda.geometric.plot, (3, 1), np.log1p(3 * np.e * S)),
    "Musa-Okumoto": (musa.okumoto.plot, (2, 0.1), 2 * np.log1p(S / 10)),
}
NINE = [value for _, parameters, _ in MODELS.values() for value in parameters]
CURVES = {name: curve for name, (_, _, curve) in MODELS.items()}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def assert_draws(ax, curves):
    assert [text.get_text() for text in ax.get_legend().get_texts()] == list(curves)
    for line, curve in zip(ax.lines, curves.values(), strict=False):
        np.testing.assert_allclose(line.get_xydata(), np.column_stack([S, curve]))
    ax.figure.savefig(io.BytesIO(), dpi=30)


@pytest.mark.parametrize("name", MODELS)
def test_model_plot(name):
    plot, parameters, curve = MODELS[name]
    ax = plot(*parameters, T)
    assert_draws(ax, {"Data": COUNT, name: curve})
    assert (ax.get_xlabel(), ax.get_title()) == ("time", "")
    assert ax.get_ylim() == pytest.approx((0.88, 4.12))


def test_total_plot_on_given_axes_with_labels_as_plain_text():
    ax = Figure().subplots()
    label = r"$5 \nonsense{ to $6"
    assert total.plot(*NINE, T, xlab=label, ylab=label, main=label, ax=ax) is ax
    assert_draws(ax, {"Data": COUNT, **CURVES})
    assert ax.get_title() == label
    assert not pyplot.get_fignums()


def test_rel_plot():
    errors = {name: curve / COUNT - 1 for name, curve in CURVES.items()}
    ax = rel.plot(*NINE, T)
    assert_draws(ax, errors)
    assert (list(ax.lines[-1].get_ydata()), ax.lines[-1].get_linestyle()) == ([0, 0], ":")
    low, high = np.min(list(errors.values())), np.max(list(errors.values()))
    assert ax.get_ylim() == pytest.approx((low - 0.04 * (high - low), high + 0.04 * (high - low)))
    assert rel.plot(*NINE, T, ymin=0, ymax=1).get_ylim() == pytest.approx((-0.04, 1.04))
    with pytest.raises(ValueError, match="finite ymin and ymax"):
        rel.plot(*NINE, T, ymax=np.inf)


def test_a_nan_curve_is_left_out_with_a_warning():
    with pytest.warns(ReliabilityWarning, match="NaN at 4 of 4") as caught:
        ax = rel.plot(*NINE, T, linear=False)
    assert [w.filename for w in caught] == [__file__]
    assert np.isnan(ax.lines[1].get_ydata()).all()
    assert np.isfinite(ax.get_ylim()).all()
