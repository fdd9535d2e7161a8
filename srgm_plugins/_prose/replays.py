"""Earlier forecasts and what came, in words."""

from .._assessment.replayed import Replay, mean_misses
from .._history.failures import FailureData
from .._messages.display import Table
from . import phrases
from .voice import Voice


def table(data: FailureData, made: list[Replay]) -> Table:
    rows = []
    for one in made:
        rows.append(
            [
                phrases.moment(data, one.start),
                Voice(data).span(one.forecast.horizon),
                one.forecast.median,
                phrases.ends(one.forecast),
                one.came,
                "yes" if one.held else "no",
                round(one.naive),
            ]
        )
    interval = f"{phrases.level(made[0].forecast.level)} range"
    return Table(["as of", "ahead", "forecast", interval, "came", "held", "naive"], rows)


def record(made: list[Replay]) -> str:
    ours, naive = mean_misses(made)
    return (
        f"The interval held in {sum(r.held for r in made)} of {len(made)}. On average the forecast "
        f"was off by {phrases.figure(ours)} failures, and the naive one, that the last quarter's "
        f"rate goes on, by {phrases.figure(naive)}."
    )


def outcome(data: FailureData, made: Replay) -> str:
    """One replay in words."""
    forecast = made.forecast
    where = "within" if made.held else "outside"
    spent = ""
    if forecast.effort is not None:
        spent = f", given the {phrases.effort(data, forecast.effort)}"
    return (
        f"As of {phrases.moment(data, made.start)}, the forecast for the next "
        f"{phrases.span(data, forecast.horizon)} was {phrases.counted(forecast.median, 'failure')}"
        f"{spent}. In fact {made.came:,} came, {where} its {phrases.interval(forecast)}."
    )
