"""R's six plots. Each draws on a new pyplot figure, or on `ax`, and returns the Axes."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from srgm_plugins import InputError

from ._arguments import is_linear, scalars, times
from ._arithmetic import Array, cumsum
from ._mvf import mvf_duane, mvf_mor, mvf_musa, mvf_ver_lin, mvf_ver_quad

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_YLAB = "Cumulated failures and estimated mean value function"
# R widens an axis by this share of its range at each end.
_MARGIN = 0.04
# An axis with no range is widened by this share of its only value.
_MARGIN_OF_ONE_VALUE = 0.4
# The width and the height of a new figure.
_INCHES = (7, 5.5)
_DATA_STYLE: dict[str, Any] = {"color": "black", "marker": "+", "linestyle": "-"}
_MODEL_STYLES: list[dict[str, Any]] = [
    {"color": "blue", "marker": "x", "linestyle": "--"},
    {"color": "steelblue", "marker": (8, 2, 0), "linestyle": ":"},
    {"color": "skyblue", "marker": "s", "linestyle": "-.", "fillstyle": "none"},
    {"color": "royalblue", "marker": "s", "linestyle": (0, (7, 3))},
]


def duane_plot(
    rho: float,
    theta: float,
    t: ArrayLike,
    xlab: str = "time",
    ylab: str = _YLAB,
    main: str | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """Plot the cumulative failures and the Duane curve, as R's `duane.plot` does.

    Args:
        rho: The Duane curve's scale, above 0.
        theta: The Duane curve's exponent, above 0.
        t: The times between failures: a list, an array or a pandas column.
        xlab: The label of the horizontal axis.
        ylab: The label of the vertical axis.
        main: The title. By default there is none.
        ax: The matplotlib Axes to draw on. By default a new pyplot figure is made.

    Returns:
        The Axes. Save the plot with `ax.figure.savefig`, or show it with `pyplot.show`.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import duane_plot
        >>> t = srgm.example("r-example").gaps
        >>> ax = duane_plot(0.612, 0.474, t, xlab="time (in seconds)")
        >>> [text.get_text() for text in ax.get_legend().get_texts()]
        ['Data', 'Duane']
    """
    s = cumsum(times(t))
    return _cumulative(s, {"Duane": mvf_duane(rho, theta, s)}, xlab, ylab, main, ax)


def littlewood_verall_plot(
    theta0: float,
    theta1: float,
    rho: float,
    t: ArrayLike,
    linear: bool = True,
    xlab: str = "time",
    ylab: str = _YLAB,
    main: str | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """Plot the failures and the Littlewood-Verall curve, as R's `littlewood.verall.plot` does.

    Args:
        theta0: The estimate of `theta0` from `littlewood_verall`.
        theta1: The estimate of `theta1` from `littlewood_verall`.
        rho: The estimate of `rho` from `littlewood_verall`.
        t: The times between failures: a list, an array or a pandas column.
        linear: True for the linear form of Littlewood-Verall, and False for the quadratic form. As
            in R, the quadratic curve is usually NaN, and so is not drawn.
        xlab: The label of the horizontal axis.
        ylab: The label of the vertical axis.
        main: The title. By default there is none.
        ax: The matplotlib Axes to draw on. By default a new pyplot figure is made.

    Returns:
        The Axes. Save the plot with `ax.figure.savefig`, or show it with `pyplot.show`.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import littlewood_verall_plot
        >>> t = srgm.example("r-example").gaps
        >>> ax = littlewood_verall_plot(44.9, 44.5, 6.2, t, linear=True)
        >>> [text.get_text() for text in ax.get_legend().get_texts()]
        ['Data', 'Littlewood-Verall']
    """
    s = cumsum(times(t))
    curve = _verall(theta0, theta1, rho, s, linear)
    return _cumulative(s, {"Littlewood-Verall": curve}, xlab, ylab, main, ax)


def moranda_geometric_plot(
    D: float,
    theta: float,
    t: ArrayLike,
    xlab: str = "time",
    ylab: str = _YLAB,
    main: str | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """Plot the cumulative failures and Moranda's curve, as R's `moranda.geometric.plot` does.

    Args:
        D: The failure rate at the start of testing.
        theta: The fall in the logarithm of the failure rate with each fix, above 0.
        t: The times between failures: a list, an array or a pandas column.
        xlab: The label of the horizontal axis.
        ylab: The label of the vertical axis.
        main: The title. By default there is none.
        ax: The matplotlib Axes to draw on. By default a new pyplot figure is made.

    Returns:
        The Axes. Save the plot with `ax.figure.savefig`, or show it with `pyplot.show`.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import moranda_geometric_plot
        >>> t = srgm.example("r-example").gaps
        >>> ax = moranda_geometric_plot(0.0111, 0.0236, t)
        >>> [text.get_text() for text in ax.get_legend().get_texts()]
        ['Data', 'Moranda-Geometric']
    """
    s = cumsum(times(t))
    return _cumulative(s, {"Moranda-Geometric": mvf_mor(D, theta, s)}, xlab, ylab, main, ax)


def musa_okumoto_plot(
    theta0: float,
    theta1: float,
    t: ArrayLike,
    xlab: str = "time",
    ylab: str = _YLAB,
    main: str | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """Plot the cumulative failures and the Musa-Okumoto curve, as R's `musa.okumoto.plot` does.

    Args:
        theta0: The Musa-Okumoto curve's scale, in failures.
        theta1: The Musa-Okumoto curve's rate, per unit of time.
        t: The times between failures: a list, an array or a pandas column.
        xlab: The label of the horizontal axis.
        ylab: The label of the vertical axis.
        main: The title. By default there is none.
        ax: The matplotlib Axes to draw on. By default a new pyplot figure is made.

    Returns:
        The Axes. Save the plot with `ax.figure.savefig`, or show it with `pyplot.show`.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import musa_okumoto_plot
        >>> t = srgm.example("r-example").gaps
        >>> ax = musa_okumoto_plot(42.1, 0.000274, t)
        >>> [text.get_text() for text in ax.get_legend().get_texts()]
        ['Data', 'Musa-Okumoto']
    """
    s = cumsum(times(t))
    return _cumulative(s, {"Musa-Okumoto": mvf_musa(theta0, theta1, s)}, xlab, ylab, main, ax)


def total_plot(
    duane_par1: float,
    duane_par2: float,
    lit_par1: float,
    lit_par2: float,
    lit_par3: float,
    mor_par1: float,
    mor_par2: float,
    musa_par1: float,
    musa_par2: float,
    t: ArrayLike,
    linear: bool = True,
    xlab: str = "time",
    ylab: str = _YLAB + "s",
    main: str | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """Plot the cumulative failures and the curves of all four models, as R's `total.plot` does.

    Args:
        duane_par1: The estimate of `rho` from `duane`.
        duane_par2: The estimate of `theta` from `duane`.
        lit_par1: The estimate of `theta0` from `littlewood_verall`.
        lit_par2: The estimate of `theta1` from `littlewood_verall`.
        lit_par3: The estimate of `rho` from `littlewood_verall`.
        mor_par1: The estimate of `D` from `moranda_geometric`.
        mor_par2: The estimate of `theta` from `moranda_geometric`.
        musa_par1: The estimate of `theta0` from `musa_okumoto`.
        musa_par2: The estimate of `theta1` from `musa_okumoto`.
        t: The times between failures: a list, an array or a pandas column.
        linear: True for the linear form of Littlewood-Verall, and False for the quadratic form. As
            in R, the quadratic curve is usually NaN, and so is not drawn.
        xlab: The label of the horizontal axis.
        ylab: The label of the vertical axis.
        main: The title. By default there is none.
        ax: The matplotlib Axes to draw on. By default a new pyplot figure is made.

    Returns:
        The Axes. Save the plot with `ax.figure.savefig`, or show it with `pyplot.show`.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import total_plot
        >>> t = srgm.example("r-example").gaps
        >>> estimates = (0.612, 0.474, 44.9, 44.5, 6.2, 0.0111, 0.0236, 42.1, 0.000274)
        >>> ax = total_plot(*estimates, t)
        >>> [text.get_text() for text in ax.get_legend().get_texts()]
        ['Data', 'Duane', 'Littlewood-Verall', 'Moranda-Geometric', 'Musa-Okumoto']
    """
    s = cumsum(times(t))
    curves = _all_curves(locals(), s)
    return _cumulative(s, curves, xlab, ylab, main, ax)


def rel_plot(
    duane_par1: float,
    duane_par2: float,
    lit_par1: float,
    lit_par2: float,
    lit_par3: float,
    mor_par1: float,
    mor_par2: float,
    musa_par1: float,
    musa_par2: float,
    t: ArrayLike,
    linear: bool = True,
    ymin: float | None = None,
    ymax: float | None = None,
    xlab: str = "time",
    ylab: str = "relative error",
    main: str | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """Plot the relative error of all four models at each failure, as R's `rel.plot` does.

    At failure number `i`, the error is `(m − i) / i`, where `m` is the number of failures that the
    model expects by then.

    Args:
        duane_par1: The estimate of `rho` from `duane`.
        duane_par2: The estimate of `theta` from `duane`.
        lit_par1: The estimate of `theta0` from `littlewood_verall`.
        lit_par2: The estimate of `theta1` from `littlewood_verall`.
        lit_par3: The estimate of `rho` from `littlewood_verall`.
        mor_par1: The estimate of `D` from `moranda_geometric`.
        mor_par2: The estimate of `theta` from `moranda_geometric`.
        musa_par1: The estimate of `theta0` from `musa_okumoto`.
        musa_par2: The estimate of `theta1` from `musa_okumoto`.
        t: The times between failures: a list, an array or a pandas column.
        linear: True for the linear form of Littlewood-Verall, and False for the quadratic form. As
            in R, the quadratic curve is usually NaN, and so is not drawn.
        ymin: The lower limit of the vertical axis. The default is the least finite error.
        ymax: The upper limit of the vertical axis. The default is the greatest finite error.
        xlab: The label of the horizontal axis.
        ylab: The label of the vertical axis.
        main: The title. By default there is none.
        ax: The matplotlib Axes to draw on. By default a new pyplot figure is made.

    Returns:
        The Axes. Save the plot with `ax.figure.savefig`, or show it with `pyplot.show`.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import rel_plot
        >>> t = srgm.example("r-example").gaps
        >>> estimates = (0.612, 0.474, 44.9, 44.5, 6.2, 0.0111, 0.0236, 42.1, 0.000274)
        >>> ax = rel_plot(*estimates, t, ymin=-1, ymax=2.5)
        >>> [text.get_text() for text in ax.get_legend().get_texts()]
        ['Duane', 'Littlewood-Verall', 'Moranda-Geometric', 'Musa-Okumoto']
    """
    s = cumsum(times(t))
    curves = _all_curves(locals(), s)
    i = np.arange(1, len(s) + 1)
    errors = {name: (curve - i) / i for name, curve in curves.items()}
    least, greatest = _finite_range(errors)
    if ymin is None:
        ymin = least
    if ymax is None:
        ymax = greatest
    low, high = scalars(ymin=ymin, ymax=ymax)
    if not math.isfinite(high - low):
        raise InputError("need finite 'ylim' values: give finite ymin and ymax, or leave them out.")
    ax = _frame(low, high, xlab, ylab, main, ax)
    _draw(ax, s, errors, "upper right")
    ax.axhline(0, color="black", linestyle=":", linewidth=1)
    return ax


def _finite_range(curves: dict[str, Array]) -> tuple[float, float]:
    values = np.concatenate(list(curves.values()))
    finite = values[np.isfinite(values)]
    if not finite.size:
        return 0.0, 0.0
    return finite.min(), finite.max()


def _verall(theta0: float, theta1: float, rho: float, s: Array, linear: bool) -> Array:
    if is_linear(linear):
        return mvf_ver_lin(theta0, theta1, rho, s)
    # The quadratic form accumulates these times a second time, in R's plots too.
    return mvf_ver_quad(theta0, theta1, rho, s)


def _all_curves(given: Mapping[str, Any], s: Array) -> dict[str, Array]:
    """The four models' curves at the failure times `s`.

    `given` holds the arguments of `total_plot` or `rel_plot`, which share R's names for them.
    """
    lit = given["lit_par1"], given["lit_par2"], given["lit_par3"]
    return {
        "Duane": mvf_duane(given["duane_par1"], given["duane_par2"], s),
        "Littlewood-Verall": _verall(*lit, s, given["linear"]),
        "Moranda-Geometric": mvf_mor(given["mor_par1"], given["mor_par2"], s),
        "Musa-Okumoto": mvf_musa(given["musa_par1"], given["musa_par2"], s),
    }


def _cumulative(
    s: Array, curves: dict[str, Array], xlab: str, ylab: str, main: str | None, ax: Axes | None
) -> Axes:
    # As in R the data set the frame, so a wild curve cannot flatten them.
    ax = _frame(1, len(s), xlab, ylab, main, ax)
    ax.plot(s, np.arange(1, len(s) + 1), label="Data", linewidth=1, markersize=5, **_DATA_STYLE)
    _draw(ax, s, curves, "lower right")
    return ax


def _frame(
    low: float, high: float, xlab: str, ylab: str, main: str | None, ax: Axes | None
) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=_INCHES, layout="constrained")
    margin = _margin(low, high)
    ax.set_ylim(low - margin, high + margin)
    # A dollar sign in a label is text, as it is in R.
    ax.set_xlabel(xlab, parse_math=False)
    ax.set_ylabel(ylab, parse_math=False)
    if main is not None:
        ax.set_title(main, fontweight="bold", parse_math=False)
    return ax


def _margin(low: float, high: float) -> float:
    margin = _MARGIN * (high - low)
    if margin != 0:
        return margin
    if low != 0:
        return _MARGIN_OF_ONE_VALUE * abs(low)
    return _MARGIN_OF_ONE_VALUE


def _draw(ax: Axes, s: Array, curves: dict[str, Array], corner: Any) -> None:
    for (name, curve), style in zip(curves.items(), _MODEL_STYLES, strict=False):
        ax.plot(s, curve, label=name, linewidth=1, markersize=4, **style)
    ax.legend(loc=corner)
