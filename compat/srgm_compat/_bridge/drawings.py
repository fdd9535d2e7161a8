"""The library's plots as lines and areas, for R to draw on its own device."""

from __future__ import annotations

from typing import Any

import numpy as np

import srgm_plugins as srgm

from .values import Plain, invoke

_DASHES = {"-": "solid", "--": "dashed", "-.": "dotdash", ":": "dotted", "None": "blank"}


def draw(result: Any, which: str | None = None, **options: Any) -> Plain:
    from matplotlib.colors import to_hex
    from matplotlib.figure import Figure

    ax: Any = Figure().subplots()
    if isinstance(result, srgm.Demonstration):
        srgm.plots.demonstration(result, ax)
    elif isinstance(result, srgm.Analysis):
        if "horizon" in options:
            options["horizon"] = result.forecast(options["horizon"]).horizon
        of = result.trend if which in ("trend", "mean_gap") else result
        invoke(getattr(srgm.plots, str(which)), of, ax, options=options)
    elif isinstance(result, srgm.Comparison):
        _curves(ax, result.best.data, result.ranked[:3])
    else:
        _curves(ax, *((result.data, [result]) if isinstance(result, srgm.Fit) else (result, [])))
    # Asking for the limits settles them, and so the place of a line across the whole plot.
    frame = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}

    def layer(artist: Any, path: Any, colour: Any, **style: Any) -> Plain:
        x, y = (artist.get_transform() - ax.transData).transform(path.vertices).T
        label = "" if artist.get_label().startswith("_") else artist.get_label().strip()
        return {"x": x, "y": y, "label": label, "col": to_hex(colour, keep_alpha=True), **style}

    areas = [layer(a, a.get_path(), a.get_facecolor()) for a in ax.patches]
    areas += [layer(a, p, a.get_facecolor()[0]) for a in ax.collections for p in a.get_paths()]
    lines = [
        layer(
            line,
            line.get_path(),
            line.get_color(),
            lty=_DASHES[line.get_linestyle()],
            lwd=line.get_linewidth(),
            pch={"None": np.nan, "o": 19}.get(line.get_marker(), 20),
        )
        for line in ax.lines
    ]
    # R's margin has room for one line.
    y_label = ax.get_ylabel().replace("\n", " ")
    return {
        "frame": frame | {"xlab": ax.get_xlabel(), "ylab": y_label},
        # Both matplotlib and R count dates in days from 1970.
        "dated": "Date" in type(ax.xaxis.get_major_locator()).__name__,
        "areas": areas,
        "lines": lines,
    }


def _curves(ax: Any, data: srgm.FailureData, fits: Any) -> None:
    def x(times: Any) -> Any:
        return [data.calendar.to_date(time) for time in times.tolist()] if data.calendar else times

    (times, seen), grid = data.cumulative(), np.linspace(0, data.end, 200)
    steps = x(np.r_[0, times, data.end]), np.r_[0, seen, data.n_failures]
    ax.step(*steps, where="post", color="black", linewidth=1.2, label="observed")
    styles = ("#D55E00", "--"), ("#009E73", "-."), ("#CC79A7", ":")
    for fit, (colour, dashes) in zip(fits, styles, strict=False):
        ax.plot(x(grid), fit.mvf(grid) - fit.mvf(0.0), dashes, color=colour, label=fit.model)
    time = f"Test time ({data.unit})" if data.unit else "Test time"
    ax.set(xlabel="Date" if data.calendar else time, ylabel="Failures so far")
