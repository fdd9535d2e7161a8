"""R's dotted names, as attributes that lead to the very functions with underscore names."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ParamSpec, Protocol, TypeVar, cast

from . import _fitters, _mvf, _plots

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result", covariant=True)
_Plot = TypeVar("_Plot", covariant=True)


class _Fitter(Protocol[_Arguments, _Result, _Plot]):
    def __call__(self, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result: ...

    @property
    def plot(self) -> _Plot: ...


_Drawing = TypeVar("_Drawing")


def _with_plot(
    fitter: Callable[_Arguments, _Result], plot: _Drawing
) -> _Fitter[_Arguments, _Result, _Drawing]:
    result = cast(Any, fitter)
    result.plot = plot
    return result


duane = _with_plot(_fitters.duane, _plots.duane_plot)


class littlewood:
    """R's names `littlewood.verall` and `littlewood.verall.plot`.

    They are the functions `littlewood_verall` and `littlewood_verall_plot`.
    See those for the arguments.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import littlewood
        >>> t = srgm.example("r-example").gaps
        >>> fit = littlewood.verall(t, linear=True)
        >>> round(fit.theta0, 1), round(fit.theta1, 1), round(fit.rho, 1)
        (44.9, 44.5, 6.2)
        >>> ax = littlewood.verall.plot(*fit.values(), t)
    """

    verall = _with_plot(_fitters.littlewood_verall, _plots.littlewood_verall_plot)


class moranda:
    """R's names `moranda.geometric` and `moranda.geometric.plot`.

    They are the functions `moranda_geometric` and `moranda_geometric_plot`.
    See those for the arguments.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import moranda
        >>> t = srgm.example("r-example").gaps
        >>> fit = moranda.geometric(t)
        >>> round(fit.D, 4), round(fit.theta, 4)
        (0.0111, 0.0236)
        >>> ax = moranda.geometric.plot(*fit.values(), t)
    """

    geometric = _with_plot(_fitters.moranda_geometric, _plots.moranda_geometric_plot)


class musa:
    """R's names `musa.okumoto` and `musa.okumoto.plot`.

    They are the functions `musa_okumoto` and `musa_okumoto_plot`.
    See those for the arguments.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import musa
        >>> t = srgm.example("r-example").gaps
        >>> fit = musa.okumoto(t, init=(0, 0.001), tol=1e-12)
        >>> round(fit.theta0, 1), round(fit.theta1, 6)
        (42.1, 0.000274)
        >>> ax = musa.okumoto.plot(*fit.values(), t)
    """

    okumoto = _with_plot(_fitters.musa_okumoto, _plots.musa_okumoto_plot)


class mvf:
    """R's names `mvf.duane`, `mvf.mor`, `mvf.musa`, `mvf.ver.lin` and `mvf.ver.quad`.

    They are the functions `mvf_duane`, `mvf_mor`, `mvf_musa`, `mvf_ver_lin` and `mvf_ver_quad`.
    See those for the arguments.

    Example:
        >>> from srgm_compat import mvf
        >>> mvf.duane(rho=0.6, theta=0.5, t=[100, 10000]).round(1).tolist()
        [6.0, 60.0]
        >>> mvf.ver.lin(theta0=100, theta1=40, rho=4, t=[100, 10000]).round(1).tolist()
        [5.1, 44.8]
    """

    duane = staticmethod(_mvf.mvf_duane)
    mor = staticmethod(_mvf.mvf_mor)
    musa = staticmethod(_mvf.mvf_musa)

    class ver:
        """R's names `mvf.ver.lin` and `mvf.ver.quad`, for `mvf_ver_lin` and `mvf_ver_quad`."""

        lin = staticmethod(_mvf.mvf_ver_lin)
        quad = staticmethod(_mvf.mvf_ver_quad)


class total:
    """R's name `total.plot`.

    It is the function `total_plot`. See that for the arguments.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import total
        >>> t = srgm.example("r-example").gaps
        >>> estimates = (0.612, 0.474, 44.9, 44.5, 6.2, 0.0111, 0.0236, 42.1, 0.000274)
        >>> ax = total.plot(*estimates, t)
        >>> [text.get_text() for text in ax.get_legend().get_texts()]
        ['Data', 'Duane', 'Littlewood-Verall', 'Moranda-Geometric', 'Musa-Okumoto']
    """

    plot = staticmethod(_plots.total_plot)


class rel:
    """R's name `rel.plot`.

    It is the function `rel_plot`. See that for the arguments.

    Example:
        >>> import srgm_plugins as srgm
        >>> from srgm_compat import rel
        >>> t = srgm.example("r-example").gaps
        >>> estimates = (0.612, 0.474, 44.9, 44.5, 6.2, 0.0111, 0.0236, 42.1, 0.000274)
        >>> ax = rel.plot(*estimates, t)
        >>> [text.get_text() for text in ax.get_legend().get_texts()]
        ['Duane', 'Littlewood-Verall', 'Moranda-Geometric', 'Musa-Okumoto']
    """

    plot = staticmethod(_plots.rel_plot)
