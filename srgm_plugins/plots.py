"""The plots of the report, as functions that draw with matplotlib.

Each function takes a result, draws it, and returns the matplotlib `Axes` that it drew on. Pass
`ax` to draw on axes of your own; otherwise the function makes a new figure. To save a plot, call
`ax.figure.savefig("plot.svg")`, or give a name that ends in `.png`.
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
