"""R's Reliability package 0.0-2 in Python, with the same names, arguments and numbers.

Use it to move an R script to Python and keep its results. It does not need R. It has the package's
15 functions:

- Four fit a model to the times between failures: `duane`, `littlewood.verall`, `moranda.geometric`
  and `musa.okumoto`.
- Five give a model's expected number of failures: `mvf.duane`, `mvf.ver.lin`, `mvf.ver.quad`,
  `mvf.mor` and `mvf.musa`.
- Six draw plots: one for each model, such as `duane.plot`, and `total.plot` and `rel.plot`.

R's dotted names work as written (`littlewood.verall`), and so does rpy2's spelling of them
(`littlewood_verall`). In the name of an argument, a dot becomes an underscore (`duane_par1`).

R's search often stops away from the maximum of the likelihood. R's number is then returned all the
same, with a `ReliabilityWarning`. For the true maximum, and for new work, use `srgm_plugins.fit`.

Example:
    >>> import srgm_plugins as srgm
    >>> from srgm_compat import duane
    >>> t = srgm.example("r-example").gaps
    >>> fit = duane(t)
    >>> round(fit.rho, 3), round(fit.theta, 3)
    (0.612, 0.474)
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

__all__ = [
    "ReliabilityWarning",
    "duane",
    "duane_plot",
    "littlewood",
    "littlewood_verall",
    "littlewood_verall_plot",
    "moranda",
    "moranda_geometric",
    "moranda_geometric_plot",
    "musa",
    "musa_okumoto",
    "musa_okumoto_plot",
    "mvf",
    "mvf_duane",
    "mvf_mor",
    "mvf_musa",
    "mvf_ver_lin",
    "mvf_ver_quad",
    "rel",
    "rel_plot",
    "total",
    "total_plot",
]

if TYPE_CHECKING:
    from ._dotted import duane, littlewood, moranda, musa, mvf, rel, total
    from ._fitters import littlewood_verall, moranda_geometric, musa_okumoto
    from ._mvf import mvf_duane, mvf_mor, mvf_musa, mvf_ver_lin, mvf_ver_quad
    from ._plots import (
        duane_plot,
        littlewood_verall_plot,
        moranda_geometric_plot,
        musa_okumoto_plot,
        rel_plot,
        total_plot,
    )
    from ._warnings import ReliabilityWarning
else:
    # `srgm --help` imports this package for its command, and should not wait for NumPy.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        # The dotted names come first: importing them gives the fitters their `.plot`.
        for home in "._dotted", "._fitters", "._mvf", "._plots", "._warnings":
            defined = vars(_import_module(home, __name__))
            if name in defined:
                globals()[name] = defined[name]
                break
        return globals()[name]

    def __dir__():
        return list(__all__)
