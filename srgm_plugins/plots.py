"""Each plot of the report. All take a matplotlib Axes, or make one, and return it.

Save one with `ax.figure.savefig("plot.svg")`, or as PNG.
"""

from ._plots.assessment import control_chart, demonstration, mean_gap, trend, u_plot, y_plot
from ._plots.forecasts import backlog, chance, cumulative, failure_rate

__all__ = [
    "backlog",
    "chance",
    "control_chart",
    "cumulative",
    "demonstration",
    "failure_rate",
    "mean_gap",
    "trend",
    "u_plot",
    "y_plot",
]
