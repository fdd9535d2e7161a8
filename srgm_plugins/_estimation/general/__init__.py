"""The general estimator. `solve.py` gives its six steps, each of which is a module.

The steps share their tools: `axes` and `surface` turn a model and a history into a function of
unbounded coordinates, and `newton` climbs such a function with `derivatives` and `climber`.
Hazard models take a short cut through steps 3 and 4: `guesses` and `pack`, on `scores`.
"""

from .axes import Axis
from .limit_fits import best_limit, named_limit
from .newton import Peak
from .scaling import Scaled
from .search import search
from .solve import solve, solve_limit, verify
from .surface import RATE, REMAINING, TOTAL, Surface

__all__ = [
    "RATE",
    "REMAINING",
    "TOTAL",
    "Axis",
    "Peak",
    "Scaled",
    "Surface",
    "best_limit",
    "named_limit",
    "search",
    "solve",
    "solve_limit",
    "verify",
]
