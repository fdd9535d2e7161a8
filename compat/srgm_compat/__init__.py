"""The drop-in for R's Reliability package, 0.0-2: the same names, arguments and numbers.

R's dotted names work as written (`littlewood.verall`), and so does rpy2's spelling of them
(`littlewood_verall`). Where R's number is not the maximum-likelihood estimate it is returned all
the same, with a `ReliabilityWarning`.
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
