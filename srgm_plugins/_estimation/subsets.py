"""Comparing hazard models, and the subsets of the covariates that each might use."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any

from .._data import FailureCounts, FailureData
from .._display import Block, Table, blocks_of
from .._errors import DataError, InputError, message_of
from .._messages import say
from .._plugins import registry
from .._plugins.hazards import bind
from .._plugins.model import Model
from .._plugins.periods import Periods
from . import fitting
from .comparison import Comparison, Progress, named, score
from .covariates import CovariateFit, effects_of
from .effects import LEVEL
from .result import Fit

# Up to so many covariates every subset is fitted. With more there are too many subsets.
_EXHAUSTIVE = 5
# A search by steps then chooses at most this many, which bounds its time.
_MOST_CHOSEN = 6
# The summary shows this many of the best fits.
_SHOWN = 10
# A table wider than this many characters numbers the covariates, and does not name them.
_WIDTH = 100
# The position of the covariates among the table's columns, just after the model.
_COLUMN = 2

Subset = tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class SubsetComparison(Comparison):
    """A model's name gives its best fit. `scores` has keys such as "model: A+B"."""

    stepwise: bool

    def _key(self, fit: Fit) -> str:
        return _label(fit)

    def table(self, also: Iterable[str] = ()) -> Table:
        table = super().table(also)
        columns = list(table.columns)
        columns.insert(_COLUMN, "covariates")
        rows = [list(row) for row in table.rows]
        for row, fit in zip(rows, self, strict=True):
            row.insert(_COLUMN, _subset(fit))
        return Table(columns, rows, table.formats)

    def _blocks(self) -> list[Block]:
        search = "chosen step by step" if self.stepwise else "with every subset of the covariates"
        head = f"The best of {len(self)} fits by {self.criterion.upper()}, {search}:"
        blocks: list[Block] = [head, *self._leaders()]
        if self.failed:
            first = self.failed[0]
            blocks.append(say(f"{len(self.failed)} failed, such as {first.model}. ", first.message))
        if self.ranked:
            blocks += ["", *blocks_of(self.best)]
            if _names(self.best):
                blocks.append("The intervals do not allow for having chosen the best of many fits.")
        return blocks

    def _leaders(self) -> list[Block]:
        """The top of the table without its remarks, and a key if the names are too long for it."""
        whole = self.table()
        columns = whole.columns[:-1]
        rows = [list(row[:-1]) for row in whole.rows[:_SHOWN]]
        table = Table(columns, rows, whole.formats)
        if max(map(len, str(table).split("\n"))) <= _WIDTH:
            return [table]
        numbers: dict[str, str] = {}
        for row, fit in zip(rows, self, strict=False):
            for name in _names(fit):
                numbers.setdefault(name, str(len(numbers) + 1))
            row[_COLUMN] = _joined([numbers[name] for name in _names(fit)])
        key = [f"Covariate {number} is {name}." for name, number in numbers.items()]
        return [Table(columns, rows, whole.formats), *key]

    def _fields(self) -> dict[str, Any]:
        effects = []
        if self.ranked and isinstance(self.best, CovariateFit):
            effects = [effect._asdict() for effect in effects_of(self.best)]
        return {**super()._fields(), "stepwise": self.stepwise, "level": LEVEL, "effects": effects}


def compare_covariates(
    data: FailureData,
    models: Iterable[str] | None = None,
    *,
    covariates: Iterable[str] | None = None,
    criterion: str = "aic",
    progress: Progress | None = None,
) -> Comparison:
    """Fit hazard models to subsets of the covariates, and rank the fits as `compare` does.

    By default, all hazard models and all of the data's covariates. With more than five covariates,
    each model adds or drops one at a time while that improves the criterion, and takes at most six.
    """
    hazards = _hazards(models, criterion, data)
    assert isinstance(data, FailureCounts)
    periods = Periods.of(data, covariates)
    if not periods.names and covariates is None:
        raise DataError(
            "The data has no covariates: name their columns with --covariates A,B, or give "
            "covariates= to srgm.read or FailureCounts."
        )
    periods.check()
    stepwise = len(periods.names) > _EXHAUSTIVE
    trials = _Trials(data, criterion)
    for done, model in enumerate(hazards):
        if progress:
            progress(f"Fitting {model.name}", done, len(hazards))
        search = _by_steps if stepwise else _exhaustively
        search(partial(trials.score, model), periods.names)
    fits = tuple(trials.fits.values())
    scores = {criterion: trials.scores}
    found = SubsetComparison(criterion, (), fits, (), stepwise, _fits=fits, _scores=scores)
    return found.ranked_by(criterion)


def _hazards(models: Iterable[str] | None, criterion: str, data: FailureData) -> list[Model]:
    """The models that are named, once checked; by default every hazard model."""
    every = [name for name in registry.models() if registry.get_model(name).of_periods]
    chosen = named(models, criterion)
    if not chosen:
        chosen = [registry.get_model(name) for name in every]
    for model in chosen:
        if not model.of_periods:
            raise InputError(f"{model.name} takes no covariates: choose from {', '.join(every)}.")
        fitting.check_kind(model, data, "mle")
    return chosen


class _Trials:
    """The fits that a search has asked for so far, each made once."""

    def __init__(self, data: FailureCounts, criterion: str) -> None:
        self._data = data
        self._criterion = criterion
        self.fits: dict[tuple[Model, Subset], Fit] = {}
        self.scores: dict[str, float | None] = {}

    def score(self, model: Model, subset: Subset) -> float:
        """The criterion of a model with these covariates; infinite where it has none."""
        if (model, subset) not in self.fits:
            fit = self._fit(model, subset)
            self.fits[model, subset] = fit
            self.scores[_label(fit)] = score(fit, self._criterion)
        value = self.scores[_label(self.fits[model, subset])]
        return math.inf if value is None else value

    def _fit(self, model: Model, subset: Subset) -> Fit:
        try:
            return fitting.fit(model.name, self._data, covariates=subset)
        except DataError as error:
            bound = bind(model, Periods.of(self._data, subset))
            return fitting.failed(bound, self._data, "mle", message_of(error))


def _exhaustively(score: Callable[[Subset], float], names: Sequence[str]) -> None:
    for size in range(len(names) + 1):
        for subset in combinations(names, size):
            score(subset)


def _by_steps(score: Callable[[Subset], float], names: Sequence[str]) -> None:
    """Add or drop one covariate at a time, for as long as that lowers the score."""
    here: Subset = ()
    for _ in range(2 * _MOST_CHOSEN):
        moves = [_toggled(here, name, names) for name in names]
        allowed = [move for move in moves if len(move) <= _MOST_CHOSEN]
        there = min([here, *allowed], key=score)
        if there == here:
            return
        here = there


def _toggled(subset: Subset, name: str, names: Sequence[str]) -> Subset:
    """The subset with one name added or dropped, in the order of `names`."""
    wanted = set(subset) ^ {name}
    return tuple(each for each in names if each in wanted)


def _label(fit: Fit) -> str:
    return f"{fit.model}: {_subset(fit)}"


def _names(fit: Fit) -> Subset:
    return fit.covariates if isinstance(fit, CovariateFit) else ()


def _subset(fit: Fit) -> str:
    return _joined(_names(fit))


def _joined(names: Sequence[str]) -> str:
    if not names:
        return "none"
    return "+".join(names)
