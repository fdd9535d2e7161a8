"""Software reliability growth: fit models to a failure history, and forecast from them."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from . import _moved as _moved
from ._version import __version__ as __version__

__all__ = [
    "Allocation",
    "Analysis",
    "Array",
    "Backlog",
    "Batch",
    "Calendar",
    "Comparison",
    "ControlChart",
    "CovariateFit",
    "DataError",
    "Demonstration",
    "Estimate",
    "Exact",
    "FailureCounts",
    "FailureData",
    "FailureTimes",
    "Fit",
    "FitError",
    "Forecast",
    "GapDistribution",
    "GoodnessOfFit",
    "Holdout",
    "InputError",
    "Interval",
    "Limit",
    "ModelCheck",
    "ModelInfo",
    "Parameter",
    "Params",
    "PluginError",
    "PluginWarning",
    "Posterior",
    "Prequential",
    "Profile",
    "Quantity",
    "Reading",
    "Release",
    "Reliability",
    "Reparametrization",
    "Source",
    "Table",
    "TimeToTarget",
    "Trend",
    "analyze",
    "analyze_many",
    "check_model",
    "compare",
    "compare_covariates",
    "control_chart",
    "demonstrate",
    "describe",
    "evaluate",
    "example",
    "examples",
    "fit",
    "holdout",
    "hookimpl",
    "models",
    "prequential",
    "read",
    "read_many",
    "readings",
    "register",
    "simulate",
    "trend",
    "unregister",
    "write_report",
]

# Each name is imported at its first use, so that the command starts quickly.
_HOMES = {
    "._analysis.analysis": ("Analysis",),
    "._analysis.asking": ("analyze",),
    "._analysis.batch": ("Batch", "analyze_many"),
    "._assessment.control": ("ControlChart", "control_chart"),
    "._assessment.demonstration": ("Demonstration", "demonstrate"),
    "._assessment.holdout": ("Holdout", "holdout"),
    "._assessment.model_check": ("ModelCheck", "check_model"),
    "._assessment.prequential": ("Prequential", "prequential"),
    "._assessment.trend": ("Trend", "trend"),
    "._history.calendar": ("Calendar",),
    "._history.failures": ("Array", "FailureCounts", "FailureData", "FailureTimes"),
    "._history.source": ("Source",),
    "._messages.display": ("Table",),
    "._messages.errors": ("DataError", "FitError", "InputError", "PluginError", "PluginWarning"),
    "._estimation": (
        "Allocation",
        "Comparison",
        "CovariateFit",
        "Fit",
        "GoodnessOfFit",
        "Interval",
        "Profile",
        "compare",
        "compare_covariates",
        "evaluate",
        "fit",
        "simulate",
    ),
    "._examples": ("example", "examples"),
    "._forecasting.answers": ("Forecast", "Quantity", "Release", "Reliability", "TimeToTarget"),
    "._forecasting.open_defects": ("Backlog",),
    "._plugins.declarations": (
        "Estimate",
        "Exact",
        "GapDistribution",
        "Limit",
        "ModelInfo",
        "Parameter",
        "Params",
        "Posterior",
        "Reparametrization",
    ),
    "._plugins.marker": ("hookimpl",),
    "._plugins.registry": ("describe", "models", "register", "unregister"),
    "._reading.offers": ("Reading",),
    "._reading.reader": ("read", "read_many", "readings"),
    "._report": ("write_report",),
}

if TYPE_CHECKING:
    from ._analysis.analysis import Analysis
    from ._analysis.asking import analyze
    from ._analysis.batch import Batch, analyze_many
    from ._assessment.control import ControlChart, control_chart
    from ._assessment.demonstration import Demonstration, demonstrate
    from ._assessment.holdout import Holdout, holdout
    from ._assessment.model_check import ModelCheck, check_model
    from ._assessment.prequential import Prequential, prequential
    from ._assessment.trend import Trend, trend
    from ._estimation import (
        Allocation,
        Comparison,
        CovariateFit,
        Fit,
        GoodnessOfFit,
        Interval,
        Profile,
        compare,
        compare_covariates,
        evaluate,
        fit,
        simulate,
    )
    from ._examples import example, examples
    from ._forecasting.answers import Forecast, Quantity, Release, Reliability, TimeToTarget
    from ._forecasting.open_defects import Backlog
    from ._history.calendar import Calendar
    from ._history.failures import Array, FailureCounts, FailureData, FailureTimes
    from ._history.source import Source
    from ._messages.display import Table
    from ._messages.errors import DataError, FitError, InputError, PluginError, PluginWarning
    from ._plugins.declarations import (
        Estimate,
        Exact,
        GapDistribution,
        Limit,
        ModelInfo,
        Parameter,
        Params,
        Posterior,
        Reparametrization,
    )
    from ._plugins.marker import hookimpl
    from ._plugins.registry import describe, models, register, unregister
    from ._reading.offers import Reading
    from ._reading.reader import read, read_many, readings
    from ._report import write_report
else:

    def __getattr__(name):
        if name in ("limits", "plots"):
            return _import_module(f".{name}", __name__)
        for home, names in _HOMES.items():
            if name in names:
                value = globals()[name] = getattr(_import_module(home, __name__), name)
                return value
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted(__all__)
