"""What an analysis rests on: the history, how it was read, and the models."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from .._decision.settings import Settings
from .._estimation import Comparison, has_curve
from .._forecasting.curves import NO_TREND
from .._forecasting.plateau import PLATEAU
from .._history.closings import still_open
from .._history.failures import FailureCounts, FailureData
from .._messages import Phrase, joined, say
from .._messages.display import number
from . import phrases
from .voice import Voice

# The curves that are no model's, and the weight from which they are mentioned.
_OWN_CURVES = {NO_TREND: "A rate with no trend", PLATEAU: "A rate that falls and then levels off"}
_NOTABLE_WEIGHT = 0.05
_ALL_MODELS = Phrase("--all-models, or table(),", in_r="`$models`")


def about(data: FailureData, settings: Settings | None = None) -> list[str]:
    """What the history is, and how it was read. With `settings`, cautions go with the answers."""
    line = phrases.counted(data.n_failures, Voice(data).noun)
    # A count for each day is how dates without a time of day are held, and is no news.
    is_daily = data.calendar and isinstance(data, FailureCounts) and data.ends[0] == 1
    if isinstance(data, FailureCounts) and not is_daily:
        line += f" in {phrases.counted(len(data.ends), 'period')}"
    if phrases.units(data) != "periods":
        line += f" over {phrases.span(data, data.end, 3 if data.calendar else 5)}"
    if data.calendar:
        line += f", from {data.calendar.start:%Y-%m-%d} to {phrases.day(data, 0):%Y-%m-%d}"
    elif not isinstance(data, FailureCounts) and data.quiet and data.n_failures:
        line += f", the last {number(data.quiet, 6)} without a failure"
    if isinstance(data, FailureCounts) and data.effort is not None:
        line += f", with {phrases.effort(data, data.effort.sum())}"
    if settings and settings.until is not None:
        line += "; later data is left out"
    if data.source is None:
        return [f"Data: {line}."]
    cautions = () if settings else data.source.cautions
    return [f"Data ({data.source.name}): {line}.", *cautions, *data.source.notes]


def misfit(comparison: Comparison) -> list[str]:
    """A rank is no answer, so this tells if even the first fails its test of fit."""
    test = comparison.best.goodness_of_fit() if comparison.ranked else None
    if test is None or not test.rejected:
        return []
    return [
        f"The best by {comparison.criterion.upper()}, {test.model}, fails the {test.test} test of "
        "fit: do not quote it alone. The answers above allow for that."
    ]


def left_out(comparison: Comparison, weights: Mapping[str, float], rows: int) -> list[str]:
    sentences = []
    for name, called in _OWN_CURVES.items():
        if weights.get(name, 0) >= _NOTABLE_WEIGHT:
            sentences.append(f"{called} has a weight of {weights[name]:.0%}.")
    if rows:
        failed = f" ({len(comparison.failed)} failed)" if comparison.failed else ""
        sentences.append(say(_ALL_MODELS, f" shows {rows} more{failed}."))
    if not sentences:
        return []
    return [joined(" ", sentences)]


def under_table(comparison: Comparison, weights: Mapping[str, float]) -> list[str]:
    lines = []
    if comparison.ranked and has_curve(comparison.best):
        best = comparison.best
        rest = best.remaining_faults
        faults = "no finite total of" if rest == math.inf else f"{number(rest, 3)} remaining"
        lines.append(
            f"The best model by {comparison.criterion.upper()}, {best.model}, alone gives a "
            f"failure rate of {number(best.failure_rate, 3)}, an MTBF of {number(best.mtbf, 3)} "
            f"and {faults} faults. {best.goodness_of_fit().summary}"
        )
    line = "Weights, unlike AIC, allow for bursts and drift, and count each distinct curve once"
    if NO_TREND in weights:
        line += (
            f". A rate with no trend has {weights[NO_TREND]:.1%}, and one that levels off "
            f"{weights[PLATEAU]:.1%}. The answers join these curves to what followed in real "
            "projects with a similar past"
        )
    return [*lines, line + "."]


def data_fields(data: FailureData) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "name": None,
        "sha256": None,
        "notes": [],
        "cautions": [],
        "kind": "times",
        "n_failures": data.n_failures,
        "end": data.end,
        "unit": data.unit,
        "start_date": None,
        "working_days": False,
        "holidays": [],
        "effort": None,
        "effort_unit": None,
        "covariates": {},
        "closings": None,
    }
    if source := data.source:
        fields.update(
            name=source.name, sha256=source.sha256, notes=source.notes, cautions=source.cautions
        )
    if calendar := data.calendar:
        fields.update(
            start_date=calendar.start,
            working_days=bool(calendar.working_days),
            holidays=calendar.holidays,
        )
    if data.closings is not None:
        n_open = still_open(data.closings)
        fields["closings"] = {
            "closed": len(data.closings.closed) - n_open,
            "open": n_open,
            "ages_known": data.closings.ages_known,
            "problems": data.closings.problems,
        }
    if isinstance(data, FailureCounts):
        fields.update(
            kind="counts",
            effort=data.effort,
            effort_unit=data.effort_unit,
            covariates=data.covariates,
        )
    return fields
