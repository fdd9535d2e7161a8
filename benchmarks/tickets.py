"""Real trackers, cut off on past days, with the defects that were open some weeks later."""

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

import srgm_plugins as srgm
from srgm_plugins._analysis.analysis import basis_of
from srgm_plugins._forecasting import recent
from srgm_plugins._history.closings import Closings

HORIZONS = np.array([14, 56, 182])
LEVELS = np.array([0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95])
# Where each stream is cut off, as shares of its length.
CUTS = (0.15, 0.3, 0.45, 0.6, 0.75)
# A tracker's severe reports, or those of a release, are a stream if there are this many.
FEWEST_IN_STREAM = 60
MOST_RELEASES = 8
# A stream starts when a twentieth of its reports are in, since a few strays come years early.
STRAYS = 20
# A release is followed for two years.
RELEASE_DAYS = 730
# A forecast needs this many reports, over this many days.
FEWEST_SEEN = 30
FEWEST_DAYS = 56
# The usual rules draw from the changes of this many weeks, this many times.
RULE_WEEKS = 26
RULE_DRAWS = 2000
# While learning, the rate of reports is followed between these days ahead.
DAYS = np.append(0, np.geomspace(3.5, 224, 13))
MIDDLES = (DAYS[1:] + DAYS[:-1]) / 2


class Opinion(NamedTuple):
    """The product's futures of the reports a day, before the last `weeks` have had their say."""

    rates: np.ndarray
    burstiness: np.ndarray
    weeks: recent.Weeks


@dataclass(frozen=True)
class Stream:
    """Reports that are forecast together. Times are days since 1970, and `last` ends the data."""

    family: str
    group: str
    closings: Closings
    last: float


@dataclass(frozen=True)
class Case:
    """What was known at the end of `day`, and the number open at each horizon, or NaN."""

    family: str
    group: str
    known: Closings
    day: float
    came: np.ndarray

    @property
    def key(self) -> tuple[float, bytes]:
        """What tells this case from every other."""
        return self.day, self.known.opened.tobytes()

    @property
    def end(self) -> float:
        """The length of the history, from the start of the day of its first report."""
        return self.day - self.known.opened.min() + 1

    def closings(self, ages_known: bool) -> Closings:
        """On the history's own axis: by day, or summed in weeks that end on `day`."""
        opened = self.known.opened - self.day
        closed = self.known.closed - self.day
        if ages_known:
            return Closings(opened + self.end - 0.5, closed + self.end - 0.5)
        # Sorting each side by itself destroys the pairing.
        weeks = [np.sort(np.ceil(days / 7)) * 7 + self.end for days in (opened, closed)]
        return Closings(*weeks, ages_known=False)

    def export(self) -> io.StringIO:
        """As a tracker would have exported it on that day."""
        lines = ["opened,closed"]
        for opened, closed in zip(self.known.opened, self.known.closed, strict=True):
            lines.append(f"{as_date(opened)},{as_date(closed)}")
        return io.StringIO("\n".join(lines))

    def opinion(self) -> "Opinion":
        data = srgm.read(self.export(), use={"opened": "dates"}, end=as_date(self.day))
        # Without a calendar, the last weeks have no say.
        futures = basis_of(srgm.analyze(replace(data, calendar=None))).futures(None)
        rates = np.diff(futures.expected(DAYS)) / np.diff(DAYS)
        return Opinion(rates, futures.burstiness, recent.last_weeks(data, 1.0))

    def rule_losses(self) -> np.ndarray:
        """For each horizon, the loss of "no change" and that of "the flow goes on"."""
        weeks = min(RULE_WEEKS, int(self.end - 1) // 7)
        levels = self.known.open_at(self.day - 7 * np.arange(weeks, -1, -1))
        changes = np.diff(levels)
        losses = []
        for steps in (changes - changes.mean(), changes):
            quantiles = [_walked(levels[-1], steps, ahead // 7) for ahead in HORIZONS]
            losses.append(loss(np.transpose(quantiles), self.came))
        return np.transpose(losses)


def _walked(start: int, steps: np.ndarray, weeks: int) -> np.ndarray:
    ends = start + np.random.default_rng(0).choice(steps, (RULE_DRAWS, weeks)).sum(axis=1)
    return np.quantile(ends.clip(min=0), LEVELS).round()


def loss(quantiles, came, xp=np):
    """Twice the mean pinball loss in log(1 + open). Levels are rows, and horizons columns."""
    error = xp.log1p(came) - xp.log1p(quantiles)
    return 2 * (error * (LEVELS[:, None] - (error < 0))).mean(axis=0)


def as_date(day: float) -> str:
    if np.isinf(day):
        return ""
    return str(np.datetime64(int(day), "D"))


def _days(dates: list[str]) -> np.ndarray:
    parsed = np.array(dates, "M8[D]")
    return np.where(np.isnat(parsed), np.inf, parsed.astype(float))


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def _start(opened: np.ndarray) -> float:
    return np.sort(opened)[len(opened) // STRAYS]


def streams(folder: Path) -> Iterator[Stream]:
    """Each tracker whole, its severe reports, and some of its releases."""
    for tracker in _rows(folder / "index.csv"):
        rows = _rows(folder / f"{tracker['name']}.csv")
        opened = _days([row["opened"] for row in rows])
        closed = _days([row["closed"] for row in rows])
        family = tracker["family"]
        (last,) = _days([tracker["end"]])
        yield Stream(family, "whole", Closings(opened, closed), last)
        severe = np.array([row["severe"] == "1" for row in rows])
        if severe.sum() >= FEWEST_IN_STREAM:
            yield Stream(family, "severe", Closings(opened[severe], closed[severe]), last)
        releases = np.array([row["release"] for row in rows])
        names, sizes = np.unique(releases[releases != ""], return_counts=True)
        names = names[sizes >= FEWEST_IN_STREAM]
        for name in names[:: max(int(np.ceil(len(names) / MOST_RELEASES)), 1)]:
            own = Closings(opened[releases == name], closed[releases == name])
            yield Stream(family, "release", own, min(last, _start(own.opened) + RELEASE_DAYS))


def cases(folder: Path, cuts: tuple[float, ...] = CUTS) -> Iterator[Case]:
    for stream in streams(folder):
        start = _start(stream.closings.opened)
        for cut in cuts:
            day = start + int(cut * (stream.last - start))
            known = stream.closings.until(day)
            if len(known.opened) < FEWEST_SEEN or day - known.opened.min() < FEWEST_DAYS:
                continue
            later = day + HORIZONS
            came = np.where(later <= stream.last, stream.closings.open_at(later), np.nan)
            yield Case(stream.family, stream.group, known, day, came)
