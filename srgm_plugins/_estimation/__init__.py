"""Fitting models to a history. Later stages use only the names listed here."""

from .allocation import Allocation
from .comparison import CRITERIA, Comparison, Progress, compare
from .covariates import CovariateFit, effects_of, knowing
from .fitting import check_kind, check_params, evaluate, fit, hold_out, simulate
from .general import REMAINING, TOTAL
from .goodness import GoodnessOfFit
from .intervals import FAILURE_RATE, MTBF, Interval
from .nearby import Nearby
from .objectives import default_loglik
from .profiles import Profile
from .queries import expected_between, has_curve, multiplier, next_failure, of_gaps
from .result import Fit
from .subsets import compare_covariates

__all__ = [
    "CRITERIA",
    "FAILURE_RATE",
    "MTBF",
    "REMAINING",
    "TOTAL",
    "Allocation",
    "Comparison",
    "CovariateFit",
    "Fit",
    "GoodnessOfFit",
    "Interval",
    "Nearby",
    "Profile",
    "Progress",
    "check_kind",
    "check_params",
    "compare",
    "compare_covariates",
    "default_loglik",
    "effects_of",
    "evaluate",
    "expected_between",
    "fit",
    "has_curve",
    "hold_out",
    "knowing",
    "multiplier",
    "next_failure",
    "of_gaps",
    "simulate",
]
