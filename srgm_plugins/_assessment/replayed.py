"""A forecast from an earlier point of a history, beside what then came."""

from typing import NamedTuple

from .._forecasting.answers import Forecast


class Replay(NamedTuple):
    """A forecast made at the time `start`, and the `naive` one: the last quarter's rate goes on."""

    start: float
    forecast: Forecast
    came: int
    naive: float

    @property
    def held(self) -> bool:
        return self.forecast.low <= self.came <= self.forecast.high


def mean_misses(made: list[Replay]) -> tuple[float, float]:
    """How far off the forecasts were on average, and the naive ones."""
    ours = sum(abs(one.forecast.median - one.came) for one in made)
    naive = sum(abs(round(one.naive) - one.came) for one in made)
    return ours / len(made), naive / len(made)
