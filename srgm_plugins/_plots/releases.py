"""Several histories on one plot, each from its own start."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from .._analysis import series
from .._history.failures import FailureData
from .._prose import phrases
from .._prose.voice import Voice
from .drawing import LINE_STYLES, as_label, labelled, thinned, with_legend_above

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The ages at which the open defects are counted.
_POINTS = 400
# Three names of this length fit side by side.
_SHORT_NAME = 14


def comparable(histories: Mapping[str, FailureData]) -> dict[str, FailureData]:
    """As many as can be told apart, of those in the first one's unit. The newest come first."""
    unit = phrases.units(next(iter(histories.values())))
    names = [name for name, data in histories.items() if phrases.units(data) == unit]
    starts = {name: data.calendar.start for name, data in histories.items() if data.calendar}
    if starts.keys() >= set(names):
        names.sort(key=starts.__getitem__, reverse=True)
    return {name: histories[name] for name in names[: len(LINE_STYLES)]}


def by_age(histories: Mapping[str, FailureData], ax: Axes, *, still_open: bool = False) -> Axes:
    """The failures found by each age or, with `still_open`, the defects open at it."""
    voice = Voice(next(iter(histories.values())))
    unit = voice.unit_for(max(data.end for data in histories.values()))
    counted = "Open defects" if still_open else f"{voice.noun.capitalize()}s so far"
    labelled(ax, f"Age ({unit.several})", counted)
    for (name, data), style in zip(histories.items(), LINE_STYLES, strict=False):
        times, counts = series.observed(data)
        if still_open and data.closings is not None:
            times = np.linspace(0, data.end, _POINTS)
            counts = data.closings.open_at(times).astype(float)
        times, counts = thinned(times, counts)
        ax.step(times / unit.length, counts, where="post", label=as_label(name), **style)
        ax.plot(times[-1] / unit.length, counts[-1], "o", color=style["color"], markersize=4)
    ax.set_ylim(bottom=0)
    return with_legend_above(ax, columns=legend_columns(histories))


def legend_columns(histories: Mapping[str, FailureData]) -> int:
    return 3 if max(map(len, histories)) <= _SHORT_NAME else 1
